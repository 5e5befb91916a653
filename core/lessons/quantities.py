"""The quantities that a lesson's formulas can use, such as `abscissa` and `critical_delay`."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass

from core.analysis.bounds import bounds
from core.analysis.point import Analysis
from core.base.cached_property import cached_property
from core.base.errors import InputError
from core.base.progress import Progress, silent
from core.integrators.budget import SHORT_EXACT_BUDGET
from core.lessons.step_scenario import agent_index
from core.runtime.resumable import ResumableJob
from core.scenario.schema import Scenario
from core.simulation.assessment import Assessment
from core.simulation.run import Run
from core.simulation.trajectory import Trajectory
from core.tuning.optimum import Optimum, optimize

Value = float | str | bool | None
"""A formula's value. It is None if the quantity does not exist, like the settling time of a diverging run."""


@dataclass(frozen=True)
class Case:
    """A scenario whose quantities are computed on demand and cached."""

    scenario: Scenario
    start: Scenario
    """The scenario at the start of the step, before the student's edits."""
    progress: Progress = silent

    @cached_property
    def run(self) -> Run:
        analysis = Analysis(self.scenario.network(), self.scenario.settings())
        analysis.root_solver.check(analysis.tau)
        run = Run(analysis, *self.scenario.initial_states(), SHORT_EXACT_BUDGET, self.scenario.starts())
        run.analysis.run_trials(self.progress)
        return run

    @property
    def analysis(self) -> Analysis:
        return self.run.analysis

    @property
    def assessment(self) -> Assessment:
        return Assessment.of(self.run)

    def quantity(self, name: str) -> Value:
        return self._job.step(name, lambda: QUANTITIES[name](self))

    def variable(self, name: str, agent: str, time: float) -> Value:
        """Return an agent's state (`name` is "x") or another variable at this time. None if there is no such one."""

        def compute() -> Value:
            place, trajectory = agent_index(agent, self.analysis.network), self._at(time)
            values = trajectory.x if name == "x" else trajectory.variables.get(name)
            return None if values is None else float(values[0, place])

        return self._job.step((name, agent, time), compute)

    def weight(self, sender: str, receiver: str) -> Value:
        network = self.analysis.network
        return float(network.adjacency()[agent_index(receiver, network), agent_index(sender, network)])

    def total(self, time: float) -> Value:
        """Return the sum of the agents' variables at this time, without what is in flight."""
        return self._job.step(("total", time), lambda: float(self._at(time).held[0]))

    def optimum(self, *free: str) -> Optimum:
        return optimize(self.analysis.network, self.analysis.settings, free, progress=self.progress)

    def _at(self, time: float) -> Trajectory:
        trajectory = self.run.trajectory([time])
        if trajectory.shortfall:
            raise InputError(trajectory.shortfall)
        return trajectory

    @cached_property
    def _job(self) -> ResumableJob:
        content = (self.scenario.model_dump_json() + self.start.model_dump_json()).encode()
        return ResumableJob(("quantities", hashlib.blake2b(content).digest()), self.progress)


def _frequency(case: Case) -> float | None:
    root = case.analysis.rightmost_root
    return None if root is None else root.imag


def _critical_delay(case: Case) -> float | None:
    if case.analysis.rightmost_root is not None:
        # Any search runs here, with a progress callback, so that it can be paused.
        case.analysis.root_solver.crossing(case.analysis.tau, case.progress)
    return case.analysis.critical_delay


def _delay_margin(case: Case) -> float | None:
    case.analysis.search(case.progress)
    return case.analysis.delay_margin


def _final_error(case: Case) -> float | None:
    if trials := case.assessment.random_trials:
        return trials.largest_error
    return None if (final := case.assessment.final_value) is None else abs(final - case.run.average)


def _links(scenario: Scenario) -> set[tuple[object, ...]]:
    names = [agent.name for agent in scenario.agents]
    return {(names[link.source], names[link.target], link.weight, link.delay_factor) for link in scenario.links}


QUANTITIES: dict[str, Callable[[Case], Value]] = {
    "epsilon": lambda case: case.scenario.epsilon,
    "tau": lambda case: case.scenario.tau,
    "coupling": lambda case: case.analysis.model.coupling,
    "agents": lambda case: len(case.scenario.agents),
    "links": lambda case: len(case.scenario.links),
    "links_added": lambda case: len(_links(case.scenario) - _links(case.start)),
    "links_removed": lambda case: len(_links(case.start) - _links(case.scenario)),
    "balanced": lambda case: case.analysis.network.balanced,
    "verdict": lambda case: case.assessment.verdict,
    "agreement": lambda case: case.analysis.agreement,
    "abscissa": lambda case: case.analysis.abscissa,
    "frequency": _frequency,
    "period": lambda case: 2 * math.pi / frequency if (frequency := _frequency(case)) else None,
    "critical_delay": _critical_delay,
    "delay_margin": _delay_margin,
    "safe_varying_delay": lambda case: case.analysis.safe_varying_delay,
    "growth_rate": lambda case: case.analysis.rate,
    "epsilon_limit": lambda case: bounds(case.analysis.network, case.progress, case.analysis.model).epsilon_limit,
    "guaranteed_delay": lambda case: bounds(case.analysis.network, case.progress, case.analysis.model).guaranteed_delay,
    "average": lambda case: case.run.average,
    "final_value": lambda case: case.assessment.final_value,
    "final_error": _final_error,
    "settling_time": lambda case: case.assessment.settling.time,
    "peak": lambda case: case.assessment.settling.peak,
    "fastest_gain": lambda case: case.optimum("epsilon").epsilon if case.analysis.model.has_gain else None,
    "fastest_delay": lambda case: case.optimum("tau").tau,
    "best_gain": lambda case: case.optimum("epsilon", "tau").epsilon,
    "best_delay": lambda case: case.optimum("epsilon", "tau").tau,
    "best_abscissa": lambda case: case.optimum("epsilon", "tau").abscissa,
}
