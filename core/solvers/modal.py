"""The root solver for a system that splits by the Laplacian's eigenvalues. `small_systems` has the method."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.base.arrays import ComplexArray, FloatArray
from core.base.cached_property import cached_property
from core.base.progress import Progress, silent
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.protocols.protocol import Protocol
from core.model.system import PLAIN, System, build_system, held_coefficients, part_matrix, undelayed
from core.solvers.blocks import blocks
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.eigen.dense import Spectrum, perturbed_spectra, rightmost_first, spectrum
from core.solvers.interface import rightmost
from core.solvers.one_delay import OneDelaySolver
from core.solvers.sampled_roots import root_of
from core.solvers.several_delays import SeveralDelaysSolver
from core.solvers.small_systems import SmallSystems
from core.solvers.tolerance import PERTURBATION
from core.solvers.zero_roots.deflation import TaylorSeries
from core.solvers.zero_roots.limit import Limit, general_limit

_ONE_AGENT = Network.from_links([], ["1"])


@lru_cache(maxsize=256)
def has_only_laplacian_terms(protocol: Protocol) -> bool:
    """Whether the protocol has `now()` terms, and every other term is a multiple of L_in."""
    if protocol.parts != {"now", "in", "received"}:
        return False
    each_gain, layers = map(protocol.coefficients, protocol.generic_epsilons), len(protocol.layers)
    return not any((part_matrix(own, "in", layers) + part_matrix(own, "received", layers)).any() for own in each_gain)


@dataclass(frozen=True, eq=False)
class ModalSolver(SeveralDelaysSolver):
    """The root solver for `now()` terms and equally late multiples of L_in. It has no limit on the network's size."""

    def whole_spectrum(self) -> Spectrum:
        each_mode = replace(self._small_systems(self._laplacian.values, 0.0), eigenvalues=-self._laplacian.values)
        agreement = np.tile(self._agreement_rates(0.0), len(connectivity(self.network).sources))
        return Spectrum(rightmost_first(np.append(each_mode.undelayed_rates(), agreement)), self.system.norm)

    def known_crossing(self, tau: float) -> Crossing | None:
        return super().known_crossing(tau) if self.system.period else self.crossing(tau)

    def zero_count(self, tau: float) -> int:
        return (len(self.protocol.layers) - len(self._agreement_rates(0.0))) * len(connectivity(self.network).sources)

    def _limit(self, tau: float) -> Limit:
        """All agents follow the mean that L_in conserves, and that moves by the `now()` terms alone."""
        if len(connectivity(self.network).sources) > 1:
            return super()._limit(tau)
        series = TaylorSeries(self._alone(self.system.period), np.zeros(1))
        plain = OneDelaySolver(self.network, 1.0, Model("plain"), build_system(self.network, 1.0, Model("plain")))
        return general_limit(series, series.solutions(self.zero_count(tau))).shared_by_all(plain.limit(0.0).weights[0])

    @property
    def _is_long_solve(self) -> bool:
        return False

    def _check_size(self) -> None:
        return

    def _common_delay(self, tau: float) -> float | None:
        return None

    def _solve(self, tau: float, wanted: int) -> list[ComplexArray]:
        found, period = self._laplacian, self.system.period
        lost = np.zeros(len(found.values) - len(found.resolved), dtype=complex)
        roots = self._small_systems(found.resolved, period).roots(float(self.system.delays(tau)[-1]))
        return [roots, root_of(self._agreement_rates(period), period), lost]

    def _perturbed(self, tau: float, roots: list[ComplexArray]) -> list[complex]:
        delay, period = float(self.system.delays(tau)[-1]), self.system.period
        return [
            rightmost(np.append(each.roots(delay), root_of(self._agreement_rates(period, probe), period)))
            for probe, each in enumerate(self._perturbed_systems(), 1)
        ]

    def _continuous_crossing(self, progress: Progress = silent) -> Crossing:
        return self._crossing_of(self._small_systems(self._laplacian.resolved, 0.0))

    def _crossing_error(self, found: Crossing) -> float:
        if self.system.period:
            return super()._crossing_error(found)
        delay = found.delay or 0.0
        return 2 * max(abs((self._crossing_of(each).delay or 0.0) - delay) for each in self._perturbed_systems())

    def _crossing_of(self, systems: SmallSystems) -> Crossing:
        delay, root = systems.first_crossing(self.system.lag) if systems.eigenvalues.size else (np.inf, 0j)
        if np.isinf(delay):
            return Crossing(searched=np.inf)
        return Crossing((delay - self.system.lag) / float(self.system.factors[-1]), root=root)

    @cached_property
    def _laplacian(self) -> Spectrum:
        """The eigenvalues of −L_in other than 0."""
        return spectrum(self.network, 1.0, PLAIN)

    def _small_systems(self, negated: ComplexArray, period: float, probe: int = 0) -> SmallSystems:
        coefficients, layers = held_coefficients(self.protocol, self.epsilon, period), len(self.protocol.layers)
        physics, coupling = (part_matrix(coefficients, part, layers) for part in ("now", "in"))
        if probe:
            physics = physics + self._noise(probe, layers)
        return SmallSystems(physics, coupling, -negated[negated.imag >= 0], period)

    def _perturbed_systems(self) -> list[SmallSystems]:
        lost, spectra = (
            len(self._laplacian.values) - len(self._laplacian.resolved),
            perturbed_spectra(self.network, 1.0, PLAIN),
        )
        kept = (values[np.argsort(np.abs(values))[lost:]] for values in spectra)
        return [self._small_systems(values, self.system.period, probe) for probe, values in enumerate(kept, 1)]

    def _agreement_rates(self, period: float, probe: int = 0) -> ComplexArray:
        """Return the eigenvalues of P other than 0 or, if sampled, those of (exp(P·h) − I)/h."""
        if period not in self._agreement_matrices:
            (block,) = blocks(_ONE_AGENT, self.protocol, self.epsilon, self._alone(period))
            self._agreement_matrices[period] = block.undelayed_matrix()
        matrix = self._agreement_matrices[period]
        return np.linalg.eigvals(matrix + (self._noise(probe, len(matrix)) if probe else 0)).astype(complex)

    @cached_property
    def _agreement_matrices(self) -> dict[float, FloatArray]:
        return {}

    def _alone(self, period: float) -> System:
        """Return the equations of one agent without links."""
        alone = build_system(_ONE_AGENT, self.epsilon, replace(self.model, sample_period=period or None))
        return replace(undelayed(alone.matrix), period=period)

    def _noise(self, probe: int, size: int) -> FloatArray:
        return np.random.default_rng(probe).normal(0, PERTURBATION * self.system.norm, (size, size))
