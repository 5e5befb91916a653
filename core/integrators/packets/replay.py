"""The behaviour that follows a probe log: its rows decide each packet's latency, and whether it is lost."""

import numpy as np

from core.base.arrays import FloatArray, IntArray
from core.base.cached_property import cached_property
from core.graph.probes import Probes
from core.integrators.packets.behaviours import Behaviour, Fates, Links
from core.model.system import TICK_SLACK


class Replay(Behaviour):
    """A row holds from its time until the link's next row, and the log repeats. Without times, a row lasts one tick.

    With `resample`, each link of each run starts at a random moment of the log. That keeps the link's own loss, bursts
    and spread of latency. A link that the log lacks keeps its steady latency.
    """

    @staticmethod
    def acts_on(links: Links) -> bool:
        return links.model.replay or links.model.resample

    def apply(self, ticks: IntArray, fates: Fates) -> Fates:
        delays = np.empty((len(ticks), *self._starts.shape))
        for link, probes in enumerate(self.links.network.link_probes):
            if probes:
                delays[:, link] = self._scaled(link, probes)[self._rows(probes, ticks[:, None], self._starts[link])]
            else:
                delays[:, link] = self.links.latencies[link]
        return Fates(np.fmax(delays, 0), fates.lost | np.isnan(delays))

    def longest(self, latencies: FloatArray) -> FloatArray:
        pairs = enumerate(self.links.network.link_probes)
        return np.array(
            [np.nanmax(self._scaled(link, probes)) if probes else latencies[link] for link, probes in pairs]
        )

    @cached_property
    def _starts(self) -> FloatArray:
        """For each link and run, the share of the log that lies before tick 0."""
        if self.links.model.resample:
            return np.asarray(self.draws.take(1)[0], float)
        stretches = self.links.log_starts
        shares = np.array(self.draws.runs) / stretches if stretches > 1 else np.zeros(1)
        return np.tile(shares, (self.links.network.links, 1))

    def _scaled(self, link: int, probes: Probes) -> FloatArray:
        """The link's rows, in proportion to its present latency. Rows that are all 0 cannot be scaled, and take it."""
        latency = float(self.links.latencies[link])
        return probes.delays * (latency / probes.latency) if probes.latency else probes.delays + latency

    def _rows(self, probes: Probes, ticks: IntArray, starts: FloatArray) -> IntArray:
        if probes.times is None:
            rows: IntArray = (ticks + (starts * len(probes.delays)).astype(int)) % len(probes.delays)
            return rows
        moments = ((ticks + TICK_SLACK) * self.links.period + starts * probes.period) % probes.period
        return np.maximum(np.searchsorted(probes.times, moments, side="right") - 1, 0)
