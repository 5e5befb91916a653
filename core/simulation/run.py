"""One simulation from given initial states: its trajectories, final value and settling time."""

from dataclasses import replace

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from core.analysis.outcome import Outcome
from core.analysis.point import Analysis
from core.base.arrays import ComplexArray, FloatArray, frozen
from core.base.cached_property import cached_property
from core.base.errors import InputError
from core.base.list_checks import checked_times
from core.base.rounding import round_down, round_up
from core.base.verdict import Verdict
from core.base.wording import number
from core.integrators.budget import WorkBudget
from core.model.initial_states import Starts, Values, initial_values, stacked, values_by_agent
from core.model.timeline import timeline
from core.simulation.conserved import common_motion
from core.simulation.settling import Settling, measure_settling
from core.simulation.solution import AgentSolution
from core.simulation.trajectory import Trajectory

MAX_VALUES = 20_000_000
"""The most numbers that one trajectory may hold."""
DEFAULT_TIMES = 501

_MOST_PERIODS = 20
_RELIABLE_TIME = 1e10  # In units of 1/‖M‖₁. By then round-off in a mode that does not decay has grown to 1e-6.


class Run:
    """A simulation of an analysed system from a constant history. Everything is computed when first read.

    Parameters
    ----------
    analysis : Analysis
        The network and its settings.
    x0 : array_like or mapping, optional
        The initial state of each agent, in order or by name. The default is random, with a fixed seed.
    z0 : array_like or mapping, optional
        The initial surplus of each agent. The default is zero.
    budget : WorkBudget, optional
        Limits on the work. The default gives full accuracy.
    start : mapping, optional
        The initial values of other variables, by their names. The defaults are the protocol's.

    Attributes
    ----------
    average : float
        The mean of x0, moved by any shifts.
    initial : dict
        The initial values of each variable.
    motion : ndarray
        The common state as a polynomial in t, lowest power first. For agents that come to rest it is one number.
    notes : tuple of str
        Remarks on input that was not used.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> run = Run(lab.analyze(lab.example("paper"), epsilon=1.1, tau=0.0), x0=[1, 2, 3, 4, 5, 6])
    >>> run.final_value, round(run.settling.time, 1)
    (3.5, 3.6)
    """

    def __init__(
        self,
        analysis: Analysis,
        x0: Values | None = None,
        z0: Values | None = None,
        budget: WorkBudget | None = None,
        start: Starts | None = None,
    ) -> None:
        protocol, names = analysis.model.equations, analysis.network.names
        self.budget, self._given = budget or WorkBudget(), (z0, start)
        self.initial = initial_values(protocol, names, x0, z0, start)
        self.x0, has_z = self.initial[protocol.variables[0]], "z" in protocol.variables[1:]
        self.z0 = self.initial["z"] if has_z else np.zeros(len(names))
        self.other_starts = stacked(self.initial, protocol.layers[1:])
        self.notes: tuple[str, ...] = ()
        if not has_z and z0 is not None and values_by_agent(z0, names, "The initial surpluses (z0)", 0.0).any():
            self.notes = (f"The {protocol.name} protocol has no surplus, so z0 is unused.",)
        if len(names) == 1:
            analysis = replace(analysis, has_surplus=bool(self.other_starts.any()))
        self.analysis = analysis = replace(analysis, initial=self.initial) if analysis.model.sends_packets else analysis
        mean = float(self.x0.mean() if np.ptp(self.x0) else self.x0[0])
        self._shifts = [each.amount for each in analysis.model.events if each.amount and each.agent in names]
        self.average = mean + sum(self._shifts) / len(names)
        self.last_event = max((each.time for each in analysis.model.events), default=0.0)
        self._norm = analysis.root_solver.system.norm or 1.0
        self._reliable_until = max(_RELIABLE_TIME / self._norm, 1000 * analysis.longest_delay)
        self.motion = common_motion(analysis, mean, self.initial)
        self._solution = AgentSolution(analysis, self.initial, float(self.motion[0]), self.budget)

    def under(self, analysis: Analysis) -> "Run":
        """Return a run from the same initial values, for other settings of the same agents."""
        z0, start = self._given
        return Run(analysis, self.x0, z0, self.budget, start)

    @property
    def start(self) -> dict[str, FloatArray]:
        """The initial values that differ from the protocol's own, of the variables besides x0 and z0."""
        defaults, (_, *others) = self.analysis.model.equations.starts, self.initial.items()
        return {name: values for name, values in others if name != "z" and (values != defaults.get(name, 0)).any()}

    @property
    def has_shifts(self) -> bool:
        """Whether events move the average."""
        return bool(self._shifts)

    def average_at(self, times: FloatArray) -> FloatArray:
        """Return the average to reach at each time, which moves with every shift."""
        analysis, average = self.analysis, np.full(len(times), self.average)
        for change in timeline(analysis.first_network, analysis.model.events):
            average[times < change.time] -= change.shifts.mean()
        return average

    @property
    def moves(self) -> bool:
        """Whether the common state keeps moving in this run. Errors are then distances from that motion."""
        return len(self.motion) > 1 or (self.analysis.can_move and self.analysis.drifts)

    @property
    def scale(self) -> float:
        """The size of the disagreement: the spread of the states, plus the largest other initial value and shift."""
        return float(np.ptp(self.x0) + np.abs(self.other_starts).max(initial=0) + max(map(abs, [0, *self._shifts])))

    @property
    def outcome(self) -> Outcome | None:
        """What decided the verdict under a swing or over lossy links. None if the verdict rests on roots."""
        return self.analysis.outcome

    @property
    def verdict(self) -> Verdict:
        """Whether the agents converge. It is the verdict of the analysis."""
        return self.analysis.verdict

    @property
    def state_range(self) -> tuple[float, float]:
        """The lowest and the highest initial state. If all are equal, the range is widened by `scale`."""
        room = 0.0 if np.ptp(self.x0) else self.scale
        return float(self.x0.min()) - room, float(self.x0.max()) + room

    @cached_property
    def target(self) -> float:
        """The value from which errors are measured, and at which the agents end if they converge.

        If it differs from the average by round-off only, it is exactly the average. If they keep moving, it is where
        their common motion starts.
        """
        end = self._solution.origin + float(self._drift.mean())
        doubt = 1e-8 * self.scale + 3 * np.ptp(self._drift) if self._is_disturbed else 1e-10 * self.scale
        is_round_off = abs(end - self.average) <= doubt
        return self.average if is_round_off else end

    @property
    def knows_target(self) -> bool:
        """Whether `target` is reliable.

        It is not if only a simulation finds it, and that ends before the agents agree.
        """
        if not self.analysis.drifts:
            return True
        return bool(np.ptp(self._drift) <= 1e-3 * self.scale) and (self.moves or self._solution.reach > self.last_event)

    @property
    def final_value(self) -> float | None:
        """The value on which the agents agree. None unless they converge, come to rest, and the value is known."""
        return self.target if self.verdict == "converges" and self.knows_target and not self.moves else None

    @property
    def has_plot_accuracy(self) -> bool:
        """Whether the states are only accurate enough for a plot."""
        return self.budget.plot_accuracy and not self._solution.is_closed_form

    def deviations(self, times: FloatArray) -> FloatArray:
        """Return the states' errors, and then the other variables, at ascending times as far as they are in reach."""
        return self._deviations_and_common(times)[0]

    def _deviations_and_common(self, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Also return the state from which the errors are measured at each time."""
        states, origin = self._solution.at(self._reliable_times(times)), self._solution.origin
        errors = states[:, : self.analysis.agents]
        if not self.moves:
            common = np.full(len(states), self.target)
        elif self.analysis.drifts:  # Only the simulation knows the motion.
            common = origin + errors.mean(axis=1)
        else:
            common = polyval(times[: len(states)], self.motion)
        if self.moves or self.target != origin:
            errors -= (common - origin)[:, None]
        return states, common

    def variables(self, times: FloatArray) -> FloatArray:
        """Return the variables y of the equation at times in any order. Times out of reach have no rows."""
        order = np.argsort(times)
        rows = self._solution.variables(self._reliable_times(times[order]))
        return rows[np.argsort(order[: len(rows)])]

    def trajectory(self, times: ArrayLike | None = None) -> Trajectory:
        """Return the states at given times.

        Parameters
        ----------
        times : array_like, optional
            Times in seconds, 0 or more, in any order. The default is 501 times from 0 to `horizon`.

        Returns
        -------
        Trajectory
            Times that cannot be reached are left out, and its `shortfall` says why.
        """
        wanted = np.linspace(0, self.horizon, DEFAULT_TIMES) if times is None else checked_times(times, "The times")
        if wanted.min() < 0:
            raise InputError(f"The times must be 0 or more, not {wanted.min():g}.")
        agents, protocol = self.analysis.agents, self.analysis.model.equations
        if max(2, len(protocol.variables)) * agents * len(wanted) > MAX_VALUES:
            raise InputError(f"{len(wanted):,} times for {agents:,} agents exceed the limit of {MAX_VALUES:,} values.")
        order = np.argsort(wanted, kind="stable")
        states, common = self._deviations_and_common(wanted[order])
        if times is None and len(states) < len(wanted) / 2 and 0 < self._solution.reach < self.horizon:
            shorter = self.trajectory(np.linspace(0, round_down(self._solution.reach), DEFAULT_TIMES))
            return replace(shorter, shortfall=self._shortfall_message(self.horizon))
        reached = order[: len(states)]
        states, common = states[np.argsort(reached)], common[np.argsort(reached)]
        shortfall = self._shortfall_message(float(wanted[order[len(states)]])) if len(states) < len(wanted) else None
        t, x = wanted[np.sort(reached)], states[:, :agents] + common[:, None]
        below = protocol.denominator
        if not self._shifts and (not below or (self.initial[below[0]] == 1).all()):
            x[t == 0] = self.x0  # Subtracting the target and adding it back can change the last digit.
        names = below or protocol.layers[1:]
        others = {name: frozen(states[:, place * agents :][:, :agents]) for place, name in enumerate(names, 1)}
        z, q = others.get("z"), others[below[0]] if below else None
        return Trajectory(frozen(t), frozen(x), z, self.average, shortfall, self, q, others, frozen(common))

    @property
    def grows(self) -> bool:
        """Whether some mode grows. That can happen in a disconnected network too."""
        return self.outcome.verdict == "diverges" if self.outcome else self.analysis.modes.grow

    @cached_property
    def settling(self) -> Settling:
        """The settling time and the peak. Both are None unless the agents converge."""
        if self.verdict != "converges" or not self.knows_target:
            return Settling()
        if (self.x0 == self.target).all() and not self.other_starts.any() and not self._shifts:
            return Settling(time=0.0)
        if not self._decay_rate:
            return Settling()
        found = measure_settling(self._errors, self.analysis.agents, self._sampling_roots, self._errors_return_until)
        return replace(found, peak=None, peak_lower_bound=np.inf) if self._solution.passed_a_pole else found

    @cached_property
    def horizon(self) -> float:
        """The default length of a plot: a round time that shows how the run ends.

        It covers at most about 20 periods of the leading root, since more would blur into a band. It also reaches past
        the last event.
        """
        if not self._roots.size or not self.analysis.links:
            return round_up(10.0 + self.last_event)
        leading = self._roots[self._roots.real.argmax()]
        if self.outcome and self.outcome.escape and not self._decay_rate:
            span = 1.2 * self.outcome.escape
        elif self.grows:
            span = max(4 / leading.real, 5 * self.analysis.longest_delay)
        elif self.settling.time:
            span = 1.5 * self.settling.time
        elif self.outcome and self.outcome.time and not self._decay_rate:
            period = self.analysis.swing.period if self.analysis.swing else 0.0
            span = max(self.outcome.time / 4, min(self.outcome.time, 2 * period))
        else:
            span = self._time_to_rest(6 / max(-leading.real, self._norm / _RELIABLE_TIME))
        if self.outcome and self.outcome.time:
            span = min(span, max(self.outcome.time, 1.2 * (self.settling.time or 0)))
        elif leading.imag and not self.outcome:
            span = min(span, _MOST_PERIODS * 2 * np.pi / abs(leading.imag))
        if self.analysis.model.events:
            after = min(span, 3 / self._decay_rate) if self._decay_rate else span
            span = max(span, self.last_event + max(after, self.last_event / 5))
        limits = [1e100, np.inf if self._decay_rate else self._reliable_until, self._solution.last_time]
        return min(round_up(span), round_down(min(limits)))

    @cached_property
    def _drift(self) -> FloatArray:
        """Each agent's last distance from the origin, if only a simulation finds the final value."""
        if not self.analysis.drifts or self.verdict != "converges" or self.moves:
            return np.array([sum(self._shifts) / self.analysis.agents])
        end = self.outcome.time if self.outcome else 0.0
        if self._is_disturbed and self._decay_rate:
            end = (
                self.last_event
                + (15 if self.budget.plot_accuracy else 30 + self.analysis.agents / 2) / self._decay_rate
            )
        return self._solution.at(np.linspace(0, max(end, self.last_event), 100))[-1, : self.analysis.agents]

    @property
    def _is_disturbed(self) -> bool:
        return bool(self.analysis.model.events or self.analysis.model.packet_features)

    def _errors(self, times: FloatArray) -> FloatArray:
        """Return the deviations that tend to zero: of the states and, if their limits are known, the others."""
        states, agents = self.deviations(times), self.analysis.agents
        if self._other_limits is None:
            return states[:, :agents]
        if self._other_limits.any():
            states[:, agents:] -= polyval(times[: len(states)], self._other_limits).T
        return states

    @cached_property
    def _other_limits(self) -> FloatArray | None:
        """The limit of the variables besides the state, with a row for each power of t. None if it is not known."""
        analysis, protocol = self.analysis, self.analysis.model.equations
        if protocol.divides or not analysis.has_modes or analysis.drifts or analysis.model.events:
            return None
        limit = analysis.root_solver.limit(analysis.tau)
        return limit.coefficients(stacked(self.initial, protocol.layers))[:, analysis.agents :]

    def _errors_return_until(self, last_outside: float) -> float:
        """Return the time until which a swing or an event can bring back errors last seen at `last_outside`."""
        after_events = self.last_event + 3 / (self._decay_rate or 1) if self.last_event else 0.0
        if not self.outcome or not self.outcome.period:
            return after_events
        whole_period = last_outside + self.outcome.period
        return max(after_events, min(whole_period, self.outcome.time) if self.outcome.is_final else whole_period)

    def _reliable_times(self, times: FloatArray) -> FloatArray:
        """Cap or drop the times that are so late that round-off would decide the result."""
        if not len(times) or times[-1] * self._norm <= 1e6:
            return times
        if (
            self._decay_rate and not self.analysis.can_move
        ):  # By this time the states are at rest, and going on would only add round-off.
            return np.minimum(times, self.last_event + (80 + 8 * self.analysis.agents) / self._decay_rate)
        return times[times <= self._reliable_until]

    def _time_to_rest(self, span: float) -> float:
        """Correct a time span that was estimated from the roots, if the network is disconnected.

        The roots mislead there: a slow mode may hardly be excited, and a change takes long to travel down a chain. So
        the span is measured on the solution.
        """
        if self.analysis.links_suffice or self._is_disturbed:
            return span
        times = np.append(0, np.geomspace(span / 100, span + 10 * self.analysis.agents / self._norm, 60))
        states = self._errors(times)
        moving = np.flatnonzero(np.abs(states - states[-1]).max(axis=1) > 0.02 * np.abs(states[0]).max())
        if len(states) < len(times) or not moving.size:
            return span
        return float(1.5 * times[moving[-1] + 1])

    @cached_property
    def _roots(self) -> ComplexArray:
        """The resolved roots. Under a swing they are those of the mean delay, led by the simulated rate."""
        roots = self.analysis.modes.resolved
        if not self.outcome:
            return roots
        return np.append(np.minimum(roots.real, self.outcome.rate) + 1j * roots.imag, self.outcome.rate)

    @property
    def _sampling_roots(self) -> ComplexArray:
        """The roots whose time scales set how finely the run is sampled to measure its settling."""
        roots, slowest = self._roots, self._decay_rate or 1
        if self.outcome or self.last_event:  # A swing, a loss or an event can excite any mode again.
            return np.append(-slowest + 1j * np.abs(roots), -self._norm)
        if self.analysis.has_one_delay:
            return roots
        # Collocation gives only the leading roots, so geometrically spaced real ones stand in for the fast modes.
        return np.append(roots, -np.geomspace(slowest, max(slowest, self._norm), 30))

    @cached_property
    def _decay_rate(self) -> float | None:
        """The rate of the slowest mode, if all modes are known to decay."""
        rate = float(-self._roots.real.max()) if self._roots.size else 0.0
        return rate if rate > self.analysis.root_solver.sign_tolerance(0.0) and not self.analysis.unresolved else None

    def _shortfall_message(self, missed: float) -> str:
        reach = self._solution.reach
        if self._roots.size and self._roots.real.max() * min(missed, reach) > 50:
            reason = "the states grow too large to compute"
        elif missed <= reach:
            reason = "round-off would decide the result"
        elif self._solution.is_closed_form:
            reason = "fast oscillations persist, and simulating them for longer takes too many steps"
        else:
            reason = "simulating for longer takes too many steps"
        return f"The horizon was shortened to before t = {number(missed)}: {reason}."


def run_of(trajectory: Trajectory) -> Run:
    """Return the whole run behind a trajectory, which itself knows it only as a `TrajectorySource`."""
    assert isinstance(trajectory.run, Run)
    return trajectory.run
