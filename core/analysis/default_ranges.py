"""The default ranges of gains and delays: those of the page's sliders, and of a map whose axes are not given."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.analysis.bounds import epsilon_limit, scanned_gains
from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.base.limits import LARGEST, SMALLEST
from core.base.progress import Progress, silent, stage
from core.base.rounding import COARSE, round_down, round_up, significant
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.protocols.protocol import Protocol
from core.model.settings import Settings
from core.model.system import SURPLUS
from core.runtime.resumable import ResumableJob
from core.solvers.eigen.select import FEWEST_AGENTS_FOR_SPARSE, deciding_spectra
from core.solvers.select import solver_for

MOST_AGENTS_AT_ONCE = 16
"""Up to this size the page's map for one delay takes about 0.1 s, so it is computed at once."""

_LARGEST_SCANNED = 600  # Rows of M.


@dataclass(frozen=True)
class Ranges:
    """The lowest and highest gain and delay to show.

    Gains are best viewed on a log scale, since the slowest mode goes as ε for small gains and as 1/ε for large ones.
    """

    epsilon: tuple[float, float]
    tau: tuple[float, float]


def rough_ranges(settings: Settings, limit: float | None = None) -> Ranges:
    """Ranges around the present setting and its critical delay, for a network that has no map."""
    return Ranges(_gain_range([settings.epsilon], None), delay_range(2 * (limit or settings.tau or 0.2)))


def own_gain_range(protocol: Protocol, name: str) -> tuple[float, float]:
    """The range of one of a protocol's own gains. It is around the default, and moves in steps to hold the value.

    It spans two decades, or lies around 0 if the default or the value is not positive.
    """
    default, value = protocol.defaults[name], protocol.gains[name]
    if min(default, value) > 0:
        return decades_around(default, value)
    reach = round_up(2 * abs(default) or 1.0, COARSE)
    reach = within_limits(reach * 10.0 ** math.ceil(math.log10(max(abs(value) / reach, 1))))
    return -reach, reach


def decades_around(default: float, value: float) -> tuple[float, float]:
    """Two decades around a positive default, or the next two that hold the value."""
    middle = default * 100.0 ** round(math.log(value / default, 100) * (1 - 1e-9))
    return significant(within_limits(middle / 10), 12), significant(within_limits(middle * 10), 12)


def fitting_gain(network: Network, protocol: Protocol, progress: Progress = silent) -> float:
    """A round ε for any protocol: its own default, or else the fastest without delay among seven decades or more.

    If no gain is fastest, as when more is always faster, it is the stable one nearest to 1.
    """
    size, degree = network.agents * len(protocol.layers), network.largest_degree or 1.0
    if protocol.default_epsilon or size > _LARGEST_SCANNED:
        return protocol.default_epsilon or typical_gain(network)
    low, high = round(math.log10(min(degree, 1))) - 4, round(math.log10(max(degree, 1))) + 3
    gains = np.logspace(low, high, min(high - low, 20) * (4 if size <= 64 else 1) + 1).clip(SMALLEST, LARGEST).tolist()
    job, model = (
        ResumableJob(("gain", network.key, protocol), progress, len(gains)),
        Model(protocol.text, gains=protocol.gains),
    )
    abscissas = np.array([job.step(gain, partial(_undelayed_abscissa, network, gain, model)) for gain in gains])
    fastest = np.flatnonzero(abscissas <= abscissas.min() * (1 - 1e-6))
    if abscissas.min() < 0 and fastest[0] > 0 and fastest[-1] < len(gains) - 1:
        return significant(gains[fastest[0]], 1)
    stable = [gain for gain, abscissa in zip(gains, abscissas, strict=True) if abscissa < 0]
    return significant(min(stable or [1.0], key=lambda gain: abs(math.log(gain))), 1)


def _undelayed_abscissa(network: Network, gain: float, model: Model) -> float:
    try:
        found = solver_for(network, gain, model).whole_spectrum()
    except InputError:
        return math.inf
    return float(found.values.real.max(initial=-found.norm) + found.sign_tolerance)


def gain_range(network: Network, progress: Progress, protocol: Protocol = SURPLUS) -> tuple[float, float]:
    """The range of gains around the fastest one, for a network whose agents can agree."""
    if not protocol.is_papers:
        return _gain_range([fitting_gain(network, protocol, progress)], None)
    if network.agents >= FEWEST_AGENTS_FOR_SPARSE:
        return _guessed_gain_range(network, progress)
    step = 1 if network.agents <= MOST_AGENTS_AT_ONCE else 5
    return _scanned_gain_range(network, scanned_gains(network)[::step], progress)


def _scanned_gain_range(network: Network, gains: FloatArray, progress: Progress) -> tuple[float, float]:
    upper_bounds = np.array(
        [found.values[0].real + found.sign_tolerance for found in deciding_spectra(network, gains, progress)]
    )
    stable = [float(gains[index]) for index in np.argsort(upper_bounds) if upper_bounds[index] < 0]
    return _gain_range(stable or [network.largest_degree / 2], epsilon_limit(network, gains))


def _guessed_gain_range(network: Network, progress: Progress) -> tuple[float, float]:
    """For a network too large to scan: a range around the first stable gain, going down a decade at a time."""
    gain = typical_gain(network) / 2
    for _ in range(10):
        (found,) = deciding_spectra(network, np.array([gain]), stage(progress, 0, 0.6))
        if found.values[0].real < found.sign_tolerance:
            break
        gain = within_limits(gain / 10)
    return _gain_range([gain], None)


def typical_gain(network: Network) -> float:
    """A round gain near half of the mean in-degree, which suits most networks."""
    return round_down(within_limits(float(network.in_degrees.mean()) / 2), COARSE)


def _gain_range(stable: list[float], limit: float | None) -> tuple[float, float]:
    """Around the fastest gain, up to a little past ε̄, and on to where stability returns if it soon does."""
    low, high = stable[0] / 12, stable[0] * 12
    if limit is not None and limit < 500 * stable[0]:
        again = min((gain for gain in stable if limit < gain < 100 * limit), default=0.0)
        low, high = min(low, limit / 5), max(2 * limit if limit > stable[0] else high, 4 * again)
    return round_down(within_limits(min(low, LARGEST / 100)), COARSE), round_up(
        within_limits(max(high, 100 * SMALLEST)), COARSE
    )


def delay_range(longest: float) -> tuple[float, float]:
    """The range from 0 to a round delay of at least `longest`."""
    return 0.0, round_up(within_limits(longest))


def within_limits(value: float) -> float:
    """The nearest value that a setting may have."""
    return min(max(value, SMALLEST), LARGEST)
