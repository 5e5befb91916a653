"""A frame is everything that the page shows for one scenario. During a drag it carries only what moves."""

from dataclasses import asdict

from components import repairs
from components.figures.axes import Axes, Horizon, fit_axes, fits_badly
from components.figures.palette import PALETTES, Palette, Theme, agent_colours, ink_on
from components.figures.parts import Figure, Json, notice
from components.subject import Setup, Subject
from components.surveying import survey_at_hand, why_no_survey
from components.views import PANELS, Scene, View, find_view
from core.analysis import Analysis
from core.connectivity import connectivity
from core.explanation import explain, goal_words
from core.info import info
from core.settings import Settings
from core.simulation.run import Run
from core.simulation.solution import Effort
from core.survey import rough_ranges
from core.words import complex_number, number

_EFFORT = Effort(stepping=0.1, dense=1.0)
_MOST_AGENTS_CONFIRMED = 300


class FrameRequest(Subject):
    epsilon: float
    tau: float
    live: bool = False
    theme: Theme = "light"
    views: dict[str, str] = {}  # noqa: RUF012  (pydantic copies it)
    axes: Axes | None = None
    """Ranges to hold. Without them the axes are fitted."""
    horizon: Horizon | None = None


def frame_for(request: FrameRequest) -> Json:
    if request.scenario is not None and not request.scenario.agents:
        return _empty_frame(Settings(request.epsilon, request.tau), PALETTES[request.theme])
    setup = request.setup()
    scene = scene_for(request, setup)
    figures = {panel: _draw(find_view(panel, request.views.get(panel)), scene) for panel in PANELS}
    frame: Json = {
        "token": setup.token,
        "verdict": _verdict(scene, request.live),
        "unstable": _unstable_stretches(scene),
        "figures": {panel: figure and _packed(figure, request.live) for panel, figure in figures.items()},
    }
    if request.live:
        return frame
    ranges = scene.survey.ranges if scene.known_survey else rough_ranges(setup.network, scene.analysis.settings)
    return frame | {
        "axes": scene.axes.model_dump(),
        "refit": request.axes is not None and fits_badly(scene.axes, scene.run),
        "ranges": asdict(ranges),
        "surveyed": scene.known_survey is not None,
        "editor": _editor(setup, scene.palette),
    }


def scene_for(request: FrameRequest, setup: Setup) -> Scene:
    network, settings = setup.network, Settings(request.epsilon, request.tau)
    analysis = Analysis(network, settings, quick=request.live or network.agents > _MOST_AGENTS_CONFIRMED)
    run = Run(analysis, setup.x0, setup.z0, _EFFORT)
    return Scene(run, survey_at_hand(network), request.axes or fit_axes(run, request.horizon), PALETTES[request.theme])


def _draw(view: View, scene: Scene) -> Figure | None:
    """None while the survey that the view needs is still being made."""
    if scene.known_survey or not view.surveyed:
        return view.draw(scene)
    reason = why_no_survey(scene.analysis.network)
    return notice(reason, scene.palette) if reason else None


def _packed(figure: Figure, live: bool) -> Json:
    return (figure.moving_part() if live else figure.to_dict()) | {"caption": figure.caption}


def _verdict(scene: Scene, live: bool) -> Json:
    run, analysis = scene.run, scene.run.analysis
    root, limit = analysis.rightmost_root, analysis.critical_delay
    if live and analysis.verdict == "converges":
        settling = "…"
    else:
        settling = "–" if run.settling.time is None else f"{number(run.settling.time)} s"
    if root is not None and analysis.verdict == "undecided":
        root = complex(0, root.imag if abs(root.imag) > analysis.spectrum.doubt else 0)
    return asdict(explain(analysis, goal_words(run.average, run.target), scene.known_survey)) | {
        "data": {name: getattr(analysis, name) for name in ("verdict", "epsilon", "tau", "agents", "links")},
        "facts": {
            "root": "–" if root is None else "≈ " * (analysis.verdict == "undecided") + complex_number(root),
            "limit": "–" if limit is None else f"{number(limit, 4)} s",
            "settling": settling,
        }
        | (repairs.labels(analysis.network) if analysis.verdict == "disconnected" else {}),
    }


def _unstable_stretches(scene: Scene) -> Json:
    """For each slider, as (from, to) with None for no end."""
    analysis = scene.run.analysis
    limited = analysis.critical_delay is not None or analysis.verdict == "diverges"
    return {
        "epsilon": scene.survey.unstable_gains(analysis.tau) if scene.known_survey else [],
        "tau": [(analysis.critical_delay or 0, None)] if limited else [],
    }


def _editor(setup: Setup, palette: Palette) -> Json:
    parts, colours = connectivity(setup.network), agent_colours(setup.network.names, setup.x0, palette)
    inks = {colour: ink_on(colour) for colour in set(colours)}
    return {
        "summary": info(setup.network).summary,
        "colours": [(colour, inks[colour]) for colour in colours],
        "components": None if parts.connected else parts.labels.tolist(),
    }


def _empty_frame(settings: Settings, palette: Palette) -> Json:
    blank = _packed(notice("Nothing to plot without agents.", palette), live=False)
    return {
        "verdict": {
            "tone": "warning",
            "headline": "The network has no agents.",
            "detail": "Double-click the canvas to add one, choose an example, or undo.",
            "data": {"verdict": "empty", "agents": 0, "links": 0} | asdict(settings),
            "facts": {},
        },
        "unstable": {"epsilon": [], "tau": []},
        "figures": dict.fromkeys(PANELS, blank),
        "editor": {"summary": "No agents", "colours": [], "components": None},
    }
