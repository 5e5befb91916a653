"""One run of agents that exchange packets. It is the first of the trials with the same seed."""

import numpy as np

from core.base.arrays import FloatArray
from core.integrators.budget import WorkBudget
from core.integrators.deviation import Deviation
from core.integrators.packets.behaviours import Links
from core.integrators.packets.fleet import Fleet
from core.integrators.sampled import TickStepper
from core.model.system import System


class PacketStepper(TickStepper):
    """`system` is the equation without loss. It only says how the agents move between two ticks."""

    def __init__(self, links: Links, deviation: Deviation, system: System, budget: WorkBudget) -> None:
        cost = 25 + len(system.terms) / 100
        super().__init__(system, deviation.start, budget.max_steps(cost, system.size))
        self._fleet = Fleet(links, deviation, [0])
        self._rows[1] = _as_rows(self._fleet.state)

    def _step(self) -> FloatArray:
        states = self._fleet.advance()
        self._before_jumps |= {tick: _as_rows(state) for tick, state in self._fleet.before_jumps.items()}
        self.steps = self._fleet.tick
        self.end = self.steps * self._system.period
        return _as_rows(states)


def _as_rows(states: FloatArray) -> FloatArray:
    """Return the one run's variables in the order of y: all agents' first variable, then their second."""
    return np.swapaxes(states[..., 0, :], -1, -2).reshape(*states.shape[:-3], -1)
