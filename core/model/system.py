"""The delay equation y'(t) = Σ M_d · y(t − d), built from a network and its settings.

Each term of the sum is a matrix M_d with its delay d. The system matrix M is the sum of these matrices. A tick is one
update of a sampled controller.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag, expm

from core.base.arrays import FloatArray, IntArray
from core.base.cached_property import cached_property
from core.base.errors import InputError
from core.base.limits import LARGEST, MAX_TICKS, SMALLEST
from core.graph.network import Network
from core.graph.scaling import scaled
from core.model.model_settings import Model
from core.model.pattern import NOW, pattern_for
from core.model.protocols.expansion import Part
from core.model.protocols.protocol import Coefficient, Protocol, protocol_for
from core.model.sparse_matrix import Entries

TICK_SLACK = 1e-9  # So that 0.06 s is three ticks of 0.02 s, whatever the round-off.

SURPLUS = protocol_for("surplus")
PLAIN = protocol_for("plain")


def ticks_late(delays: ArrayLike, period: float) -> FloatArray:
    """Return each delay in whole sample periods, rounded up: a value is read at the first tick after it arrives."""
    ticks: FloatArray = np.maximum(np.ceil(np.asarray(delays) / period - TICK_SLACK), 0)
    return ticks


@dataclass(frozen=True)
class Term:
    """One term M_d · y(t − d) of the equation, with its delay in seconds."""

    delay: float
    matrix: Entries


@dataclass(frozen=True, eq=False)
class System:
    """The delay equation for one network, gain and model, with τ left open.

    All terms share one sparse matrix, so a different delay on each link takes no more storage than a few delays.
    """

    matrix: Entries
    """M, the sum of the terms."""
    terms: IntArray
    """The term that each entry belongs to."""
    factors: FloatArray
    """The delay factors, in ascending order. Term k has the delay τ · factors[k] + lags[k]."""
    lag: float = 0.0
    period: float = 0.0
    """The controllers' sample period in seconds, or 0 if they are continuous."""
    physics: FloatArray | None = None
    """The matrix P of one agent's `now()` terms, if there are any. They are then term 0, which has no lag either."""

    @property
    def lags(self) -> FloatArray:
        """The lag of each term."""
        lags = np.full(len(self.factors), self.lag)
        lags[0] *= self.physics is None
        return lags

    @property
    def late_factors(self) -> FloatArray:
        """The delay factors of the terms outside `now()`."""
        return self.factors[self.physics is not None :]

    def unrounded_delays(self, tau: float) -> FloatArray:
        """Return the delay of each term in seconds, before any rounding to ticks."""
        return tau * self.factors + (self.lag if self.physics is None else self.lags)

    @property
    def size(self) -> int:
        return self.matrix.size

    @cached_property
    def norm(self) -> float:
        return self.matrix.norm()

    def delays(self, tau: float) -> FloatArray:
        """Return the delay of each term in seconds. With sampling, it is rounded up to whole sample periods."""
        delays = self.unrounded_delays(tau)
        if not self.period:
            return delays
        if (ticks := ticks_late(delays, self.period))[-1] > MAX_TICKS:
            raise InputError(
                f"The sample period, {self.period:g} s, is too short for a delay of {delays[-1]:g} s: that is more "
                f"than {MAX_TICKS:,} ticks. A controller this fast acts as a continuous one: leave the sampling out."
            )
        return ticks * self.period

    def side_by_side(self) -> System:
        """Return the block-diagonal system of two independent copies, as a quotient needs for its two parts."""
        own, size = self.matrix, self.size
        rows, columns = (np.append(places, places + size) for places in (own.rows, own.columns))
        matrix = Entries(2 * size, rows, columns, np.tile(own.values, 2))
        physics = None if self.physics is None else block_diag(self.physics, self.physics)
        return replace(self, matrix=matrix, terms=np.tile(self.terms, 2), physics=physics)


def effective_network(network: Network, model: Model) -> Network:
    """Return the network with the weights that the equations use: each is multiplied by the coupling K.

    Solvers, bounds and maps all take their weights from here, so a setting that changes the weights belongs here.
    """
    if (coupling := model.coupling) == 1 or not network.links:
        return network
    weighted = scaled(network, coupling)
    if weighted.weights.min() < SMALLEST or weighted.weights.max() > LARGEST:
        raise InputError(f"A coupling of {coupling:g} takes weights out of the range {SMALLEST:g} to {LARGEST:g}.")
    return weighted


