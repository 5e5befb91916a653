"""The diagonal blocks of a system, each with its zero roots.

Ordered by strongly connected component, a system is block triangular, so its roots are those of the diagonal blocks.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from core.base.arrays import FloatArray, IntArray, frozen
from core.base.cached_property import cached_property
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.graph.scaling import unscaled
from core.model.equilibria import agreement_vector, conserved_vector
from core.model.protocols.protocol import Protocol
from core.model.sparse_matrix import Entries
from core.model.system import System
from core.runtime.cache import CACHE
from core.solvers.eigen.balancing import log_scales
from core.solvers.zero_roots.counting import (
    MOST_ROWS_EXACT,
    count_is_always_generic,
    generic_count,
    lateness_at,
    own_count,
    surroundings,
)
from core.solvers.zero_roots.deflation import TaylorSeries, ZeroSolutions, deflated
from core.solvers.zero_roots.exact_count import MOST_ZEROS, Lateness


@dataclass(frozen=True, eq=False)
class Block:
    """The equations of one strongly connected component."""

    system: System
    """The balanced equations, transposed if it is their left null vector that is known."""
    null: FloatArray | None = None
    """A right null vector of M, if the protocol has one that is the same at every agent."""
    usual: Lateness = field(default_factory=Lateness)
    generic_count: Callable[[Lateness], int] = lambda _: 0
    own_count: Callable[[Lateness], int] | None = None
    """The exact count, if it can exceed the generic one and is affordable."""

    def zero_solutions(self, delays: FloatArray) -> ZeroSolutions:
        """Return the solutions of the zero roots, given the delay of each term. Countless zeros are left in."""
        lateness = lateness_at(self.usual, delays[self._late_terms])
        if lateness not in self._counts:
            self._counts[lateness] = count = self.generic_count(lateness) % MOST_ZEROS
            if self.own_count and TaylorSeries(self.system, delays).may_have_more(self._solutions(count, delays)):
                self._counts[lateness] = self.own_count(lateness) % MOST_ZEROS or count
        return self._solutions(self._counts[lateness], delays)

    @property
    def only_null(self) -> FloatArray | None:
        """The null vector of M, if it is known and belongs to the only zero eigenvalue at any gain. That is usual."""
        is_only = self.null is not None and not self.own_count and self.generic_count(Lateness()) == 1
        return self.null if is_only else None

    def undelayed_matrix(self) -> FloatArray:
        """Return M as a dense matrix, less one row and column for each of its zero eigenvalues."""
        if (null := self.only_null) is not None:
            return deflated(self.system.matrix.dense(), [null])
        found = self.zero_solutions(np.zeros(len(self.system.factors)))
        return deflated(self.system.matrix.dense(), [chain[0] for chain in found.chains])

    def _solutions(self, count: int, delays: FloatArray) -> ZeroSolutions:
        if count == 1 and self.null is not None:
            return ZeroSolutions.constant(self.null, self.system.norm)
        return TaylorSeries(self.system, delays).solutions(count) if count else ZeroSolutions()

    @cached_property
    def _counts(self) -> dict[Lateness, int]:
        return {}

    @cached_property
    def _late_terms(self) -> IntArray:
        """The terms outside `now()` that have entries in this block."""
        system = self.system
        if len(system.factors) == 1:
            return np.zeros(1, dtype=np.intp)
        used = np.unique(system.terms[system.matrix.values != 0])
        return used[used >= (system.physics is not None)]


@dataclass(frozen=True)
class _Component:
    """What a block takes from the graph and the protocol, and so shares with the same block at any other gain."""

    members: IntArray
    log_scales: FloatArray
    null: FloatArray | None
    is_transposed: bool


def blocks(
    network: Network, protocol: Protocol, epsilon: float, system: System, usual: Lateness | None = None
) -> Iterator[Block]:
    """The diagonal blocks, one for each strongly connected component. `usual` is the pattern of the system's delays."""
    drawn = unscaled(network)
    groups, components = CACHE.fetch(("blocks", drawn.key, protocol), lambda: _components(drawn, protocol))
    is_generic = count_is_always_generic(protocol)
    for component, around, block in zip(components, surroundings(network), _diagonal(system, groups), strict=True):
        matrix = block.matrix.similar(component.log_scales)
        exact = partial(own_count, network, component.members, protocol, epsilon)
        yield Block(
            replace(block, matrix=matrix.transposed() if component.is_transposed else matrix),
            component.null,
            usual or Lateness(),
            partial(generic_count, protocol, around),
            None if is_generic or matrix.size > MOST_ROWS_EXACT else exact,
        )


def _components(network: Network, protocol: Protocol) -> tuple[IntArray, list[_Component]]:
    """The component of each variable, and the components.

    Agreement is a right null vector of each source component, and the conserved sum is a left one of each sink.
    """
    parts, scales, layers = connectivity(network), log_scales(network), len(protocol.layers)
    agreement, conserved, found = agreement_vector(protocol), conserved_vector(protocol), []
    for component, around in enumerate(surroundings(network)):
        members = parts.members(component)
        own, null, is_transposed = scales[members], None, False
        if agreement and not around.hears_others:
            null = frozen(null_vector(agreement, -own))
        elif conserved and not around.is_heard:
            null, is_transposed = frozen(null_vector(conserved, own)), True
        found.append(_Component(members, np.tile(own, layers), null, is_transposed))
    return np.tile(parts.labels, layers), found


def null_vector(layers: tuple[float, ...], logs: FloatArray) -> FloatArray:
    """Each layer's value times exp(logs), scaled to length 1."""
    vector = np.outer(layers, np.exp(np.maximum(logs - logs.max(), -200))).ravel()
    return vector / float(np.linalg.norm(vector))


def _diagonal(system: System, groups: IntArray) -> Iterator[System]:
    """For each group of indices in turn, the entries whose row and column both lie in it."""
    if not groups.any():
        yield system
        return
    matrix = system.matrix
    inside = np.flatnonzero(groups[matrix.rows] == groups[matrix.columns])
    owners = groups[matrix.rows[inside]]
    for group in range(groups.max() + 1):
        members, own = np.flatnonzero(groups == group), inside[owners == group]
        rows, columns = (np.searchsorted(members, places[own]) for places in (matrix.rows, matrix.columns))
        yield replace(system, matrix=Entries(len(members), rows, columns, matrix.values[own]), terms=system.terms[own])
