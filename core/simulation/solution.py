"""The solution of the delay equation in terms of the agents' states. This module chooses the integrator."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.base.cached_property import cached_property
from core.integrators.budget import WorkBudget
from core.integrators.course import Course, Switch
from core.integrators.deviation import Deviation
from core.integrators.one_delay import OneDelayIntegrator
from core.integrators.packets.behaviours import Links
from core.integrators.packets.stepper import PacketStepper
from core.integrators.two_phase import TwoPhaseIntegrator
from core.model.system import System, Term, build_system, effective_network
from core.model.timeline import timeline, without_links


def has_pole(q: FloatArray | None) -> bool:
    """Whether the denominator q of a quotient has changed its sign since the first row, by more than round-off."""
    return q is not None and bool((q * np.where(q[:1] < 0, -1, 1) < -1e-9).any())


class AgentSolution:
    """The solution from these initial values, integrated as the `Deviation` from agreement at the value `origin`."""

    def __init__(
        self, analysis: Analysis, initial: Mapping[str, FloatArray], origin: float, budget: WorkBudget
    ) -> None:
        self._analysis, self._effort, self.origin = analysis, budget, origin
        self._deviation = Deviation(analysis.model.equations, initial, origin)
        self.passed_a_pole = False
        """Whether some q had changed its sign at any of the times evaluated so far."""

    @property
    def is_closed_form(self) -> bool:
        """Whether the system is continuous with one constant delay, so that `OneDelayIntegrator` applies."""
        analysis, system = self._analysis, self._analysis.root_solver.system
        delays = system.delays(analysis.tau)
        is_simple = not system.norm or (delays[0] == delays[-1] and not system.period and not analysis.swings)
        return is_simple and not analysis.model.events

    @property
    def reach(self) -> float:
        """The last time that the integrator can reach, as far as it knows so far."""
        return self._integrator.reach

    @property
    def last_time(self) -> float:
        """A time that no method can pass within the budget, or infinity if none is known."""
        return np.inf if self.is_closed_form and self._integrator.may_reduce else self.reach or np.inf

    def at(self, times: FloatArray) -> FloatArray:
        """Return x − origin at these ascending times, followed by the other variables or else the denominator's.

        Times out of reach have no rows.
        """
        states, n = self._deviation.states(self._integrator.at(times)), self._analysis.agents
        if self._deviation.divides:
            first = self._deviation.start[len(self._deviation.start) // 2 :][:n]
            self.passed_a_pole |= has_pole(np.vstack([first, states[:, n : 2 * n]]))
        return states

    def variables(self, times: FloatArray) -> FloatArray:
        """Return the variables y of the equation at these ascending times. For a quotient they are the numerator's."""
        return self._deviation.variables(self._integrator.at(times))

    @cached_property
    def _integrator(self) -> OneDelayIntegrator | TwoPhaseIntegrator:
        analysis, start = self._analysis, self._deviation.start
        course = Course(analysis.swing)
        system = self._integrated(analysis.root_solver.system)
        if self.is_closed_form:
            return OneDelayIntegrator(Term(analysis.longest_delay, system.matrix), start, self._effort)
        if analysis.model.packet_features:
            links = Links(analysis.first_network, analysis.settings, analysis.swing)
            system = replace(system, period=links.period)
            stepper = PacketStepper(links, self._deviation, system, self._effort)
            return TwoPhaseIntegrator(system, analysis.tau, course, start, self._effort, np.inf, stepper)
        if analysis.model.events:
            system, course = self._system_without(()), replace(course, switches=self._switches())
        # Padé steps damp the modes that they do not resolve, so they must stay short enough for those that last.
        roots = analysis.modes.roots
        lasting = np.abs(roots[roots.real >= min(roots.real.max(initial=-np.inf), 0)]).max(initial=1e-300)
        return TwoPhaseIntegrator(system, analysis.tau, course, start, self._effort, 1 / float(lasting))

    def _integrated(self, system: System) -> System:
        return system.side_by_side() if self._deviation.divides else system

    def _system_without(self, removed: tuple[int, ...]) -> System:
        analysis, model = self._analysis, self._analysis.model
        network = effective_network(without_links(analysis.first_network, np.array(removed, np.intp)), model)
        return self._integrated(build_system(network, analysis.root_solver.epsilon, model))

    def _switches(self) -> tuple[Switch, ...]:
        system_without = cache(self._system_without)
        return tuple(
            Switch(change.time, system_without(tuple(change.removed.tolist())), self._deviation.jump(change.shifts))
            for change in timeline(self._analysis.first_network, self._analysis.model.events)
        )
