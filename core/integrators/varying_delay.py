"""The shapes of a swing, which multiplies every delay by the same function of time."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.base.arrays import FloatArray


class Swing(Protocol):
    """A periodic multiplier of every delay."""

    @property
    def period(self) -> float: ...

    @property
    def extremes(self) -> tuple[float, float]:
        """The lowest and the highest value of the multiplier."""

    def at(self, times: FloatArray, near: float | None = None) -> FloatArray:
        """Return the multiplier. For a time at a jump, `near` picks the side on which that time lies."""

    def next_corner(self, time: float) -> float:
        """Return the first later time at which a smooth piece of the solution should end."""


@dataclass(frozen=True)
class Sine:
    """The multiplier 1 + amplitude · sin(2πt / period)."""

    amplitude: float
    period: float

    @property
    def extremes(self) -> tuple[float, float]:
        return 1 - self.amplitude, 1 + self.amplitude

    def at(self, times: FloatArray, near: float | None = None) -> FloatArray:
        return 1 + self.amplitude * np.sin(2 * np.pi / self.period * times)

    def next_corner(self, time: float) -> float:
        return time + self.period / 2


@dataclass(frozen=True)
class Sawtooth:
    """A multiplier that rises from 0 to 1 in the time `rise`, stays at 1 for the time `hold`, and drops to 0."""

    rise: float
    hold: float
    extremes = 0.0, 1.0

    @property
    def period(self) -> float:
        return self.rise + self.hold

    def at(self, times: FloatArray, near: float | None = None) -> FloatArray:
        starts = np.floor((times if near is None else near) / self.period + 1e-12) * self.period
        return np.clip((times - starts) / self.rise, 0, 1)

    def next_corner(self, time: float) -> float:
        start = time // self.period * self.period
        corners = start + np.array([self.rise, self.period, self.period + self.rise])
        return float(corners[np.searchsorted(corners, time * (1 + 1e-12), side="right")])


def multiplier(swing: Swing | None, times: FloatArray, near: float | None = None) -> FloatArray:
    """Return what every delay is multiplied by at these times, which is 1 without a swing."""
    return swing.at(times, near) if swing else np.ones(len(times))
