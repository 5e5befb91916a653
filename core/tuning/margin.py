"""The delay margin: the share by which every delay, the lag included, can grow before the system loses stability."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from core.analysis import Analysis
from core.errors import InputError
from core.progress import Progress
from core.sampling import ticks_late
from core.settings import checked_not_negative, grown
from core.sweeps import excess_at
from core.system import System
from core.tuning.steps import Steps

_LARGEST = 100.0
_SEARCHED = 9.0  # With several delays: up to ten times as long.


@dataclass(frozen=True)
class Margin:
    share: float
    is_bound: bool = False
    """Whether it is only where the search ended, so that the margin is at least this."""


def checked_margin(value: Any) -> float:
    margin = checked_not_negative(value, "The delay margin")
    if margin > _LARGEST:
        raise InputError(f"The delay margin is a share, 0.3 for 30%, and at most {_LARGEST:g}, not {margin:g}.")
    return margin


def tick_shares(system: System, tau: float, largest: float, most: int) -> list[float]:
    """Under sampling, stability can come and go with each tick. These are the growths that add one, up to `largest`."""
    delays = tau * system.factors + system.lag
    if not system.period or not (delays := delays[delays > 0]).size:
        return []
    ticks = ticks_late(delays, system.period)[:, None] + np.arange(most) + 1e-6
    shares = np.unique(np.round(ticks * system.period / delays[:, None] - 1, 12))
    first: list[float] = shares[shares < largest][:most].tolist()
    return first


def delay_margin(analysis: Analysis, required: float, progress: Progress) -> Margin:
    """For a stable system. A search goes at least as far as `required`, and tries that share itself."""
    system, settings = analysis.response.system, analysis.settings
    if not (present := settings.tau * float(system.factors[-1]) + system.lag):
        return Margin(math.inf)
    if analysis.has_one_delay:
        without_lag = replace(analysis, settings=settings.with_value("lag", 0)).response
        if system.factors[0]:
            return Margin((without_lag.crossing(settings.tau).delay or 0) * float(system.factors[0]) / present - 1)
    steps = Steps(("margin", analysis.network.key, settings), progress)
    ticks = tick_shares(system, settings.tau, max(_SEARCHED, required), 40)
    shares = np.union1d(np.geomspace(1, 1 + max(_SEARCHED, required), 25)[1:] - 1, [required, *ticks]).tolist()
    steps.expected = len(shares) + 12

    def excess(share: float) -> float:
        return steps(share, partial(excess_at, analysis.network, grown(settings, share)))

    stable = 0.0
    for share in shares:
        if math.isnan(excess(share)):
            break
        if excess(share) > 0:
            # Bisection, since under sampling the abscissa jumps.
            while share - stable > 1e-5 * (1 + share):
                middle = (stable + share) / 2
                stable, share = (middle, share) if excess(middle) <= 0 else (stable, middle)
            return Margin(stable)
        stable = share
    return Margin(stable, is_bound=True)
