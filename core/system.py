"""The equations: a network and its settings become y'(t) = Σ M_d · y(t − d), a list of (delay, matrix) terms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from core.arrays import FloatArray, IntArray
from core.network import Network
from core.settings import Settings


@dataclass(frozen=True)
class Entries:
    """A square matrix as (row, column, value) triples. Values at the same place add up."""

    size: int
    rows: IntArray
    columns: IntArray
    values: FloatArray

    def dense(self) -> FloatArray:
        flat = np.bincount(self.rows * self.size + self.columns, self.values, self.size**2)
        return flat.reshape(self.size, self.size).astype(float, copy=False)

    def sparse(self) -> csr_array:
        return csr_array((self.values, (self.rows, self.columns)), shape=(self.size, self.size))

    def norm(self) -> float:
        """‖·‖₁, exact as long as values at the same place have the same sign, as those of M do."""
        return float(np.bincount(self.columns, np.abs(self.values), self.size).max())

    def diagonal_blocks(self, groups: IntArray) -> Iterator[Entries]:
        """For each group of indices in turn, the entries whose row and column both lie in it."""
        if not groups.any():
            yield self
            return
        inside = np.flatnonzero(groups[self.rows] == groups[self.columns])
        owners = groups[self.rows[inside]]
        for group in range(groups.max() + 1):
            members, own = np.flatnonzero(groups == group), inside[owners == group]
            rows, columns = (np.searchsorted(members, places[own]) for places in (self.rows, self.columns))
            yield Entries(len(members), rows, columns, self.values[own])

    def similar(self, log_scales: FloatArray) -> Entries:
        """D⁻¹ · self · D, for the diagonal D with these logarithms."""
        return replace(self, values=self.values * np.exp(log_scales[self.columns] - log_scales[self.rows]))


@dataclass(frozen=True)
class Term:
    delay: float
    matrix: Entries


def system_matrix(network: Network, epsilon: float) -> Entries:
    """M(ε) = [[−L_in, εI], [L_in, −L_out − εI]], which acts on y = (x, z)."""
    n = network.agents
    x, z = np.arange(n), np.arange(n, 2 * n)
    sender, receiver, weight = network.sources, network.targets, network.weights
    blocks = [
        (x, x, -network.in_degrees),
        (receiver, sender, weight),
        (x, z, np.full(n, epsilon)),
        (z, x, network.in_degrees),
        (receiver + n, sender, -weight),
        (z, z, -network.out_degrees - epsilon),
        (receiver + n, sender + n, weight),
    ]
    return Entries(2 * n, *map(np.concatenate, zip(*blocks, strict=True)))


def build_terms(network: Network, settings: Settings) -> list[Term]:
    """The paper's model: one delay on everything, so one term."""
    return [Term(settings.tau, system_matrix(network, settings.epsilon))]
