"""Computes a frame: the verdict, the plots and the sliders' ranges for one scenario.

While a slider is dragged, the request is `live`, and the frame carries only the parts that move.
"""

import html
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from components.figures.axes import Axes, Horizon, fit_axes, recovered_axes
from components.figures.palette import PALETTES, Palette, Theme, agent_colours, ink_on
from components.figures.traces import Figure, Json, notice
from components.frames.background import (
    SettingRequest,
    available_overview,
    awaits_search,
    background_state,
    why_no_map,
)
from components.frames.preview import preview_plan
from components.frames.repeats import MOST_PARTS, without_repeats
from components.frames.request import Setup
from components.frames.verdict_data import answer, slider_ranges
from components.views import PANELS, shown_view, tabs
from components.views.view import Scene, View
from core.analysis.default_settings import suggested_period
from core.base.limits import MOST_AGENTS_CONFIRMED
from core.graph.connectivity import connectivity
from core.graph.info import info
from core.integrators.budget import SHORT_EXACT_BUDGET, WorkBudget
from core.model.settings import Settings
from core.runtime.cache import CACHE
from core.simulation.run import Run

MOST_PICKED = 20

_BUDGET = WorkBudget(stepping_seconds=0.1, dense_seconds=1.0, plot_accuracy=True)
_UNSTEADY_STEPPING_SECONDS = 1.0  # Outside a drag. A run must cover whole periods of a swing, and pass the last event.


class FrameRequest(SettingRequest):
    """The page's request for a frame."""

    epsilon: float
    tau: float
    live: bool = False
    """Whether a slider is being dragged."""
    previewed: bool = False
    """Whether the browser draws the agents' curves of that drag by itself."""
    partial: bool = False
    """Whether to answer a release with no more than a drag gets, but with the error estimate. The preview stays."""
    crowded: bool = False
    """Whether many others are waiting. Even a quick map is then left to the background work."""
    quiet: bool = False
    """Whether the picture is right already, and the frame only adds to it."""
    known: Annotated[list[str], Field(max_length=MOST_PARTS)] | None = None
    """The digests of the parts that the browser has. If this is None, the frame has every part and no digests."""
    theme: Theme = "light"
    views: dict[str, str] = {}  # noqa: RUF012  (pydantic copies it)
    hidden: Annotated[list[str], Field(max_length=20)] = []  # noqa: RUF012
    """The panels that are not visible, and so need no figure."""
    axes: Axes | None = None
    """The axis ranges to keep: during a drag, and after it as far as they suit the data. None fits them all."""
    horizon: Horizon | None = None
    picked: Annotated[list[int], Field(max_length=MOST_PICKED)] = []  # noqa: RUF012
    brief: bool = False
    """Whether to return only the verdict, which for a large network is ready well before the trajectories."""
    confirm: bool = False
    """Whether to estimate the error even for a large network."""


def frame_for(request: FrameRequest) -> Json:
    """Return the frame for a request, as JSON for the page."""
    if request.scenario is not None and not request.scenario.agents:
        return _empty_frame(request.settings(), PALETTES[request.theme])
    setup = request.setup()
    # A class opens the same steps and makes the same edits. Those frames have new axes, and so no history.
    fields = request.model_dump_json(exclude={"scenario", "token", "known", "quiet", "previewed", "crowded"})
    key = "frame", setup.token, request.settings(), fields
    if not (frame := CACHE.get(key)):
        frame = _computed(request, setup)
        if not request.axes and frame.get("preview") and not frame["survey"]["unfinished"]:
            CACHE.put(key, frame)
    return frame if request.known is None or "axes" not in frame else without_repeats(frame, request.known)


