"""The public functions `plot` and `report`, which turn results into Plotly figures and an offline HTML page."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import singledispatch
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from components.figures.grid_and_histogram import delay_histogram, grid_figure
from components.figures.medians import medians_figure, swept_column
from components.figures.network import network_figure
from components.figures.print_layout import for_print
from components.figures.rankings import advice_figure, failures_figure
from components.figures.traces import Figure, decode_arrays, double_precision
from components.report import content, images, named_figures
from components.report.html import page
from components.report.named_figures import NETWORK, PAPER
from components.views import shown_view
from components.views.options import ViewOptions
from components.views.view import View
from consensus_lab.api.files import Source, write_file
from consensus_lab.api.studies import Study
from consensus_lab.api.tuning import Advice, Check, Failures, Optimum
from core.analysis.default_settings import resolve_settings
from core.analysis.maps.result import StabilityMap
from core.analysis.point import Analysis
from core.analysis.trials.running import checked_count
from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.base.limits import DEFAULT_TRIALS, MOST_AGENTS_CONFIRMED
from core.base.progress import Progress, silent
from core.graph.network import Network
from core.model.initial_states import Starts, Values, random_states
from core.model.model_settings import Model, ModelKeywords
from core.model.protocols.protocol import Protocol
from core.scenario.inputs import Contents, contents_of
from core.simulation.run import Run, run_of
from core.simulation.trajectory import Trajectory
from core.tuning.requirements import Requirements

if TYPE_CHECKING:
    import plotly.graph_objects as go

_DRAWING_WIDTH = 640


class Plot(NamedTuple):
    """A figure, with the title that it has unless it is laid out for print."""

    figure: Figure
    title: str


class Wanted(NamedTuple):
    """Which figure to draw, and how. The `width` is in pixels, and the rest are as for `plot`."""

    figure: str | None
    width: int
    across: str | None = None
    compare: Iterable[str | Protocol] | None = None

    def or_else(self, figure: str) -> "Wanted":
        return self._replace(figure=figure) if self.figure is None else self


def plot(
    result: object,
    figure: str | None = None,
    *,
    width: str | None = None,
    out: Source | None = None,
    across: str | None = None,
    compare: Iterable[str | Protocol] | None = None,
) -> "go.Figure":
    """Draw a result as a Plotly figure: as the page would or, given a width, for a paper.

    Parameters
    ----------
    result
        A network, a scenario, or the result of any function but `info`, `bounds` and `system`.
    figure : str, optional
        Which figure to draw, if not the usual one. For a network, a scenario, an `Analysis` or a `Trajectory`, it
        may be "network", "states", "error", "sum", "protocols", "map", "eigenvalues", "roots", "gain", "delay" or
        "limit", or the name of a variable. For a `Study` it may be "histogram".
    width : str, optional
        The width in print: a number with mm, cm, in or pt, or "single" (85 mm), "onehalf" (130 mm) or "double"
        (178 mm). The figure then has no title, and its text is 8 points at that width.
    out : str or path, optional
        A .svg, .pdf or .png file to write, at exactly the `width`, which is then "single" by default. Writing needs
        Chrome or Chromium.
    across : str, optional
        The gain that runs across the map and its cross-sections: "epsilon", "coupling" or one of the protocol's own.
        Given for "protocols", it makes that figure compare the critical delays against this gain.
        For a `Study` it is the swept quantity to draw the medians against.
    compare : list, optional
        The protocols that "protocols" compares with the result's own. The default is surplus, plain and ratio.

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it at once. Elsewhere, call its `show`.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> run = lab.simulate(lab.example("paper"), epsilon=1.3, tau=0.18)
    >>> lab.plot(run, "error").layout.yaxis.type
    'log'
    >>> lab.plot(run, width="4in").layout.width
    432
    """
    import plotly.graph_objects as go

    path = None if out is None else Path(os.fspath(out))
    kind = path and check_destination(path, images.KINDS, "A figure")
    points = images.points("single" if width is None else str(width), "The width")
    for_paper = width is not None or path is not None
    pixels = images.pixels(points) if for_paper else _DRAWING_WIDTH
    with double_precision():
        found, title = figure_for(result, Wanted(figure, pixels, across, compare))
    drawn = for_print(found, PAPER, pixels) if for_paper or not title else found.standalone(title)
    if path and kind:
        write_file(path, images.pictures([drawn], kind, points)[0])
    drawn = decode_arrays(drawn)
    return go.Figure(drawn["data"], drawn["layout"] | {"template": "none"})


def report(
    subject: Network | Contents | Analysis | Trajectory,
    out: Source,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    x0: Values | None = None,
    z0: Values | None = None,
    start: Starts | None = None,
    margin: float | None = None,
    settling_time: float | None = None,
    accuracy: float | None = None,
    peak: float | None = None,
    count: int = DEFAULT_TRIALS,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> tuple[str, ...]:
    """Write one offline HTML file with the go or no-go, the assumptions, the figures and the scenario.

    A setting that is left out is the subject's own, or else the one that the page would choose.

    Parameters
    ----------
    subject : Network, Contents, Analysis or Trajectory
        What to report on.
    out : str or path
        The file to write. Its name ends in ".html".
    epsilon, tau : float, optional
        The gain, and the delay in seconds.
    x0, z0, start : optional
        The initial values, as for `simulate`.
    margin, settling_time, accuracy, peak : float, optional
        The requirements, as for `check`.
    count : int, optional
        The number of trials over links with loss or jitter.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model`.

    Returns
    -------
    tuple of str
        Notes that say which settings were chosen for you, and what the report leaves out.

    Examples
    --------
    >>> from pathlib import Path
    >>> import consensus_lab as lab
    >>> notes = lab.report(lab.example("paper"), "review.html", epsilon=1.3, tau=0.18, margin="30%")
    >>> "No-go" in Path("review.html").read_text("utf-8")
    True
    """
    path, contents = Path(os.fspath(out)), _contents(subject)
    check_destination(path, ("html", "htm"), "A report")
    required = Requirements(margin, settling_time, accuracy, peak)
    contents = replace(contents, model=contents.model.changed(**model))
    run, notes = named_figures.run_for(
        contents, epsilon, tau, x0, z0, None, MOST_AGENTS_CONFIRMED, start, checked_count(count)
    )
    written = content.report_of_run(run, required, notes, progress)
    write_file(path, page(written).encode())
    return written.notes


def check_destination(path: Path, kinds: tuple[str, ...], subject: str) -> str:
    """Return the kind of file that `path` names, or refuse it. Callers check this first, so that no work is wasted."""
    if (kind := path.suffix.lower()[1:]) not in kinds:
        raise InputError(f"{subject} is written as {' or '.join(f'.{each}' for each in kinds)}, not “{path.name}”.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    return kind


@singledispatch
def figure_for(result: object, wanted: Wanted) -> Plot:
    """Return a result's figure. Register a type here to let `plot` take it."""
    kinds = sorted(kind.__name__ for kind in figure_for.registry if kind is not object)
    raise InputError(f"There is no plot of a {type(result).__name__}, only of: {', '.join(kinds)}.")


def only_figure(result: object, wanted: Wanted, name: str) -> None:
    """Refuse any other figure than `name`, for a result that has only that one."""
    if wanted.figure not in (None, name) or wanted.across or wanted.compare:
        raise InputError(
            f"A {type(result).__name__} has only the figure “{name}”, "
            f"and no choice of “{wanted.across or wanted.figure or 'protocols'}”."
        )


def drawing(contents: Contents, width: int, height: int | None = None) -> Figure:
    """Return the drawing of a network, with its agents coloured by their initial states."""
    network = contents.network
    states = random_states(network.agents) if contents.x0 is None else contents.x0
    tau = resolve_settings(network, contents.model, saved=contents, fallback="neutral").settings.tau
    return network_figure(network, states, tau, PAPER, width, height)


@figure_for.register(Network)
@figure_for.register(Contents)
def _of_network(result: Network | Contents, wanted: Wanted) -> Plot:
    if wanted.figure is None or wanted.figure == NETWORK:
        return Plot(drawing(_contents(result), wanted.width), "")
    _view(_contents(result).model, wanted)
    return _of_run(named_figures.run_for(_contents(result))[0], wanted)


@figure_for.register
def _of_analysis(result: Analysis, wanted: Wanted) -> Plot:
    if wanted.figure == NETWORK:
        return _of_network(_contents(result), wanted)
    return _of_run(Run(result), wanted.or_else("map" if wanted.across else shown_view("spectrum", None, result)))


@figure_for.register
def _of_trajectory(result: Trajectory, wanted: Wanted) -> Plot:
    if (wanted := wanted.or_else("states")).figure == NETWORK:
        return _of_network(_contents(result), wanted)
    if _view(result.run.analysis.model, wanted)[0].from_roots:
        return _of_run(run_of(result), wanted)
    if not result.t.size:
        raise InputError(f"The trajectory has no times to plot. {result.shortfall}")
    times = np.unique(result.t)
    # The settling band is a share of the error at t = 0, so that time is needed too.
    run = _AtTimes(run_of(result), np.union1d(times, [0.0]) if wanted.figure == "error" else times)
    drawn = _of_run(run, wanted, float(times[-1]) or None)
    if len(times) > 1:
        drawn.figure.layout["xaxis"]["range"] = [float(times[0]), float(times[-1])]
    if len(times) < 30:
        for trace in drawn.figure.fixed + drawn.figure.live:
            if "agents" in trace.get("meta", ()):
                trace.update(mode="lines+markers", cliponaxis=len(times) > 1)
    return drawn


@figure_for.register
def _of_map(result: StabilityMap, wanted: Wanted) -> Plot:
    only_figure(result, wanted, "map")
    return Plot(grid_figure(result, PAPER), "Stability map")


@figure_for.register
def _of_study(result: Study, wanted: Wanted) -> Plot:
    if wanted.figure == "histogram" or not (wanted.across or result.swept):
        only_figure(result, wanted, "histogram")
        return Plot(delay_histogram([row.get("critical_delay") for row in result.rows], PAPER), "Critical delays")
    only_figure(result, wanted._replace(across=None), "medians")
    return Plot(medians_figure(result, swept_column(result.swept, wanted.across), PAPER), "Critical delays")


@figure_for.register
def _of_optimum(result: Optimum, wanted: Wanted) -> Plot:
    if result.analysis is None:
        raise InputError(f"There is no optimum to plot. {result.reason}")
    return _of_analysis(result.analysis, wanted.or_else("map"))


@figure_for.register
def _of_advice(result: Advice, wanted: Wanted) -> Plot:
    only_figure(result, wanted, "ranking")
    return Plot(advice_figure(result, PAPER), "The best single changes")


@figure_for.register
def _of_failures(result: Failures, wanted: Wanted) -> Plot:
    only_figure(result, wanted, "ranking")
    return Plot(failures_figure(result, PAPER), "The worst single losses")


@figure_for.register
def _of_check(result: Check, wanted: Wanted) -> Plot:
    return _of_trajectory(result.run.trajectory(), wanted.or_else("error"))


def _view(model: Model, wanted: Wanted) -> tuple[View, ViewOptions]:
    options = named_figures.view_options(model, wanted.across, wanted.compare)
    return named_figures.named_view(wanted.figure or "", model.equations, options), options


def _of_run(run: Run, wanted: Wanted, horizon: float | None = None) -> Plot:
    view, options = _view(run.analysis.model, wanted)
    scene = named_figures.scene_of(run, view, horizon=horizon, options=options)
    return Plot(view.figure(scene), named_figures.title_of(view, run.analysis, gain=scene.gain))


class _AtTimes(Run):
    """A run whose trajectory always has the user's own times, whatever times a figure asks for."""

    def __init__(self, run: Run, times: FloatArray) -> None:
        vars(self).update(vars(run))
        self._course = run.trajectory(times)

    def trajectory(self, times: ArrayLike | None = None) -> Trajectory:
        return self._course


def _contents(subject: object) -> Contents:
    if isinstance(subject, Trajectory):
        return contents_of(run_of(subject))
    if isinstance(subject, Analysis):
        return Contents(subject.network, subject.epsilon, subject.tau, model=subject.model)
    if isinstance(subject, Network):
        return Contents(subject)
    if isinstance(subject, Contents):
        return subject
    raise InputError(
        f"Expected a Network, a scenario, an Analysis or a Trajectory, not a {type(subject).__name__}. "
        "Read a file with load_network or load_scenario."
    )
