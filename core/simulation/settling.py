"""Measures the 2% settling time and the peak of a converging run.

The solution is sampled at a rate that suits the modes still alive, over ever longer stretches, until it stays inside
the band. The last exit from the band and the peak are then refined on finer grids. So neither depends on the times that
a user asks to see.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.analysis.trials.batch import BAND
from core.base.arrays import ComplexArray, FloatArray

_SAMPLES = 2048
_MOST_WINDOWS = 200

Deviations = Callable[[FloatArray], FloatArray]
"""A function of ascending times that returns x − final value, and then other errors, one row per time.

Times out of reach have no rows.
"""
Distance = Callable[[FloatArray], FloatArray]
"""A function of ascending times that returns the largest distance of any state from the final value."""


@dataclass(frozen=True)
class Settling:
    """The settling time in seconds, and the largest error over the initial one. None means not measured.

    The lower bounds are what was seen, and are known even if the run could not be followed to its end.
    """

    time: float | None = None
    peak: float | None = None
    time_lower_bound: float = 0.0
    peak_lower_bound: float = 1.0

    @property
    def passes_a_pole(self) -> bool:
        """Whether the denominator of a quotient changes sign before the run has settled."""
        return self.peak_lower_bound == np.inf


def measure_settling(
    deviations: Deviations, agents: int, roots: ComplexArray, return_until: Callable[[float], float]
) -> Settling:
    """Measure the settling time and the peak.

    `roots` are the principal characteristic roots, all in the left half-plane. They set how far and how finely to
    sample. `return_until` takes the last time at which errors were seen, and returns the time until which a swing or
    an event could bring them back.
    """

    def distance(times: FloatArray) -> FloatArray:
        return _largest(deviations(times)[:, :agents])

    initial = distance(np.zeros(1))[0]
    if initial == 0:
        return Settling()
    band = BAND * initial
    times, distances, finished = _scan(deviations, agents, roots, band, return_until)
    peak = _peak(distance, times, distances) / float(initial)
    outside = float(times[distances > band][-1])
    if not finished:
        return Settling(time_lower_bound=outside, peak_lower_bound=peak)
    time = _last_exit(distance, roots, band, outside)
    return Settling(time, peak, time or outside, peak)


def _largest(states: FloatArray) -> FloatArray:
    largest: FloatArray = np.abs(states).max(axis=1)
    return largest


def _fastest_rate(roots: ComplexArray, time: float) -> float:
    """Return the modulus of the fastest root whose mode has not yet decayed by e⁻¹⁰ at this time."""
    return float(np.abs(roots[roots.real * time >= min(-10, roots.real.max() * time)]).max())


def _scan(
    deviations: Deviations, agents: int, roots: ComplexArray, band: float, return_until: Callable[[float], float]
) -> tuple[FloatArray, FloatArray, bool]:
    """Sample ever longer stretches, until all variables stay within half the band for a whole one.

    Return the times, the distances there, and whether the scan got that far.
    """
    times, distances = [], []
    start, end, outside = 0.0, 1 / _fastest_rate(roots, 0), 0.0
    while True:
        count = int(np.clip((end - start) * _fastest_rate(roots, start) / 0.1, 48, _SAMPLES))
        # A golden-ratio jitter keeps the samples from aliasing with an oscillation when their number is capped.
        grid = start + (end - start) * (np.arange(count) + np.arange(count) * 0.6180339887 % 1) / count
        states = deviations(grid)
        times.append(grid[: len(states)])
        distances.append(_largest(states[:, :agents]))
        # Errors that outlast every mode by far are round-off, and would never end.
        complete = len(states) == count and (start * -roots.real.max() < 1e6 or start < 2 * return_until(0.0))
        outside = float(times[-1][_largest(states) >= band / 2].max(initial=outside))
        if not complete or (end * -roots.real.max() > 3 and outside < start and end >= return_until(outside)):
            return np.concatenate(times), np.concatenate(distances), complete
        start, end = end, 1.5 * end
        if start < return_until(outside) < end:
            end = max(return_until(outside), 1.05 * start)


def _peak(distance: Distance, times: FloatArray, distances: FloatArray) -> float:
    top = int(distances.argmax())
    around = np.linspace(times[max(top - 1, 0)], times[min(top + 1, len(times) - 1)], 129)
    return float(max(distances[top], distance(around).max()))


def _last_exit(distance: Distance, roots: ComplexArray, band: float, outside: float) -> float | None:
    """Return the last time outside the band, starting from a time `outside` that is known to be outside it.

    It samples finely, and moves on until the later half of a window of samples lies inside.
    """
    for _ in range(_MOST_WINDOWS):
        spacing = min(0.03 / _fastest_rate(roots, outside), (outside or 1 / _fastest_rate(roots, 0)) / (2 * _SAMPLES))
        grid = outside + spacing * np.arange(_SAMPLES)
        excess = distance(grid) - band
        last = int(np.flatnonzero(excess > 0).max(initial=0))
        if last + 1 < len(excess) and last < _SAMPLES / 2:
            return float(grid[last] + spacing * excess[last] / (excess[last] - excess[last + 1]))
        if len(excess) < _SAMPLES:
            break
        outside = grid[last]
    return None
