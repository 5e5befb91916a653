"""Strongly connected components, and the fewest links that join them into one.

The links come from the algorithm of Eswaran and Tarjan, "Augmentation problems", SIAM Journal on Computing 5, 1976.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from core.base.arrays import IntArray, frozen
from core.base.cached_property import cached_property
from core.graph.network import Network
from core.graph.scaling import at_any_scale


@dataclass(frozen=True)
class Connectivity:
    """The strongly connected components of a network, numbered in the order of their first agents."""

    labels: IntArray
    """The number of each agent's component."""
    sources: tuple[int, ...]
    """The components that receive from no other."""
    sinks: tuple[int, ...]
    """The components that send to no other."""

    @cached_property
    def count(self) -> int:
        return int(self.labels.max()) + 1

    @property
    def connected(self) -> bool:
        return self.count == 1

    @property
    def largest(self) -> IntArray:
        """The indices of the agents in the largest component."""
        return self.members(int(np.bincount(self.labels).argmax()))

    @property
    def links_to_connect(self) -> int:
        """The least number of new links that make the network strongly connected."""
        return 0 if self.connected else max(len(self.sources), len(self.sinks))

    def members(self, component: int) -> IntArray:
        return np.flatnonzero(self.labels == component)


@at_any_scale
def connectivity(network: Network) -> Connectivity:
    """Find the strongly connected components."""
    order = np.argsort(network.sources, kind="stable")
    starts = np.searchsorted(network.sources[order], np.arange(network.agents + 1))
    rows = np.ones(network.links), network.targets[order].astype(np.int32), starts.astype(np.int32)
    count, found = connected_components(csr_array(rows, shape=(network.agents,) * 2), connection="strong")
    if count == 1:
        return Connectivity(frozen(np.zeros(network.agents, dtype=np.intp)), (0,), (0,))
    _, first = np.unique(found, return_index=True)
    labels = np.argsort(np.argsort(first))[found]
    senders, receivers = labels[network.sources], labels[network.targets]
    across = senders != receivers
    sources, sinks = (np.setdiff1d(np.arange(count), ends[across]).tolist() for ends in (receivers, senders))
    return Connectivity(frozen(labels), tuple(sources), tuple(sinks))


def connecting_links(network: Network) -> list[tuple[int, int]]:
    """Return one smallest set of (sender, receiver) links that makes the network strongly connected.

    Source components are paired with sink components along disjoint paths, and those paths are closed into one ring.
    The remaining sinks and sources are linked to each other, or to the ring.
    """
    parts = connectivity(network)
    if parts.connected:
        return []
    starts, ends = zip(*_disjoint_paths(network, parts), strict=True)
    spare_sinks, spare_sources = sorted(set(parts.sinks) - set(ends)), sorted(set(parts.sources) - set(starts))
    joins = list(zip(ends, starts[1:] + starts[:1], strict=True))
    for sink, source in zip_longest(spare_sinks, spare_sources):
        joins.append((ends[0] if sink is None else sink, starts[0] if source is None else source))
    return [(int(parts.members(sink)[-1]), int(parts.members(source)[0])) for sink, source in joins]


def _disjoint_paths(network: Network, parts: Connectivity) -> Iterator[tuple[int, int]]:
    """Yield the (source, sink) ends of a maximal set of disjoint paths among the components, by depth-first search."""
    onward: list[set[int]] = [set() for _ in range(parts.count)]
    for sender, receiver, _ in network.link_list():
        onward[parts.labels[sender]].add(int(parts.labels[receiver]))
    sinks, seen = set(parts.sinks), set()
    for source in parts.sources:
        stack = [source]
        while stack:
            if (component := stack.pop()) in seen:
                continue
            seen.add(component)
            if component in sinks:
                yield source, component
                break
            stack.extend(onward[component])
