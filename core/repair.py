"""Two ways to make a network strongly connected. Each says what it did in a note."""

from dataclasses import replace

import numpy as np

from core.connectivity import connecting_links, connectivity
from core.network import Network
from core.words import count, listing, number


def largest_component(network: Network) -> Network:
    """Only the largest strongly connected component; of equal ones, the first."""
    kept = connectivity(network).largest
    if len(kept) == network.agents:
        return network
    note = f"Kept the largest component: {len(kept):,} of {count(network.agents, 'agent')}."
    return replace(network.among(kept), notes=(*network.notes, note))


def connect(network: Network) -> Network:
    """With the fewest links added that make it strongly connected. They get the median weight and delay."""
    if not (links := connecting_links(network)):
        return network
    weight, factor = (
        float(np.sort(values)[network.links // 2]) if network.links else 1.0
        for values in (network.weights, network.factors)
    )
    late = "" if network.delay_factors is None else f" and delay {number(factor)} × τ"
    senders, receivers = zip(*links, strict=True)
    arrows = listing([f"{network.names[sender]} → {network.names[receiver]}" for sender, receiver in links])
    return replace(
        network,
        sources=np.append(network.sources, senders),
        targets=np.append(network.targets, receivers),
        weights=np.append(network.weights, [weight] * len(links)),
        delay_factors=np.append(network.factors, [factor] * len(links)),
        notes=(*network.notes, f"Added {count(len(links), 'link')} of weight {number(weight)}{late}: {arrows}."),
    )
