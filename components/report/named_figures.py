"""Figures by name, for the command line, the API and the report.

The page computes a plot in time slices. Here everything that a figure needs is computed in one call.
"""

from collections.abc import Iterable
from dataclasses import replace

from components.figures.axes import fit_axes
from components.figures.palette import PALETTES
from components.figures.print_layout import for_print
from components.figures.traces import Figure
from components.figures.trajectories import layer_figure
from components.frames.background import why_no_map
from components.report import images
from components.views import VIEWS
from components.views.options import MOST_COMPARED, ViewOptions
from components.views.view import Scene, View
from core.analysis.comparison import compute_curves
from core.analysis.default_settings import resolve_settings
from core.analysis.maps.axis import MapAxis, axis_names
from core.analysis.maps.cross_sections import compute_cuts
from core.analysis.maps.overview import MapOverview
from core.analysis.maps.progressive import compute_overview
from core.analysis.point import Analysis
from core.base.errors import InputError
from core.base.limits import DEFAULT_TRIALS
from core.base.progress import Progress, silent, stage
from core.base.wording import capitalized, listing
from core.graph.positions import at_editor_scale
from core.integrators.budget import WorkBudget
from core.model.assumptions import assumptions
from core.model.initial_states import Starts, Values, checked_start
from core.model.model_settings import MODEL_SETTINGS, Model
from core.model.protocols.protocol import Protocol
from core.model.protocols.syntax import plain_name
from core.model.settings import GAIN_PREFIX
from core.results.setting_text import setting_in_words
from core.scenario.inputs import Contents
from core.simulation.run import Run

NETWORK = "network"
PAPER = PALETTES["light"]

_DEFAULTS = ViewOptions()
_MOST_AGENTS = 150
_MOST_AGENTS_WITH_SEVERAL_DELAYS = 20


def is_affordable(analysis: Analysis) -> bool:
    """Whether the network is small enough for a report to include the map, the other protocols and the failures."""
    return analysis.agents <= (_MOST_AGENTS if analysis.has_one_delay else _MOST_AGENTS_WITH_SEVERAL_DELAYS)


def picture_of(figure: Figure, kind: str, points: float) -> bytes:
    """Return the figure as an image file for print, `points` wide."""
    return images.pictures([for_print(figure, PAPER, images.pixels(points))], kind, points)[0]


def named_view(name: str, protocol: Protocol, options: ViewOptions = _DEFAULTS) -> View:
    """Return the view of this name, or else one that plots the protocol's variable of this name alone."""
    if isinstance(name, str) and name in VIEWS:
        return VIEWS[name].under(options)
    variables = protocol.state_name, *protocol.other_variables
    if not isinstance(name, str) or (variable := plain_name(name)) not in variables:
        figures = listing([NETWORK, *VIEWS], most=99)
        raise InputError(
            f"There is no figure “{name}”. The figures are {figures}. "
            f"A variable's name, such as {variables[-1]}, plots it alone."
        )
    return replace(
        VIEWS["states"],
        label=capitalized(protocol.caption(variable)),
        draw=lambda scene: layer_figure(scene.run, scene.axes, scene.palette, variable),
    )


def view_options(model: Model, across: str | None, compare: Iterable[str | Protocol] | None) -> ViewOptions:
    """Check the choices for a figure. Naming a gain turns the comparison of protocols into one of critical delays."""
    gains = {name.removeprefix(GAIN_PREFIX): name for name in axis_names(model)}
    gain = None if across is None else gains.get(plain_name(str(across)), "coupling" * (across == "K"))
    if gain == "":
        raise InputError(f"The gain across the figure must be {listing(list(gains), 14, last='or')}, not “{across}”.")
    given = (
        [compare] if isinstance(compare, str | Protocol) else list(_DEFAULTS.compare if compare is None else compare)
    )
    if len(given) > MOST_COMPARED:
        raise InputError(f"At most {MOST_COMPARED} protocols can be compared with the present one.")
    checked = [MODEL_SETTINGS["protocol"].checked(each) for each in given]
    return ViewOptions(across=gain, compare=checked, show="limits" if gain else "states")


def refusal(view: View, analysis: Analysis) -> str:
    """Return the reason why the view does not apply to this system, or "" if it does."""
    return (why_no_map(analysis) if view.needs_map else "") or view.refusal(analysis)


def run_for(
    contents: Contents,
    epsilon: float | str | None = None,
    tau: float | str | None = None,
    x0: Values | None = None,
    z0: Values | None = None,
    budget: WorkBudget | None = None,
    most_confirmed: int | None = None,
    start: Starts | None = None,
    count: int = DEFAULT_TRIALS,
) -> tuple[Run, tuple[str, ...]]:
    """Return the run to plot, and notes on any setting that had to be chosen.

    Each setting is the one given, or else the scenario's, or else the one that the page would suggest. With more than
    `most_confirmed` agents, the analysis has no error estimate.
    """
    network = contents.network
    if contents.x0 is None and network.positions is not None:
        network = replace(network, positions=at_editor_scale(network.positions))
    settings, _, notes = resolve_settings(network, contents.model, epsilon, tau, saved=contents, fallback="suggest")
    analysis = Analysis(network, settings, quick=network.agents > (most_confirmed or network.agents), count=count)
    analysis.root_solver.check(analysis.tau)
    x0, start = checked_start(settings.model.equations, contents.x0 if x0 is None else x0, start)
    run = Run(analysis, x0, contents.z0 if z0 is None else z0, budget, {**contents.start, **start})
    return run, notes


def finished_overview(analysis: Analysis, progress: Progress = silent, axis: MapAxis | None = None) -> MapOverview:
    """Compute the whole map, and its exact cross-sections through the present setting."""
    found = compute_overview(analysis.network, stage(progress, 0, 0.9), analysis.model, axis=axis)
    compute_cuts(found, analysis, stage(progress, 0.9, 1))
    return found


def scene_of(
    run: Run, view: View, progress: Progress = silent, horizon: float | None = None, options: ViewOptions = _DEFAULTS
) -> Scene:
    """Compute everything that the view needs, or raise an `InputError` if the view does not apply."""
    if reason := refusal(view, run.analysis):
        raise InputError(reason)
    axis = options.axis(run.analysis.settings)
    found = finished_overview(run.analysis, progress, axis) if view.needs_map else None
    if view.compares_delays:
        compute_curves(run.analysis, options.compare, axis, progress)
    if view.from_roots:  # Its axes do not depend on how the run ends, which can take long to find out.
        horizon = min(1 / (run.analysis.root_solver.system.norm or 1), 1e100)
    return Scene(run, found, fit_axes(run, horizon), PAPER, options=options)


def title_of(view: View, analysis: Analysis, separator: str = "\n", gain: str | None = None) -> str:
    assumed = ", ".join(assumptions(analysis.network, analysis.model).values())
    title = f"{view.label_for(analysis, gain)} at {setting_in_words(analysis.settings)}"
    return title + f"{separator}With {assumed}" * bool(assumed)
