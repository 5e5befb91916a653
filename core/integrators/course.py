"""How the equation changes during a run: the swing of its delays, and the switches and jumps that events cause."""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import FloatArray
from core.integrators.varying_delay import Swing
from core.model.system import System


@dataclass(frozen=True, eq=False)
class Jump:
    """An amount for each agent, which is added to the first entries of y.

    For a quotient, y holds the numerator's variables and then the denominator's, which multiply the amounts.
    """

    amounts: FloatArray
    is_of_quotient: bool = False

    def added_to(self, state: FloatArray) -> FloatArray:
        agents, moved = len(self.amounts), np.array(state)
        moved[:agents] += self.amounts * (state[len(state) // 2 :][:agents] if self.is_of_quotient else 1)
        return moved


@dataclass(frozen=True, eq=False)
class Switch:
    """At `time` the state jumps, and from then on it obeys `system`. The history stays as it was."""

    time: float
    system: System
    jump: Jump


@dataclass(frozen=True)
class Course:
    """The default is an equation that never changes. The switches are in the order of their times."""

    swing: Swing | None = None
    switches: tuple[Switch, ...] = ()
