"""Networks that differ from one by a single link or agent."""

from dataclasses import replace

import numpy as np

from core.network import Network


def usual_factor(network: Network) -> float:
    """A new link is as late as the median one."""
    return float(np.sort(network.factors)[network.links // 2]) if network.links else 1.0


def with_link(network: Network, source: int, target: int) -> Network:
    return replace(
        network,
        sources=np.append(network.sources, source),
        targets=np.append(network.targets, target),
        weights=np.append(network.weights, 1.0),
        delay_factors=np.append(network.factors, usual_factor(network)),
    )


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
