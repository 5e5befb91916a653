"""Where stability ends along τ, from the abscissa alone. Under sampling the abscissa is constant on plateaus of τ."""

from collections.abc import Callable

from scipy.optimize import brentq

from core.errors import InputError
from core.limits import MAX_TICKS
from core.roots.crossing import Crossing
from core.sampling import ticks_late
from core.system import System

Excess = Callable[[float], float]
"""At a delay, a number that is above 0 if the system is unstable."""

_GROWTH = 1.2
_MOST_TRIED = 40


def edge_between(system: System, excess: Excess, stable: float, unstable: float, tolerance: float) -> float:
    if not system.period:
        return float(brentq(excess, stable, unstable, xtol=1e-300, rtol=tolerance))
    stable = plateau_end(system, stable)
    while plateau_end(system, following := _next_plateau(system, stable)) < unstable:
        # Among a few plateaus each is tried in turn, since stable and unstable ones can alternate.
        few = unstable - stable < 4 * (plateau_end(system, following) - stable)
        trial = following if few else (following + unstable) / 2
        if excess(trial) > 0:
            unstable = trial
        else:
            stable = plateau_end(system, trial)
    return stable


def scanned_crossing(system: System, excess: Callable[[float, float], float]) -> Crossing:
    """For a sampled system that is stable at τ = 0. `excess` is also told the share of the scan that is done."""
    unit = 1 / (system.norm * system.factors[-1])
    limit = min(
        (100 if system.size <= 64 else 30) * unit, (MAX_TICKS * system.period - system.lag) / system.factors[-1]
    )
    stable = plateau_end(system, 0.0)
    while stable < limit * (1 - 1e-6):
        trial = max(min(_GROWTH * stable + 0.1 * unit, limit), _next_plateau(system, stable))
        try:
            if excess(trial, (stable / limit) ** 0.3) > 0:
                edge = edge_between(system, lambda tau: excess(tau, 0.9), stable, trial, 0)
                return Crossing(_earliest(system, lambda tau: excess(tau, 0.95), edge))
        except InputError:
            break
        stable = plateau_end(system, trial)
    return Crossing(searched=stable)


def _earliest(system: System, excess: Excess, edge: float) -> float:
    """A scan can step over a single unstable plateau. If there are few below the edge that it found, try them all."""
    ends = [plateau_end(system, 0.0)]
    while ends[-1] < edge:
        if len(ends) > _MOST_TRIED:
            return edge
        ends.append(plateau_end(system, _next_plateau(system, ends[-1])))
    return next((end for end in ends[:-1] if excess(_next_plateau(system, end)) > 0), edge)


def plateau_end(system: System, tau: float) -> float:
    """The longest τ at which every term is as many ticks late as at this one."""
    return max(_delay_at(system, tau, 0), 0.0)


def _next_plateau(system: System, tau: float) -> float:
    return _delay_at(system, tau, 1e-7)


def _delay_at(system: System, tau: float, beyond: float) -> float:
    factors = system.factors[system.factors > 0]
    ticks = ticks_late(tau * factors + system.lag, system.period)
    return float((((ticks + beyond) * system.period - system.lag) / factors).min())
