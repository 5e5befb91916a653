"""The verdict under a swing, which is a delay that varies with time. Roots prove nothing there.

The theorems of `any_variation` decide it where they apply, and otherwise it is simulated.
The simulation starts from one seeded state that excites every mode, and its length depends on the system alone. The
verdict therefore belongs to the network and its settings, like one from roots, and is the same whoever asks for it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.linalg import orth

from core.analysis.any_variation import is_proved_safe, proved_growth, swing_of
from core.analysis.outcome import BLOWN_UP, OUT_OF_VIEW, Outcome
from core.base.arrays import FloatArray
from core.base.verdict import Verdict
from core.graph.network import Network
from core.integrators.budget import WorkBudget
from core.integrators.course import Course
from core.integrators.two_phase import TwoPhaseIntegrator
from core.integrators.varying_delay import Swing
from core.model.settings import Settings, grown
from core.runtime.cache import CACHE
from core.runtime.long_solve import cached_solve
from core.solvers.interface import RootSolver
from core.solvers.parameter_sweep import abscissa_above_tolerance
from core.solvers.select import solver_for

_DIED_DOWN = 1e-7
_CLEAR_TREND = 2.0
"""The change over the later half of a simulation that counts as a trend, if the effort runs out."""
_SAMPLES = 256
_MOST_WINDOWS = 60
_MOST_AGENTS_QUICK = 200


@dataclass(frozen=True)
class _Window:
    end: float
    largest: float
    """The largest error in it."""


def proved_verdict(solver: RootSolver, tau: float, swing: Swing) -> Verdict | None:
    """Return the verdict if a theorem gives it."""
    return (
        "converges" if is_proved_safe(solver, tau, swing) else "diverges" if proved_growth(solver, tau, swing) else None
    )


def swing_outcome(network: Network, settings: Settings, effort_share: float = 1.0) -> Outcome:
    """Judge the swing. An `effort_share` below 1 gives only the first part of the same simulation.

    A swing that is proved safe is simulated all the same, since the proof gives no rate.
    """
    solver = solver_for(network, settings.epsilon, settings.model)
    swing = swing_of(solver, settings.tau, settings.model)
    assert swing
    if rate := proved_growth(solver, settings.tau, swing):
        escape = 2 * math.log(OUT_OF_VIEW) / rate  # The growing mode may start small.
        return Outcome("diverges", rate=rate, escape=escape, is_final=True, period=swing.period)
    found = _simulated(network, settings.with_value("events", ()), swing, effort_share)
    if found.verdict != "converges" and is_proved_safe(solver, settings.tau, swing):
        return replace(found, verdict="converges", rate=min(found.rate, 0.0))
    return found


def _simulated(network: Network, settings: Settings, swing: Swing, effort_share: float) -> Outcome:
    key = "swing", network.key, settings
    known: Outcome | None = CACHE.get((*key, 1.0))
    if known:
        return known
    judge = partial(_simulate_and_judge, network, settings, swing, effort_share)
    found = cached_solve((*key, effort_share), judge, is_long=network.agents > _MOST_AGENTS_QUICK)
    return CACHE.put((*key, 1.0), found) if found.is_final else found


def _simulate_and_judge(network: Network, settings: Settings, swing: Swing, effort_share: float) -> Outcome:
    """Follow ever longer windows, until the errors have died down or blown up, or the effort is spent."""
    solver = solver_for(network, settings.epsilon, settings.model)
    errors = _Errors(
        solver, settings.tau, swing, WorkBudget(effort_share * min(1.5 + network.agents / 50, 10), plot_accuracy=True)
    )
    abscissa = float(solver.modes(settings.tau).roots.real.max())
    settling, longest_delay = 2 / max(abs(abscissa), 1e-300), float(solver.system.delays(settings.tau)[-1])
    shortest = max(min(settling, 40 / solver.system.norm), 4 * longest_delay)
    is_slow = swing.period > 10 * max(settling, shortest) and _always_stable(network, settings, swing)
    # A stable chain of agents can amplify a disturbance a long way before it dies down.
    too_large = BLOWN_UP if abscissa < 0 else 1e3
    found, windows = Outcome(period=None if is_slow else swing.period), list[_Window]()
    for start, end in _window_spans(shortest, found.period):
        times = np.union1d(_sample_times(start, end), _sample_times(end - shortest, end))
        sizes = errors.at(times)
        largest, reached = float(sizes.max(initial=1e-300)), times[: len(sizes)]
        escape = next(iter(reached[sizes > OUT_OF_VIEW].tolist()), None)
        found = replace(found, peak=max(found.peak, largest), escape=found.escape or escape)
        if len(sizes) < len(times):
            found = replace(found, time=float(reached.max(initial=start)))
            if errors.overflowed:
                return replace(found, verdict="diverges", rate=math.log(1e200) / times[len(sizes)], is_final=True)
            break
        windows.append(_Window(end, largest))
        found = replace(found, time=end, windows=len(windows))
        # Here the swing is back at its first phase, so what is left now is what a whole number of periods leaves.
        left = float(sizes[times >= end - shortest].max(initial=1e-300))
        if largest > BLOWN_UP and left < 1e-6 * largest:
            return replace(found, is_final=True)  # It fell back, and what it would do next is up to round-off.
        if left * found.peak < _DIED_DOWN:
            return replace(found, verdict="converges", rate=_last_rate(windows, math.log(left) / end), is_final=True)
        if left > too_large:
            return replace(found, verdict="diverges", rate=_last_rate(windows, math.log(left) / end), is_final=True)
    return _by_trend(found, windows, too_large)


def _by_trend(found: Outcome, windows: list[_Window], too_large: float) -> Outcome:
    """The verdict of a simulation that had to stop early, from a steady fall or rise over its later half."""
    later = windows[min(sum(window.end < found.time / 2 for window in windows), max(len(windows) - 3, 0)) :]
    if len(later) < 3:
        return found
    changes = [after.largest / before.largest for before, after in pairwise(later)]
    total, rate = math.prod(changes), math.log(math.prod(changes)) / (later[-1].end - later[0].end)
    if max(changes) < 1 and total < 1 / _CLEAR_TREND and found.peak < BLOWN_UP:
        return replace(found, verdict="converges", rate=rate)
    if min(changes) > 1 and total > _CLEAR_TREND and later[-1].largest > math.sqrt(too_large):
        return replace(found, verdict="diverges", rate=rate)
    return found


def _last_rate(windows: list[_Window], overall: float) -> float:
    """The rate between the last two windows, or the `overall` one if there are too few or they disagree in sign."""
    if len(windows) < 3:
        return overall
    first, second, last = windows[-3:]
    # A shrinking run is largest at the start of a window, and a growing one at its end.
    rate = math.log(last.largest / second.largest) / (second.end - first.end if overall < 0 else last.end - second.end)
    return rate if rate * overall > 0 else overall


def _window_spans(shortest: float, period: float | None) -> Iterator[tuple[float, float]]:
    """The start and end of each window. Each is a quarter longer than the one before, in whole periods."""
    start = 0.0
    for count in range(_MOST_WINDOWS):
        length = shortest * 1.25**count
        end = start + (period * math.ceil(length / period) if period else length)
        yield start, end
        start = end


def _sample_times(start: float, end: float) -> FloatArray:
    """The times at which to measure errors. A golden-ratio jitter keeps them from aliasing an oscillation."""
    places = np.arange(_SAMPLES)
    times: FloatArray = start + (end - start) * (places + places * 0.6180339887 % 1) / _SAMPLES
    return times


def _always_stable(network: Network, settings: Settings, swing: Swing) -> bool:
    """Whether constant delays are stable at five points across the range of the swing."""
    shares = np.linspace(*swing.extremes, 5)[::-1] - 1
    return all(abscissa_above_tolerance(network, grown(settings, share)) < 0 for share in shares)


class _Errors:
    """The distance of the protocol's own variables from agreement. For a quotient they are its parts."""

    def __init__(self, solver: RootSolver, tau: float, swing: Swing, effort: WorkBudget) -> None:
        limit = solver.limit(tau)
        self._rest = orth(np.hstack(list(limit.shapes)), 1e-9)
        start = np.random.default_rng(0).normal(size=solver.system.size)
        # A run that ends near zero keeps small errors accurate.
        start -= self._rest @ np.linalg.pinv(limit.weights @ self._rest, 1e-9) @ limit.weights @ start
        self._initial = float(self._distances(start[None, :])[0])
        self._solution = TwoPhaseIntegrator(solver.system, tau, Course(swing), start, effort, math.inf)

    @property
    def overflowed(self) -> bool:
        return self._solution.overflowed

    def at(self, times: FloatArray) -> FloatArray:
        """At ascending times, as far as they can be reached."""
        return self._distances(self._solution.at(times)) / self._initial

    def _distances(self, states: FloatArray) -> FloatArray:
        distances: FloatArray = np.abs(states - states @ self._rest @ self._rest.T).max(axis=1)
        return distances
