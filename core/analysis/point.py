"""The analysis of one network at one setting: its verdict and delay margin, whatever the links do.

The rightmost root and the critical delay are inherited from `steady.py`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from core.analysis.agreement import (
    Agreement,
    can_agree,
    limit_depends_on_delays,
    reaches_the_average,
    shifts_are_shared,
)
from core.analysis.any_variation import Guarantee, guarantee, swing_of, why_no_guarantee
from core.analysis.delay_margin import Margin, delay_margin, known_margin
from core.analysis.notes import notes_on
from core.analysis.outcome import Outcome
from core.analysis.packet_verdict import needs_trials, other_plans, outcome_of, plan_for, quick_trials
from core.analysis.steady import SteadyAnalysis
from core.analysis.swing_verdict import proved_verdict, swing_outcome
from core.analysis.trials.batch import Plan
from core.analysis.trials.result import Trials
from core.analysis.trials.running import run_trials
from core.base.arrays import FloatArray
from core.base.cached_property import cached_property
from core.base.errors import InputError
from core.base.limits import DEFAULT_TRIALS
from core.base.progress import Progress, stage
from core.base.table import Tabular
from core.base.verdict import Verdict
from core.base.wording import short_repr
from core.graph.network import Network
from core.integrators.packets.channel import check_packets
from core.integrators.varying_delay import Swing
from core.model.assumptions import assumptions
from core.model.settings import Settings
from core.model.timeline import lasting_network

_HURRIED_EFFORT = 0.07


@dataclass(frozen=True, repr=False)
class Analysis(SteadyAnalysis, Tabular):
    """The stability of one network at one gain and delay. `analyze` returns it.

    The main results are `verdict`, `agreement`, `rightmost_root`, `abscissa`, `critical_delay`, `delay_margin`,
    `safe_varying_delay`, `eigenvalues`, `error` and `notes`. Each is computed when it is first read, and one that does
    not exist is None. Under a swing, loss or jitter, the roots and the critical delay are those of steady, loss-free
    links. The verdict and the margin then rest on a theorem, a simulation or `trials`.

    Attributes
    ----------
    network
        The network after the last event, which is the one that decides the verdict. `first_network` has all links.
    settings
        The gain, the delay and the model.
    quick
        Whether to skip the three eigen-solves of the error estimate. The verdict is then undecided only within a
        fixed threshold of zero, which `core.solvers.tolerance` defines.
    searches
        Whether to search for a critical delay or a margin that has no closed form. If not, they are None
        unless an earlier search has found them.
    hurried
        Whether to simulate a swing or lossy links only briefly, as during a drag. The verdict may stay undecided.
    has_surplus
        Whether some variable besides the state starts away from zero. A lone agent may move only then.
    count
        The number of trials that judge random links.
    initial
        The initial values of each variable in those trials. None stands for the default ones.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> found = lab.analyze(lab.example("paper"), epsilon=1.3, tau=0.18)
    >>> found.verdict, round(found.critical_delay, 4)
    ('converges', 0.1976)
    """

    network: Network
    settings: Settings
    quick: bool = field(default=False, repr=False)
    searches: bool = field(default=True, repr=False)
    hurried: bool = field(default=False, repr=False)
    has_surplus: bool = field(default=False, repr=False)
    count: int = field(default=DEFAULT_TRIALS, repr=False)
    initial: Mapping[str, FloatArray] | None = field(default=None, repr=False, compare=False)
    _networks: tuple[Network, Network] | None = field(default=None, repr=False, compare=False)
    """The network as it was given and as the events leave it. A copy with other settings starts from the first."""

    def __post_init__(self) -> None:
        check_packets(self.model, self.model.packet_features)
        first = self._networks[0] if self._networks and self._networks[1] is self.network else self.network
        object.__setattr__(self, "network", lasting_network(first, self.model.events))
        object.__setattr__(self, "_networks", (first, self.network))

    @property
    def first_network(self) -> Network:
        """The network before any event."""
        return self._networks[0] if self._networks else self.network

    @property
    def is_cut_by_events(self) -> bool:
        """Whether the links would let the agents agree, if the events did not remove some for good."""
        return not self.links_suffice and can_agree(self.first_network, self.model)

    def __repr__(self) -> str:
        """The main results. This computes them, but starts no search."""
        shown = replace(self, searches=False)
        values: dict[str, object] = {"agents": self.agents, "epsilon": self.epsilon, "tau": self.tau}
        try:
            values |= {"verdict": self.verdict, "rightmost_root": self.rightmost_root}
            values |= {"critical_delay": shown.critical_delay} if shown.crossing else {}
        except InputError as refusal:
            values["refused"] = str(refusal)
        return short_repr("Analysis", values | ({"assumptions": self.assumptions} if self.assumptions else {}))

    @property
    def links(self) -> int:
        """The number of links before any event."""
        return self.first_network.links

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The assumptions that differ from the paper's, in words."""
        return tuple(assumptions(self.network, self.model).values())

    @cached_property
    def guarantee(self) -> Guarantee:
        """The delay below which no variation can do harm, or the reason why there is none."""
        if not self.has_modes:
            return Guarantee(reason="no roots decide the verdict")
        reason = why_no_guarantee(self.root_solver.system)
        return Guarantee(reason=reason) if reason else guarantee(self.root_solver.system, self.spectrum)

    @property
    def safe_varying_delay(self) -> float | None:
        """The τ, in seconds, below which one common delay may vary in any way. If it is None, a note says why."""
        return self.guarantee.delay

    @cached_property
    def swing(self) -> Swing | None:
        """How the delays vary with time, if some do."""
        return swing_of(self.root_solver, self.tau, self.model)

    @property
    def swings(self) -> bool:
        """Whether some delay varies with time."""
        return self.model.has_swing and bool(self.longest_delay)

    @cached_property
    def is_lossy(self) -> bool:
        """Whether packets keep being lost or delayed unevenly, so that trials decide the verdict."""
        return needs_trials(self.first_network, self.model)

    @property
    def roots_are_of(self) -> str:
        """What the roots describe if they do not decide the verdict, such as "the mean delay". Otherwise it is ""."""
        if self.is_lossy:
            return "loss-free links"
        return "" if not self.swings else "the mean delay" if self.model.swing_shape == "sine" else "a steady delay"

    @cached_property
    def proved(self) -> Verdict | None:
        """The verdict under a swing, if a theorem on varying delays gives it."""
        return proved_verdict(self.root_solver, self.tau, self.swing) if self.swing and self.has_modes else None

    @cached_property
    def trial_plan(self) -> Plan:
        """The plan of the trials, for a model with packets."""
        return plan_for(self.first_network, self.settings, self.initial)

    @cached_property
    def outcome(self) -> Outcome | None:
        """What the simulation of a swing or the trials showed. None if the roots or the links alone decide."""
        if not self.roots_are_of or not self.has_modes:
            return None
        if self.is_lossy:
            return outcome_of(
                (quick_trials if self.hurried else run_trials)(self.trial_plan, self.count), self.trial_plan
            )
        return swing_outcome(self.network, self.settings, _HURRIED_EFFORT if self.hurried else 1.0)

    @property
    def trials(self) -> Trials | None:
        """The runs that the verdict rests on, if it rests on any."""
        return self.outcome.trials if self.is_lossy and self.outcome else None

    def run_trials(self, progress: Progress) -> None:
        """Run now the trials that the verdict needs, if any, so that the work can be followed and stopped."""
        if self.is_lossy and self.has_modes:
            run_trials(self.trial_plan, self.count, progress=progress)

    @property
    def simulated_time(self) -> float | None:
        """The length in seconds of the simulation or the longest trial that the verdict rests on, if there is one."""
        return self.outcome.time if not self.proved and self.outcome else None

    @property
    def verdict(self) -> Verdict:
        """The answer: `converges`, `diverges`, `disagrees`, `disconnected` or `undecided`.

        It is `disagrees` if the system is stable but the agents end apart.
        It is `undecided` if the abscissa is within its error of zero, or if an eigenvalue is lost in round-off and no
        other root diverges. A simulation leaves it `undecided` if it shows no clear trend, and trials do if some run
        reaches the limit on its length.
        """
        varying = self.proved or (self.outcome.verdict if self.outcome else None)
        return self._unless_apart(varying) if varying else self.steady_verdict

    @cached_property
    def agreement(self) -> Agreement | None:
        """What the agents agree on, or None unless they converge.

        It is `average` if they end at the mean of any initial states, `moving` if their common state can keep moving,
        and otherwise `value`. Where packets go missing, `average` rests on the runs that were made.
        """
        if self.verdict != "converges":
            return None
        if self.can_move:
            return "moving"
        if self.model.packet_features:
            return "average" if self._packets_keep_the_average else "value"
        return "average" if not self.drifts and reaches_the_average(self.root_solver, self.tau) else "value"

    @property
    def _packets_keep_the_average(self) -> bool:
        """One run can end at the average by chance, so without given initial values it is repeated from others."""
        if (self.trials or run_trials(self.trial_plan, 1)).largest_error != 0:
            return False
        if self.model.is_random or self.initial:
            return True
        return all(run_trials(plan, 1).largest_error == 0 for plan in other_plans(self.first_network, self.settings))

    @cached_property
    def margin(self) -> Margin | None:
        """The delay margin with what limits it. None unless the system converges and the search has been made."""
        if self.verdict != "converges":
            return None
        if not self.has_modes:
            return Margin(math.inf)
        return (delay_margin if self.searches else known_margin)(self.network, self.settings)

    @property
    def delay_margin(self) -> float | None:
        """The share by which every delay, the lag included, can grow. None if it does not converge or has no limit."""
        return self.margin.value if self.margin else None

    @property
    def rate(self) -> float | None:
        """The rate at which errors grow or, if negative, shrink: the abscissa, or under a swing the simulation's."""
        return self.outcome.rate if self.outcome else self.abscissa

    @property
    def in_window(self) -> bool:
        """Whether it converges although some shorter τ does not.

        False before the search for τc. Under a swing it is known only once the margin has been searched for.
        """
        if self.verdict != "converges" or not self.has_modes:
            return False
        if self.roots_are_of:
            return bool((margin := known_margin(self.network, self.settings)) and margin.diverges_below)
        return self._is_past_the_crossing

    @property
    def needs_bad_links(self) -> bool:
        """Whether it converges in its trials, although on loss-free links it would not, at this τ or a shorter one."""
        if not self.is_lossy or self.verdict != "converges" or not self.has_modes:
            return False
        return self.steady_verdict == "diverges" or self._is_past_the_crossing

    @property
    def _is_past_the_crossing(self) -> bool:
        if not self.crossing:
            return False
        is_limited = self.crossing.delay is not None or not self.crossing.searched
        return is_limited and self.tau > self.crossing.stable_to * (1 + 1e-9)

    @property
    def drifts(self) -> bool:
        """Whether only a simulation finds the final value: with packets, or under some swings and events."""
        return self.has_modes and bool(self.model.packet_features or self._swing_drifts or self._events_drift)

    @cached_property
    def _events_drift(self) -> bool:
        """Whether the final value depends on the states at the time of an event."""
        actions, solver = {event.action for event in self.model.events}, self.root_solver
        if actions and solver.zero_count(self.tau) != 1:
            return True
        if "remove" in actions and not self.keeps_a_sum:
            return True
        if "shift" not in actions:
            return False
        return not shifts_are_shared(solver, self.tau) or ("remove" in actions and self.model.equations.divides)

    @cached_property
    def _swing_drifts(self) -> bool:
        return self.swings and self.has_modes and limit_depends_on_delays(self.root_solver, self.tau)

    def search(self, progress: Progress) -> None:
        """Search now for the critical delay and the margin, so that the work can be followed and stopped."""
        if self.has_modes:
            self.run_trials(stage(progress, 0, 0.2))
            self.root_solver.crossing(self.tau, stage(progress, 0.2 * self.is_lossy, 0.5))
            if self.verdict == "converges":
                delay_margin(self.network, self.settings, stage(progress, 0.5, 1))

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was assumed, and on what the results leave out."""
        return (*self.network.notes, *notes_on(self))
