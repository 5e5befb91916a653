"""A frame is everything that the page shows for one scenario. During a drag it carries only what moves."""

from dataclasses import asdict, replace
from typing import Annotated

from pydantic import Field

from components import repairs
from components.figures.axes import Axes, Horizon, fit_axes, fits_badly
from components.figures.palette import PALETTES, Palette, Theme, agent_colours, ink_on
from components.figures.parts import Figure, Json, notice
from components.subject import Setup, Subject
from components.surveying import MOST_AGENTS_UNASKED, NEEDS_CONNECTION, stage_of, survey_at_hand
from components.views import PANELS, Scene, View, find_view
from core.analysis import Analysis, has_consensus_modes
from core.connectivity import connectivity
from core.explanation import explain, figures, goal_words
from core.info import info
from core.ranges import rough_ranges
from core.settings import Settings
from core.simulation.run import Run
from core.simulation.solution import Effort
from core.stability import critical_delay
from core.survey import Survey
from core.words import number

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
    picked: Annotated[list[int], Field(max_length=20)] = []  # noqa: RUF012
    brief: bool = False
    """Only the verdict, which for a large network is ready well before the trajectories."""
    confirm: bool = False
    """Estimate the error even for a large network."""
    survey: bool = False
    """Make the survey even for a large network."""


def frame_for(request: FrameRequest) -> Json:
    palette = PALETTES[request.theme]
    if request.scenario is not None and not request.scenario.agents:
        return _empty_frame(Settings(request.epsilon, request.tau), palette)
    setup = request.setup()
    if request.brief:
        answer = _answer(_run(request, setup), survey_at_hand(setup.network), request)
        return answer | {"token": setup.token, "editor": _editor(setup, palette)}
    scene = scene_for(request, setup)
    analysis, found = scene.analysis, scene.known_survey
    unfinished = has_consensus_modes(setup.network) and not (found and found.finished)
    surveying = unfinished and (request.survey or analysis.agents <= MOST_AGENTS_UNASKED)
    drawn = {panel: _draw(find_view(panel, request.views.get(panel)), scene, surveying) for panel in PANELS}
    frame = _answer(scene.run, found, request) | {
        "token": setup.token,
        "figures": {panel: figure and _packed(figure, request.live) for panel, figure in drawn.items()},
    }
    if request.live:
        return frame
    return frame | {
        "axes": scene.axes.model_dump(),
        "refit": request.axes is not None and fits_badly(scene.axes, scene.run),
        "ranges": asdict(found.ranges if found else rough_ranges(analysis.settings, analysis.critical_delay)),
        "survey": {"stage": stage_of(found), "unfinished": unfinished, "due": surveying},
        "editor": _editor(setup, palette),
    }


def scene_for(request: FrameRequest, setup: Setup) -> Scene:
    run = _run(request, setup)
    axes = request.axes or fit_axes(run, request.horizon)
    return Scene(run, survey_at_hand(setup.network), axes, PALETTES[request.theme], request.picked)


def _run(request: FrameRequest, setup: Setup) -> Run:
    quick = request.live or (setup.network.agents > _MOST_AGENTS_CONFIRMED and not request.confirm)
    return Run(Analysis(setup.network, Settings(request.epsilon, request.tau), quick), setup.x0, setup.z0, _EFFORT)


def _draw(view: View, scene: Scene, surveying: bool) -> Figure | None:
    """None until the survey that the view needs has something to show."""
    if scene.known_survey or not view.surveyed:
        return view.draw(scene)
    if not has_consensus_modes(scene.analysis.network):
        return notice(NEEDS_CONNECTION, scene.palette)
    return (
        None if surveying else notice("At this size the map takes minutes, so it waits for “Compute”.", scene.palette)
    )


def _packed(figure: Figure, live: bool) -> Json:
    return (figure.moving_part() if live else figure.to_dict()) | {"caption": figure.caption}


def _answer(run: Run, survey: Survey | None, request: FrameRequest) -> Json:
    """The verdict, and each slider's unstable stretches as (from, to), with None for no end."""
    analysis = run.analysis
    words = explain(analysis, goal_words(run), survey)
    facts = dict(zip(("root", "limit"), figures(analysis, most=3), strict=True))
    if analysis.verdict == "converges":
        facts["settling"] = "…" if request.live or request.brief else _settling(run)
    elif analysis.verdict == "disconnected":
        facts |= repairs.labels(analysis.network)
    unconfirmed = analysis.quick and analysis.agents > _MOST_AGENTS_CONFIRMED and analysis.abscissa is not None
    limit, grows = analysis.critical_delay, analysis.verdict == "diverges"
    if analysis.verdict == "disconnected" and not request.brief:  # Its pieces have their own stability.
        limit, grows = critical_delay(analysis.spectrum.resolved), run.grows
        words = replace(words, headline=f"{words.headline} It also diverges.", tone="bad") if grows else words
    return {
        "verdict": asdict(words)
        | {
            "detail": f"Unconfirmed: no error estimate yet. {words.detail}" if unconfirmed else words.detail,
            "unconfirmed": unconfirmed,
            "data": {name: getattr(analysis, name) for name in ("verdict", "epsilon", "tau", "agents", "links")},
            "facts": facts,
        },
        "unstable": {
            "epsilon": survey.unstable_gains(analysis.tau) if survey else [],
            "tau": [(limit or 0, None)] if limit or grows else [],
        },
    }


def _settling(run: Run) -> str:
    return "not measured" if run.settling.time is None else f"{number(run.settling.time)} s"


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
