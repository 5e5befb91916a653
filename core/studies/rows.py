"""Analyses one network of a study in one case, and returns a row, with the reason for any result that is missing."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from core.analysis.default_settings import resolve_settings
from core.analysis.point import Analysis
from core.base.errors import InputError
from core.base.wording import number
from core.formats.options import ReadOptions
from core.graph.examples import example_at
from core.graph.repair import connect
from core.model.model_settings import STEADY_SETTINGS, Model
from core.scenario.inputs import Contents
from core.scenario.reading import read_contents
from core.simulation.run import Run
from core.studies.cases import GAIN_COLUMN, Case
from core.studies.families import Graph

Row = dict[str, Any]
Reason = Literal[
    "disconnected",
    "unstable without delay",
    "undecided",
    "undecidable",
    "no crossing",
    "disagrees",
    "one agent",
    "unreadable",
    "missing setting",
    "solver limit",
    "failed",
]
REASONS: tuple[Reason, ...] = get_args(Reason)

NO_DELAY = "No delay τ was given, so the verdict, the roots and the final value are left out."

_AT_A_DELAY = "tau", "verdict", "rightmost_root", "abscissa"
_MODEL = tuple(name for name in STEADY_SETTINGS if name not in ("protocol", "gains"))
_COLUMNS = (
    *("network", "agents", "links", "epsilon", *_AT_A_DELAY, "critical_delay"),
    *("error_rightmost_root", "error_abscissa", "error_critical_delay"),
    *("reason", "message", "solver", "protocol", *_MODEL, "notes"),
    *("agreement", "final_value", "average", "family", "seed", "degree", "mean_degree", "gains"),
)


@dataclass(frozen=True)
class NetworkFile:
    """The content and name of a file. It is sent as bytes, since a worker on another machine may not have the file."""

    data: bytes
    name: str


Origin = Contents | NetworkFile | Graph | str | InputError
"""Where a network comes from. Text names an example, and an error stands for a file that could not be opened."""


@dataclass(frozen=True)
class StudyItem:
    """The work for one row: a network with its label, and the case in which to analyse it."""

    label: str
    origin: Origin
    case: Case


@dataclass(frozen=True)
class StudyPlan:
    """What all rows share: the delay, the reading options, the repairs, and the columns of the protocols' gains."""

    tau: float | None = None
    gain_columns: tuple[str, ...] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)
    largest_component: bool = False
    connect: bool = False

    def analysis(self, contents: Contents, case: Case) -> tuple[Analysis, bool]:
        """Return the analysis, and whether anything supplies τ. If not, it serves only for the critical delay."""
        model = contents.model.changed(**case.fields)
        found = resolve_settings(contents.network, model, case.epsilon, self.tau, saved=contents, fallback="no delay")
        return Analysis(contents.network, found.settings), "tau" not in found.missing

    def row(self, item: StudyItem) -> Row:
        """Analyse one network. An error is recorded in the row, which keeps the values found before it."""
        row: Row = dict.fromkeys((*_COLUMNS, *self.gain_columns)) | _identity(item)
        refusal: Reason = "unreadable"
        try:
            contents = self._contents(item.origin)
            network, refusal = contents.network, "missing setting"
            row |= {"agents": network.agents, "links": network.links, "mean_degree": network.links / network.agents}
            row["notes"] = " ".join(network.notes) or None
            (analysis, has_delay), refusal = self.analysis(contents, item.case), "solver limit"
            row |= self._model_columns(analysis.model, item.case)
            _fill(row, analysis, contents, has_delay)
        except InputError as error:
            row |= {"reason": refusal, "message": str(error)}
        except Exception as error:
            row |= {"reason": "failed", "message": f"{type(error).__name__}: {error}"}
        return row

    def _model_columns(self, model: Model, case: Case) -> Row:
        protocol = model.equations
        own = {GAIN_COLUMN + name: value for name, value in protocol.gains.items()}
        gains = ",".join(f"{name}={value!r}" for name, value in protocol.gains.items())
        columns = {name: getattr(model, name) for name in _MODEL} | {name: own.get(name) for name in self.gain_columns}
        return columns | {"protocol": case.label or protocol.name, "gains": gains or None}

    def _contents(self, origin: Origin) -> Contents:
        if isinstance(origin, InputError):
            raise origin
        if isinstance(origin, NetworkFile):
            origin = read_contents(origin.data, origin.name, self.reading)
        elif not isinstance(origin, Contents):
            origin = Contents(example_at(origin) if isinstance(origin, str) else origin.network())
        if self.largest_component:
            origin = origin.largest_component()
        return replace(origin, network=connect(origin.network)) if self.connect else origin


