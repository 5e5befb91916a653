"""The delay margin: the share by which every delay, the lag included, can grow before stability is lost.

For one delay it follows from the critical delay. For several, it is the critical delay of a system whose τ scales all
of them. Inside a stable window, under a swing or over lossy links, it is found by stepping up and then by bisection.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from core.analysis.any_variation import swing_of
from core.analysis.packet_verdict import needs_trials, plan_for, quick_trials
from core.analysis.swing_verdict import proved_verdict, swing_outcome
from core.analysis.trials.running import run_trials
from core.base.errors import InputError
from core.base.limits import DEFAULT_TRIALS
from core.base.progress import Progress, silent
from core.base.verdict import Verdict
from core.graph.network import Network
from core.model.settings import Settings, grown
from core.model.system import ticks_late
from core.runtime.cache import CACHE
from core.runtime.resumable import ResumableJob
from core.solvers.critical_delay.closed_form import longest_stable_delay
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.critical_delay.tick_scan import next_plateau
from core.solvers.interface import RootSolver
from core.solvers.select import solver_for
from core.solvers.several_delays import SeveralDelaysSolver

_GROWTH_STEPS = np.geomspace(1, 10, 25)[1:] - 1
"""The shares tried in a stable window, where no sweep applies."""
_SIMULATED_GROWTH_STEPS = np.geomspace(1, 10, 41)[1:] - 1
"""Steps of 6%, since a swing can resonate with a narrow band of delays, with stable ones on both sides."""
_SIMULATED_BELOW = np.geomspace(1, 0.25, 19)[1:]
_MOST_UNDECIDED = 4
_SIMULATED_EFFORT = 0.25
_MOST_PLATEAUS_REQUIRED = 2000


@dataclass(frozen=True)
class Margin:
    """A delay margin with its cause. The system stays stable while every delay grows by up to `share`: 0.3 for 30%."""

    share: float
    limited_by: Literal["links", "lag", "both"] | None = None
    """Which delays end it. None if no limit was found: `share` is then where the search ended, and may be infinite."""
    basis: Literal["roots", "scan", "simulation"] = "roots"
    """A `scan` tried only some of the delays below the limit, and can step over a narrow unstable window. A
    `simulation`, of a swing or of lossy links, is such a scan too, and brackets the limit between `share` and
    `unstable_from`."""
    unstable_from: float = math.inf
    """Any growth just above this share is known to be unstable."""
    ticking_link: tuple[int, int] | None = None
    """Under sampling with several delays, the sender and receiver of the link whose next tick ends it."""
    spare_lag: float | None = None
    """Under sampling, if the lag alone ends it: the seconds by which the lag can grow before its next tick."""
    diverges_below: bool = False
    """Under a swing: whether a simulation at some shorter τ diverged."""

    @property
    def value(self) -> float | None:
        """The share, or None if no limit was found."""
        return self.share if self.limited_by else None


def delay_margin(network: Network, settings: Settings, progress: Progress = silent) -> Margin:
    """The margin of a setting that converges. If `progress` stops a search, the next call goes on from there."""
    if found := known_margin(network, settings):
        return found
    search = _margin_from_simulations if _is_simulated(network, settings) else _margin_from_roots
    return CACHE.put(_key(network, settings), search(network, settings, progress))


def known_margin(network: Network, settings: Settings) -> Margin | None:
    """The margin if it takes no search or the search has been made, and otherwise None."""
    solver, tau = solver_for(network, settings.epsilon, settings.model), settings.tau
    delays = solver.system.unrounded_delays(tau)
    if not (longest := float(delays[-1])) and not settings.model.jitter:
        # A delay of zero stays zero when scaled. But a sampled system that one tick makes unstable has no margin.
        breaks = solver.system.period and _instability(network, just_late(settings)) > 0
        return Margin(0.0, "links", unstable_from=0.0) if breaks else Margin(math.inf)
    searched: Margin | None = CACHE.get(_key(network, settings))
    if _is_simulated(network, settings):
        return searched
    if delays[0] == longest:
        limit = longest_stable_delay(solver.spectrum(tau).resolved, solver.system.period) or 0.0
        return _margin_with_cause(network, settings, max(limit / longest - 1, 0.0), "roots")
    if not settings.model.lag and (crossing := solver.known_crossing(tau)) and tau <= _stable_limit(crossing):
        return _from_crossing(network, settings, crossing, tau)
    return searched


def keeps_margin(network: Network, settings: Settings, required: float, progress: Progress = silent) -> bool | None:
    """Whether a setting that converges has the required margin. None if that could not be decided.

    Where the search for the margin leaves it open, the delays up to the required growth are tried more closely.
    """
    margin = delay_margin(network, settings, progress)
    if required > margin.unstable_from * (1 + 1e-9) + 1e-12:
        return False
    reached = required <= margin.share * (1 + 1e-9) + 1e-12
    if margin.basis == "simulation":
        return _converges_up_to(network, settings, margin, required, progress)
    if margin.basis == "roots" or not settings.model.sample_period:
        return reached or None
    proportional, start = _proportional_system(network, settings)
    checked = proportional.verified_between(start, start * (1 + required), _MOST_PLATEAUS_REQUIRED, progress)
    if checked.delay is None:
        return checked.is_certain or None
    CACHE.put(_key(network, settings), _from_crossing(network, settings, checked, start))
    return False


def just_late(settings: Settings) -> Settings:
    """The settings of a sampled system without delay, given the least delay that makes its terms one tick late."""
    return replace(settings, tau=1e-4 * (settings.model.sample_period or 0.0))


def _converges_up_to(
    network: Network, settings: Settings, margin: Margin, required: float, progress: Progress
) -> bool | None:
    """Simulate the swing in full at the required growth, and at each growth step below it that is still open."""
    shares = [required, *(share for share in _SIMULATED_GROWTH_STEPS.tolist() if margin.share < share < required)]
    job, undecided = ResumableJob(("required", _key(network, settings)), progress, isolated=True), 0
    job.expected = len(shares)
    for share in shares:
        verdict = job.step(share, partial(_simulated_verdict, network, grown(settings, share), 1.0))
        if verdict == "diverges":
            if share < margin.share:  # The growth steps skipped this unstable band.
                stable = max([0.0, *_SIMULATED_GROWTH_STEPS[share > _SIMULATED_GROWTH_STEPS].tolist()])
                narrower = replace(margin, share=stable, unstable_from=share, limited_by=_growing_delays(settings))
                CACHE.put(_key(network, settings), narrower)
            return False
        if (undecided := undecided + (verdict == "undecided")) == _MOST_UNDECIDED:
            break
    return None if undecided else True


def _simulated_verdict(network: Network, settings: Settings, effort_share: float) -> Verdict:
    """With less than the full effort, there are few trials, and only a simulation that ended by itself counts."""
    try:
        if needs_trials(network, settings.model):
            return (run_trials if effort_share == 1 else quick_trials)(
                plan_for(network, settings), DEFAULT_TRIALS
            ).verdict
        solver = solver_for(network, settings.epsilon, settings.model)
        swing = swing_of(solver, settings.tau, settings.model)
        if swing and (proved := proved_verdict(solver, settings.tau, swing)):
            return proved
        found = swing_outcome(network, settings, effort_share)
    except InputError:
        return "undecided"
    return found.verdict if found.is_final or effort_share == 1 else "undecided"


def _key(network: Network, settings: Settings) -> tuple[object, ...]:
    return "margin", network.full_key if settings.model.packet_features else network.key, settings


def _is_simulated(network: Network, settings: Settings) -> bool:
    return settings.model.has_swing or needs_trials(network, settings.model)


def _stable_limit(crossing: Crossing) -> float:
    """The longest stable τ. Under sampling the critical delay is itself stable, so this allows for its round-off."""
    return crossing.stable_to * (1 + 1e-9)


def _proportional_system(network: Network, settings: Settings) -> tuple[SeveralDelaysSolver, float]:
    """A system without lag whose τ scales all delays at once, and the τ at which it is the present one."""
    solver = solver_for(network, settings.epsilon, settings.model)
    assert isinstance(solver, SeveralDelaysSolver)
    return solver.with_lag_in_factors(settings.tau), settings.tau or settings.model.lag


def _margin_from_roots(network: Network, settings: Settings, progress: Progress) -> Margin:
    """With several constant delays, the margin is a critical delay of the proportional system."""
    proportional, start = _proportional_system(network, settings)
    if not (settings.model.sample_period and settings.model.lag):
        crossing = proportional.crossing(start, progress)
        if start <= _stable_limit(crossing):
            return _from_crossing(network, settings, crossing, start)
    if settings.model.sample_period:
        return _from_crossing(network, settings, proportional.scanned_from(start, progress), start)

    def verdict(share: float) -> Verdict:
        instability = _instability(network, grown(settings, share))
        return "undecided" if math.isnan(instability) else "diverges" if instability > 0 else "converges"

    stable, unstable = _bracket(
        verdict, _GROWTH_STEPS.tolist(), 1e-5, ResumableJob(_key(network, settings), progress, isolated=True)
    )
    return (
        Margin(stable, basis="scan") if math.isinf(unstable) else _margin_with_cause(network, settings, stable, "scan")
    )


def _margin_from_simulations(network: Network, settings: Settings, progress: Progress) -> Margin:
    """Only a simulation that has died down counts as stable here, which makes the share a cautious one."""

    job = ResumableJob(_key(network, settings), progress, isolated=True)

    def verdict(share: float) -> Verdict:
        return _simulated_verdict(network, grown(settings, share), _SIMULATED_EFFORT)

    stable, unstable = _bracket(verdict, _SIMULATED_GROWTH_STEPS.tolist(), 0.01, job)
    shorter = (replace(settings, tau=share * settings.tau) for share in _SIMULATED_BELOW.tolist())
    below = (job.step(each, partial(_simulated_verdict, network, each, _SIMULATED_EFFORT)) for each in shorter)
    limit = _growing_delays(settings) if math.isfinite(unstable) else None
    return Margin(stable, limit, "simulation", unstable, diverges_below="diverges" in below)


def _bracket(
    verdict: Callable[[float], Verdict], steps: list[float], tolerance: float, job: ResumableJob
) -> tuple[float, float]:
    """Try the steps in turn, then bisect. Return the last share that converges, and the first that diverges."""
    job.expected = len(steps) // 2 - int(math.log2(tolerance))
    seen: dict[float, Verdict] = {0.0: "converges"}
    for share in steps:
        seen[share] = job.step(share, partial(verdict, share))
        if seen[share] == "diverges" or list(seen.values()).count("undecided") == _MOST_UNDECIDED:
            break
    doubtful = min((share for share in seen if seen[share] != "converges"), default=math.inf)
    stable = max(share for share in seen if share < doubtful)
    while math.isfinite(doubtful) and doubtful - stable > tolerance * (1 + doubtful):
        middle = (stable + doubtful) / 2
        seen[middle] = job.step(middle, partial(verdict, middle))
        stable, doubtful = (middle, doubtful) if seen[middle] == "converges" else (stable, middle)
    return stable, min((share for share in seen if seen[share] == "diverges"), default=math.inf)


def _from_crossing(network: Network, settings: Settings, crossing: Crossing, start: float) -> Margin:
    share = max(crossing.stable_to / start - 1, 0.0)
    basis: Literal["roots", "scan"] = "roots" if crossing.is_certain else "scan"
    return Margin(share, basis=basis) if crossing.delay is None else _margin_with_cause(network, settings, share, basis)


def _growing_delays(settings: Settings) -> Literal["links", "lag", "both"]:
    return "links" if not settings.model.lag else "both" if settings.tau else "lag"


def _margin_with_cause(network: Network, settings: Settings, share: float, basis: Literal["roots", "scan"]) -> Margin:
    """The margin with what limits it, found by letting the lag and the links grow past the limit one at a time."""
    solver, lag = solver_for(network, settings.epsilon, settings.model), settings.model.lag
    margin, period = Margin(share, _growing_delays(settings), basis, share), solver.system.period
    if len(solver.system.late_factors) == 1 or not settings.tau:
        return margin
    beyond = share + (1e-6 * (1 + share) if period else 0.1 * share + 1e-4)
    if lag and _instability(network, settings.with_value("lag", lag * (1 + beyond))) > 0:
        ticks = ticks_late(lag * np.array([1 + share, 1 + beyond]), period) if period else np.zeros(2)
        return replace(margin, limited_by="lag", spare_lag=lag * share if ticks[1] > ticks[0] else None)
    if lag and _instability(network, replace(settings, tau=settings.tau * (1 + beyond))) > 0:
        margin = replace(margin, limited_by="links")
    return replace(margin, ticking_link=_ticking_link(network, solver, grown(settings, share))) if period else margin


def _ticking_link(network: Network, solver: RootSolver, edge: Settings) -> tuple[int, int] | None:
    """The slowest of the links that gain a tick just past this setting."""
    system = replace(solver.system, lag=edge.model.lag)
    before, after = (
        ticks_late(tau * network.factors + system.lag, system.period)
        for tau in (edge.tau, next_plateau(system, edge.tau))
    )
    if not (ticking := np.flatnonzero(after > before)).size or next_plateau(system, edge.tau) > 1.0001 * edge.tau:
        return None
    pairs = zip(-network.factors[ticking], network.sources[ticking], network.targets[ticking], strict=True)
    _, source, target = min(pairs)
    return int(source), int(target)


def _instability(network: Network, settings: Settings) -> float:
    """A number above 0 if this setting is not stable, or NaN if the solver's limits allow no answer."""
    try:
        return solver_for(network, settings.epsilon, settings.model).instability(settings.tau)
    except InputError:
        return math.nan
