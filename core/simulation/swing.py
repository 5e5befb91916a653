"""A delay that varies with time. Roots prove nothing then, so a simulation gives the verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.analysis import Verdict
from core.arrays import FloatArray
from core.settings import Model

BLOWN_UP = 1e8
"""Past this growth, round-off has ruined the conserved sum."""

_SAMPLES = 256
_MOST_WINDOWS = 60
_CLEAR = 1.3
"""The factor between two windows that counts as a trend, if the simulation has to stop early."""
_OUT_OF_VIEW = 30

Sizes = Callable[[FloatArray], tuple[FloatArray, FloatArray]]
"""At ascending times, as far as they can be reached: how far the agents disagree, and the size of what may grow."""


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict = "undecided"
    time: float = 0.0
    """How long it was simulated for."""
    rate: float = 0.0
    """Of growth, or if negative of decay, towards the end."""
    peak: float = 1.0
    """The most that it grew by."""
    escape: float | None = None
    """When it had first grown out of any plot's view."""
    windows: int = 0
    """How many were followed to their end. It takes two to see a trend."""


@dataclass(frozen=True)
class Plan:
    window: float
    """The least length of the first window."""
    period: float | None
    """What every window's length must be a multiple of."""
    shrunk: float
    grown: float
    """The factors that end the simulation."""


def swing_at(model: Model, times: FloatArray) -> FloatArray:
    """What every delay is multiplied by."""
    return 1 + model.swing * np.sin(2 * np.pi / model.swing_period * times)


def judge(sizes: Sizes, plan: Plan, overflows: Callable[[], bool]) -> Outcome:
    """Compare ever longer windows, until the run has clearly died down or grown, or the effort is spent."""
    (initial,), (first_size,) = sizes(np.zeros(1))
    found, before = Outcome(), (1.0, 1.0, 0.0)
    # The golden-ratio jitter keeps the samples from beating with an oscillation.
    shares = (np.arange(_SAMPLES) + np.arange(_SAMPLES) * 0.6180339887 % 1) / _SAMPLES
    for count in range(_MOST_WINDOWS):
        length = plan.window * 1.25**count
        length = plan.period * math.ceil(length / plan.period) if plan.period else length
        times = found.time + length * shares
        apart, size = sizes(times)
        level, grown = (max(float(each.max(initial=0)), 1e-300) for each in (apart / initial, size / first_size))
        escape = next(iter(times[: len(size)][size > _OUT_OF_VIEW * first_size].tolist()), None)
        found = replace(found, peak=max(found.peak, grown), escape=found.escape or escape)
        if len(apart) < _SAMPLES:
            reached = float(times[max(len(apart) - 1, 0)])
            if overflows():
                return replace(found, verdict="diverges", time=reached, rate=math.log(1e200) / times[len(apart)])
            return replace(found, time=reached, verdict="undecided" if grown > BLOWN_UP else found.verdict)
        end = found.time + length
        # A shrinking run is largest at the start of a window, and a growing one at its end.
        decay, growth = math.log(level / before[0]) / (before[2] or length), math.log(grown / before[1]) / length
        found = replace(found, verdict="undecided", time=end, rate=0.0, windows=count + 1)
        if grown > BLOWN_UP and size[-_SAMPLES // 8 :].max() < 1e-6 * size.max():
            return found  # It fell back within the swing, and what it would do next is up to round-off.
        if level < 1 / plan.shrunk:
            return replace(found, verdict="converges", rate=min(decay, math.log(level) / end))
        if grown > plan.grown or (count > 1 and grown > max(_CLEAR * before[1], math.sqrt(plan.grown))):
            found = replace(found, verdict="diverges", rate=max(growth, math.log(grown) / end / 10))
            if grown > plan.grown:
                break
        elif count > 1 and level * _CLEAR < before[0]:
            found = replace(found, verdict="converges", rate=decay)
        before = level, grown, length
    return found
