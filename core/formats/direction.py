"""The option `two_way`, which adds the reverse of each link, and the note that suggests it."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from core.base.notes import Caution
from core.base.wording import count
from core.formats.offers import way_out
from core.formats.options import Reading, ReadOptions
from core.graph.connectivity import connectivity
from core.graph.network import Network


def with_direction(reading: Reading, options: ReadOptions) -> Network:
    """Make the links two-way if the options say so, or else suggest it where the file looks undirected.

    A file looks undirected if it states no direction, no link has a reverse, and the network is not strongly connected.
    """
    network = reading.network
    if options.two_way:
        return _two_way(network)
    if reading.states_direction or not network.links or not _one_way(network).all():
        return network
    if connectivity(network).connected or any(way_out("two_way") in note for note in network.notes):
        return network
    note = Caution(
        "Read every link as one-way, so the network is not strongly connected. "
        f"If the links work both ways, {way_out('two_way')}."
    )
    return replace(network, notes=(note, *network.notes))


def _two_way(network: Network) -> Network:
    lone = _one_way(network)
    if not lone.any():
        return network
    added = count(int(lone.sum()), "reverse link")
    note = Caution(f"Made the links two-way: added {added}, each with the weight and delay of the listed one.")
    return replace(
        network,
        sources=np.append(network.sources, network.targets[lone]),
        targets=np.append(network.targets, network.sources[lone]),
        weights=np.append(network.weights, network.weights[lone]),
        delay_factors=np.append(network.factors, network.factors[lone]),
        notes=(note, *network.notes),
        probes={(receiver, sender): own for (sender, receiver), own in network.probes.items()} | dict(network.probes),
    )


def _one_way(network: Network) -> NDArray[np.bool_]:
    """Return, for each link, whether its reverse is missing."""
    forth = network.sources * network.agents + network.targets
    return ~np.isin(network.targets * network.agents + network.sources, forth)
