"""The integrator for systems without a closed form: those with several delays, sampling or a delay that varies.

The first phase uses `ChebyshevStepper`, or `SampledStepper` for sampled controllers. Both resolve the kinks that follow
the start, but take short steps. Once the history is smooth, `PadeStepper` takes over with steps that can grow very
long. For a plot it takes over at once, or after at most 600 ticks.

The second phase waits for the last event. There is none under a swing, with packets, or if the system is too large for
it. The work budget then limits the horizon.
"""

import numpy as np

from core.base.arrays import FloatArray
from core.base.cached_property import cached_property
from core.integrators.budget import OVERFLOW, WorkBudget
from core.integrators.chebyshev import ChebyshevStepper
from core.integrators.course import Course
from core.integrators.interface import Stepper
from core.integrators.pade import PadeStepper, history_nodes
from core.integrators.sampled import SampledStepper
from core.model.system import System

_DELAYS_TO_SMOOTH = 12


class TwoPhaseIntegrator:
    """The solution from the constant history `start`, computed as far as it is asked for.

    `longest_step` limits the steps of the second phase. A given `stepper` does all the work by itself.
    """

    may_reduce = True

    def __init__(
        self,
        system: System,
        tau: float,
        course: Course,
        start: FloatArray,
        budget: WorkBudget,
        longest_step: float,
        stepper: Stepper | None = None,
    ) -> None:
        self._system = course.switches[-1].system if course.switches else system
        self._tau, self._effort, self._longest_step = tau, budget, longest_step
        self._first = stepper or (SampledStepper if system.period else ChebyshevStepper)(
            system, tau, course, start, budget
        )
        self._second: Stepper | None = None
        self._constant_delays = not (course.swing or stepper) and self._system.norm > 0
        longest = float(system.delays(tau)[-1])
        last_event = course.switches[-1].time + system.period if course.switches else 0.0
        if budget.plot_accuracy:
            self._switch_after = (
                min(600, self._first.max_steps) if system.period else 0,
                last_event + 3 * longest * bool(course.switches),
            )
        else:
            steps = min(100_000 if system.period else 1000, self._first.max_steps // 2)
            self._switch_after = (steps, last_event + _DELAYS_TO_SMOOTH * longest)
        """The number of steps and the time that must both have passed before the second phase."""

    @property
    def reach(self) -> float:
        """The time at which the budget ran out or the states overflowed. It is infinite until that has happened."""
        last = self._second or self._first
        return last.end if last.exhausted and not self._may_switch() else np.inf

    @property
    def overflowed(self) -> bool:
        """Whether the states have grown too large to go on."""
        return (self._second or self._first).overflowed

    def at(self, times: FloatArray) -> FloatArray:
        """Return y at these ascending times, one row each. The rows stop early at an overflow or at `reach`."""
        with np.errstate(over="ignore", invalid="ignore"):
            self._extend(float(times.max(initial=0)))
            first, second = self._first, self._second
            states = first.at(times[times <= first.end])
            if second:
                states = np.vstack([states, second.at(times[(times > first.end) & (times <= second.end)])])
            fits = np.abs(states).max(axis=1) < OVERFLOW
        return states if fits.all() else states[: fits.argmin()]

    def _extend(self, time: float) -> None:
        while (last := self._second or self._first).end < time:
            if self._may_switch():
                self._second = PadeStepper(self._system, self._tau, last.at, last.end, self._effort, self._longest_step)
                self._second.advance()
            elif last.exhausted:
                return
            else:
                last.advance()

    def _may_switch(self) -> bool:
        first, (steps, time) = self._first, self._switch_after
        due = self._second is None and not first.overflowed and first.steps >= steps and first.end >= time
        return due and self._pade_applies

    @cached_property
    def _pade_applies(self) -> bool:
        return self._constant_delays and history_nodes(self._system, self._tau, self._effort) is not None
