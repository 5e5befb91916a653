"""The overview of a network: its map over the default ranges, and its bounds.

None of these depends on the present ε or τ, so they are computed once and kept while the sliders move.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.analysis.default_ranges import Ranges
from core.analysis.maps.result import StabilityMap
from core.base.arrays import ComplexArray, FloatArray, frozen
from core.model.settings import Settings
from core.solvers.lambert_roots import principal_roots
from core.solvers.parameter_sweep import Sweep


@dataclass(frozen=True, eq=False)
class MapOverview:
    """The page's map at one stage of refinement, with its ranges and bounds."""

    ranges: Ranges
    map: StabilityMap
    sign_tolerance: FloatArray
    """For each gain of the map, the size below which an abscissa counts as zero."""
    gain: str = "epsilon"
    """The setting on the horizontal axis. `ranges.epsilon` and `map.epsilons` hold its values."""
    corners: ComplexArray | None = None
    """Under the paper's model: for each gain, the eigenvalues that can decide the abscissa, padded by repetition."""
    epsilon_limit: float | None = None
    guaranteed_delay: float | None = None
    guaranteed_delay_error: float | None = None
    finished: bool = False
    """Whether this is the last stage. Before it the map is coarser, and ε̄ has not been looked for."""
    scanned: bool = False
    """Whether ε̄ was looked for beyond the map's own gains, so that None means that there is none."""

    @property
    def is_log(self) -> bool:
        """Whether the horizontal axis has a log scale. That of a gain which is 0 or negative is linear."""
        return self.ranges.epsilon[0] > 0

    def __contains__(self, settings: Settings) -> bool:
        low, high = self.ranges.epsilon
        return low <= settings.value_of(self.gain) <= high and settings.tau <= self.ranges.tau[1]

    def abscissa_against_gain(self, tau: float) -> FloatArray:
        """The map's row at any delay, without an eigen-solve: exact from the corners, or else interpolated."""
        if self.corners is None:
            return np.array([np.interp(tau, self.map.taus, column, right=np.nan) for column in self.map.abscissa.T])
        return _row_from_corners(self, tau)

    def row(self, tau: float) -> Sweep:
        """The abscissa along the gain, at any delay."""
        return Sweep(
            self.map.epsilons, self.abscissa_against_gain(tau), self.sign_tolerance, self.is_log, self.corners is None
        )

    def column(self, gain: float) -> Sweep:
        """The abscissa along the delay at any gain, interpolated between the map's columns."""
        places = np.append(self.map.epsilons, gain)
        places = np.log(places) if self.is_log else places
        column = [np.interp(places[-1], places[:-1], row, np.nan, np.nan) for row in self.map.abscissa]
        return Sweep(
            self.map.taus, np.array(column), float(self.sign_tolerance.max()), logarithmic=False, interpolated=True
        )

    def critical_curve(self) -> tuple[FloatArray, FloatArray]:
        """τ_c against the gain, down to zero at ε̄. It is infinite where no root crosses the axis within the map."""
        gains, delays = self.map.epsilons, self.map.critical_delay
        delays = np.where(np.isnan(delays) & (self.map.stable_up_to >= self.ranges.tau[1]), np.inf, delays)
        if self.epsilon_limit is None or not gains[0] < self.epsilon_limit < gains[-1]:
            return gains, delays
        place = np.searchsorted(gains, self.epsilon_limit)
        return np.insert(gains, place, self.epsilon_limit), np.insert(delays, place, 0)

    def fastest_gain(self, tau: float) -> tuple[float, float] | None:
        """The map's best gain at this delay, and its abscissa. None if none of them is known to be stable."""
        row = np.nan_to_num(self.abscissa_against_gain(tau), nan=np.inf)
        row[self.map.undecided[np.abs(self.map.taus - tau).argmin()]] = np.inf
        if self.map.disagrees:
            return None
        best = row.argmin()
        return (float(self.map.epsilons[best]), float(row[best])) if row[best] < -self.sign_tolerance[best] else None


@lru_cache(maxsize=16)
def _row_from_corners(overview: MapOverview, tau: float) -> FloatArray:
    """One frame asks for the same row several times, and every frame for that of τ = 0."""
    assert overview.corners is not None
    largest: FloatArray = principal_roots(overview.corners, tau).real.max(axis=1)
    return frozen(largest)
