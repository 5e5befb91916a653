"""The answer for one network at one setting."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeVar

import numpy as np

from core import stability
from core.arrays import ComplexArray, FloatArray, frozen
from core.connectivity import connectivity
from core.deciding import deciding_spectrum, probes
from core.network import Network
from core.settings import Settings
from core.spectrum import Spectrum, spectrum
from core.system import system_matrix
from core.words import count

Verdict = Literal["converges", "diverges", "disconnected", "undecided"]
Delay = TypeVar("Delay", float, FloatArray)


@dataclass(frozen=True)
class ErrorEstimate:
    """Absolute errors: twice the largest change over three solves with a perturbed matrix."""

    rightmost_root: float | None = None
    abscissa: float | None = None
    critical_delay: float | None = None


@dataclass(frozen=True)
class Analysis:
    """Each quantity is computed when first read. What does not exist is None."""

    network: Network
    settings: Settings
    quick: bool = field(default=False, repr=False)
    """Judge by the sign of the abscissa, without the three eigen-solves of the error estimate."""

    @property
    def agents(self) -> int:
        return self.network.agents

    @property
    def links(self) -> int:
        return self.network.links

    @property
    def epsilon(self) -> float:
        return self.settings.epsilon

    @property
    def tau(self) -> float:
        return self.settings.tau

    @property
    def matrix(self) -> FloatArray:
        """M(ε)."""
        return system_matrix(self.network, self.epsilon).dense()

    @cached_property
    def spectrum(self) -> Spectrum:
        return deciding_spectrum(self.network, self.epsilon, self.tau)

    @property
    def solver(self) -> Literal["dense", "sparse"]:
        return "dense" if self.spectrum.rest is None else "sparse"

    @property
    def deciding_eigenvalues(self) -> ComplexArray:
        """Those that the answer rests on: all, or from the sparse solver the rightmost and the largest."""
        return self.eigenvalues if self.solver == "dense" else self.spectrum.values

    @cached_property
    def eigenvalues(self) -> ComplexArray:
        """All 2n − 1 besides the structural zero, rightmost first. A disconnected network has more zeros."""
        values = spectrum(self.network, self.epsilon).values
        return frozen(np.sort(np.append(values, np.zeros(2 * self.agents - 1 - len(values), np.complex128)))[::-1])

    def roots(self, branches: int = 3) -> ComplexArray:
        """Characteristic roots: a row for each Lambert W branch from −`branches` up, a column per eigenvalue."""
        return stability.characteristic_roots(self.eigenvalues, self.tau, branches)

    @cached_property
    def rightmost_root(self) -> complex | None:
        return stability.rightmost_root(self.spectrum.values, self.tau) if has_consensus_modes(self.network) else None

    @property
    def abscissa(self) -> float | None:
        return None if self.rightmost_root is None else self.rightmost_root.real

    @cached_property
    def critical_delay(self) -> float | None:
        return stability.critical_delay(self.spectrum.resolved) if has_consensus_modes(self.network) else None

    @cached_property
    def error(self) -> ErrorEstimate:
        if (root := self.rightmost_root) is None:
            return ErrorEstimate()
        perturbed = probes(self.network, self.epsilon, self.spectrum)
        moves = [stability.rightmost_root(values, self.tau) - root for values in perturbed]
        return ErrorEstimate(
            rightmost_root=2 * max(map(abs, moves)),
            abscissa=2 * max(abs(move.real) for move in moves),
            critical_delay=self._critical_delay_error(perturbed),
        )

    @property
    def doubt(self) -> ErrorEstimate:
        """The error estimate or, for a quick analysis, what it would be if M were a normal matrix."""
        if not self.quick or self.rightmost_root is None:
            return self.error
        size = root_doubt(self.spectrum, self.tau)
        return ErrorEstimate(size, size, self.critical_delay and self.critical_delay**2 * self.spectrum.doubt)

    @cached_property
    def verdict(self) -> Verdict:
        if not connectivity(self.network).connected:
            return "disconnected"
        if self.abscissa is None:
            return "converges"
        margin = self.doubt.abscissa or 0.0
        if self.abscissa > margin:
            return "diverges"
        return "converges" if self.abscissa < -margin and not self.unresolved else "undecided"

    @property
    def unresolved(self) -> int:
        """How many eigenvalues are too small for their sign to be known."""
        return len(self.spectrum.values) - len(self.spectrum.resolved)

    @property
    def notes(self) -> tuple[str, ...]:
        notes = self.network.notes
        if has_consensus_modes(self.network) and self.unresolved:
            notes += (f"The critical delay leaves out {count(self.unresolved, 'eigenvalue')} lost in round-off.",)
        if has_consensus_modes(self.network) and self.solver == "sparse":
            notes += (f"The sparse solver found the {len(self.spectrum.values)} rightmost and largest eigenvalues.",)
        return notes

    def _critical_delay_error(self, perturbed: tuple[ComplexArray, ...]) -> float | None:
        if self.critical_delay is None:
            return None
        kept = (values[np.argsort(np.abs(values))[self.unresolved :]] for values in perturbed)
        return 2 * max(abs((stability.critical_delay(values) or 0.0) - self.critical_delay) for values in kept)


def has_consensus_modes(network: Network) -> bool:
    """Whether roots, delays and bounds mean anything: two agents or more, who all reach one another."""
    return network.agents > 1 and connectivity(network).connected


def root_doubt(spectrum: Spectrum, tau: Delay) -> Delay:
    """The spectrum's doubt, carried over to a root near the imaginary axis. Long delays shrink all roots."""
    return spectrum.doubt / (1 + tau * spectrum.norm)
