"""One run from given initial states: what it ends at, how long it takes, and its trajectories."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.analysis import Analysis, root_doubt
from core.arrays import ComplexArray, FloatArray, frozen
from core.errors import InputError
from core.rounding import round_down, round_up
from core.settings import checked_list
from core.simulation.settling import Settling, measure_settling
from core.simulation.solution import Effort, Solution
from core.stability import principal_roots
from core.states import checked_states, random_states
from core.system import build_terms
from core.words import number

MAX_VALUES = 20_000_000
DEFAULT_TIMES = 501

_MOST_PERIODS = 20
_TRUSTED = 1e10  # In units of 1/‖M‖₁. By then round-off in a mode that does not decay has grown to 1e-6.


class Run:
    def __init__(
        self, analysis: Analysis, x0: ArrayLike | None = None, z0: ArrayLike | None = None, effort: Effort | None = None
    ) -> None:
        agents = analysis.agents
        self.analysis = analysis
        self.x0 = random_states(agents) if x0 is None else checked_states(x0, agents, "The initial states (x0)")
        self.z0 = np.zeros(agents) if z0 is None else checked_states(z0, agents, "The initial surpluses (z0)")
        self.average = float(self.x0.mean() if np.ptp(self.x0) else self.x0[0])
        self.target = self.average + float(self.z0.mean())
        """Where a converging run ends, since Σx + Σz never changes."""
        terms = build_terms(analysis.network, analysis.settings)
        self._norm = sum(term.matrix.norm() for term in terms)
        self._trusted = max(_TRUSTED / self._norm, 1000 * analysis.tau)
        # (target, 0) is an equilibrium. Following the deviation from it keeps small errors accurate.
        self._solution = Solution(terms, np.concatenate([self.x0 - self.target, self.z0]), effort or Effort())

    def deviations(self, times: FloatArray) -> FloatArray:
        """(x − target, z) at ascending times, one row each, as far as they can be reached."""
        if len(times) and times[-1] * self._norm > 1e6:
            if self._decay_rate:
                # By then nothing moves, and going on would only gather round-off.
                times = np.minimum(times, (80 + 8 * self.analysis.agents) / self._decay_rate)
            else:
                times = times[times <= self._trusted]
        return self._solution.at(times)

    def trajectory(self, times: ArrayLike | None = None) -> "Trajectory":
        wanted = np.linspace(0, self.horizon, DEFAULT_TIMES) if times is None else checked_list(times, "The times")
        if wanted.min() < 0:
            raise InputError(f"The times must be 0 or more, not {wanted.min():g}.")
        agents = self.analysis.agents
        if 2 * agents * len(wanted) > MAX_VALUES:
            raise InputError(f"{len(wanted):,} times for {agents:,} agents is past the limit of {MAX_VALUES:,} values.")
        order = np.argsort(wanted, kind="stable")
        states = self.deviations(wanted[order])
        reached = order[: len(states)]
        states = states[np.argsort(reached)]
        shortfall = self._why_short(float(wanted[order[len(states)]])) if len(states) < len(wanted) else None
        t, x, z = wanted[np.sort(reached)], states[:, :agents] + self.target, states[:, agents:]
        x[t == 0] = self.x0  # Taking the target off and adding it back can change the last digit.
        return Trajectory(frozen(t), frozen(x), frozen(z), self.average, shortfall, self)

    @property
    def grows(self) -> bool:
        """Whether some mode grows, as one can in a disconnected network too."""
        return bool((self._roots.real > root_doubt(self.analysis.spectrum, self.analysis.tau)).any())

    @cached_property
    def settling(self) -> Settling:
        if self.analysis.verdict != "converges":
            return Settling()
        if (self.x0 == self.target).all() and not self.z0.any():
            return Settling(time=0.0)
        return measure_settling(self.deviations, self._roots) if self._decay_rate else Settling()

    @cached_property
    def horizon(self) -> float:
        """A round time that shows how the run ends, unless its oscillations would then blur into a band."""
        if not self._roots.size or not self.analysis.links:
            return 10.0
        leading = self._roots[self._roots.real.argmax()]
        if self.grows:
            span = max(4 / leading.real, 5 * self.analysis.tau)
        elif self.settling.time:
            span = 1.5 * self.settling.time
        else:
            span = self._time_to_rest(6 / max(-leading.real, self._norm / _TRUSTED))
        if leading.imag:
            span = min(span, _MOST_PERIODS * 2 * np.pi / abs(leading.imag))
        limits = [
            1e100,
            np.inf if self._decay_rate else self._trusted,
            np.inf if self._solution.may_skip else self._solution.reach,
        ]
        return min(round_up(span), round_down(min(limits)))

    def _time_to_rest(self, span: float) -> float:
        """The modes mislead in a disconnected network: slow ones may barely stir, and news takes long down a chain."""
        if self.analysis.verdict != "disconnected":
            return span
        times = np.append(0, np.geomspace(span / 100, span + 10 * self.analysis.agents / self._norm, 60))
        states = self.deviations(times)
        moving = np.flatnonzero(np.abs(states - states[-1]).max(axis=1) > 0.02 * np.abs(states[0]).max())
        if len(states) < len(times) or not moving.size:
            return span
        return float(1.5 * times[moving[-1] + 1])

    @cached_property
    def _roots(self) -> ComplexArray:
        return principal_roots(self.analysis.spectrum.resolved, self.analysis.tau)

    @cached_property
    def _decay_rate(self) -> float | None:
        """The rate of the slowest mode, if all modes are known to decay."""
        rate = float(-self._roots.real.max(initial=-np.inf))
        return rate if rate > self.analysis.spectrum.doubt and not self.analysis.unresolved else None

    def _why_short(self, missed: float) -> str:
        if self._roots.size and self._roots.real.max() * min(missed, self._solution.reach) > 50:
            reason = "the states grow too large to compute"
        elif missed > self._solution.reach:
            reason = "fast oscillations persist, and following them for longer takes too many steps"
        else:
            reason = "round-off would decide the result"
        return f"The horizon was shortened to before t = {number(missed)}: {reason}."


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`x` and `z` have one row per time and one column per agent. The summary figures are computed when first read."""

    t: FloatArray = field(repr=False)
    x: FloatArray = field(repr=False)
    z: FloatArray = field(repr=False)
    average: float
    shortfall: str | None = field(repr=False)
    """Why some of the times asked for are missing, if any are."""
    run: Run = field(repr=False)

    @property
    def final_value(self) -> float | None:
        """What the agents agree on. None unless they converge."""
        return self.run.target if self.run.analysis.verdict == "converges" else None

    @property
    def settling_time(self) -> float | None:
        """The last time at which an agent is further from the final value than 2% of the largest initial distance."""
        return self.run.settling.time

    @property
    def peak(self) -> float | None:
        """The largest distance from the final value ever, over the largest initial one."""
        return self.run.settling.peak

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [*self.run.analysis.network.notes, self.shortfall]
        if self.final_value is not None and self.settling_time is None:
            notes.append("The settling time was not measured: it is too far off, or the agents start at the end value.")
        return tuple(filter(None, notes))
