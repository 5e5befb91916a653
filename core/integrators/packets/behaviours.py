"""What can happen to a packet. A new kind is a subclass of `Behaviour`, listed in `channel.BEHAVIOURS`.

Arrays have an axis for the ticks, one for the links and one for the runs. An axis along which nothing varies may have
length 1.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import FloatArray, IntArray
from core.base.cached_property import cached_property
from core.graph.network import Network
from core.integrators.varying_delay import Swing
from core.model.model_settings import Model
from core.model.settings import Settings
from core.model.system import ticks_late
from core.model.timeline import Change, timeline


@dataclass(frozen=True, eq=False)
class Links:
    """The links over which packets travel, with all that decides their fates."""

    network: Network
    settings: Settings
    swing: Swing | None = None
    log_starts: int = 1
    """Into how many equal stretches a replayed log is cut. Each run starts at the stretch of its own number."""

    @property
    def model(self) -> Model:
        return self.settings.model

    @property
    def period(self) -> float:
        """The length of a tick, in seconds."""
        return self.model.sample_period or 0.0

    @cached_property
    def latencies(self) -> FloatArray:
        """The steady latency of each link, in seconds."""
        return self.settings.tau * self.network.factors

    @cached_property
    def replay_length(self) -> float:
        """The seconds after which a replayed log starts again, or 0 if none is replayed."""
        logs = filter(None, self.network.link_probes if self.model.replay else ())
        return max((each.period or len(each.delays) * self.period for each in logs), default=0.0)

    @cached_property
    def changes(self) -> list[tuple[float, Change]]:
        """Each event's change, after the tick at which it takes effect."""
        return [(float(ticks_late(each.time, self.period)), each) for each in timeline(self.network, self.model.events)]


class Fates(NamedTuple):
    """For each packet, its latency in seconds and whether it is lost."""

    latency: FloatArray
    lost: NDArray[np.bool_]


class Draws:
    """Uniform random numbers from [0, 1). Each run has a stream of its own, so it does not depend on other runs."""

    def __init__(self, links: Links, runs: Sequence[int], stream: str) -> None:
        self.runs, self._links = runs, links.network
        self._seeds = [(links.model.seed, run, *stream.encode()) for run in runs]

    def take(self, ticks: int) -> NDArray[np.float32]:
        """Return the next number of each link and run, for so many ticks."""
        numbers = np.empty((len(self._seeds), ticks, self._links.links), np.float32)
        for generator, own in zip(self._generators, numbers, strict=True):
            generator.random(dtype=np.float32, out=own)
        return numbers.transpose(1, 2, 0).take(self._ranks, axis=1)

    @cached_property
    def _generators(self) -> list[np.random.Generator]:
        return [np.random.Generator(np.random.SFC64(seed)) for seed in self._seeds]

    @cached_property
    def _ranks(self) -> IntArray:
        """The place of each link in the stream, which does not depend on the order in which they were listed."""
        return np.lexsort((self._links.targets, self._links.sources)).argsort()


class Behaviour(ABC):
    """One effect on the packets of some runs. `apply` is called for consecutive ticks, so it may keep a state."""

    def __init__(self, links: Links, draws: Draws) -> None:
        self.links, self.draws = links, draws

    @staticmethod
    @abstractmethod
    def acts_on(links: Links) -> bool:
        """Whether the model asks for it."""

    @abstractmethod
    def apply(self, ticks: IntArray, fates: Fates) -> Fates:
        """Return the fates of the packets that are sent at these ticks, after this effect."""

    def longest(self, latencies: FloatArray) -> FloatArray:
        """Return a bound on each link's latency after this effect, given one before it."""
        return latencies


class Swinging(Behaviour):
    """The swing multiplies each packet's latency by its value at the time of sending."""

    @staticmethod
    def acts_on(links: Links) -> bool:
        return links.swing is not None

    def apply(self, ticks: IntArray, fates: Fates) -> Fates:
        assert self.links.swing
        multipliers = self.links.swing.at(ticks.astype(float) * self.links.period)
        return fates._replace(latency=fates.latency * multipliers[:, None, None])

    def longest(self, latencies: FloatArray) -> FloatArray:
        assert self.links.swing
        return latencies * self.links.swing.extremes[1]


class Jitter(Behaviour):
    """Each packet takes longer by a uniform draw."""

    @staticmethod
    def acts_on(links: Links) -> bool:
        return links.model.jitter > 0

    def apply(self, ticks: IntArray, fates: Fates) -> Fates:
        latency = np.multiply(self.draws.take(len(ticks)), self.links.model.jitter, dtype=float)
        latency += fates.latency
        return fates._replace(latency=latency)

    def longest(self, latencies: FloatArray) -> FloatArray:
        return latencies + self.links.model.jitter


class Loss(Behaviour):
    """Each packet is lost with the same probability, whatever happened to the others."""

    @staticmethod
    def acts_on(links: Links) -> bool:
        return links.model.loss > 0 and links.model.burst == 1

    def apply(self, ticks: IntArray, fates: Fates) -> Fates:
        return fates._replace(lost=fates.lost | (self.draws.take(len(ticks)) < self.links.model.loss))


class Bursts(Behaviour):
    """Each link is a Markov chain with a good state and one that loses packets (Gilbert, 1960).

    With the loss P and the mean burst N, a burst ends with probability 1/N and begins with P/(N·(1 − P)).
    """

    _in_burst: NDArray[np.bool_] | None = None

    @staticmethod
    def acts_on(links: Links) -> bool:
        return links.model.loss > 0 and links.model.burst > 1

    def apply(self, ticks: IntArray, fates: Fates) -> Fates:
        loss, ends = self.links.model.loss, 1 / self.links.model.burst
        lost = self.draws.take(1)[0] < loss if self._in_burst is None else self._in_burst
        numbers = self.draws.take(len(ticks))
        goes_on, states = numbers >= ends, numbers < ends * loss / (1 - loss)
        for stays, state in zip(goes_on, states, strict=True):
            state ^= lost & (stays ^ state)
            lost = state
        self._in_burst = lost
        return fates._replace(lost=fates.lost | states)


class Silence(Behaviour):
    """Every packet is lost that is sent on a link while events keep it silent."""

    @staticmethod
    def acts_on(links: Links) -> bool:
        return any(len(change.silent) for _, change in links.changes)

    def apply(self, ticks: IntArray, fates: Fates) -> Fates:
        changes, silent = self.links.changes, np.zeros((len(ticks), self.links.network.links, 1), bool)
        in_force = np.searchsorted([tick for tick, _ in changes], ticks, side="right") - 1
        for index in np.unique(in_force[in_force >= 0]):
            silent[np.ix_(in_force == index, changes[index][1].silent)] = True
        return fates._replace(lost=fates.lost | silent)
