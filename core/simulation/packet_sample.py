"""A sample of the packets of one run, few enough to be watched."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.integrators.packets.behaviours import Links
from core.integrators.packets.channel import Channel

_MOST_LINKS = 150
_MOST_PACKETS = 3_000_000


class PacketSample(NamedTuple):
    """Each array has a row for each packet that is shown, and a column for each link of the whole network."""

    sent: FloatArray
    """When it was sent, in seconds."""
    lost: NDArray[np.bool_]


def packet_sample(analysis: Analysis, horizon: float, most: int) -> PacketSample | None:
    """Return about `most` evenly spaced packets of each link, with the fates that they have in the plotted run.

    There is no sample without packets, or if there are too many links or ticks.
    """
    links = Links(analysis.first_network, analysis.settings, analysis.swing)
    count = links.network.links
    if not analysis.model.sends_packets or not 0 < count <= min(_MOST_LINKS, _MOST_PACKETS * links.period / horizon):
        return None
    ticks = int(horizon / links.period) + 1
    stride = max(ticks // most, 1)
    # Each link starts at another tick, or all dots would move in step.
    shown = np.arange(0, ticks, stride)[:, None] + (0.618 * np.arange(count) % 1 * stride).astype(int)
    lost = np.broadcast_to(Channel(links, [0]).send(ticks + stride)[1][..., 0], (ticks + stride, count))
    return PacketSample(shown * links.period, np.take_along_axis(lost, shown, axis=0))
