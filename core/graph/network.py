"""The `Network` class: a weighted directed graph of agents, with a delay on each link."""

from __future__ import annotations

import hashlib
import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from core.base.arrays import FloatArray, IntArray, frozen
from core.base.cached_property import cached_property
from core.graph.builder import NetworkArrays, arrays_from_links, arrays_from_matrix
from core.graph.probes import Probes
from core.graph.validation import check_network

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    import networkx as nx
    from numpy.typing import ArrayLike

Rows = Literal["send", "receive"]


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Agents and the directed links between them. A network is immutable, and is validated when it is made.

    Make one with `from_links`, `from_matrix`, `from_networkx`, `lab.load_network` or `lab.example`. Two networks are
    equal if their names, links, weights and delays are. Positions, notes and the order of the links do not count.

    Attributes
    ----------
    names : tuple of str
        The names of the agents. An agent's index is its place here.
    sources, targets : ndarray of int
        Link k runs from the agent `sources[k]`, which sends, to the agent `targets[k]`, which receives.
    weights : ndarray
        The positive weight of each link.
    positions : ndarray or None
        Where to draw each agent: one row (x, y) each, with y downwards.
    notes : tuple of str
        The decisions that were taken while reading or repairing the network.
    delay_factors : ndarray or None
        Link k has the delay τ · `delay_factors[k]`. None if all factors are 1.
    measured_tau : float or None
        If the delays were measured, the longest of them in seconds. At this τ every link has its measured delay. It
        stays the same when the network is analysed at another τ.
    probes : mapping
        If the network was read from a probe log, the rows of each link, by the names of its sender and receiver.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> network = lab.Network.from_links([("a", "b"), ("b", "a", 2.0)])
    >>> network
    Network(agents=2, links=2)
    >>> network.in_laplacian().tolist()
    [[2.0, -2.0], [-1.0, 1.0]]
    """

    names: tuple[str, ...]
    sources: IntArray
    targets: IntArray
    weights: FloatArray
    positions: FloatArray | None = None
    notes: tuple[str, ...] = ()
    delay_factors: FloatArray | None = None
    measured_tau: float | None = None
    probes: Mapping[tuple[str, str], Probes] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        for name in "sources", "targets", "weights", "positions", "delay_factors":
            if (value := getattr(self, name)) is not None:
                kind = np.intp if name in ("sources", "targets") else float
                object.__setattr__(self, name, frozen(np.array(value, dtype=kind)))
        check_network(self)
        if self.delay_factors is not None and (self.delay_factors == 1).all():
            object.__setattr__(self, "delay_factors", None)

    @classmethod
    def from_links(cls, links: Iterable[Sequence[Any]], agents: Iterable[Any] = ()) -> Network:
        """Make a network from a list of links.

        The weights of a repeated link are added. A link of weight 0 and a self-loop are left out, but their agents
        stay. The network's `notes` record each such decision.

        Parameters
        ----------
        links : iterable of tuples
            Each link is (sender, receiver), (sender, receiver, weight) or (sender, receiver, weight, delay factor).
            The weight and the factor are 1 by default, and the link's delay is τ times its factor. An agent can be any
            hashable value, and its name is that value as text.
        agents : iterable, optional
            Agents to number first, in this order. They need not have links. The others follow as they appear.

        Returns
        -------
        Network

        Raises
        ------
        InputError
            If a link is malformed, a weight or a factor is negative or out of range, or there are no agents.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> network = lab.Network.from_links([("a", "b"), ("b", "c", 0.5), ("c", "a", 1.0, 2.0)])
        >>> network.names
        ('a', 'b', 'c')
        >>> network.link_list()
        [(0, 1, 1.0), (1, 2, 0.5), (2, 0, 1.0)]
        >>> network.factors.tolist()
        [1.0, 1.0, 2.0]
        """
        return assemble(arrays_from_links(links, agents))

    @classmethod
    def from_matrix(cls, matrix: ArrayLike, *, rows: Rows = "send", names: Sequence[str] | None = None) -> Network:
        """Make a network from a weighted adjacency matrix.

        Parameters
        ----------
        matrix : array_like or SciPy sparse matrix
            A square matrix of weights, none of them negative. Zero means no link. Self-loops on the diagonal are
            dropped, with a note.
        rows : {"send", "receive"}
            With "send", the default, `matrix[i, j]` is the weight of the link from i to j, as in networkx and MATLAB.
            With "receive" it is the weight of the link from j to i, as in the paper and in `adjacency`.
        names : sequence of str, optional
            One name for each row. By default the agents are "1", "2", and so on.

        Returns
        -------
        Network

        Raises
        ------
        InputError
            If the matrix is not square and real, a weight is negative or out of range, or the names do not match it.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> lab.Network.from_matrix([[0, 2], [0, 0]]).link_list()
        [(0, 1, 2.0)]
        >>> lab.Network.from_matrix([[0, 2], [0, 0]], rows="receive").link_list()
        [(1, 0, 2.0)]
        """
        return assemble(arrays_from_matrix(matrix, rows, names))

    @classmethod
    def from_networkx(cls, graph: nx.Graph[Any], *, weight: str = "weight", delay: str | None = None) -> Network:
        """Make a network from a networkx graph.

        Parameters
        ----------
        graph : networkx.Graph, DiGraph, MultiGraph or MultiDiGraph
            The edge (u, v) is a link on which u sends to v. An undirected edge becomes two links, and the weights of
            parallel edges are added.
        weight : str
            The edge attribute that holds the weight. An edge without it has weight 1.
        delay : str, optional
            The edge attribute that holds the measured delay, or "none" to ignore delays. By default the delays are the
            edges' `delay` or `latency` in seconds, or else their `delay_factor`.

        Returns
        -------
        Network
            Its agents are the nodes, in the graph's order.

        Raises
        ------
        InputError
            If a weight or a delay is not a valid number, or the graph has no nodes.

        Examples
        --------
        >>> import networkx as nx
        >>> import consensus_lab as lab
        >>> lab.Network.from_networkx(nx.path_graph(3))
        Network(agents=3, links=4)
        >>> graph = nx.DiGraph([("a", "b", {"delay": 0.01}), ("b", "a", {"delay": 0.04})])
        >>> lab.Network.from_networkx(graph).measured_tau
        0.04
        """
        from core.formats.graphs.networkx_graph import from_networkx

        return from_networkx(graph, weight, delay)

    def to_networkx(self) -> nx.DiGraph[str]:
        """Return the network as a `networkx.DiGraph` whose nodes are the agents' names.

        Each edge has a `weight`. It also has a `delay` in seconds if the delays were measured, or a `delay_factor` if
        there are factors.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> list(lab.Network.from_links([("a", "b", 2.0)]).to_networkx().edges(data=True))
        [('a', 'b', {'weight': 2.0})]
        """
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.names)
        graph.add_edges_from((self.names[s], self.names[t], data) for s, t, data in self.link_attributes())
        return graph

    def with_delays(self, seconds: ArrayLike) -> Network:
        """Return the network with a measured delay on each link.

        Parameters
        ----------
        seconds : array_like
            One delay for each link, in the order of `link_list`.

        Returns
        -------
        Network
            Its `measured_tau` is the longest delay, which becomes the default τ.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> network = lab.example("ring", 3).with_delays([0.01, 0.02, 0.04])
        >>> network.measured_tau, network.factors.tolist()
        (0.04, [0.25, 0.5, 1.0])
        """
        delays = replace(self, delay_factors=np.asarray(seconds)).factors
        longest = float(delays.max(initial=0))
        return replace(self, delay_factors=delays / longest if longest else None, measured_tau=longest)

    def with_links(self, links: Sequence[tuple[int, int]], weight: float) -> Network:
        """Return the network with these (sender, receiver) index pairs added, at this weight and the median delay."""
        senders, receivers = zip(*links, strict=True)
        return replace(
            self,
            sources=np.append(self.sources, senders),
            targets=np.append(self.targets, receivers),
            weights=np.append(self.weights, [weight] * len(links)),
            delay_factors=np.append(self.factors, [self.usual_factor] * len(links)),
        )

    @property
    def usual_factor(self) -> float:
        """The median delay factor, which a new link is given."""
        return float(np.sort(self.factors)[self.links // 2]) if self.links else 1.0

    def among(self, kept: IntArray) -> Network:
        """Return the subnetwork of the agents with these ascending indices. Its delays are `remeasured`."""
        inside = np.isin(self.sources, kept) & np.isin(self.targets, kept)
        return replace(
            self,
            names=tuple(self.names[agent] for agent in kept),
            sources=np.searchsorted(kept, self.sources[inside]),
            targets=np.searchsorted(kept, self.targets[inside]),
            weights=self.weights[inside],
            positions=None if self.positions is None else self.positions[kept],
            delay_factors=self.factors[inside],
        ).remeasured()

    def without_link(self, source: int, target: int) -> Network:
        """Return the network without the link between the agents with these indices. Its delays are `remeasured`."""
        kept = (self.sources != source) | (self.targets != target)
        return replace(
            self,
            sources=self.sources[kept],
            targets=self.targets[kept],
            weights=self.weights[kept],
            delay_factors=self.factors[kept],
        ).remeasured()

    def remeasured(self) -> Network:
        """Return the network with the same measured delays, and with `measured_tau` again the longest of them.

        This is needed after links are removed. It can change the factors, so convert any earlier τ with `tau_from`.
        """
        if not self.measured_tau or self.factors.max(initial=0) == 1:
            return self
        return self.with_delays([_seconds(factor, self.measured_tau) for factor in self.factors.tolist()])

    def tau_from(self, before: Network, tau: float) -> float:
        """Convert a `tau` of the network `before`, of which this is a part, so that each link keeps its delay."""
        if not before.measured_tau or self.measured_tau is None or self.measured_tau == before.measured_tau:
            return tau
        if tau == before.measured_tau:
            return self.measured_tau
        return float(f"{self.measured_tau * (tau / before.measured_tau):.15g}")

    @property
    def factors(self) -> FloatArray:
        """The delay of each link, as a multiple of τ."""
        return np.ones(self.links) if self.delay_factors is None else self.delay_factors

    @property
    def agents(self) -> int:
        """The number of agents."""
        return len(self.names)

    @property
    def links(self) -> int:
        """The number of links."""
        return len(self.weights)

    def link_list(self) -> list[tuple[int, int, float]]:
        """Return (sender's index, receiver's index, weight) for each link.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> lab.Network.from_links([("a", "b", 2.0)]).link_list()
        [(0, 1, 2.0)]
        """
        return list(zip(self.sources.tolist(), self.targets.tolist(), self.weights.tolist(), strict=True))

    def delay_attribute(self) -> dict[str, list[float]]:
        """Return the delays as files store them: under "delay" in seconds if measured, or under "delay_factor".

        The result is empty if the network has neither.
        """
        tau = self.measured_tau
        if not self.links or (tau is None and self.delay_factors is None):
            return {}
        if tau is None or (tau == 0 and self.delay_factors is not None):
            return {"delay_factor": self.factors.tolist()}
        return {"delay": [_seconds(factor, tau) for factor in self.factors.tolist()]}

    def link_attributes(self) -> list[tuple[int, int, dict[str, float]]]:
        """Return (sender's index, receiver's index, attributes) for each link, with its weight and any delay."""
        delays = self.delay_attribute().items()
        return [
            (source, target, {"weight": weight} | {name: values[index] for name, values in delays})
            for index, (source, target, weight) in enumerate(self.link_list())
        ]

    @cached_property
    def in_degrees(self) -> FloatArray:
        """The total weight of the links that each agent receives on."""
        return frozen(np.bincount(self.targets, self.weights, self.agents).astype(float))

    @cached_property
    def out_degrees(self) -> FloatArray:
        """The total weight of the links that each agent sends on."""
        return frozen(np.bincount(self.sources, self.weights, self.agents).astype(float))

    @property
    def largest_degree(self) -> float:
        """The largest weighted in-degree or out-degree, which is δ̄ in the paper."""
        return float(max(self.in_degrees.max(), self.out_degrees.max()))

    @property
    def balanced(self) -> bool:
        """Whether every agent sends as much weight as it receives."""
        return bool(np.allclose(self.in_degrees, self.out_degrees, rtol=1e-12, atol=0))

    def adjacency(self) -> FloatArray:
        """Return the paper's adjacency matrix A, in which A[i, j] is the weight of the link from j to i.

        A row is a receiver, so this is the transpose of the convention in networkx and MATLAB.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> lab.Network.from_links([("a", "b", 2.0)]).adjacency().tolist()
        [[0.0, 0.0], [2.0, 0.0]]
        """
        matrix = np.zeros((self.agents, self.agents))
        matrix[self.targets, self.sources] = self.weights
        return matrix

    def in_laplacian(self) -> FloatArray:
        """Return the in-degree Laplacian L_in = diag(row sums of A) − A, whose rows sum to zero.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> lab.Network.from_links([("a", "b", 2.0)]).in_laplacian().tolist()
        [[0.0, 0.0], [-2.0, 2.0]]
        """
        return np.diag(self.in_degrees) - self.adjacency()

    def out_laplacian(self) -> FloatArray:
        """Return the out-degree Laplacian L_out = diag(column sums of A) − A, whose columns sum to zero.

        Examples
        --------
        >>> import consensus_lab as lab
        >>> lab.Network.from_links([("a", "b", 2.0)]).out_laplacian().tolist()
        [[2.0, 0.0], [-2.0, 0.0]]
        """
        return np.diag(self.out_degrees) - self.adjacency()

    @cached_property
    def key(self) -> str:
        """A digest of the links, weights and delay factors, for caching. Names and the order of links do not count."""
        pairs = self.sources * self.agents + self.targets
        order = np.argsort(pairs)
        content = b"%d:" % self.agents + pairs[order].tobytes() + self.weights[order].tobytes()
        if self.delay_factors is not None:
            content += b"delays" + self.delay_factors[order].tobytes()
        return hashlib.blake2b(content, digest_size=16).hexdigest()

    @cached_property
    def link_probes(self) -> list[Probes | None]:
        """The `probes` of each link, or None for a link that the log lacks."""
        return [self.probes.get((self.names[source], self.names[target])) for source, target, _ in self.link_list()]

    @cached_property
    def full_key(self) -> str:
        """As `key`, but for work that also depends on the names, the order of the links or the probes."""
        digest = hashlib.blake2b(repr((self.key, self.names, self.measured_tau)).encode(), digest_size=16)
        digest.update(self.sources.tobytes() + self.targets.tobytes())
        for probes in self.link_probes if self.probes else ():
            digest.update(probes.content() if probes else b"-")
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return False
        return (self.names, self.key, self.measured_tau) == (other.names, other.key, other.measured_tau)

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"Network(agents={self.agents}, links={self.links})"


def assemble(arrays: NetworkArrays, *, measured: bool = False) -> Network:
    """Return the network that a `NetworkBuilder` collected.

    If `measured` is true, its delays are in seconds. Otherwise they are factors of τ.
    """
    network = Network(arrays.names, arrays.sources, arrays.targets, arrays.weights, notes=arrays.notes)
    return network.with_delays(arrays.delays) if measured else replace(network, delay_factors=arrays.delays)


def _seconds(factor: float, tau: float) -> float:
    """Recover the measured delay from its factor. The plain product may give 0.020000000000000004 for 0.02."""
    product = factor * tau
    short = float(f"{product:.15g}")
    nearby = (short, product, math.nextafter(product, 0), math.nextafter(product, math.inf))
    return next((delay for delay in nearby if tau and delay / tau == factor), short)
