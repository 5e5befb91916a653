"""The analysis of a design after one link or agent has been added or removed."""

from dataclasses import replace

import numpy as np

from core.analysis.point import Analysis
from core.graph.network import Network


def after_change(present: Analysis, network: Network) -> Analysis:
    """Return the analysis of a changed network at the same settings.

    With measured delays τ is the longest one, so it changes if the slowest link is gone.
    """
    settings = replace(present.settings, tau=network.tau_from(present.network, present.tau))
    kept = np.isin(present.network.names, network.names)
    initial = present.initial and {name: values[kept] for name, values in present.initial.items()}
    return replace(present, network=network, settings=settings, initial=initial)


def without_agent(network: Network, agent: int) -> Network:
    """Return the network without the agent of this index and its links."""
    return network.among(np.delete(np.arange(network.agents), agent))
