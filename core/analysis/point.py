"""The analysis of one network at one setting: its verdict, rightmost root, critical delay and delay margin."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from core.analysis.agreement import (
    Agreement,
    can_agree,
    can_move,
    limit_depends_on_delays,
    reaches_the_average,
    states_agree,
)
from core.analysis.any_variation import Guarantee, guarantee, swing_of, why_no_guarantee
from core.analysis.delay_margin import Margin, delay_margin, known_margin
from core.analysis.notes import notes_on
from core.analysis.outcome import Outcome
from core.analysis.packet_verdict import needs_trials, outcome_of, plan_for, quick_trials
from core.analysis.swing_verdict import proved_verdict, swing_outcome
from core.analysis.trials.batch import Plan
from core.analysis.trials.result import Trials
from core.analysis.trials.running import DEFAULT_COUNT, run_trials
from core.base.arrays import ComplexArray, FloatArray, frozen
from core.base.cached_property import cached_property
from core.base.errors import InputError
from core.base.progress import Progress, stage
from core.base.table import Tabular
from core.base.verdict import Verdict
from core.base.wording import short_repr
from core.graph.network import Network
from core.integrators.packets.channel import check_packets
from core.integrators.varying_delay import Swing
from core.model.assumptions import assumptions
from core.model.equilibria import agreement_vector, conserves_without_physics
from core.model.settings import Model, Settings
from core.model.system import system_matrix
from core.model.timeline import lasting_network
from core.solvers import lambert_roots
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.eigen.dense import Spectrum
from core.solvers.interface import Modes, RootSolver, SolverName, rightmost
from core.solvers.one_delay import OneDelaySolver
from core.solvers.select import solver_for
from core.solvers.tolerance import abscissa_error, sign_of_abscissa
from core.solvers.zero_roots.counting import connected_count, obstacle
from core.solvers.zero_roots.exact_count import Lateness

_HURRIED_EFFORT = 0.07
_VERDICTS: dict[int, Verdict] = {-1: "converges", 0: "undecided", 1: "diverges"}


@dataclass(frozen=True)
class ErrorEstimate:
    """Absolute error estimates. Each is twice the largest change over three solves with a perturbed matrix.

    Attributes
    ----------
    rightmost_root
        The error of the rightmost root, in 1/s.
    abscissa
        The error of its real part, in 1/s.
    critical_delay
        The error of the critical delay, in seconds. Like the others, it is None if its value is.
    """

    rightmost_root: float | None = None
    abscissa: float | None = None
    critical_delay: float | None = None


@dataclass(frozen=True, repr=False)
class Analysis(Tabular):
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
    count: int = field(default=DEFAULT_COUNT, repr=False)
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
    def agents(self) -> int:
        """The number of agents."""
        return self.network.agents

    @property
    def links(self) -> int:
        """The number of links before any event."""
        return self.first_network.links

    @property
    def epsilon(self) -> float | None:
        """The gain ε in 1/s, or None for a protocol that has none."""
        return self.settings.epsilon if self.model.has_gain else None

    @property
    def tau(self) -> float:
        """The delay τ, in seconds."""
        return self.settings.tau

    @property
    def model(self) -> Model:
        """The protocol, and the settings of the links and controllers."""
        return self.settings.model

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The assumptions that differ from the paper's, in words."""
        return tuple(assumptions(self.network, self.model).values())

    @cached_property
    def root_solver(self) -> RootSolver:
        """The solver that computes the roots and the critical delay of this system."""
        return solver_for(self.network, self.settings.epsilon, self.model)

    @cached_property
    def obstacle(self) -> str:
        """The reason why roots cannot decide this protocol, as a clause. It is empty if they can."""
        return obstacle(self.root_solver.protocol, self.root_solver.lateness(self.tau))

    @cached_property
    def links_suffice(self) -> bool:
        """Whether the links let the agents agree."""
        return can_agree(self.network, self.model, self.root_solver.lateness(self.tau))

    @cached_property
    def has_modes(self) -> bool:
        """Whether characteristic roots decide the verdict. They do not if the network is disconnected."""
        if self.obstacle or self.agents > 1:
            return not self.obstacle and self.links_suffice
        protocol = self.root_solver.protocol
        rests = not self.has_surplus and (protocol.divides or agreement_vector(protocol, True))
        return not rests and bool(self.modes.roots.size)

    @property
    def has_one_delay(self) -> bool:
        """Whether every term has the same delay, so that the eigenvalues of M decide everything."""
        return isinstance(self.root_solver, OneDelaySolver)

    @property
    def has_branches(self) -> bool:
        """Whether the roots are values of the Lambert W function: one delay, and no sampling."""
        return self.has_one_delay and not self.model.sample_period

    @property
    def matrix(self) -> FloatArray:
        """The system matrix M as a dense array: M(ε) in the paper.

        It is the sum of all terms whatever their delays, and so is the same under both delay models. It describes the
        delayed system only if `has_one_delay` is true. `lab.system` gives each term with its delay.
        """
        solver = self.root_solver
        return system_matrix(solver.network, solver.epsilon, solver.protocol).dense()

    @cached_property
    def spectrum(self) -> Spectrum:
        """The eigenvalues that the solver found, with the norm of M."""
        return self.root_solver.spectrum(self.tau)

    @cached_property
    def modes(self) -> Modes:
        """The rightmost roots at this delay, with their sign tolerance. There are none if there is an `obstacle`."""
        if self.obstacle:
            return Modes(np.empty(0, complex), np.empty(0, complex), self.root_solver.sign_tolerance(self.tau))
        return self.root_solver.modes(self.tau)

    @property
    def solver(self) -> SolverName:
        """The method that found the roots: `dense`, `sparse` or `collocation`."""
        return self.root_solver.solver(self.tau)

    @property
    def deciding_eigenvalues(self) -> ComplexArray:
        """The eigenvalues that the answer rests on: all, or from the sparse solver the rightmost and the largest."""
        return self.spectrum.values if self.solver == "sparse" else self.eigenvalues

    @cached_property
    def eigenvalues(self) -> ComplexArray:
        """All eigenvalues of M but the zeros of agreement, rightmost first. A disconnected network has more zeros."""
        solver, values = self.root_solver, self.root_solver.whole_spectrum().values
        removed = solver.system.size - len(values)
        kept = 0 if self.links_suffice else removed - connected_count(self.network, solver.protocol, Lateness())
        return frozen(np.sort(np.append(values, np.zeros(max(kept, 0), np.complex128)))[::-1])

    def roots(self, branches: int = 3) -> ComplexArray:
        """Compute characteristic roots besides the rightmost one.

        Parameters
        ----------
        branches
            How many branches of the Lambert W function to take on each side of branch 0.

        Returns
        -------
        ndarray
            An array with a row for each branch from −`branches` up, and a column for each eigenvalue. At τ = 0 there
            is one row. With several delays or sampling there are no branches, and one row holds the rightmost roots.
        """
        if not self.has_branches:
            return (self.modes.roots if self.obstacle else self.root_solver.leading_roots(self.tau))[None, :]
        return lambert_roots.characteristic_roots(self.eigenvalues, self.longest_delay, branches)

    def deciding_roots(self, branches: int) -> ComplexArray:
        """As `roots`, but only for the `deciding_eigenvalues`, and without the zeros of a disconnected network."""
        if not self.has_branches:
            return self.roots()
        return lambert_roots.characteristic_roots(self.spectrum.values, self.longest_delay, branches)

    @property
    def longest_delay(self) -> float:
        """The longest delay of any term in seconds, with the lag, and rounded up to whole ticks if sampled."""
        return float(self.root_solver.system.delays(self.tau)[-1])

    @cached_property
    def rightmost_root(self) -> complex | None:
        """The characteristic root λ_R with the largest real part, in 1/s. Its imaginary part is 0 or more."""
        return rightmost(self.modes.roots) if self.has_modes else None

    @property
    def abscissa(self) -> float | None:
        """The real part of the rightmost root, in 1/s. Errors go as exp(abscissa · t)."""
        return None if self.rightmost_root is None else self.rightmost_root.real

    @cached_property
    def crossing(self) -> Crossing | None:
        """The result of the search for the critical delay, or None while it has not been made."""
        if not self.has_modes:
            return Crossing()
        return self.root_solver.crossing(self.tau) if self.searches else self.root_solver.known_crossing(self.tau)

    @property
    def critical_delay(self) -> float | None:
        """The shortest τ at which stability is lost, in seconds. Under sampling it is the last stable τ.

        It is None if the system is unstable at τ = 0, or if no root was found to cross the axis. A note then gives the
        end of the search.
        """
        return self.crossing.delay if self.crossing else None

    @cached_property
    def error(self) -> ErrorEstimate:
        """The error estimates of the rightmost root, the abscissa and the critical delay."""
        limit = None if self.critical_delay is None else self.root_solver.crossing_error(self.tau)
        return ErrorEstimate(*self._root_errors, limit)

    @property
    def available_error(self) -> ErrorEstimate:
        """The error estimates or, for a `quick` analysis, what they would be if M were a normal matrix."""
        if not self.quick or self.rightmost_root is None:
            return self.error
        size, limit = self.modes.sign_tolerance, self.critical_delay
        return ErrorEstimate(size, size, limit and limit**2 * self.root_solver.sign_tolerance(0.0))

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
            trials = self.trials or run_trials(self.trial_plan, 1)
            return "average" if trials.largest_error == 0 else "value"
        removes = any(event.action == "remove" for event in self.model.events)
        is_kept = not (self._swing_drifts or (removes and not self.keeps_a_sum))
        return "average" if is_kept and reaches_the_average(self.root_solver, self.tau) else "value"

    @cached_property
    def can_move(self) -> bool:
        """Whether some initial values leave the agents with a common motion, as they do double integrators."""
        if self.obstacle or not self.links_suffice or self.root_solver.zero_count(self.tau) < 2:
            return False
        return can_move(self.root_solver, self.tau, self.abscissa or 1.0)

    def _unless_apart(self, verdict: Verdict) -> Verdict:
        is_apart = verdict == "converges" and not states_agree(self.root_solver, self.tau, self.abscissa or 1.0)
        return "disagrees" if is_apart else verdict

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
        if not self.crossing:
            return False
        is_limited = self.crossing.delay is not None or not self.crossing.searched
        return is_limited and self.tau > self.crossing.stable_to * (1 + 1e-9)

    @property
    def drifts(self) -> bool:
        """Whether only a simulation finds the final value: after events, with packets, or under some swings."""
        return self.has_modes and bool(self.model.events or self.model.packet_features or self._swing_drifts)

    @cached_property
    def _swing_drifts(self) -> bool:
        return self.swings and self.has_modes and limit_depends_on_delays(self.root_solver, self.tau)

    @property
    def keeps_a_sum(self) -> bool:
        """Whether the agents' own variables add up to a constant, with nothing in flight."""
        return conserves_without_physics(self.root_solver.protocol) and self.model.delays_own_state

    def search(self, progress: Progress) -> None:
        """Search now for the critical delay and the margin, so that the work can be followed and stopped."""
        if self.has_modes:
            self.run_trials(stage(progress, 0, 0.2))
            self.root_solver.crossing(self.tau, stage(progress, 0.2 * self.is_lossy, 0.5))
            if self.verdict == "converges":
                delay_margin(self.network, self.settings, stage(progress, 0.5, 1))

    @cached_property
    def steady_verdict(self) -> Verdict:
        """The verdict from the roots. It says nothing about a swing, or about links that lose packets."""
        if self.obstacle:
            return "undecided"
        if not self.links_suffice:
            return "disconnected"
        if self.abscissa is None:
            return "converges"
        error = self.modes.sign_tolerance if self.quick else self._root_errors[1] or 0.0
        return self._unless_apart(_VERDICTS[int(sign_of_abscissa(self.abscissa, error, self.unresolved))])

    @property
    def unresolved(self) -> int:
        """How many eigenvalues are too small for their sign to be known."""
        return self.modes.unresolved

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was assumed, and on what the results leave out."""
        return (*self.network.notes, *notes_on(self))

    @property
    def response(self) -> RootSolver:
        """The same as `root_solver`. Released programs may use this name."""
        return self.root_solver

    @property
    def doubt(self) -> ErrorEstimate:
        """The same as `available_error`. Released programs may use this name."""
        return self.available_error

    @cached_property
    def _root_errors(self) -> tuple[float | None, float | None]:
        if (root := self.rightmost_root) is None:
            return None, None
        perturbed = np.array(self.root_solver.perturbed_roots(self.tau))
        real = abscissa_error(root.real, perturbed.real, self.root_solver.system.period)
        return 2 * float(np.abs(perturbed - root).max()), float(real)
