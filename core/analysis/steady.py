"""What the characteristic roots say of a network whose delays are constant and whose links lose nothing."""

from dataclasses import dataclass

import numpy as np

from core.analysis.agreement import (
    can_agree,
    can_move,
    states_agree,
)
from core.base.arrays import ComplexArray, FloatArray, frozen
from core.base.cached_property import cached_property
from core.base.verdict import Verdict
from core.graph.network import Network
from core.model.equilibria import agreement_vector, conserves_without_physics
from core.model.model_settings import Model
from core.model.settings import Settings
from core.model.system import system_matrix
from core.solvers import lambert_roots
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.eigen.dense import Spectrum
from core.solvers.interface import Modes, RootSolver, SolverName, rightmost
from core.solvers.one_delay import OneDelaySolver
from core.solvers.select import solver_for
from core.solvers.tolerance import abscissa_error, sign_of_abscissa
from core.solvers.zero_roots.counting import connected_count, obstacle
from core.solvers.zero_roots.exact_count import Lateness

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


class SteadyAnalysis:
    """The part of `Analysis` that follows from the roots alone. It knows nothing of swings, loss or events.

    `Analysis` declares and describes the attributes.
    """

    network: Network
    settings: Settings
    quick: bool
    searches: bool
    has_surplus: bool

    @property
    def agents(self) -> int:
        """The number of agents."""
        return self.network.agents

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
    def can_move(self) -> bool:
        """Whether some initial values leave the agents with a common motion, as they do double integrators."""
        if self.obstacle or not self.links_suffice or self.root_solver.zero_count(self.tau) < 2:
            return False
        return can_move(self.root_solver, self.tau, self.abscissa or 1.0)

    @property
    def keeps_a_sum(self) -> bool:
        """Whether the agents' own variables add up to a constant, with nothing in flight."""
        return conserves_without_physics(self.root_solver.protocol) and self.model.delays_own_state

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
    def response(self) -> RootSolver:
        """The same as `root_solver`. Released programs may use this name."""
        return self.root_solver

    @property
    def doubt(self) -> ErrorEstimate:
        """The same as `available_error`. Released programs may use this name."""
        return self.available_error

    def _unless_apart(self, verdict: Verdict) -> Verdict:
        is_apart = verdict == "converges" and not states_agree(self.root_solver, self.tau, self.abscissa or 1.0)
        return "disagrees" if is_apart else verdict

    @cached_property
    def _root_errors(self) -> tuple[float | None, float | None]:
        if (root := self.rightmost_root) is None:
            return None, None
        perturbed = np.array(self.root_solver.perturbed_roots(self.tau))
        real = abscissa_error(root.real, perturbed.real, self.root_solver.system.period)
        return 2 * float(np.abs(perturbed - root).max()), float(real)
