"""What a list of events does to one network: which links are removed or silent from each event on, and who is shifted.

An event that names an agent or a link which the network lacks does nothing, so that the same events apply after the
loss of an agent. `check_events` refuses those in a user's input.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from core.base.arrays import FloatArray, IntArray
from core.base.errors import InputError
from core.base.wording import listing
from core.graph.network import Network
from core.model.events import Event


@dataclass(frozen=True, eq=False)
class Change:
    """The state of the links after one event, as indices of links, and what the event adds to each agent's state."""

    time: float
    removed: IntArray
    silent: IntArray
    shifts: FloatArray


def timeline(network: Network, events: Iterable[Event]) -> list[Change]:
    """Return a change for each event. A link between two silent agents works again once both are restored."""
    changes, places = [], {name: place for place, name in enumerate(network.names)}
    removed, muted, by_sender, by_receiver = np.zeros((4, network.links), bool)
    for event in events:
        agent, shifts = places.get(event.agent, -1), np.zeros(network.agents)
        sends, receives = network.sources == agent, network.targets == agent
        if event.to is not None:
            sends = receives = sends & (network.targets == places.get(event.to, -1))
        if event.action == "shift":
            shifts[agent] = event.amount if agent >= 0 else 0
        elif event.action == "remove":
            removed |= sends
        elif event.action == "restore":
            removed[sends | receives] = muted[sends | receives] = by_sender[sends] = by_receiver[receives] = False
        elif event.to is None:
            by_sender[sends] = by_receiver[receives] = True
        else:
            muted |= sends
        silent = np.flatnonzero(muted | by_sender | by_receiver)
        changes.append(Change(event.time, np.flatnonzero(removed), silent, shifts))
    return changes


def without_links(network: Network, removed: IntArray) -> Network:
    """Return the network without the links of these indices. Unlike an edit, this keeps the meaning of τ."""
    if not len(removed):
        return network
    kept = np.delete(np.arange(network.links), removed)
    return replace(
        network,
        sources=network.sources[kept],
        targets=network.targets[kept],
        weights=network.weights[kept],
        delay_factors=network.factors[kept],
    )


def lasting_network(network: Network, events: Iterable[Event]) -> Network:
    """Return the network after the last event. Its roots decide what happens in the long run."""
    changes = timeline(network, events)
    return without_links(network, changes[-1].removed) if changes else network


def stays_silent(network: Network, events: Iterable[Event]) -> bool:
    """Whether some link is still there but silent after the last event."""
    changes = timeline(network, events)
    return bool(changes and np.setdiff1d(changes[-1].silent, changes[-1].removed).size)


def check_events(network: Network, events: Iterable[Event]) -> None:
    """Refuse an event that names an agent or a link which the network lacks."""
    names = network.names
    for event in events:
        for name in event.agent, event.to:
            if name is not None and name not in names:
                near = get_close_matches(name[:200], names, 1)
                hint = f"Did you mean “{near[0]}”?" if near else f"The agents are {listing(names, 8)}."
                hint += " Put a name that has a comma in double quotes." * bool(near and "," in near[0])
                raise InputError(f"The event “{event}” names the agent “{name}”, which the network lacks. {hint}")
        if event.to is not None:
            sender, receiver = names.index(event.agent), names.index(event.to)
            if not ((network.sources == sender) & (network.targets == receiver)).any():
                has_reverse = ((network.sources == receiver) & (network.targets == sender)).any()
                hint = f" It has {event.to} → {event.agent}." * bool(has_reverse)
                raise InputError(f"The event “{event}” names a link which the network lacks.{hint}")