def csv_row(row: Row) -> Row:
    """Return a row as the cells of a spreadsheet, in which the root takes two."""
    cells: Row = {}
    for name, value in row.items():
        if name == "rightmost_root":
            cells[f"{name}_re"], cells[f"{name}_im"] = (None, None) if value is None else (value.real, value.imag)
        elif isinstance(value, str):
            cells[name] = value.encode(errors="backslashreplace").decode()  # A file's name need not be Unicode.
        else:
            cells[name] = value
    return cells


def _identity(item: StudyItem) -> Row:
    """Return the columns that say which combination a row belongs to. Even a row that fails has them."""
    label, fields, epsilon = item.case
    row = {"network": item.label, "protocol": label, "epsilon": epsilon}
    row |= {GAIN_COLUMN + name: value for name, value in fields["gains"].items()}
    return row | (vars(item.origin) if isinstance(item.origin, Graph) else {})


def _fill(row: Row, analysis: Analysis, contents: Contents, has_delay: bool) -> None:
    row |= {"epsilon": analysis.epsilon, "tau": analysis.tau if has_delay else None}
    analysis.root_solver.check(analysis.tau)
    for name in (*(_AT_A_DELAY if has_delay else ()), "critical_delay", "solver"):
        row[name] = getattr(analysis, name)
    row["error_critical_delay"] = (error := analysis.error).critical_delay
    row["notes"] = " ".join([*analysis.notes, *[NO_DELAY] * (not has_delay)]) or None
    if has_delay:
        row |= {"error_rightmost_root": error.rightmost_root, "error_abscissa": error.abscissa}
    if row["verdict"] == "converges":
        run = Run(analysis, contents.x0, contents.z0, start=contents.start)
        row |= {"agreement": analysis.agreement, "final_value": run.final_value, "average": run.average}
    row |= {name: float(value) for name, value in row.items() if isinstance(value, float)}  # Plain floats.
    if analysis.critical_delay is None:
        row["reason"], row["message"] = _why_none(analysis)
    if (row["verdict"] if has_delay else analysis.verdict) == "disagrees":
        apart = f"At τ = {number(analysis.tau)} s it is stable, but the agents end apart."
        row |= {"reason": row["reason"] or "disagrees", "message": " ".join(filter(None, [row["message"], apart]))}


def _why_none(analysis: Analysis) -> tuple[Reason, str]:
    """Return the reason why there is no critical delay."""
    if analysis.obstacle:
        return "undecidable", f"The roots cannot decide the verdict, because {analysis.obstacle}."
    if not analysis.links_suffice:
        return "disconnected", "The links do not let the agents agree."
    if not analysis.has_modes:
        return "one agent", "One agent alone has no roots."
    if analysis.crossing and (searched := analysis.crossing.searched):
        where = "at any delay" if searched == float("inf") else f"below τ = {number(searched)} s, where the search ends"
        return "no crossing", f"No root crosses the axis {where}."
    undelayed = Analysis(analysis.network, replace(analysis.settings, tau=0.0))
    if undelayed.obstacle:
        return "undecidable", f"At τ = 0 the roots cannot decide the verdict, because {undelayed.obstacle}."
    if undelayed.steady_verdict == "diverges":
        return "unstable without delay", "It diverges even at τ = 0."
    return "undecided", "At τ = 0 the abscissa is within its error of zero."