def _computed(request: FrameRequest, setup: Setup) -> Json:
    palette, options = PALETTES[request.theme], request.options
    if request.brief:
        run = _run(request, setup)
        words = answer(run, available_overview(run.analysis, options, request.live), options, request.live, brief=True)
        return words | {"token": setup.token, "editor": _editor(setup, palette)}
    is_whole = not (request.live or request.partial)
    scene = replace(scene_for(request, setup), previewed=request.previewed and not is_whole)
    if request.axes and is_whole:
        scene = replace(scene, axes=recovered_axes(request.axes, scene.run, request.horizon))
    analysis, found = scene.analysis, scene.known_overview
    computes_map = request.wants_map(analysis)
    views = {panel: shown_view(panel, request.views.get(panel), analysis) for panel in PANELS}
    shown = {panel: PANELS[panel][name].under(options) for panel, name in views.items()}
    drawn = {
        panel: None if panel in request.hidden else _draw(view, scene, computes_map) for panel, view in shown.items()
    }
    frame = answer(scene.run, found, options, not is_whole, brief=False) | {
        "token": setup.token,
        "figures": {panel: figure and _packed(figure, not is_whole) for panel, figure in drawn.items()},
    }
    if not is_whole:
        return frame | {"partial": request.partial}
    state = background_state(analysis, request)
    return frame | {
        "views": {panel: {"shown": name, "tabs": tabs(panel, analysis, scene.gain)} for panel, name in views.items()},
        "choices": {panel: [each._asdict() for each in view.choices(scene)] for panel, view in shown.items()},
        "across": scene.gain,
        "flock": analysis.can_move,
        "offers": {
            "period": suggested_period(analysis.root_solver.system.norm),
            "sawtooth": analysis.guarantee.is_sharp,
        },
        "summaries": {panel: _summary(shown[panel], scene, each) for panel, each in drawn.items() if each},
        "axes": scene.axes.model_dump(),
        "recovered": request.axes not in (None, scene.axes),
        "preview": preview_plan(scene.run),
        "ranges": slider_ranges(analysis, found, options),
        "survey": state
        | {"due": state["unfinished"] and (computes_map or awaits_search(analysis)), "gain": found and found.gain},
        "editor": _editor(setup, palette),
    }


def scene_for(request: FrameRequest, setup: Setup, budget: WorkBudget = _BUDGET) -> Scene:
    """Return the `Scene` from which the plots are drawn: the run, the known part of the map, and the axes."""
    run = _run(request, setup, budget)
    axes = request.axes or fit_axes(run, request.horizon)
    overview = available_overview(run.analysis, request.options, request.live or request.crowded)
    return Scene(run, overview, axes, PALETTES[request.theme], request.picked, request.options)


def exact_run(setup: Setup, settings: Settings) -> Run:
    """Return a run to check against requirements. It has a frame's verdict, but the API's accuracy."""
    quick = setup.network.agents > MOST_AGENTS_CONFIRMED
    return Run(setup.analysis(settings, quick=quick), setup.x0, setup.z0, SHORT_EXACT_BUDGET, setup.start)


def _run(request: FrameRequest, setup: Setup, budget: WorkBudget = _BUDGET) -> Run:
    quick = request.live or (setup.network.agents > MOST_AGENTS_CONFIRMED and not request.confirm)
    analysis = setup.analysis(request.settings(), quick=quick, searches=False, hurried=request.live)
    analysis.root_solver.check(analysis.tau)
    if analysis.is_lossy:  # The background work runs the whole trials.
        analysis = replace(analysis, hurried=True)
    if analysis.model != analysis.model.steady() and not request.live:
        budget = replace(budget, stepping_seconds=max(budget.stepping_seconds, _UNSTEADY_STEPPING_SECONDS))
    return Run(analysis, setup.x0, setup.z0, budget, setup.start)


def _draw(view: View, scene: Scene, computes_map: bool) -> Figure | None:
    """Return the view's figure, or None while the map that it needs is still being computed."""
    if scene.known_overview or not view.needs_map:
        return view.figure(scene)
    if reason := why_no_map(scene.analysis):
        return notice(reason, scene.palette)
    return (
        None
        if computes_map
        else notice("At this size the map takes minutes. Press “Compute” to start it.", scene.palette)
    )


def _summary(view: View, scene: Scene, figure: Figure) -> str:
    """Describe the plot in words, for a screen reader."""
    words = (
        view.summary(scene)
        if figure.fixed or figure.live
        else html.unescape(figure.layout["annotations"][0]["text"].replace("<br>", " "))
    )
    return " ".join(
        filter(None, [f"{view.label_for(scene.analysis, scene.gain)}.", words, figure.caption and f"{figure.caption}."])
    )


def _packed(figure: Figure, live: bool) -> Json:
    return (figure.moving_part() if live else figure.for_page()) | {"caption": figure.caption}


def _editor(setup: Setup, palette: Palette) -> Json:
    """Return what the editor shows: the network's summary, the agents' colours and any separate components."""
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
            "detail": "Add one on the canvas, choose an example, or undo.",
            "data": {"verdict": "empty", "agents": 0, "links": 0, "epsilon": settings.epsilon, "tau": settings.tau},
            "facts": {},
        },
        "unstable": {"epsilon": [], "tau": [], "coupling": []},
        "figures": dict.fromkeys(PANELS, blank),
        "editor": {"summary": "No agents", "colours": [], "components": None},
    }
