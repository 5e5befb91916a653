"""The behaviours of one model together: for each packet, whether it arrives and after how many ticks it can be used."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import IntArray
from core.base.errors import InputError
from core.base.limits import MAX_LOG_ROWS, MAX_PACKETS_IN_FLIGHT, MAX_TICKS
from core.base.notes import Caution
from core.base.wording import capitalized, listing, seconds
from core.graph.network import Network
from core.integrators.packets.behaviours import Behaviour, Bursts, Draws, Fates, Jitter, Links, Loss, Silence, Swinging
from core.integrators.packets.replay import Replay
from core.model.model_settings import Model
from core.model.system import TICK_SLACK, ticks_late
from core.model.timeline import check_events

BEHAVIOURS: tuple[type[Behaviour], ...] = Replay, Swinging, Jitter, Loss, Bursts, Silence
"""They act in this order."""


def check_packets(model: Model, needed_by: Sequence[str]) -> None:
    """Refuse a model without packets, if anything is named that needs them."""
    if needed_by and not model.sends_packets:
        lacks = ["a sample period (--sample-period)"] * (not model.sample_period)
        lacks += ["the delay model messages (--delay-model messages)"] * model.delays_own_state
        subject = capitalized(listing([name.replace("_", " ") for name in needed_by]))
        raise InputError(f"{subject} can only be simulated with packets. Give {listing(lacks)}.")


def check_links(network: Network, model: Model) -> None:
    """Refuse a model that asks for what its network or its controllers lack."""
    check_events(network, model.events)
    check_packets(model, model.packet_features)
    if (model.replay or model.resample) and not network.probes:
        cautions = "".join(f" {note}" for note in network.notes if isinstance(note, Caution))
        raise InputError(
            "A replay needs a network that was read from a probe log: a link list with delays and without weights, "
            f"which has several rows for a link and at most {MAX_LOG_ROWS:,} rows in all.{cautions}"
        )


class Channel:
    """The fates of the packets of these runs, from tick 0 on. The seed and a run's number fix its draws."""

    def __init__(self, links: Links, runs: Sequence[int]) -> None:
        self._links, self._tick = links, 0
        self._behaviours = [
            kind(links, Draws(links, runs, kind.__name__)) for kind in BEHAVIOURS if kind.acts_on(links)
        ]
        latencies = links.latencies
        for behaviour in self._behaviours:
            latencies = behaviour.longest(latencies)
        longest = float(latencies.max(initial=0)) + links.model.lag
        most = min(MAX_TICKS, MAX_PACKETS_IN_FLIGHT // max(links.network.links, 1))
        if (ticks := ticks_late(longest, links.period)) > most:
            raise InputError(
                f"The slowest packet takes {seconds(longest)}, or {ticks:,.0f} ticks. For this network the limit is "
                f"{most:,} ticks. Sample more slowly, or count such packets as lost."
            )
        self.slowest = int(ticks)
        """No packet takes more ticks than this."""

    def send(self, count: int) -> tuple[IntArray, NDArray[np.bool_]]:
        """Return the ticks that each packet of the next `count` ticks takes, with the lag, and whether it is lost."""
        ticks, period = np.arange(self._tick, self._tick + count), self._links.period
        fates = Fates(self._links.latencies[None, :, None], np.zeros((1, 1, 1), bool))
        for behaviour in self._behaviours:
            fates = behaviour.apply(ticks, fates)
        self._tick += count
        late = fates.latency * (1 / period)
        late += self._links.model.lag / period - TICK_SLACK
        return np.ceil(late, out=late).astype(np.intp), fates.lost
