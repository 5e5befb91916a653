"""The variables that are integrated: the deviation from agreement at some value, the `origin`.

If agreement is an equilibrium, the deviation obeys the same equation, and small errors keep their relative accuracy.
For a quotient p/q, p − origin·q is integrated in place of p, scaled to the size of q, with q beside it.
"""

from collections.abc import Mapping

import numpy as np

from core.base.arrays import FloatArray
from core.integrators.course import Jump
from core.model.equilibria import agreement_vector
from core.model.initial_states import stacked
from core.model.protocols.protocol import Protocol


class Deviation:
    """The change of variables for these initial values. `start` is y at t = 0."""

    def __init__(self, protocol: Protocol, initial: Mapping[str, FloatArray], origin: float) -> None:
        start = stacked(initial, protocol.layers)
        self.origin, self.divides, self.agents = origin, protocol.divides, len(start) // len(protocol.layers)
        self._scale = 1.0
        if self.divides:
            below = stacked(initial, protocol.denominator)
            self._scale = float(np.abs(start - origin * below).max() / (np.abs(below).max() or 1)) or 1.0
            self.start = np.append((start - origin * below) / self._scale, below)
        else:
            self._rest = origin * np.repeat(agreement_vector(protocol) or (0.0,) * len(protocol.layers), self.agents)
            self.start = start - self._rest

    def jump(self, shifts: FloatArray) -> Jump:
        """Return the jump of y that adds these amounts to the agents' states."""
        return Jump(shifts / self._scale, self.divides)

    def offsets(self, first: FloatArray, below: FloatArray) -> FloatArray:
        """Return x − origin, from the first variable of y and, for a quotient, the first of its denominator."""
        if self.divides:
            return first * self._scale / np.where(np.abs(below) < 1e-100, 1e-100, below)
        return first + float(self._rest[0] - self.origin)

    def states(self, rows: FloatArray) -> FloatArray:
        """Return x − origin for each row of y, followed by the other variables or else the denominator's."""
        others = rows[:, len(self.start) // 2 :] if self.divides else (rows + self._rest)[:, self.agents :]
        return np.hstack([self.offsets(rows[:, : self.agents], others[:, : self.agents]), others])

    def variables(self, rows: FloatArray) -> FloatArray:
        """Return the variables of the equation for each row of y. For a quotient they are the numerator's."""
        if self.divides:
            errors, below = np.hsplit(rows, 2)
            return np.asarray(errors * self._scale + self.origin * below)
        return np.asarray(rows + self._rest)