def is_papers(network: Network, model: Model) -> bool:
    """Whether this is the paper's model, so that its results apply unchanged.

    The coupling does not count, since it only scales the weights. A swinging delay is taken at its mean.
    """
    if network.delay_factors is not None or not model.equations.is_papers:
        return False
    return replace(model.steady(), coupling=1.0, protocol="surplus", gains={}) == Model()


def build_system(network: Network, epsilon: float, model: Model) -> System:
    """Build the delay equation of an `effective_network`. A setting that changes the delays belongs here.

    The entries must stay those of `system_matrix`, from which the eigenvalues are computed and cached. The one
    exception is a sampled agent with `now()` terms, whose coefficients are those of `held_coefficients`.
    """
    protocol, period = model.equations, model.sample_period or 0.0
    coefficients, layers = protocol.coefficients(epsilon), len(protocol.layers)
    physics = part_matrix(coefficients, "now", layers) if "now" in protocol.parts else None
    if period:
        coefficients = held_coefficients(protocol, epsilon, period)
    pattern = pattern_for(network, coefficients, layers, model.delays_own_state)
    if pattern.factors.max(initial=NOW) == NOW:  # Nothing is late, lagged or sampled.
        return undelayed(system_matrix(network, epsilon, protocol))
    distinct = np.maximum(pattern.factors, 0)
    return System(pattern.filled(coefficients), pattern.terms, distinct, model.lag, period, physics)


def undelayed(matrix: Entries) -> System:
    """Return the equation y' = M·y."""
    return System(matrix, np.zeros(len(matrix.values), dtype=np.intp), np.zeros(1))


def system_matrix(network: Network, epsilon: float, protocol: Protocol = SURPLUS) -> Entries:
    """Return the system matrix M, for which y' = M·y when there is no delay."""
    coefficients = protocol.coefficients(epsilon)
    # Either delay model gives M. This one has the fewest entries, and is the more likely to be in the cache.
    return pattern_for(network, coefficients, len(protocol.layers), network.delay_factors is None).filled(coefficients)


def part_matrix(coefficients: list[Coefficient], part: Part, layers: int) -> FloatArray:
    """Return the coefficients of one part, with a row and a column for each variable of an agent."""
    matrix = np.zeros((layers, layers))
    for each in coefficients:
        matrix[each.row, each.column] += each.value * (each.part == part)
    return matrix


def hold_factor(protocol: Protocol, epsilon: float, period: float) -> FloatArray:
    """Return the mean of exp(P·s) over a tick, for an agent's own physics P.

    P acts throughout a tick, while the other terms are held. That multiplies every term by this matrix.
    """
    layers = len(protocol.layers)
    if "now" not in protocol.parts:
        return np.eye(layers)
    step = part_matrix(protocol.coefficients(epsilon), "now", layers) * period
    with np.errstate(over="ignore", invalid="ignore"):
        mean = expm(np.block([[step, np.eye(layers)], [np.zeros((layers, 2 * layers))]]))[:layers, layers:]
    if not np.abs(mean).max() <= LARGEST:
        raise InputError(f"Within one sample period of {period:g} s, the now() terms grow too large to compute.")
    # Entries that the pattern of P makes zero must not be left as round-off.
    factor: FloatArray = mean * np.linalg.matrix_power((step != 0) | np.eye(layers, dtype=bool), layers)
    return factor


def held_coefficients(protocol: Protocol, epsilon: float, period: float) -> list[Coefficient]:
    """Return the coefficients with which a sampled agent follows y[k+1] = y[k] + h·Σ M_d·y[k − m] exactly."""
    coefficients, layers = protocol.coefficients(epsilon), len(protocol.layers)
    if "now" not in protocol.parts or not period:
        return coefficients
    mean = hold_factor(protocol, epsilon, period)
    return [
        Coefficient(row, each.column, each.part, float(mean[row, each.row]) * each.value)
        for each in coefficients
        for row in range(layers)
        if row == each.row or mean[row, each.row]
    ]
