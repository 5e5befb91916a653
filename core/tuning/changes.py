"""A network without one of its links or agents."""

from dataclasses import replace

import numpy as np

from core.network import Network


def without_link(network: Network, source: int, target: int) -> Network:
    kept = (network.sources != source) | (network.targets != target)
    return replace(
        network,
        sources=network.sources[kept],
        targets=network.targets[kept],
        weights=network.weights[kept],
        delay_factors=network.factors[kept],
    )


def without_agent(network: Network, agent: int) -> Network:
    return network.among(np.delete(np.arange(network.agents), agent))
