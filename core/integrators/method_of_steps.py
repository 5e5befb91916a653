"""The method of steps for y'(t) = M·y(t − τ) with a constant history.

On the k-th delay interval the solution is a polynomial in s = t/τ − k. Its Taylor coefficients follow from those of the
interval before: c₀ is their sum, and c_{j+1} = Mτ·c_j / (j + 1). Only terms below round-off are dropped, so the result
is exact at any time. The cost grows with the number of intervals, t/τ.

See Bellen and Zennaro, Numerical Methods for Delay Differential Equations, 2003.
"""

import numpy as np

from core.base.arrays import FloatArray
from core.model.system import Term

CHECKPOINT_GAP = 64
"""The number of intervals between checkpoints: stored coefficients, from which a later evaluation resumes."""

_MOST_COEFFICIENTS = 400  # A run that needs more overflows before its degree gets there.
_LARGEST_DENSE = 100
_LARGEST_KEPT = 600  # Coefficients of one interval. With more, copying them for each time costs more than it saves.
_MOST_KEPT = 1024


class MethodOfSteps:
    """The solution for one delayed term, computed interval by interval as far as it is asked for."""

    def __init__(self, term: Term, start: FloatArray) -> None:
        self.interval = self._interval(term)
        count = _coefficients_needed(term.matrix.norm() * self.interval)
        size = term.matrix.size
        self._matrix = (term.matrix.dense() if size <= _LARGEST_DENSE else term.matrix.sparse()) * self.interval
        self._divisors = 1 / np.arange(1, count)
        self.cost = 8 + count * (len(term.matrix.values) + 6 * size) / 1500
        """Roughly the microseconds that one interval takes."""
        history = np.zeros((size, count))
        history[:, 0] = start
        self._checkpoints = [self._advance(history)]
        self._first, self._kept = self._checkpoints[0][None], 1
        """A small system keeps every one of its first intervals: so many rows of this array are filled."""

    def checkpoint(self, number: int) -> FloatArray:
        """Return the coefficients on interval `number` × CHECKPOINT_GAP, with one column per power.

        After an overflow they are not finite.
        """
        while len(self._checkpoints) <= number and np.isfinite(self._checkpoints[-1]).all():
            coefficients = self._checkpoints[-1]
            for _ in range(CHECKPOINT_GAP):
                coefficients = self._advance(coefficients)
            self._checkpoints.append(coefficients)
        return self._checkpoints[min(number, len(self._checkpoints) - 1)]

    def at(self, times: FloatArray) -> FloatArray:
        """Return y at these ascending times, one row each."""
        whole, fractions = np.divmod(times / self.interval, 1)
        powers = np.vander(fractions, len(self._divisors) + 1, increasing=True)
        if len(times) and self._keeps(int(whole[-1]) + 1):
            return np.asarray(np.einsum("tic,tc->ti", self._first[whole.astype(int)], powers))
        states = np.empty((len(times), len(self._checkpoints[0])))
        intervals, starts = np.unique(whole.astype(int), return_index=True)
        edges = [*starts.tolist(), len(times)]
        here, coefficients = 0, self._checkpoints[0]
        for index, interval in enumerate(intervals.tolist()):
            if (
                min(interval // CHECKPOINT_GAP, len(self._checkpoints) - 1) > here // CHECKPOINT_GAP
                or interval - here > CHECKPOINT_GAP
            ):
                here, coefficients = interval - interval % CHECKPOINT_GAP, self.checkpoint(interval // CHECKPOINT_GAP)
            while here < interval:
                here, coefficients = here + 1, self._advance(coefficients)
                if here == len(self._checkpoints) * CHECKPOINT_GAP:
                    self._checkpoints.append(coefficients)
            rows = slice(edges[index], edges[index + 1])
            np.matmul(powers[rows], coefficients.T, out=states[rows])
        return states

    def _keeps(self, intervals: int) -> bool:
        """Whether this many intervals are kept, after computing those that are missing if they may be."""
        if self._first[0].size > _LARGEST_KEPT or intervals > _MOST_KEPT:
            return False
        if intervals > len(self._first):
            self._first = np.concatenate([self._first, np.empty((intervals, *self._first[0].shape))])
        for index in range(self._kept, intervals):
            self._first[index] = self._advance(self._first[index - 1])
        self._kept = max(self._kept, intervals)
        return True

    def _interval(self, term: Term) -> float:
        return term.delay

    def _advance(self, coefficients: FloatArray) -> FloatArray:
        following = np.empty_like(coefficients)
        coefficients.sum(axis=1, out=following[:, 0])
        np.multiply((self._matrix @ coefficients)[:, :-1], self._divisors, out=following[:, 1:])
        return following


class TaylorSteps(MethodOfSteps):
    """The Taylor series method for y' = M·y, with steps of 2/‖M‖₁. It needs no dense matrix, so M may be large."""

    def _interval(self, term: Term) -> float:
        return 2 / (term.matrix.norm() or 1.0)

    def _advance(self, coefficients: FloatArray) -> FloatArray:
        series = [coefficients.sum(axis=1)]
        for divisor in self._divisors:
            series.append(self._matrix @ series[-1] * divisor)
        return np.array(series).T


def _coefficients_needed(norm: float) -> int:
    """The coefficient of power j is (Mτ)ʲ/j! times an earlier state. Count until that bound is below round-off."""
    bound = 1.0
    for count in range(1, _MOST_COEFFICIENTS):
        bound *= norm / count
        if bound < 1e-17:
            return max(count, 3)
    return _MOST_COEFFICIENTS
