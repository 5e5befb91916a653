"""Runs the tasks of the Improve drawer, and returns each result as text, a table, and marks for the map and graph."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Literal

from pydantic import Field

from components.figures.palette import PALETTES
from components.figures.stability_map import optimum_mark
from components.figures.traces import Json
from components.frames.frame import exact_run
from components.frames.request import Setup
from components.frames.requirement_fields import RequirementFields
from components.improve.study import StudyRequest, study_result
from components.serving.time_slices import sliced
from core.base.errors import InputError
from core.base.progress import Progress, stage
from core.base.table import MAX_LATEX_COLUMNS, MAX_LATEX_ROWS, Table
from core.base.wording import number
from core.model.settings import symbol_for
from core.results.varying_text import root_qualifier
from core.scenario.schema import Record
from core.tuning.advice import Goal, advise, baseline, improvement_text
from core.tuning.benefit import benefit
from core.tuning.failures import AgentLoss, Failures, LinkLoss, failures, is_fatal, slowdown
from core.tuning.optimum import optimize
from core.tuning.requirements import check, checked_margin
from core.tuning.summaries import (
    advice_text,
    benefit_text,
    failures_text,
    loss_text,
    new_link_text,
    optimum_text,
    outage_text,
    outages_text,
)

_CHANGES_SHOWN = 10
_LOSSES_SHOWN = 50
_SLIGHT = 0.1
_DEEPEST = 0.8

Cells = Annotated[list[Annotated[str, Field(max_length=1_000)]], Field(max_length=MAX_LATEX_COLUMNS)]


class ImproveRequest(StudyRequest, RequirementFields):
    """A task, with the options of all tasks as the drawer has them."""

    task: Literal["optimize", "advise", "failures", "check", "study"]
    free: Literal["gain", "tau", "both"] = "gain"
    coupling: bool = False
    margin: float | None = None
    windows: bool = False
    """Whether the optimum may lie in a stable window, where shorter delays diverge."""
    goal: Goal = "margin"
    lost: Literal["links", "agents", "outages"] = "links"


class TableRequest(Record):
    """A table of the drawer, as it is shown."""

    caption: Annotated[str, Field(max_length=2_000)] = ""
    columns: Cells = []  # noqa: RUF012  (pydantic copies it)
    rows: Annotated[list[Cells], Field(min_length=1, max_length=MAX_LATEX_ROWS)]


def latex_for(request: TableRequest) -> Json:
    header = request.columns or [""] * len(request.rows[0])
    if any(len(row) != len(header) for row in request.rows):
        raise InputError("The rows of a table must be equally long.")
    return {"text": Table(header, request.rows, request.caption).to_latex()}


def improve(request: ImproveRequest) -> Json:
    """Work on the task for a short time. Return the share done and, once it has finished, its result."""
    setup = request.setup()
    result, done = sliced(lambda progress: _TASKS[request.task](request, setup, progress))
    return {"done": done, "token": setup.token} | (result or {})


def _optimum(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    settings = request.settings()
    gain = axis.name if (axis := request.options.axis(settings)) else "epsilon"
    free = [gain] * (request.free != "tau") + ["tau"] * (request.free != "gain") + ["coupling"] * request.coupling
    margin = checked_margin(request.margin or 0)
    present = setup.analysis(settings)
    found = optimize(present.network, settings, free, margin, stage(progress, 0, 0.95), request.windows)
    headline, detail = optimum_text(found)
    has_windows = not present.has_one_delay
    if found.analysis is None or found.abscissa is None:
        return {"tone": "warning", "headline": headline, "detail": "", "has_windows": has_windows}
    best, now = found.analysis.settings, exact_run(setup, settings)
    gained = benefit(now, exact_run(setup, best), margin, request.windows, stage(progress, 0.95, 1))
    objection, comparison = benefit_text(gained)
    if best == settings and gained.kind != "unsafe":
        objection, comparison = "", f"{detail} These are the present settings."
    on_this_map = gain == "coupling" or best.model.coupling == settings.model.coupling
    rows = [
        [symbol_for(name), *(number(each.value_of(name), 6) for each in (settings, best))]
        for name in dict.fromkeys(free)
    ]
    rows.append([f"Abscissa{root_qualifier(found.analysis)}", _figure(now.analysis.abscissa), _figure(found.abscissa)])
    rows.append(["Settling time", *("–" if time is None else f"{number(time)} s" for time in gained.settling)])
    return {
        "columns": ["", "Now", "Fastest"],
        "rows": [{"cells": cells} for cells in rows],
        "tone": "warning" if gained.kind in ("unsafe", "mixed") else "" if objection else "good",
        "has_windows": has_windows,
        "headline": objection or headline,
        "detail": " ".join([comparison or detail, *found.notes]).strip(),
        "apply": {name: best.value_of(name) for name in free} if gained.is_worthwhile else None,
        "marks": {"map": [optimum_mark(best.value_of(gain), best.tau, PALETTES[request.theme])]} if on_this_map else {},
    }


def _advice(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    network = setup.network
    advice = advise(network, request.settings(), request.goal, progress)
    before, rows = baseline(advice), []
    for change in advice.changes[:_CHANGES_SHOWN]:
        link = [network.names.index(name) for name in (change.source, change.target)]
        limit = _seconds(change.critical_delay, change.stable_up_to)
        cells = [f"{change.action.capitalize()} {change.source} → {change.target}", limit, _figure(change.abscissa)]
        rows.append(
            {"cells": [*cells, improvement_text(change, before, request.goal)], change.action: link, "link": link}
        )
    hint = "Point at a row to see it; click to apply it." * bool(rows)
    if added := next((change for change in advice.changes[:_CHANGES_SHOWN] if change.action == "add"), None):
        hint += (
            f" A new link gets {new_link_text(added)}{', like the median link' * (network.delay_factors is not None)}."
        )
    return {
        "headline": advice_text(advice),
        "detail": " ".join([hint, *advice.notes]),
        "columns": ["Change", "τc", "Abscissa", "Effect"],
        "rows": rows,
    }


def _failures(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    found = failures(exact_run(setup, request.settings()).analysis, progress, searches=False)
    places = {name: place for place, name in enumerate(setup.network.names)}
    if request.lost == "outages":
        return _outages(found, places)
    losses: Sequence[LinkLoss | AgentLoss] = found.links if request.lost == "links" else found.agents
    # Under a swing or with loss, roots would only seem to contradict the simulated verdicts beside them.
    by_roots = not found.present.roots_are_of
    closed, rows, harms = found.present.has_one_delay and by_roots, [], []
    for loss, harm in zip(losses, _harms(losses, found), strict=True):
        if isinstance(loss, LinkLoss):
            name, place = f"{loss.source} → {loss.target}", {"link": [places[loss.source], places[loss.target]]}
        else:
            name, place = f"Agent {loss.agent}", {"agent": [places[loss.agent]]}
        figures = [_seconds(loss.critical_delay)] * closed + [_figure(loss.abscissa)] * by_roots
        rows.append({"cells": [name, *figures, loss_text(loss, found)], "tone": "bad" * is_fatal(loss)} | place)
        harms.append(place | {"harm": harm})
    more = f" These are the worst {_LOSSES_SHOWN} of {len(rows):,}." * (len(rows) > _LOSSES_SHOWN)
    return {
        "headline": failures_text(found),
        "detail": " ".join([f"Deeper orange is a worse loss, and dashed is fatal.{more}", *found.notes]),
        "columns": ["Lost", *["τc"] * closed, *["Abscissa"] * by_roots, "Effect"],
        "rows": rows[:_LOSSES_SHOWN],
        "harms": harms,
    }


def _outages(found: Failures, places: dict[str, int]) -> Json:
    if not found.present.model.sends_packets:
        advice = "Under Model, give a sampling rate and choose Only messages, or turn on loss under Packets."
        return {"headline": "An outage can only be simulated with packets.", "detail": advice}
    worst = max((each.harm for each in found.outages if each.verdict == "converges"), default=0) or 1
    rows = [
        {"cells": [f"Agent {each.agent}", outage_text(each)], "agent": [places[each.agent]]}
        | {"tone": "bad" * (each.verdict == "diverges"), "harm": min(_DEEPEST * each.harm / worst, 1.0)}
        for each in found.outages
    ]
    return {
        "headline": outages_text(found).strip() or failures_text(found),
        "detail": " ".join(found.notes),
        "columns": ["Silent", "Lasting error"],
        "rows": rows[:_LOSSES_SHOWN],
        "harms": [{"agent": row["agent"], "harm": row["harm"]} for row in rows],
    }


def _check(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    found = check(exact_run(setup, request.settings()), request.requirements(), progress)
    shown = found.criteria if found.verdict == "converges" else found.requirements
    tones = {"Pass": "good", "Fail": "bad", "Undecided": "warning", "": ""}
    return {
        "tone": found.tone,
        "headline": found.headline,
        "detail": " ".join([found.detail, *found.run.notes]),
        "rows": [
            {"cells": [each.status, each.title, each.found], "tone": tones[each.status]}
            for each in sorted(shown, key=lambda each: (each.passed or not each.wanted, not each.wanted))
        ],
    }


def _harms(losses: Sequence[LinkLoss | AgentLoss], found: Failures) -> list[float]:
    """Return the shade of each loss on the graph, from 0 to 1.

    A fatal loss gets 1. The others are scaled so that the worst of them stands out, unless it is slight.
    """
    slower = [max(slowdown(loss, found.present) or 0, 0) if not is_fatal(loss) else None for loss in losses]
    worst = max([_SLIGHT, *filter(None, slower)])
    return [1.0 if share is None else _DEEPEST * share / worst for share in slower]


def _figure(value: float | None) -> str:
    return "–" if value is None else number(value)


def _seconds(limit: float | None, searched: float = 0) -> str:
    if limit is None and searched:
        return "no limit" if math.isinf(searched) else f"over {number(searched, 2)} s"
    return "–" if limit is None else f"{number(limit, 4)} s"


_TASKS: dict[str, Callable[[ImproveRequest, Setup, Progress], Json]] = {
    "optimize": _optimum,
    "advise": _advice,
    "failures": _failures,
    "check": _check,
    "study": lambda request, _, progress: study_result(request, progress),
}
