"""The background work after a frame: trials, the critical delay, the margin, the map and the sliders' hatching.

Quick results come with the frame. The page asks for the rest in time slices, and for a large network only if the user
wants it. In the HTTP routes, the JSON fields and the JavaScript, this work is named `survey`.
"""

from dataclasses import replace

from components.figures.traces import Json, Span
from components.frames.request import ScenarioRequest
from components.serving.time_slices import sliced
from components.views.options import ViewOptions
from core.analysis.agreement import why_no_modes
from core.analysis.comparison import compute_curves, known_curves
from core.analysis.default_ranges import MOST_AGENTS_AT_ONCE, decades_around, own_gain_range
from core.analysis.delay_margin import delay_margin
from core.analysis.maps.cross_sections import compute_cuts, missing_cuts
from core.analysis.maps.overview import MapOverview
from core.analysis.maps.progressive import compute_overview, known_overview
from core.analysis.point import Analysis
from core.analysis.trials.running import known_trials
from core.base.errors import InputError
from core.base.progress import Progress, stage
from core.model.settings import GAIN_PREFIX, Settings
from core.scenario.schema import ModelRecord
from core.solvers.parameter_sweep import COUPLINGS, known_sweep, sweep

MOST_AGENTS_UNASKED = 400
_MOST_AGENTS_UNASKED_WITH_SEVERAL_DELAYS = 120


class SettingRequest(ScenarioRequest):
    """A request about one scenario at one gain, delay and model."""

    epsilon: float = 1.0
    tau: float = 0.0
    model: ModelRecord | None = None
    """If this is None, the model is the scenario's own, or else the paper's."""
    couplings: bool = False
    """Whether the coupling's slider is in view."""
    survey: bool = False
    """Whether to compute the map even for a large network."""
    options: ViewOptions = ViewOptions()

    def wants_map(self, analysis: Analysis) -> bool:
        """Whether to compute the map. That is automatic for a small network, and on request for a large one."""
        most = MOST_AGENTS_UNASKED if analysis.has_one_delay else _MOST_AGENTS_UNASKED_WITH_SEVERAL_DELAYS
        return self.survey or analysis.agents <= most

    def settings(self) -> Settings:
        model = self.model or (self.scenario.model if self.scenario else ModelRecord())
        return Settings(self.epsilon, self.tau, model.checked())


def why_no_map(analysis: Analysis) -> str:
    """Return the reason why there is no map, as a sentence, or "" if there is one."""
    reason = why_no_modes(analysis.network, analysis.model)
    return reason and f"This plot cannot be drawn, because {reason}."


def available_overview(analysis: Analysis, options: ViewOptions, hurried: bool) -> MapOverview | None:
    """Return the map and the bounds as far as they are known.

    For a small network with one delay they are computed now, unless `hurried`, as during a drag.
    """
    network, model, axis = analysis.network, analysis.model, options.axis(analysis.settings)
    if why_no_map(analysis):
        return None
    if network.agents <= MOST_AGENTS_AT_ONCE and analysis.has_one_delay and not hurried:
        return compute_overview(network, model=model, axis=axis)
    return known_overview(network, model, axis)


def side_spans(settings: Settings, options: ViewOptions) -> dict[str, Span]:
    """Return the range of each gain's slider that does not take its range from the map.

    The coupling's is always among them, because it reaches further than the map.
    """
    protocol, axis = settings.model.equations, options.axis(settings)
    spans = {GAIN_PREFIX + name: own_gain_range(protocol, name) for name in protocol.gains} | {"coupling": COUPLINGS}
    if axis and protocol.has_gain:
        spans["epsilon"] = decades_around(protocol.default_epsilon or 1.0, settings.epsilon)
    return spans


def _missing_sweeps(analysis: Analysis, request: SettingRequest) -> dict[str, Span]:
    """Return the sliders in view whose unstable intervals are not known yet."""
    return {
        name: span
        for name, span in side_spans(analysis.settings, request.options).items()
        if (request.couplings or name != "coupling")
        and not known_sweep(analysis.network, analysis.settings, name, span)
    }


def awaits_search(analysis: Analysis) -> bool:
    """Whether the verdict still lacks its trials, its critical delay or its margin.

    Where roots do not decide the verdict, only Check gives the margin.
    """
    if analysis.has_one_delay:
        return False
    known = replace(analysis, quick=True, searches=False)
    if known.crossing is None or awaits_trials(analysis):
        return True
    return not known.roots_are_of and known.verdict == "converges" and known.margin is None


def awaits_trials(analysis: Analysis) -> bool:
    """Whether the verdict needs trials that have not all been run."""
    return analysis.is_lossy and analysis.has_modes and not known_trials(analysis.trial_plan, analysis.count)


def background_state(analysis: Analysis, request: SettingRequest) -> Json:
    """Return how far the background work has got. `stage` increases whenever there is more to draw."""
    if why_no_map(analysis):
        return {"stage": 0, "unfinished": False}
    options, axis = request.options, request.options.axis(analysis.settings)
    found = known_overview(analysis.network, analysis.model, axis)
    missing = [
        awaits_trials(analysis),
        not analysis.has_one_delay and analysis.root_solver.known_crossing(analysis.tau) is None,
        awaits_search(analysis),
        bool(_missing_sweeps(analysis, request)),
        found is None or bool(missing_cuts(found, analysis)),
        found is None or not found.finished,
        *(
            curve is None
            for curve in (known_curves(analysis, options.compare, axis) if options.show == "limits" else ())
        ),
    ]
    drawn = len(found.map.epsilons) if found else 0
    return {"stage": drawn + missing.count(False), "unfinished": any(missing)}


def background_slice(request: SettingRequest) -> Json:
    """Continue the background work for one time slice, and return its stage and the fraction done."""
    analysis = request.setup().analysis(request.settings())
    if reason := why_no_map(analysis):
        raise InputError(reason)
    _, done = sliced(lambda progress: _compute_missing(analysis, request, progress))
    return {"stage": background_state(analysis, request)["stage"], "done": done}


def _compute_missing(analysis: Analysis, request: SettingRequest, progress: Progress) -> None:
    """Compute what is still missing, beginning with what the user needs most."""
    network, model, axis = analysis.network, analysis.model, request.options.axis(analysis.settings)
    analysis.run_trials(stage(progress, 0, 0.02))
    if awaits_search(analysis):
        analysis.root_solver.crossing(analysis.tau, stage(progress, 0.02, 0.04))
    if awaits_search(analysis):
        delay_margin(network, analysis.settings, stage(progress, 0.04, 0.08))
    if not request.wants_map(analysis):
        return
    for name, span in _missing_sweeps(analysis, request).items():
        sweep(network, analysis.settings, name, span, stage(progress, 0.08, 0.12))
    progress = stage(progress, 0.12, 1)
    compute_cuts(compute_overview(network, progress, model, True, axis), analysis, stage(progress, 0.1, 0.15))
    if request.options.show == "limits":
        compute_curves(analysis, request.options.compare, axis, stage(progress, 0.15, 0.3))
    compute_overview(network, progress, model, axis=axis)
