"""The answer for one network at one setting."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from core import stability
from core.arrays import ComplexArray, FloatArray, frozen
from core.assumptions import assumptions
from core.connectivity import connectivity
from core.errors import InputError
from core.lazy import cached_property
from core.network import Network
from core.protocols import PROTOCOLS
from core.responses import response_of
from core.responses.one_delay import OneDelay
from core.responses.response import Modes, Response, Solver, rightmost
from core.roots.crossing import Crossing
from core.settings import Model, Settings
from core.spectrum import Spectrum, spectrum
from core.words import count, described, number

Verdict = Literal["converges", "diverges", "disconnected", "undecided"]


@dataclass(frozen=True)
class ErrorEstimate:
    """Absolute errors: twice the largest change over three solves with a perturbed matrix."""

    rightmost_root: float | None = None
    abscissa: float | None = None
    critical_delay: float | None = None


@dataclass(frozen=True, repr=False)
class Analysis:
    """Each quantity is computed when first read. What does not exist is None. A swing counts as its mean delay."""

    network: Network
    settings: Settings
    quick: bool = field(default=False, repr=False)
    """Judge by the sign of the abscissa, without the three eigen-solves of the error estimate."""
    searches: bool = field(default=True, repr=False)
    """Whether to search for a critical delay that has no closed form, or only to use one that is known."""

    def __repr__(self) -> str:
        """It computes what it shows, but starts no search."""
        shown = replace(self, searches=False)
        values: dict[str, object] = {"agents": self.agents, "epsilon": self.epsilon, "tau": self.tau}
        try:
            values |= {"verdict": self.verdict, "rightmost_root": self.rightmost_root}
            values |= {"critical_delay": shown.critical_delay} if shown.crossing else {}
        except InputError as refusal:
            values["refused"] = str(refusal)
        return described("Analysis", values | ({"assumptions": self.assumptions} if self.assumptions else {}))

    @property
    def agents(self) -> int:
        return self.network.agents

    @property
    def links(self) -> int:
        return self.network.links

    @property
    def epsilon(self) -> float | None:
        return self.settings.epsilon if self.model.has_gain else None

    @property
    def tau(self) -> float:
        return self.settings.tau

    @property
    def model(self) -> Model:
        return self.settings.model

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Those that are not the paper's, in words."""
        return tuple(assumptions(self.network, self.model.steady()).values())

    @cached_property
    def response(self) -> Response:
        return response_of(self.network, self.settings.epsilon, self.model)

    @property
    def has_one_delay(self) -> bool:
        """Whether the eigenvalues of M decide everything."""
        return isinstance(self.response, OneDelay)

    @property
    def has_branches(self) -> bool:
        """Whether the roots are values of Lambert's W."""
        return self.has_one_delay and not self.model.sample_period

    @property
    def matrix(self) -> FloatArray:
        """M, the sum of all terms: M(ε) for the paper's protocol."""
        return self.response.system.matrix.dense()

    @cached_property
    def spectrum(self) -> Spectrum:
        return self.response.spectrum(self.tau)

    @cached_property
    def modes(self) -> Modes:
        return self.response.modes(self.tau)

    @property
    def solver(self) -> Solver:
        return self.response.solver(self.tau)

    @property
    def deciding_eigenvalues(self) -> ComplexArray:
        """Those that the answer rests on: all, or from the sparse solver the rightmost and the largest."""
        return self.spectrum.values if self.solver == "sparse" else self.eigenvalues

    @cached_property
    def eigenvalues(self) -> ComplexArray:
        """All of M's besides the structural zero, rightmost first. A disconnected network has more zeros."""
        response = self.response
        values = spectrum(response.network, response.epsilon, response.protocol).values
        return frozen(np.sort(np.append(values, np.zeros(response.system.size - 1 - len(values), np.complex128)))[::-1])

    def roots(self, branches: int = 3) -> ComplexArray:
        """Characteristic roots: a row for each Lambert W branch from −`branches` up, a column per eigenvalue.

        With several delays or sampling there are no branches, and one row holds the leading roots.
        """
        if not self.has_branches:
            return self.response.leading_roots(self.tau)[None, :]
        return stability.characteristic_roots(self.eigenvalues, self.longest_delay, branches)

    def deciding_roots(self, branches: int) -> ComplexArray:
        """The same for the eigenvalues that the answer rests on, without the zeros of a disconnected network."""
        if not self.has_branches:
            return self.roots()
        return stability.characteristic_roots(self.spectrum.values, self.longest_delay, branches)

    @property
    def longest_delay(self) -> float:
        """With the lag, and in whole ticks."""
        return float(self.response.system.delays(self.tau)[-1])

    @cached_property
    def rightmost_root(self) -> complex | None:
        return rightmost(self.modes.roots) if has_consensus_modes(self.network, self.model) else None

    @property
    def abscissa(self) -> float | None:
        return None if self.rightmost_root is None else self.rightmost_root.real

    @cached_property
    def crossing(self) -> Crossing | None:
        """None while it has not been searched for."""
        if not has_consensus_modes(self.network, self.model):
            return Crossing()
        return self.response.crossing(self.tau) if self.searches else self.response.known_crossing(self.tau)

    @property
    def critical_delay(self) -> float | None:
        return self.crossing.delay if self.crossing else None

    @cached_property
    def error(self) -> ErrorEstimate:
        limit = None if self.critical_delay is None else self.response.crossing_error(self.tau)
        return ErrorEstimate(*self._root_errors, limit)

    @property
    def doubt(self) -> ErrorEstimate:
        """The error estimate or, for a quick analysis, what it would be if M were a normal matrix."""
        if not self.quick or self.rightmost_root is None:
            return self.error
        size, limit = self.modes.doubt, self.critical_delay
        return ErrorEstimate(size, size, limit and limit**2 * self.response.doubt(0.0))

    @cached_property
    def verdict(self) -> Verdict:
        if not is_joined(self.network, self.model):
            return "disconnected"
        if self.abscissa is None:
            return "converges"
        margin = self.modes.doubt if self.quick else self._root_errors[1] or 0.0
        if self.abscissa > margin:
            return "diverges"
        return "converges" if self.abscissa < -margin and not self.unresolved else "undecided"

    @property
    def unresolved(self) -> int:
        """How many eigenvalues are too small for their sign to be known."""
        return self.modes.unresolved

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self.network.notes)
        if not has_consensus_modes(self.network, self.model):
            return tuple(notes)
        if self.unresolved:
            notes.append(f"The critical delay leaves out {count(self.unresolved, 'eigenvalue')} lost in round-off.")
        if self.solver == "sparse":
            notes.append(f"The sparse solver found the {len(self.spectrum.values)} rightmost and largest eigenvalues.")
        if self.crossing and (searched := self.crossing.searched):
            where = "at any delay" if math.isinf(searched) else f"below τ = {number(searched)} s, where the search ends"
            notes.append(f"There is no critical delay: no root crosses the axis {where}.")
        if not self.has_one_delay:
            notes.append("The eigenvalues are those without delay. With several delays they do not decide stability.")
        if self.network.measured_tau == 0 and self.tau and self.network.delay_factors is None:
            notes.append("The measured delays are all zero, so every link gets the delay τ.")
        if self.model.swing:
            notes.append("The roots are those of the mean delay. Only a simulation can judge the swing.")
        return tuple(notes)

    @cached_property
    def _root_errors(self) -> tuple[float | None, float | None]:
        if (root := self.rightmost_root) is None:
            return None, None
        moves = [moved - root for moved in self.response.perturbed_roots(self.tau)]
        real = 2 * max(abs(move.real) for move in moves)
        if (period := self.model.sample_period) and root.real * period < -1:
            # Near μ = 0 the logarithm makes any change look large. What counts is how far μ could be from 0.
            real = min(
                real, math.log1p(2 * max(abs(math.expm1(min(move.real * period, 700))) for move in moves)) / period
            )
        return 2 * max(map(abs, moves)), real


def is_joined(network: Network, model: Model) -> bool:
    """Whether the links let the agents agree. Without a sum to conserve, one agent that reaches all is enough."""
    parts = connectivity(network)
    return parts.connected if PROTOCOLS[model.protocol].conserved else len(parts.sources) == 1


def has_consensus_modes(network: Network, model: Model | None = None) -> bool:
    """Whether roots, delays and bounds mean anything: two agents or more, whose links let them agree."""
    return network.agents > 1 and is_joined(network, model or Model())
