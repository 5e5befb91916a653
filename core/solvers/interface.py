"""The interface of a root solver, which answers questions about one network at one gain for any delay τ."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import ComplexArray, FloatArray
from core.base.cached_property import cached_property
from core.base.progress import Progress, silent
from core.graph.network import Network
from core.model.equilibria import agreement_vector, conserved_vector
from core.model.model_settings import Model
from core.model.protocols.protocol import Protocol
from core.model.system import SURPLUS, System
from core.runtime.cache import CACHE
from core.solvers.blocks import Block, blocks
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.eigen.dense import Spectrum, spectrum
from core.solvers.tolerance import Delay, sign_tolerance
from core.solvers.zero_roots.counting import count_is_always_generic, lateness_at, network_count, usual_lateness
from core.solvers.zero_roots.deflation import TaylorSeries, null_vector_of
from core.solvers.zero_roots.exact_count import Lateness
from core.solvers.zero_roots.limit import Limit, general_limit, simple_limit

SolverName = Literal["dense", "sparse", "collocation"]


@dataclass(frozen=True)
class Modes:
    """The rightmost characteristic roots at one delay."""

    roots: ComplexArray
    resolved: ComplexArray
    """The roots that are larger than round-off."""
    sign_tolerance: float
    """The size below which the real part of a root counts as zero."""

    @property
    def unresolved(self) -> int:
        """How many roots are lost in round-off."""
        return len(self.roots) - len(self.resolved)

    @property
    def grow(self) -> bool:
        """Whether some root lies to the right of the imaginary axis by more than the sign tolerance."""
        return bool((self.resolved.real > self.sign_tolerance).any())


@dataclass(frozen=True, eq=False)
class RootSolver(ABC):
    """A solver for the characteristic roots of one system, as its delay τ varies."""

    network: Network
    """The network, with its weights multiplied by the coupling."""
    epsilon: float
    model: Model
    system: System

    @cached_property
    def protocol(self) -> Protocol:
        """The protocol to solve. However the paper's equations were written, they share one set of results."""
        return SURPLUS if self.model.equations.is_papers else self.model.equations

    @cached_property
    def blocks(self) -> list[Block]:
        usual = usual_lateness(self.network, self.model)
        return list(blocks(self.network, self.protocol, self.epsilon, self.system, usual))

    def lateness(self, tau: float) -> Lateness:
        """The pattern of the delays at this τ."""
        late_delays = self.system.delays(tau)[-len(self.system.late_factors) :]
        return lateness_at(usual_lateness(self.network, self.model), late_delays)

    def zero_count(self, tau: float) -> int:
        """How many roots at s = 0 are left out of the modes."""
        if count_is_always_generic(self.protocol) and self.network.delay_factors is None:
            return network_count(self.network, self.protocol, self.lateness(tau))
        return sum(len(block.zero_solutions(self.system.delays(tau)).chains) for block in self.blocks)

    def limit(self, tau: float) -> Limit:
        """The motion that those roots leave."""
        if tau not in self._limits:
            self._limits[tau] = self._limit(tau)
        return self._limits[tau]

    @cached_property
    def _limits(self) -> dict[float, Limit]:
        return {}

    def _limit(self, tau: float) -> Limit:
        series, count = TaylorSeries(self.system, self.system.delays(tau)), self.zero_count(tau)
        if count == 1:
            return simple_limit(series, self._null_vector(is_left=False), self._null_vector(is_left=True))
        key = "limit", self.network.key, self.epsilon, self.model, tau
        return CACHE.fetch(key, lambda: general_limit(series, series.solutions(count)))

    def _null_vector(self, is_left: bool) -> FloatArray:
        """Return the right or the left null vector of M, if it has only one."""
        uniform = conserved_vector if is_left else agreement_vector
        if layers := uniform(self.protocol) or uniform(self.protocol, self.network.balanced):
            return np.repeat(layers, self.network.agents)
        matrix = self.system.matrix.transposed() if is_left else self.system.matrix
        key = "null vector", self.network.key, self.epsilon, self.protocol, self.system.period, is_left
        return CACHE.fetch(key, lambda: null_vector_of(matrix.dense() / (self.system.norm or 1)))

    def check(self, tau: float) -> None:
        """Raise an `InputError` if this delay or this network is past the solver's limits. It solves nothing."""
        self.system.delays(tau)

    def spectrum(self, tau: float) -> Spectrum:
        """The eigenvalues of M, or as many of them as decide the answer at this delay."""
        return self.whole_spectrum()

    def whole_spectrum(self) -> Spectrum:
        """All eigenvalues of M but the structural zeros."""
        return spectrum(self.network, self.epsilon, self.protocol)

    def sign_tolerance(self, tau: Delay) -> Delay:
        """The size below which an abscissa counts as zero at this delay."""
        return sign_tolerance(self.system.norm, tau * float(self.system.factors[-1]) + self.system.lag)

    @abstractmethod
    def solver(self, tau: float) -> SolverName:
        """The name of the method that answers at this delay."""

    @abstractmethod
    def modes(self, tau: float) -> Modes:
        """The rightmost roots at this delay, without those at s = 0 that the structure forces."""

    def instability(self, tau: float) -> float:
        """A continuous measure for searches along τ, which is above 0 exactly if the system is not stable.

        It is the abscissa of the resolved roots, less the sign tolerance, so a mode that is too slow to tell from zero
        counts as stable. An undamped oscillation of a sampled system counts as unstable, because it lasts over a whole
        interval of delays.
        """
        modes, norm = self.modes(tau), self.system.norm
        oscillates = (np.abs(modes.resolved.imag) > 1e-4 * norm) & bool(self.system.period)
        return float((modes.resolved.real + np.where(oscillates, 1, -1) * modes.sign_tolerance).max(initial=-norm))

    def counted_stability(self, tau: float) -> bool | None:
        """Whether the system is clearly stable, if counting roots tells that faster than finding them. Else None."""
        return None

    def leading_roots(self, tau: float) -> ComplexArray:
        """The roots of `modes`, and more of them where that is cheap."""
        return self.modes(tau).roots

    @abstractmethod
    def abscissas(self, taus: FloatArray) -> FloatArray:
        """The abscissa at each delay, or NaN where the solver's limits allow no answer."""

    def abscissa_above_tolerance(self, tau: float) -> float:
        """The abscissa less its sign tolerance, or NaN."""
        return float(self.abscissas(np.array([tau]))[0] - self.sign_tolerance(tau))

    @abstractmethod
    def abscissas_and_signs(self, taus: FloatArray, quick: bool = False) -> tuple[FloatArray, NDArray[np.int8]]:
        """The abscissas and their `sign_of_abscissa`, by the error estimate or, if `quick`, by the sign tolerance."""

    @abstractmethod
    def perturbed_roots(self, tau: float) -> list[complex]:
        """The rightmost root of three slightly perturbed systems, in the upper half-plane."""

    @abstractmethod
    def crossing(self, tau: float, progress: Progress = silent) -> Crossing:
        """The critical delay. `tau` is a delay of interest: if it is unstable, the result does not lie above it."""

    def known_crossing(self, tau: float) -> Crossing | None:
        """The critical delay if it takes no search or the search has been made, and otherwise None."""
        return self.crossing(tau)

    @abstractmethod
    def crossing_error(self, tau: float) -> float | None:
        """The error estimate of the critical delay, or None if there is no critical delay."""


def rightmost(roots: ComplexArray) -> complex:
    """The root with the largest real part, λ_R, with its imaginary part made non-negative."""
    root = roots[roots.real.argmax()]
    return complex(root.real, abs(root.imag))
