"""Adaptive Chebyshev collocation with Picard iteration, for any delays, including those that vary with time.

The solution is a piecewise polynomial. On each piece, the right-hand side is interpolated at Chebyshev points and
integrated. If a delay is shorter than the piece, the right-hand side depends on the piece itself, and Picard iteration
solves for it (Clenshaw and Norton, 1963). Under constant delays the mesh includes the breakpoints, at which a
derivative of the solution jumps (Bellen and Zennaro, Numerical Methods for Delay Differential Equations, 2003).
They follow the start, and again each event.

Pieces have degree 11 and a relative tolerance of 1e-11, or degree 8 and 1e-3 for plots. The error is estimated from the
last two coefficients. A piece is no wider than 7/‖M‖₁ or the shortest delay, whichever is longer, so a stiff system
with a long horizon takes many steps.
"""

from collections import deque
from typing import Literal

import numpy as np
from numpy.polynomial import chebyshev
from scipy.sparse import csr_array

from core.base.arrays import FloatArray
from core.integrators.budget import WorkBudget
from core.integrators.course import Course
from core.integrators.interface import Stepper
from core.integrators.varying_delay import multiplier
from core.model.system import System

_MOST_BREAKPOINTS = 2000
_MOST_ITERATIONS = 40


class ChebyshevStepper(Stepper):
    """Adds one polynomial piece in each step, and stores its Chebyshev coefficients."""

    def __init__(self, system: System, tau: float, course: Course, start: FloatArray, budget: WorkBudget) -> None:
        self._tau, self._swing, self._switches, self._norm = tau, course.swing, deque(course.switches), system.norm or 1
        self._degree, self._tolerance = (8, 1e-3) if budget.plot_accuracy else (11, 1e-11)
        points = chebyshev.chebpts2(self._degree)
        self._shares = (points + 1) / 2
        self._integral = chebyshev.chebint(np.linalg.inv(chebyshev.chebvander(points, self._degree - 1)), lbnd=-1).T / 2
        self._obey(system)
        self._widest = max(7 / self._norm, (self._swing.extremes[0] if self._swing else 1) * float(self._delays[0]))
        self._width = min(1 / self._norm, self._widest)
        echoes = _breakpoints(self._delays[:0] if self._swing or budget.plot_accuracy else self._delays)
        self._breakpoints = np.unique(np.add.outer([0, *(each.time for each in course.switches)], echoes))
        self._mesh = np.array([-1.0, 0.0])
        """The ends of the pieces. The first piece is the constant history."""
        self._present = start
        history = np.vstack([start, np.zeros((self._degree, system.size))])
        cost = 250 + len(self._terms) * self._degree**2 / 60
        super().__init__(history, 0.0, budget.max_steps(cost, history.size))
        self._switch()

    def at(self, times: FloatArray) -> FloatArray:
        pieces, basis = self._locate(times, self._mesh, 0.0, "right")
        states = self._combined(pieces * (self._degree + 1), basis)
        states[times == self.end] = self._present
        return states

    def _obey(self, system: System) -> None:
        """Each distinct pair of a variable and a delay is read once. The matrix maps those values to y'."""
        reads, places = np.unique(system.terms * system.size + system.matrix.columns, return_inverse=True)
        self._delays, (self._terms, self._columns) = system.delays(self._tau), np.divmod(reads, system.size)
        self._matrix = csr_array((system.matrix.values, (system.matrix.rows, places)), shape=(system.size, len(reads)))

    def _switch(self) -> None:
        while self._switches and self._switches[0].time <= self.end * (1 + 1e-12):
            switch = self._switches.popleft()
            self._obey(switch.system)
            self._present, self._width = switch.jump.added_to(self._present), min(self._width, 1 / self._norm)
            self.end = self._mesh[-1] = max(self.end, switch.time)

    def _step(self) -> FloatArray:
        width = min(self._width, self._widest)
        ahead = np.searchsorted(self._breakpoints, self.end * (1 + 1e-12), side="right")
        corner = self._swing.next_corner(self.end) if self._swing else np.inf
        end = min(self.end + width, *self._breakpoints[ahead : ahead + 1], corner)
        series, error = self._piece(end)
        self.steps += 1
        # Across a kink the error falls slowly with the width, so a rejected piece is shortened a lot.
        if error > 1 and end - self.end > 1e-9 * self.end:
            self._width = (end - self.end) * max(0.1, 0.7 * error**-0.25)
            return series[:0]
        growth = min(3.0, 0.9 * max(error, 1e-30) ** (-1 / self._degree))
        self._width = max((end - self.end) * growth, width if end < self.end + width else 0)
        self.end, self._mesh, self._present = end, np.append(self._mesh, end), series.sum(axis=0)
        self._switch()
        return series

    def _piece(self, end: float) -> tuple[FloatArray, float]:
        """Return the coefficients of the piece up to `end`, one row per degree, and its error over the tolerance."""
        width, kept = end - self.end, self._rows[: self._used].reshape(-1, self._degree + 1, self._rows.shape[1])
        times = self.end + width * self._shares
        late = times - np.outer(self._delays, multiplier(self._swing, times, self.end + width / 2))
        # The solution can jump between two pieces, so each end of a stretch is read from the stretch's own side.
        inwards = min(4e-12 * end, 1e-3 * width) * (1 - 2 * self._shares)
        if self._swing:  # Under a sawtooth, a stretch can stand still at a jump.
            inwards = np.where(np.ptp(late, axis=1, keepdims=True) < 1e-6 * width, inwards[0], inwards)
        pieces, basis = self._locate(late, np.append(self._mesh, end), inwards, "left")
        own = pieces == len(kept)
        earlier = kept[np.minimum(pieces, len(kept) - 1)[self._terms], :, self._columns[:, None]]
        values = np.einsum("rpq,rpq->rp", earlier, (basis * ~own[:, :, None])[self._terms])
        integral = width * self._integral
        known = self._matrix @ values @ integral
        known[:, 0] += self._present
        series = known
        if own.any():
            weights, series = (basis * own[:, :, None])[self._terms], np.zeros_like(known)
            series[:, 0] = self._present
            for _ in range(_MOST_ITERATIONS):
                before, values = series, np.einsum("rpq,rq->rp", weights, series[self._columns])
                series = known + self._matrix @ values @ integral
                if np.abs(series - before).max() <= self._allowed(series, width) / 2:
                    break
            else:
                return series.T, 100.0
        return series.T, float(np.abs(series[:, -2:]).max() / self._allowed(series, width))

    def _allowed(self, series: FloatArray, width: float) -> float:
        """The error allowed. It is relative to the change in y, so a small decay stays accurate beside a constant."""
        moving = np.abs(series[:, 1]).max() / min(width * self._norm, 1)
        return float(self._tolerance * moving + 1e-14 * np.abs(series[:, 0]).max() + 1e-290)

    def _locate(
        self, times: FloatArray, mesh: FloatArray, nudge: FloatArray | float, side: Literal["left", "right"]
    ) -> tuple[np.ndarray, FloatArray]:
        """Return the piece in which each time lies after a nudge, and the values of the Chebyshev polynomials there."""
        pieces = np.clip(np.searchsorted(mesh, times + nudge, side) - 1, 0, len(mesh) - 2)
        places = np.clip(2 * (times - mesh[pieces]) / (mesh[pieces + 1] - mesh[pieces]) - 1, -1, 1)
        return pieces, np.cos(np.arccos(places)[..., None] * np.arange(self._degree + 1))


def _breakpoints(delays: FloatArray) -> FloatArray:
    """Return the times at which some derivative of y jumps: the sums of up to eight delays.

    y' jumps at t = 0, and each delay passes a jump on to the next higher derivative. If there are too many sums, those
    of few delays are kept, because their jumps are in the lowest derivatives.
    """
    steps, level, found = delays[delays > 0], np.zeros(1), [np.zeros(1)]
    for _ in range(8):
        if len(level) * len(steps) > 50 * _MOST_BREAKPOINTS:
            break
        level = np.unique(np.add.outer(level, steps))
        level = level[np.diff(level, prepend=0) > 1e-12 * level]
        if len(level) > _MOST_BREAKPOINTS:
            break
        found.append(level)
    return np.unique(np.concatenate(found))
