"""A frame is everything that the page shows for one scenario. During a drag it carries only what moves."""

import hashlib
from dataclasses import asdict, dataclass

from components.figures.axes import Axes, Horizon, fit_axes, fits_badly
from components.figures.palette import PALETTES, Palette, Theme, agent_colours, ink_on
from components.figures.parts import Figure, Json, notice
from components.views import MOST_AGENTS_SURVEYED, PANELS, Scene
from core.analysis import Analysis, has_consensus_modes
from core.arrays import FloatArray
from core.cache import CACHE
from core.connectivity import connectivity
from core.errors import InputError
from core.explanation import explain, goal_words
from core.info import info
from core.network import Network
from core.scenario import Record, Scenario
from core.settings import Settings
from core.simulation.run import Run
from core.survey import Survey, known_survey, rough_ranges, survey
from core.words import complex_number, number

_EFFORT = 0.1
_MOST_AGENTS_SURVEYED_AT_ONCE = 16
_MOST_AGENTS_CONFIRMED = 300


class UnknownTokenError(Exception):
    """This process does not know the scenario that a request names, and needs it whole."""


@dataclass(frozen=True)
class Setup:
    """The part of a scenario that a drag leaves alone."""

    network: Network
    x0: FloatArray
    z0: FloatArray
    token: str


class Subject(Record):
    """A whole scenario, or the token that an earlier reply gave for it."""

    scenario: Scenario | None = None
    token: str = ""

    def setup(self) -> Setup:
        if self.scenario is None:
            known: Setup | None = CACHE.get(("setup", self.token))
            if known is None:
                raise UnknownTokenError
            return known
        network, (x0, z0) = self.scenario.network(), self.scenario.initial_states()
        content = repr((network.key, network.names)).encode() + x0.tobytes() + z0.tobytes()
        token = hashlib.blake2b(content, digest_size=16).hexdigest()
        return CACHE.put(("setup", token), Setup(network, x0, z0, token))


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
    settings, palette = Settings(request.epsilon, request.tau), PALETTES[request.theme]
    if request.scenario is not None and not request.scenario.agents:
        return _empty_frame(settings, palette)
    setup = request.setup()
    network = setup.network
    analysis = Analysis(network, settings, quick=request.live or network.agents > _MOST_AGENTS_CONFIRMED)
    run = Run(analysis, setup.x0, setup.z0, _EFFORT)
    scene = Scene(run, _survey_at_hand(network), request.axes or fit_axes(run, request.horizon), palette)
    figures = {panel: _draw(panel, request.views.get(panel), scene) for panel in PANELS}
    frame: Json = {
        "token": setup.token,
        "verdict": _verdict(scene, request.live),
        "unstable": _unstable_stretches(scene),
        "figures": {panel: figure and _packed(figure, request.live) for panel, figure in figures.items()},
    }
    if request.live:
        return frame
    return frame | {
        "axes": scene.axes.model_dump(),
        "refit": request.axes is not None and fits_badly(scene.axes, run),
        "ranges": asdict(scene.survey.ranges if scene.survey else rough_ranges(network, settings)),
        "surveyed": scene.survey is not None,
        "editor": _editor(setup, palette),
    }


def _survey_at_hand(network: Network) -> Survey | None:
    if not has_consensus_modes(network) or network.agents > MOST_AGENTS_SURVEYED:
        return None
    return survey(network) if network.agents <= _MOST_AGENTS_SURVEYED_AT_ONCE else known_survey(network)


def _draw(panel: str, view: str | None, scene: Scene) -> Figure | None:
    views = PANELS[panel]
    if view is not None and view not in views:
        raise InputError(f"The panel {panel} has no view “{view}”.")
    return views[view or next(iter(views))].draw(scene)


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
    return asdict(explain(analysis, goal_words(run.average, run.target), scene.survey)) | {
        "data": {name: getattr(analysis, name) for name in ("verdict", "epsilon", "tau", "agents", "links")},
        "facts": {
            "root": "–" if root is None else "≈ " * (analysis.verdict == "undecided") + complex_number(root),
            "limit": "–" if limit is None else f"{number(limit, 4)} s",
            "settling": settling,
        },
    }


def _unstable_stretches(scene: Scene) -> Json:
    """For each slider, as (from, to) with None for no end."""
    analysis = scene.run.analysis
    limited = analysis.critical_delay is not None or analysis.verdict == "diverges"
    return {
        "epsilon": scene.survey.unstable_gains(analysis.tau) if scene.survey else [],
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
