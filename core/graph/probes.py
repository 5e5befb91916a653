"""What a probe log measured on one link: when each probe was sent, and how long it took."""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import FloatArray, frozen
from core.base.errors import InputError
from core.base.limits import LARGEST


@dataclass(frozen=True, eq=False)
class Probes:
    """The rows of one link in a probe log.

    Attributes
    ----------
    delays : ndarray
        The delay of each probe in seconds, in the order of sending. It is NaN for a lost probe.
    latency : float
        The delay that the link was given for these rows, such as their mean. If the link's delay changes, as it does
        with τ, a replay scales every row in proportion.
    times : ndarray or None
        When each probe was sent, in seconds from the log's earliest row. None if the log has no times.
    period : float
        The time after which a replay of the log starts again. It is 0 without times.
    """

    delays: FloatArray
    latency: float
    times: FloatArray | None = None
    period: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "delays", frozen(np.array(self.delays, float)))
        numbers = np.append(self.answered, [self.latency, self.period])
        if not self.answered.size or not ((numbers >= 0) & (numbers <= LARGEST)).all():
            raise InputError("A link's probes need at least one delay, and each must be a time of 0 or more.")
        if self.times is not None:
            object.__setattr__(self, "times", times := frozen(np.array(self.times, float)))
            if times.shape != self.delays.shape or not (np.diff(times, prepend=0) >= 0).all():
                raise InputError("A link's probes need one time each, from 0 on and in ascending order.")
            if times[-1] >= self.period:
                raise InputError("A link's probes must all be sent within the period of their log.")

    @property
    def answered(self) -> FloatArray:
        """The delays of the probes that arrived."""
        delays: FloatArray = self.delays[~np.isnan(self.delays)]
        return delays

    @property
    def loss(self) -> float:
        """The share of the probes that were lost."""
        return 1 - len(self.answered) / len(self.delays)

    @property
    def jitter(self) -> float:
        """The spread of the delays, from the 5th to the 95th percentile."""
        return float(np.ptp(np.quantile(self.answered, [0.05, 0.95])))

    def content(self) -> bytes:
        """Return bytes that differ between any two different records, for a digest."""
        times = () if self.times is None else self.times
        return np.concatenate([[len(self.delays), self.latency, self.period], self.delays, times]).tobytes()
