"""What depends on the network alone: the map over the ranges that suit it, and the bounds."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.bounds import epsilon_limit, guaranteed_delay, guaranteed_delay_error, scanned_gains
from core.cache import CACHE
from core.deciding import FEWEST_AGENTS_FOR_SPARSE, deciding_spectra
from core.network import Network
from core.progress import Progress, silent, stage
from core.ranges import Ranges, delay_range, guessed_gain_range, scanned_gain_range
from core.stability import critical_delay, principal_roots
from core.stability_map import StabilityMap, map_from_spectra, upper_hull

MOST_AGENTS_AT_ONCE = 16
"""Up to here a survey takes about 0.1 s, and has no coarse stages."""

_DELAYS = 81


@dataclass(frozen=True, eq=False)
class Survey:
    ranges: Ranges
    map: StabilityMap
    epsilon_limit: float | None
    guaranteed_delay: float
    guaranteed_delay_error: float | None
    corners: ComplexArray
    """For each gain of the map, a row with the eigenvalues that can decide the abscissa, padded by repetition."""
    doubt: FloatArray
    """For each gain of the map, the size below which an abscissa has no sign."""
    finished: bool = False
    """Until then the map has fewer columns, and ε̄ has not been looked for."""
    scanned: bool = False
    """Whether ε̄ was looked for beyond the map's own gains, so that None means that there is none."""

    def abscissa_against_gain(self, tau: float) -> FloatArray:
        """The map's row at any delay, without an eigen-solve."""
        largest: FloatArray = principal_roots(self.corners, tau).real.max(axis=1)
        return largest

    def fine_delays(self) -> FloatArray:
        """Enough delays to show the kinks of the abscissa along one of the map's columns."""
        return np.linspace(*self.ranges.tau, 241)

    def critical_curve(self) -> tuple[FloatArray, FloatArray]:
        """τ_c against ε, down to zero at ε̄."""
        gains, delays = self.map.epsilons, self.map.critical_delay
        if self.epsilon_limit is None or not gains[0] < self.epsilon_limit < gains[-1]:
            return gains, delays
        place = np.searchsorted(gains, self.epsilon_limit)
        return np.insert(gains, place, self.epsilon_limit), np.insert(delays, place, 0)

    def fastest_gain(self, tau: float) -> tuple[float, float] | None:
        """The map's best gain at this delay, and its abscissa. None if none of them is known to be stable."""
        row = self.abscissa_against_gain(tau)
        best = row.argmin()
        return (float(self.map.epsilons[best]), float(row[best])) if row[best] < -self.doubt[best] else None

    def unstable_gains(self, tau: float) -> list[tuple[float, float]]:
        """The stretches of the gain's range that diverge at this delay, interpolated between the map's columns."""
        excess, logs = self.abscissa_against_gain(tau) - self.doubt, np.log(self.map.epsilons)
        before = np.flatnonzero(np.diff(excess > 0))
        shares = excess[before] / (excess[before] - excess[before + 1])
        edges = np.exp([logs[0], *(logs[before] + shares * np.diff(logs)[before]), logs[-1]]).tolist()
        return list(pairwise(edges))[int(excess[0] <= 0) :: 2]


def known_survey(network: Network) -> Survey | None:
    """The furthest stage reached so far."""
    found: Survey | None = CACHE.get(("survey", network.key))
    return found


def survey(network: Network, progress: Progress = silent) -> Survey:
    """For a strongly connected network of two agents or more. Each stage doubles the map's columns, and is cached."""
    found = known_survey(network)
    if found and found.finished:
        return found
    small, large = network.agents <= MOST_AGENTS_AT_ONCE, network.agents >= FEWEST_AGENTS_FOR_SPARSE
    if found:
        span = found.ranges.epsilon
    elif large:
        span = guessed_gain_range(network, progress)
    else:
        span = scanned_gain_range(network, scanned_gains(network)[:: 1 if small else 5], stage(progress, 0, 0.15))
    gains, mapped = np.geomspace(*span, 33 if large else 81 if network.agents <= 60 else 49), 0.85 if large else 0.35
    for stride in (1,) if small else (8, 4, 2, 1):
        if found is None or len(gains[::stride]) > len(found.map.epsilons):
            share = stage(progress, 0.15 + mapped / (2 * stride), 0.15 + mapped / stride)
            found = CACHE.put(("survey", network.key), _stage(network, span, gains[::stride], found, share))
    assert found
    limit = epsilon_limit(network, gains if large else scanned_gains(network), stage(progress, 0.14 + mapped, 1))
    if large and found.abscissa_against_gain(0)[0] > found.doubt[0]:
        limit = None  # It lies somewhere below the map.
    return CACHE.put(("survey", network.key), replace(found, epsilon_limit=limit, finished=True, scanned=not large))


def _stage(
    network: Network, span: tuple[float, float], gains: FloatArray, before: Survey | None, progress: Progress
) -> Survey:
    columns = deciding_spectra(network, gains, progress)
    longest = max(critical_delay(column.resolved) or 0.0 for column in columns) or 1 / network.largest_degree
    ranges = before.ranges if before else Ranges(span, delay_range(1.2 * longest))
    hulls = [upper_hull(column.values) for column in columns]
    return Survey(
        ranges,
        map_from_spectra(gains, np.linspace(*ranges.tau, _DELAYS), columns),
        None,
        guaranteed_delay(network),
        guaranteed_delay_error(network) if network.agents < FEWEST_AGENTS_FOR_SPARSE else None,
        np.array([np.resize(hull, max(map(len, hulls))) for hull in hulls]),
        np.array([column.doubt for column in columns]),
    )
