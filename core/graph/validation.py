"""What every `Network` must satisfy, and the message for each way in which one can fail to."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from core.base.errors import InputError
from core.base.limits import LARGEST, MAX_NAME_LENGTH, SMALLEST, check_link_delay, check_size, check_weight

if TYPE_CHECKING:
    from core.graph.network import Network


def check_network(network: Network) -> None:
    """Raise an `InputError` that names the first fault in the agents, the links or the delays."""
    _check_agents(network)
    _check_links(network)
    _check_delays(network)


def _check_agents(network: Network) -> None:
    if not network.names:
        raise InputError("The network has no agents.")
    check_size(network.agents, network.links)
    for name, count in Counter(network.names).items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"Every agent needs a name in text, not {name!r}.")
        if len(name) > MAX_NAME_LENGTH:
            raise InputError(f"The name “{name[:30]}…” is longer than {MAX_NAME_LENGTH} characters.")
        if count > 1:
            raise InputError(f"{count} agents are named “{name}”. Names must differ.")
    places = network.positions
    if places is not None and (places.shape != (network.agents, 2) or not np.isfinite(places).all()):
        raise InputError("Positions must be two finite numbers for each agent.")


def _check_links(network: Network) -> None:
    if not network.sources.shape == network.targets.shape == network.weights.shape == (network.links,):
        raise InputError("Every link needs one source, one target and one weight.")
    ends = np.concatenate([network.sources, network.targets])
    if ((ends < 0) | (ends >= network.agents)).any():
        raise InputError(f"A link names an agent that does not exist: there are {network.agents} agents.")
    if (loops := np.flatnonzero(network.sources == network.targets)).size:
        raise InputError(f"The link {_arrow(network, loops[0])} joins an agent to itself.")
    _, first, counts = np.unique(
        network.sources * network.agents + network.targets, return_index=True, return_counts=True
    )
    if (counts > 1).any():
        raise InputError(f"The link {_arrow(network, first[counts.argmax()])} is given more than once.")
    if (bad := np.flatnonzero(~((network.weights >= SMALLEST) & (network.weights <= LARGEST)))).size:
        check_weight(float(network.weights[bad[0]]), f"The weight of {_arrow(network, bad[0])}")


def _check_delays(network: Network) -> None:
    if network.measured_tau is not None:
        check_link_delay(network.measured_tau, "The longest measured delay")
    if (factors := network.delay_factors) is None:
        return
    if factors.shape != (network.links,):
        raise InputError(f"Every link needs one delay: there are {network.links:,} links and {factors.size:,} delays.")
    if (bad := np.flatnonzero(~((factors >= 0) & (factors <= LARGEST)))).size:
        check_link_delay(float(factors[bad[0]]), f"The delay of {_arrow(network, bad[0])}")


def _arrow(network: Network, link: int) -> str:
    return f"{network.names[network.sources[link]]} → {network.names[network.targets[link]]}"
