"""What depends on the network alone: the ranges of ε and τ worth looking at, the map over them, and the bounds."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.analysis import has_consensus_modes
from core.arrays import ComplexArray, FloatArray
from core.bounds import epsilon_limit, guaranteed_delay, scanned_gains
from core.cache import CACHE
from core.limits import LARGEST, SMALLEST
from core.network import Network
from core.progress import Progress, silent, stage
from core.rounding import COARSE, round_down, round_up, significant
from core.settings import Settings
from core.spectrum import spectra, spectrum
from core.stability import critical_delay, principal_roots
from core.stability_map import StabilityMap, stability_map, upper_hull
from core.system import system_matrix

_DELAYS = 81
_MOST_AGENTS_TO_TUNE = 200


@dataclass(frozen=True)
class Ranges:
    """Gains are best viewed on a log scale, since the slowest mode goes as ε for small gains and 1/ε for large."""

    epsilon: tuple[float, float]
    tau: tuple[float, float]

    def __contains__(self, settings: Settings) -> bool:
        return self.epsilon[0] <= settings.epsilon <= self.epsilon[1] and settings.tau <= self.tau[1]


@dataclass(frozen=True, eq=False)
class Survey:
    ranges: Ranges
    map: StabilityMap
    epsilon_limit: float | None
    guaranteed_delay: float
    corners: ComplexArray
    """For each gain of the map, a row with the eigenvalues that can decide the abscissa, padded by repetition."""
    doubt: FloatArray
    """For each gain of the map, the size below which an abscissa has no sign."""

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
    found: Survey | None = CACHE.get(("survey", network.key))
    return found


def survey(network: Network, progress: Progress = silent) -> Survey:
    """For a strongly connected network of two agents or more. About 200 eigen-solves."""
    if found := known_survey(network):
        return found
    stable = _stable_gains(network, stage(progress, 0, 0.7)) or [network.largest_degree / 2]
    limit = epsilon_limit(network)
    gain_range = _gain_range(stable, limit)
    gains = np.geomspace(*gain_range, 81 if network.agents <= 60 else 49)
    columns = spectra(network, gains, stage(progress, 0.7, 1))
    longest = max(critical_delay(column.resolved) or 0.0 for column in columns) or 1 / network.largest_degree
    ranges = Ranges(gain_range, _delay_range(1.2 * longest))
    hulls = [upper_hull(column.values) for column in columns]
    result = Survey(
        ranges,
        stability_map(network, gains, np.linspace(*ranges.tau, _DELAYS)),
        limit,
        guaranteed_delay(network),
        np.array([np.resize(hull, max(map(len, hulls))) for hull in hulls]),
        np.array([column.doubt for column in columns]),
    )
    return CACHE.put(("survey", network.key), result)


def rough_ranges(network: Network, settings: Settings) -> Ranges:
    """Ranges around the present setting, for a network that has no survey."""
    limit = critical_delay(spectrum(network, settings.epsilon).resolved) if network.links else None
    return Ranges(_gain_range([settings.epsilon], None), _delay_range(2 * (limit or settings.tau or 0.2)))


def good_settings(network: Network) -> Settings:
    """A round, fairly fast gain and half the delay that it tolerates. A large network gets a guess, without solves."""
    if not network.links:
        return Settings(1.0, 0.1)

    def abscissa(gain: float) -> float:
        values = spectrum(network, gain)
        return float(values.values[0].real) if abs(values.values[0].real) > values.doubt else 0.0

    gain = round_down(_allowed(float(network.in_degrees.mean()) / 2), COARSE)
    if network.agents > _MOST_AGENTS_TO_TUNE:
        # No eigenvalue exceeds the norm, so this delay leaves the fastest modes stable.
        return Settings(gain, significant(_allowed(1 / system_matrix(network, gain).norm()), 2))
    if has_consensus_modes(network):
        for _ in range(40):
            lower, higher = round_down(_allowed(gain * 0.9), COARSE), round_up(_allowed(gain * 1.1), COARSE)
            if abscissa(gain) > 0 or abscissa(lower) < 1.1 * abscissa(gain):
                gain = lower
            elif abscissa(higher) < 1.1 * abscissa(gain):
                gain = higher
            else:
                break
    limit = critical_delay(spectrum(network, gain).resolved) or 0.2 / network.largest_degree
    return Settings(gain, significant(_allowed(limit / 2), 2))


def _stable_gains(network: Network, progress: Progress) -> list[float]:
    """The scanned gains that are clearly stable without delay, fastest first."""
    gains = scanned_gains(network)
    clearly = np.array([values.values[0].real + values.doubt for values in spectra(network, gains, progress)])
    return [float(gains[index]) for index in np.argsort(clearly) if clearly[index] < 0]


def _gain_range(stable: list[float], limit: float | None) -> tuple[float, float]:
    """Around the fastest gain, up to a little past ε̄, and on to where stability returns if it soon does."""
    low, high = stable[0] / 12, stable[0] * 12
    if limit is not None and limit < 500 * stable[0]:
        again = min((gain for gain in stable if limit < gain < 100 * limit), default=0.0)
        low, high = min(low, limit / 5), max(2 * limit if limit > stable[0] else high, 4 * again)
    return round_down(_allowed(min(low, LARGEST / 100)), COARSE), round_up(_allowed(max(high, 100 * SMALLEST)), COARSE)


def _delay_range(longest: float) -> tuple[float, float]:
    return 0.0, round_up(_allowed(longest))


def _allowed(value: float) -> float:
    return min(max(value, SMALLEST), LARGEST)
