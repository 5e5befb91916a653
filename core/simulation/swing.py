"""A delay that varies with time. Roots prove nothing then, so a simulation gives the verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.analysis import Verdict
from core.arrays import FloatArray
from core.settings import Model

_SAMPLES = 256
_MOST_WINDOWS = 60
_CLEAR = 1.3
"""The factor between two windows that counts as a trend, if the simulation has to stop early."""

Sizes = Callable[[FloatArray], tuple[FloatArray, FloatArray]]
"""At ascending times, as far as they can be reached: how far the agents disagree, and the largest variable."""


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    time: float
    """How long it was simulated for."""
    rate: float = 0.0
    """Of growth, or if negative of decay, towards the end."""


def swing_at(model: Model, times: FloatArray) -> FloatArray:
    """What every delay is multiplied by."""
    return 1 + model.swing * np.sin(2 * np.pi / model.swing_period * times)


def judge(sizes: Sizes, period: float, window: float, decisive: float, overflows: Callable[[], bool]) -> Outcome:
    """Compare ever longer windows of whole periods, until the disagreement has changed by the factor `decisive`."""
    (initial,), (largest,) = sizes(np.zeros(1))
    start, outcome, before = 0.0, Outcome("undecided", 0.0), None
    # The golden-ratio jitter keeps the samples from beating with an oscillation.
    shares = (np.arange(_SAMPLES) + np.arange(_SAMPLES) * 0.6180339887 % 1) / _SAMPLES
    for count in range(_MOST_WINDOWS):
        length = period * math.ceil(window * 1.25**count / period)
        apart, size = sizes(start + length * shares)
        if len(apart) < _SAMPLES:
            if overflows():
                time = start + length * shares[len(apart)]
                return Outcome("diverges", time, math.log(1e200 / largest) / time)
            break
        level = max(float(np.nanmax(apart)), 1e-300) / initial
        grown = float(size.max()) / largest
        if before:
            # A shrinking run is largest at the start of a window, and a growing one at its end.
            decay, growth = math.log(level / before[0]) / before[2], math.log(max(grown, 1e-300) / before[1]) / length
            end, early = start + length, count < 2
            if level < 1 / decisive:
                return Outcome("converges", end, min(decay, math.log(level) / end))
            if grown > _CLEAR * before[1] and grown > 1:
                outcome = Outcome("undecided" if early and grown < decisive else "diverges", end, growth)
                if grown > decisive:
                    break
            elif level * _CLEAR < before[0] and not early:
                outcome = Outcome("converges", end, decay)
            else:
                outcome = Outcome("undecided", end)
        start, before = start + length, (level, max(grown, 1e-300), length)
    return outcome
