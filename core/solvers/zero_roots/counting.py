"""The number of zero roots of each strongly connected component, and of a whole network.

The *generic count* is that of a stand-in: a complete network of three agents with arbitrary weights, at an arbitrary ε.
It depends only on the protocol, on the pattern of the delays, and on whether links enter or leave the component, so it
is computed once. A particular network or gain can have more zeros, as A − εI has on a ring at ε = 1. Unless the
protocol rules that out, `core.solvers.blocks` checks for it, and then takes the `own_count`.
"""

from collections import Counter
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from core.base.arrays import FloatArray, IntArray
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.graph.scaling import at_any_scale
from core.model.model_settings import Model
from core.model.protocols.arithmetic import PRIME, residue
from core.model.protocols.protocol import Protocol
from core.model.system import part_matrix
from core.solvers.zero_roots.exact_count import MOST_ZEROS, Lateness, Wiring, exact_zero_count

MOST_ROWS_EXACT = 400
"""The largest component, in variables, whose own count is computed. That takes about a second."""

_STAND_IN_AGENTS = 3


class Surroundings(NamedTuple):
    """What the generic count needs to know about a component."""

    agents: int = _STAND_IN_AGENTS
    """Its number of agents, up to that of the stand-in."""
    hears_others: bool = False
    is_heard: bool = False


@at_any_scale
def surroundings(network: Network) -> tuple[Surroundings, ...]:
    """Return the surroundings of each strongly connected component."""
    parts = connectivity(network)
    sources, sinks, sizes = set(parts.sources), set(parts.sinks), np.bincount(parts.labels).tolist()
    return tuple(
        Surroundings(min(size, _STAND_IN_AGENTS), index not in sources, index not in sinks)
        for index, size in enumerate(sizes)
    )


def usual_lateness(network: Network, model: Model) -> Lateness:
    """Return the pattern of the delays at an arbitrary τ above 0."""
    equal = "as own" if model.delays_own_state else "equal"
    own_is_late = model.delays_own_state or model.lag > 0
    links = equal if network.delay_factors is None else "unequal"
    return Lateness(links, own_is_late, model.delays_own_state, bool(model.sample_period))  # type: ignore[arg-type]


def lateness_at(usual: Lateness, late_delays: FloatArray) -> Lateness:
    """Return the pattern that these ascending delays have. At τ = 0, or within one tick, they all coincide."""
    if late_delays.size and late_delays[0] != late_delays[-1]:
        return usual
    return Lateness("as own", bool(late_delays.any()), True, usual.is_sampled)


@lru_cache(maxsize=4096)
def generic_count(protocol: Protocol, around: Surroundings, lateness: Lateness) -> int:
    """Return the number of zero roots of a component with arbitrary weights, at an arbitrary ε."""
    n = around.agents
    links = [*permutations(range(n), 2), *[(n, 0)] * around.hears_others, *[(n - 1, n)] * around.is_heard]
    senders, receivers = np.array(links, dtype=np.intp).reshape(-1, 2).T
    wiring = Wiring(n, senders, receivers, np.random.default_rng(0).integers(1, PRIME, len(links)))
    return exact_zero_count(protocol, protocol.generic_epsilons[0], wiring, lateness)


def own_count(network: Network, members: IntArray, protocol: Protocol, epsilon: float, lateness: Lateness) -> int:
    """Return the number of zero roots of the component with these agents, at its own weights and this very ε."""
    places = np.full(network.agents, len(members))
    places[members] = np.arange(len(members))
    senders, receivers = places[network.sources], places[network.targets]
    touching = np.minimum(senders, receivers) < len(members)
    distinct, which = np.unique(network.weights[touching], return_inverse=True)
    weights = np.array([residue(weight) for weight in distinct.tolist()], dtype=np.int64)[which]
    wiring = Wiring(len(members), senders[touching], receivers[touching], weights)
    return exact_zero_count(protocol, epsilon, wiring, lateness)


def network_count(network: Network, protocol: Protocol, lateness: Lateness) -> int:
    """Return the generic count of the whole network."""
    kinds = Counter(surroundings(network))
    return sum(amount * generic_count(protocol, around, lateness) for around, amount in kinds.items())


def connected_count(network: Network, protocol: Protocol, lateness: Lateness) -> int:
    """Return the generic count that the network would have if it were strongly connected."""
    return generic_count(protocol, Surroundings(min(network.agents, _STAND_IN_AGENTS)), lateness)


@lru_cache(maxsize=1024)
def obstacle(protocol: Protocol, lateness: Lateness) -> str:
    """Return the reason why the roots cannot decide this protocol on any network, or "" if they can."""
    three, four = (generic_count(protocol, Surroundings(agents), lateness) for agents in (3, 4))
    if three != four or three == MOST_ZEROS:
        return "the protocol has a root at zero for every agent"
    if protocol.divides and three != 1:
        return (
            "the parts of the quotient do not come to rest"
            if three
            else "the parts of the quotient have no sum to keep"
        )
    return ""


@lru_cache(maxsize=256)
def count_is_always_generic(protocol: Protocol) -> bool:
    """Whether it is known that no network and no ε adds to the generic count.

    Under the paper's protocol, det M is ±det L_in·det L_out at any ε. With only one Laplacian, M has a block C + μ·C_L
    for each of its eigenvalues μ. If C is free of ε and that block's determinant is a power of μ, only μ = 0 gives
    zeros.
    """
    if protocol.is_papers:
        return True
    layers, own = len(protocol.layers), []
    for epsilon in protocol.generic_epsilons:
        coefficients = protocol.coefficients(epsilon)
        received, inward, outward, late, now = (
            part_matrix(coefficients, part, layers) for part in ("received", "in", "out", "own", "now")
        )
        if (received + inward + outward).any() or (inward.any() and outward.any()):
            return False
        own.append((late, now))
        turns = np.exp(2j * np.pi * np.arange(layers + 1) / (layers + 1))
        powers = np.abs(np.fft.fft(np.linalg.det(late + now + turns[:, None, None] * received)))
        if (powers > 1e-14 * powers.max()).sum() != 1:
            return False
    return np.array_equal(own[0], own[-1])
