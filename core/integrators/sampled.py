"""The exact solution for sampled controllers, which hold their output from one tick to the next.

With the sample period h, y[k+1] = y[k] + h·Σ M_d·y[k − m], where m is the delay d rounded up to whole ticks. Between
ticks y is linear, unless the agents have physics of their own. The cost grows with the number of ticks, t/h.
"""

from collections import deque

import numpy as np

from core.base.arrays import FloatArray
from core.integrators.budget import WorkBudget
from core.integrators.course import Course
from core.integrators.interface import Stepper
from core.integrators.matrix_exponential import MatrixExponential
from core.integrators.varying_delay import multiplier
from core.model.system import TICK_SLACK, System, ticks_late

_BATCH = 64


def between_ticks(system: System, before: FloatArray, after: FloatArray, shares: FloatArray) -> FloatArray:
    """Return y at these shares of a tick, given its rows at the ticks before and after.

    With Γ(θ) the integral of exp(P·s) up to θ, y moves by Γ(θ)·Γ(h)⁻¹ times its change over the whole tick.
    """
    if system.physics is None:
        return before + shares[:, None] * (after - before)
    layers = len(system.physics)
    eye, generator = np.eye(layers), np.zeros((layers**2 + 1, layers**2 + 1))
    generator[:-1] = np.column_stack([np.kron(system.physics * system.period, eye), eye.ravel()])
    integrals = MatrixExponential(generator, np.eye(len(generator))[-1]).at(np.append(shares, 1.0))
    integrals = integrals[:, :-1].reshape(-1, layers, layers)
    changes = (after - before).reshape(len(shares), layers, system.size // layers)
    moved: FloatArray = integrals[:-1] @ np.linalg.pinv(integrals[-1]) @ changes
    return before + moved.reshape(before.shape)


class TickStepper(Stepper):
    """Stores the constant history and then y at each tick. At the tick of a jump, that is the value after it."""

    def __init__(self, system: System, start: FloatArray, max_steps: int) -> None:
        self._system = system
        self._before_jumps: dict[int, FloatArray] = {}
        super().__init__(np.array([start, start]), 0.0, max_steps)

    def at(self, times: FloatArray) -> FloatArray:
        ticks = np.clip(times / self._system.period, 0, self.steps)
        firsts = (ticks + TICK_SLACK).astype(int)
        before, after = self._rows[firsts + 1], self._rows[np.minimum(firsts + 1, self.steps) + 1]
        for tick, state in self._before_jumps.items():
            after[firsts + 1 == tick] = state
        return between_ticks(self._system, before, after, np.maximum(ticks - firsts, 0))


class SampledStepper(TickStepper):
    """Takes one step for each tick. Under a swing, the delays are those at each tick."""

    def __init__(self, system: System, tau: float, course: Course, start: FloatArray, budget: WorkBudget) -> None:
        super().__init__(system, start, budget.max_steps(6 + len(system.terms) / 150, system.size))
        self._tau, self._swing, self._obeyed = tau, course.swing, system
        self._switches = deque((float(ticks_late(each.time, system.period)), each) for each in course.switches)
        self._switch()

    def _switch(self) -> None:
        while self._switches and self._switches[0][0] <= self.steps:
            switch, present = self._switches.popleft()[1], self._rows[self.steps + 1]
            self._before_jumps.setdefault(self.steps, present.copy())
            self._obeyed, present[:] = switch.system, switch.jump.added_to(present)

    def _step(self) -> FloatArray:
        system, matrix, period = self._obeyed, self._obeyed.matrix, self._system.period
        count = int(min(_BATCH, self._switches[0][0] - self.steps)) if self._switches else _BATCH
        self._make_room(count)
        ticks = self.steps + np.arange(count, dtype=float)
        delays = np.outer(multiplier(self._swing, ticks * period), system.unrounded_delays(self._tau))
        starts = np.maximum(ticks[:, None] + 1 - ticks_late(delays, period), 0).astype(int) * system.size
        flat, values = self._rows.ravel(), period * matrix.values
        for row, start in enumerate(starts, self.steps + 1):
            change = np.bincount(matrix.rows, values * flat.take(start[system.terms] + matrix.columns), system.size)
            np.add(self._rows[row], change, out=self._rows[row + 1])
        self.steps += count
        self.end = self.steps * period
        self._switch()
        return self._rows[self._used : self._used + count]
