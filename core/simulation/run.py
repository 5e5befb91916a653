"""One run from given initial states: what it ends at, how long it takes, and its trajectories."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from core.analysis import Analysis, Verdict, has_consensus_modes, is_joined
from core.arrays import ComplexArray, FloatArray, frozen
from core.errors import InputError
from core.lazy import cached_property
from core.rounding import round_down, round_up
from core.settings import checked_list, grown
from core.simulation.conserved import end_value, keeps_a_sum
from core.simulation.effort import Effort
from core.simulation.motion import Motion
from core.simulation.settling import Settling, measure_settling
from core.simulation.swing import BLOWN_UP, Outcome, Plan, judge
from core.simulation.trajectory import Trajectory
from core.states import checked_states, random_states
from core.sweeps import excess_at
from core.words import number

MAX_VALUES = 20_000_000
DEFAULT_TIMES = 501

_MOST_PERIODS = 20
_TRUSTED = 1e10  # In units of 1/‖M‖₁. By then round-off in a mode that does not decay has grown to 1e-6.


class Run:
    def __init__(
        self, analysis: Analysis, x0: ArrayLike | None = None, z0: ArrayLike | None = None, effort: Effort | None = None
    ) -> None:
        agents, protocol = analysis.agents, analysis.response.protocol
        self.analysis, self.effort = analysis, effort or Effort()
        self.x0 = random_states(agents) if x0 is None else checked_states(x0, agents, "The initial states (x0)")
        self.z0 = np.zeros(agents) if z0 is None else checked_states(z0, agents, "The initial surpluses (z0)")
        self.notes: tuple[str, ...] = ()
        if "z" not in protocol.layers and self.z0.any():
            self.z0, self.notes = np.zeros(agents), (f"The {protocol.name} protocol has no surplus, so z0 is unused.",)
        self.average = float(self.x0.mean() if np.ptp(self.x0) else self.x0[0])
        self._norm = analysis.response.system.norm or 1.0
        self._trusted = max(_TRUSTED / self._norm, 1000 * analysis.longest_delay)
        origin = end_value(analysis, self.average, self.x0, self.z0)
        self._motion = Motion(analysis, self.x0, self.z0, origin, self.effort)

    @cached_property
    def outcome(self) -> Outcome | None:
        """What the simulation says, where the delay swings."""
        analysis = self.analysis
        if not self._motion.swings or not has_consensus_modes(analysis.network, analysis.model):
            return None
        if not np.ptp(self.x0) and not self.z0.any():  # Nothing moves from here, which shows nothing.
            return Run(analysis, effort=self.effort).outcome
        # A trend needs a long run more than an exact one.
        rough = replace(self.effort, sketch=True)
        motion = self._motion if self.effort.sketch else Motion(analysis, self.x0, self.z0, self._motion.origin, rough)
        return judge(motion.sizes, _plan(analysis, self.effort), motion.overflows)

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict if self.outcome else self.analysis.verdict

    @cached_property
    def target(self) -> float:
        """Where a converging run ends."""
        return self._motion.origin + float(self._drifted.mean())

    @property
    def knows_target(self) -> bool:
        return bool(
            np.ptp(self._drifted) <= (0.01 if self.effort.sketch else 1e-6) * (np.ptp(self.x0) + np.abs(self.z0).max())
        )

    def deviations(self, times: FloatArray) -> FloatArray:
        """x − target, then z or q, at ascending times, one row each, as far as they can be reached."""
        states = self._motion.at(self._trustworthy(times))
        if self.target != self._motion.origin:
            states[:, : self.analysis.agents] -= self.target - self._motion.origin
        return states

    def variables(self, times: FloatArray) -> FloatArray:
        """The y of the equations, at times in any order, as far as they can be reached."""
        order = np.argsort(times)
        rows = self._motion.variables(self._trustworthy(times[order]))
        return rows[np.argsort(order[: len(rows)])]

    def trajectory(self, times: ArrayLike | None = None) -> Trajectory:
        wanted = np.linspace(0, self.horizon, DEFAULT_TIMES) if times is None else checked_list(times, "The times")
        if wanted.min() < 0:
            raise InputError(f"The times must be 0 or more, not {wanted.min():g}.")
        agents = self.analysis.agents
        if 2 * agents * len(wanted) > MAX_VALUES:
            raise InputError(f"{len(wanted):,} times for {agents:,} agents is past the limit of {MAX_VALUES:,} values.")
        order = np.argsort(wanted, kind="stable")
        states = self.deviations(wanted[order])
        if times is None and len(states) < len(wanted) / 2 and 0 < self._motion.reach < self.horizon:
            shorter = self.trajectory(np.linspace(0, round_down(self._motion.reach), DEFAULT_TIMES))
            return replace(shorter, shortfall=self._why_short(self.horizon))
        reached = order[: len(states)]
        states = states[np.argsort(reached)]
        shortfall = self._why_short(float(wanted[order[len(states)]])) if len(states) < len(wanted) else None
        t, x, other = wanted[np.sort(reached)], states[:, :agents] + self.target, frozen(states[:, agents:])
        x[t == 0] = self.x0  # Taking the target off and adding it back can change the last digit.
        protocol = self.analysis.response.protocol
        z, q = other if "z" in protocol.layers else None, other if protocol.divides else None
        return Trajectory(frozen(t), frozen(x), z, self.average, shortfall, self, q)

    @property
    def grows(self) -> bool:
        """Whether some mode grows, as one can in a disconnected network too."""
        return self.outcome.verdict == "diverges" if self.outcome else self.analysis.modes.grow

    @cached_property
    def settling(self) -> Settling:
        if self.verdict != "converges" or not self.knows_target:
            return Settling()
        if (self.x0 == self.target).all() and not self.z0.any():
            return Settling(time=0.0)
        if not self._decay_rate:
            return Settling()
        found = measure_settling(self._errors, self.analysis.agents, self._paces)
        return replace(found, peak=None) if self._motion.passed_a_pole else found

    @property
    def passes_a_pole(self) -> bool:
        """Whether a denominator of the ratio protocol changes sign before the run has settled."""
        return self.settling.peak is None and self._motion.passed_a_pole

    @cached_property
    def horizon(self) -> float:
        """A round time that shows how the run ends, unless its oscillations would then blur into a band."""
        if not self._roots.size or not self.analysis.links:
            return 10.0
        leading = self._roots[self._roots.real.argmax()]
        if self.outcome and self.outcome.escape and not self._decay_rate:
            span = 1.2 * self.outcome.escape
        elif self.grows:
            span = max(4 / leading.real, 5 * self.analysis.longest_delay)
        elif self.settling.time:
            span = 1.5 * self.settling.time
        elif self.outcome and self.outcome.time and not self._decay_rate:
            span = self.outcome.time
        else:
            span = self._time_to_rest(6 / max(-leading.real, self._norm / _TRUSTED))
        if self.outcome and self.outcome.time:
            span = min(span, self.outcome.time)
        elif leading.imag:
            span = min(span, _MOST_PERIODS * 2 * np.pi / abs(leading.imag))
        limits = [1e100, np.inf if self._decay_rate else self._trusted, self._motion.last_time]
        return min(round_up(span), round_down(min(limits)))

    @cached_property
    def _drifted(self) -> FloatArray:
        """Each state's last distance from the origin, where a swing conserves nothing and only a run finds the end."""
        analysis, outcome = self.analysis, self.outcome
        if not outcome or outcome.verdict != "converges" or keeps_a_sum(analysis) or analysis.has_one_delay:
            return np.zeros(1)
        return self._motion.at(np.linspace(0, 0.99 * outcome.time, 20))[-1, : analysis.agents]

    def _errors(self, times: FloatArray) -> FloatArray:
        """The deviations that go to zero."""
        states = self.deviations(times)
        return states[:, : self.analysis.agents] if self.analysis.response.protocol.divides else states

    def _trustworthy(self, times: FloatArray) -> FloatArray:
        if not len(times) or times[-1] * self._norm <= 1e6:
            return times
        if self._decay_rate:  # By then nothing moves, and going on would only gather round-off.
            return np.minimum(times, (80 + 8 * self.analysis.agents) / self._decay_rate)
        return times[times <= self._trusted]

    def _time_to_rest(self, span: float) -> float:
        """The modes mislead in a disconnected network: slow ones may barely stir, and news takes long down a chain."""
        if is_joined(self.analysis.network, self.analysis.model):
            return span
        times = np.append(0, np.geomspace(span / 100, span + 10 * self.analysis.agents / self._norm, 60))
        states = self._errors(times)
        moving = np.flatnonzero(np.abs(states - states[-1]).max(axis=1) > 0.02 * np.abs(states[0]).max())
        if len(states) < len(times) or not moving.size:
            return span
        return float(1.5 * times[moving[-1] + 1])

    @cached_property
    def _roots(self) -> ComplexArray:
        """Under a swing, those of the mean delay, with the rate that the simulation found in the lead."""
        roots = self.analysis.modes.resolved
        if not self.outcome:
            return roots
        return np.append(np.minimum(roots.real, self.outcome.rate) + 1j * roots.imag, self.outcome.rate)

    @property
    def _paces(self) -> ComplexArray:
        """Collocation gives only the leading roots. A ladder of real ones stands in for the fast modes."""
        if self.analysis.has_one_delay:
            return self._roots
        return np.append(self._roots, -np.geomspace(self._decay_rate or 1, max(self._decay_rate or 1, self._norm), 30))

    @cached_property
    def _decay_rate(self) -> float | None:
        """The rate of the slowest mode, if all modes are known to decay."""
        rate = float(-self._roots.real.max(initial=-np.inf))
        return rate if rate > self.analysis.response.doubt(0.0) and not self.analysis.unresolved else None

    def _why_short(self, missed: float) -> str:
        reach = self._motion.reach
        if self._roots.size and self._roots.real.max() * min(missed, reach) > 50:
            reason = "the states grow too large to compute"
        elif missed <= reach:
            reason = "round-off would decide the result"
        elif self._motion.is_closed_form:
            reason = "fast oscillations persist, and following them for longer takes too many steps"
        else:
            reason = "following it for longer takes too many steps"
        return f"The horizon was shortened to before t = {number(missed)}: {reason}."


def _plan(analysis: Analysis, effort: Effort) -> Plan:
    """Windows span whole periods, unless the swing is slow and the delays at both of its ends are stable."""
    model, settling = analysis.model, 2 / max(abs(analysis.abscissa or 0), 1e-300)
    window = max(min(settling, 40 / analysis.response.system.norm), 4 * analysis.longest_delay)
    stable, ends = analysis.verdict == "converges", (grown(analysis.settings, sign * model.swing) for sign in (1, -1))
    slow = (
        stable
        and model.swing_period > 10 * max(settling, window)
        and all(excess_at(analysis.network, end) < 0 for end in ends)
    )
    # A stable chain can amplify a disturbance a long way before it dies down.
    shrunk = 1e3 if effort.sketch else 1e9
    return Plan(window, None if slow else model.swing_period, shrunk, BLOWN_UP if stable else 1e3)
