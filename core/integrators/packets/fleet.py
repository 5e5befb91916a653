"""Sampled agents that exchange packets, advanced for many runs at once, one block of ticks at a time.

No packet is ever made. A book holds what each agent sent at each recent tick, and a packet is a place in that book.
Later ticks have higher places, so the packet that a receiver keeps is the highest place that has arrived. The lowest
places hold a copy of each kept packet, for when it is older than the book.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_array

from core.base.arrays import FloatArray, IntArray
from core.integrators.deviation import Deviation
from core.integrators.packets.behaviours import Links
from core.integrators.packets.channel import Channel
from core.model.protocols.expansion import Part
from core.model.protocols.protocol import Protocol
from core.model.system import hold_factor, part_matrix, ticks_late


def summed_terms(protocol: Protocol, epsilon: float) -> FloatArray:
    """Return the coefficients of the received part of the L_out terms, which are those that running sums replace."""
    coefficients, layers = protocol.coefficients(epsilon), len(protocol.layers)
    is_received = np.zeros((layers, layers))
    for each in coefficients:
        is_received[each.row, each.column] += each.part == "received"
    return -part_matrix(coefficients, "out", layers) * (is_received > 0)


def block_ticks(slowest: int) -> int:
    """Return the length of a block, if the slowest packet takes so many ticks. Each block moves the book once."""
    return min(max(slowest, 32), 512)


class Fleet:
    """The agents of some runs. Its arrays have an axis for the agents or links, for the runs and for the variables."""

    def __init__(self, links: Links, deviation: Deviation, runs: Sequence[int]) -> None:
        network, self._links, self._deviation = links.network, links, deviation
        self._channel, self._changes = Channel(links, runs), deque(links.changes)
        self._past, self.block = self._channel.slowest, block_ticks(self._channel.slowest)
        self._lag = int(ticks_late(links.model.lag, links.period))
        self._set_coefficients()
        self._set_senders()
        self._set_links(np.empty(0, np.intp))
        self.tick = 0
        self.state = np.repeat(deviation.start.reshape(-1, network.agents).T[:, None], len(runs), axis=1)
        """The variables at `tick`, after its events."""
        self.before_jumps: dict[int, FloatArray] = {}
        """The variables just before the events of a tick, for the ticks of the last block that had any."""
        layers, kept = self.state.shape[2], network.links * len(runs)
        self._sums = self._lag * self.state[self._senders][..., self._summed]
        self._used_sums = np.zeros((network.links, len(runs), len(self._summed)))
        self._page = len(self._senders) * len(runs)
        self._places = np.zeros((kept + (self._past + self.block) * self._page, layers + len(self._summed)))
        self._places[:kept, :layers] = self.state[network.sources].reshape(kept, layers)
        self._book = self._places[kept:].reshape(-1, len(self._senders), len(runs), self._places.shape[1])
        self._book[: self._past, ..., :layers] = self.state[self._senders]
        self._copies = np.arange(kept).reshape(network.links, len(runs))
        self._kept = self._copies.copy()
        # Row t + 1 has the newest packet that can first be used at tick t of the block. Lost ones go to row 0.
        self._arrivals = np.zeros((1 + self.block + self._past, *self._kept.shape), np.intp)
        pages = kept + (self._past + np.arange(self.block)[:, None, None]) * self._page
        self._sent = pages + self._sender_of[:, None] * len(runs) + np.arange(len(runs))
        self._meet_events()

    def advance(self) -> FloatArray:
        """Run one block, and return the variables at each of its new ticks."""
        self._post()
        (agents, runs, layers), self.before_jumps = self.state.shape, {}
        states = np.empty((self.block, agents, runs, layers))
        for tick, after in enumerate(states):
            page = self._book[self._past + tick]
            page[..., :layers] = self.state if len(page) == agents else self.state[self._senders]
            if len(self._summed):
                self._sums += page[..., self._summed] * self._is_summing
                page[..., layers:] = self._sums
            np.maximum(self._kept, self._arrivals[tick + 1], out=self._kept)
            packets = self._places.take(self._kept, axis=0)
            if len(self._summed):
                news = (packets[..., layers:] - self._used_sums) * self._is_present
                self._used_sums += news
                packets[..., layers:] = news
            heard = self._weights @ packets.reshape(len(packets), runs * packets.shape[2])
            np.matmul(heard.reshape(agents * runs, -1), self._on_heard, out=after.reshape(-1, layers))
            after += self._book[self._past + tick - self._lag, :agents, :, :layers] @ self._on_own
            after += self.state if self._on_now is None else self.state @ self._on_now
            self.state, self.tick = after, self.tick + 1
            self._meet_events()
        self._move_book()
        return states

    def _set_coefficients(self) -> None:
        """Each matrix multiplies a row of variables from the right, and includes the length of a tick."""
        protocol, epsilon, period = self._links.model.equations, self._links.settings.epsilon, self._links.period
        coefficients, hold = protocol.coefficients(epsilon), period * hold_factor(protocol, epsilon, period)

        def stepped(matrix: FloatArray) -> FloatArray:
            return np.ascontiguousarray(block_diag(*[(hold @ matrix).T] * (1 + protocol.divides)))

        parts: tuple[Part, ...] = "received", "in", "out", "own", "now"
        received, self._on_in, self._on_out, self._on_self, now = (
            stepped(part_matrix(coefficients, part, len(protocol.layers))) for part in parts
        )
        summed = stepped(summed_terms(protocol, epsilon)) * self._links.model.running_sums
        self._summed = np.flatnonzero(summed.any(axis=1))
        self._on_heard = np.vstack([received - summed, summed[self._summed]])
        self._on_now = np.eye(len(now)) + now if now.any() else None

    def _set_senders(self) -> None:
        """The book has a column for each agent. Sums pause while a link is removed, so such a link has its own."""
        network, removed = self._links.network, [change.removed for _, change in self._links.changes]
        self._pausing = np.unique(np.concatenate([np.empty(0, np.intp), *(removed if len(self._summed) else [])]))
        self._senders = np.append(np.arange(network.agents), network.sources[self._pausing])
        self._sender_of = network.sources.copy()
        self._sender_of[self._pausing] = network.agents + np.arange(len(self._pausing))

    def _set_links(self, removed: IntArray) -> None:
        network, present = self._links.network, np.ones(self._links.network.links)
        present[removed] = 0
        weights = self._links.model.coupling * network.weights * present
        shape = network.agents, network.links
        self._weights = csr_array((weights, (network.targets, np.arange(network.links))), shape=shape)
        inward, outward = (np.bincount(ends, weights, network.agents) for ends in (network.targets, network.sources))
        self._on_own = self._on_self + np.multiply.outer(inward, self._on_in) + np.multiply.outer(outward, self._on_out)
        self._is_present = present[:, None, None]
        self._is_summing = np.append(np.ones(network.agents), present[self._pausing])[:, None, None]

    def _meet_events(self) -> None:
        while self._changes and self._changes[0][0] <= self.tick:
            change = self._changes.popleft()[1]
            self.before_jumps.setdefault(self.tick, self.state.copy())
            self._set_links(change.removed)
            jump = self._deviation.jump(change.shifts)
            below = self.state[..., self.state.shape[2] // 2] if jump.is_of_quotient else 1
            self.state[..., 0] += jump.amounts[:, None] * below

    def _post(self) -> None:
        """Enter the arrivals of the block's packets. Of two that arrive together the later is written last."""
        late, lost = self._channel.send(self.block)
        rows = (late + np.arange(1, self.block + 1)[:, None, None]) * ~lost
        rows *= self._copies.size
        self._arrivals.ravel()[(rows + self._copies).ravel()] = self._sent.ravel()

    def _move_book(self) -> None:
        """Make room for the next block."""
        moved, copies = self.block * self._page, self._copies.size
        self._places[:copies] = self._places.take(self._kept.ravel(), axis=0)
        self._book[: self._past] = self._book[self.block :]
        self._kept = np.where(self._kept - moved < copies, self._copies, self._kept - moved)
        self._arrivals[1 : 1 + self._past] = self._arrivals[1 + self.block :] - moved
        self._arrivals[1 + self._past :] = 0
