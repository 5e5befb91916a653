"""Parameter sweeps: the abscissa along one setting, such as ε or τ, with the other settings held.

The values at which stability changes are placed by Brent's method (Algorithms for Minimization without Derivatives,
1973).
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.base.progress import Progress, silent
from core.graph.network import Network
from core.model.settings import Settings
from core.runtime.cache import CACHE
from core.runtime.resumable import ResumableJob
from core.solvers.critical_delay.tick_scan import boundary_between
from core.solvers.select import solver_for

COUPLINGS = 0.1, 100.0
EDGE_TOLERANCE = 1e-3

_CLOSER_LOOKS = 3


@dataclass(frozen=True, eq=False)
class Sweep:
    """The abscissa at a list of values of one setting."""

    values: FloatArray
    """The values, ascending. A computed sweep includes those at which stability changes."""
    abscissa: FloatArray
    """The abscissa at each value, or NaN where the solver's limits allow no answer."""
    sign_tolerance: FloatArray | float
    """The size below which an abscissa counts as zero."""
    logarithmic: bool
    interpolated: bool = False

    def through(self, value: float, abscissa: float, tolerance: float) -> "Sweep":
        """The sweep with one more point, if that lies within it."""
        if not self.values[0] < value < self.values[-1] or value in self.values:
            return self
        place, tolerances = np.searchsorted(self.values, value), np.broadcast_to(self.sign_tolerance, self.values.shape)
        return replace(
            self,
            values=np.insert(self.values, place, value),
            abscissa=np.insert(self.abscissa, place, abscissa),
            sign_tolerance=np.insert(tolerances, place, tolerance),
        )

    def unstable(self) -> list[tuple[float, float]]:
        """The intervals in which the system diverges, with their ends interpolated."""
        if not (known := ~np.isnan(self.abscissa)).any():
            return []
        above_tolerance = (self.abscissa - self.sign_tolerance)[known]
        places = np.log(self.values[known]) if self.logarithmic else self.values[known]
        before = np.flatnonzero(np.diff(above_tolerance > 0))
        shares = above_tolerance[before] / (above_tolerance[before] - above_tolerance[before + 1])
        edges = np.array([places[0], *(places[before] + shares * np.diff(places)[before]), places[-1]])
        return list(pairwise((np.exp(edges) if self.logarithmic else edges).tolist()))[
            int(above_tolerance[0] <= 0) :: 2
        ]


def spread_over(span: tuple[float, float], count: int) -> FloatArray:
    """Return values that are evenly spaced over a span: on a log scale, unless it starts at 0 or below."""
    return np.geomspace(*span, count) if span[0] > 0 else np.linspace(*span, count)


def abscissa_above_tolerance(network: Network, settings: Settings) -> float:
    """The abscissa less its sign tolerance, or NaN if the solver's limits allow no answer."""
    try:
        return solver_for(network, settings.epsilon, settings.model).abscissa_above_tolerance(settings.tau)
    except InputError:
        return np.nan


def boundary_along(network: Network, settings: Settings, name: str, low: float, high: float) -> float | None:
    """The value of a setting, between `low` and `high`, at which stability changes. None if it cannot be solved."""

    def above_tolerance(value: float) -> float:
        return abscissa_above_tolerance(network, settings.with_value(name, value))

    try:
        if name != "tau":
            return float(brentq(above_tolerance, low, high, xtol=1e-300, rtol=EDGE_TOLERANCE))
        system, sign = (
            solver_for(network, settings.epsilon, settings.model).system,
            -1 if above_tolerance(low) > 0 else 1,
        )
        return boundary_between(system, lambda tau: sign * above_tolerance(tau), low, high, EDGE_TOLERANCE)
    except ValueError:  # The solver gave no answer somewhere between.
        return None


def known_sweep(network: Network, settings: Settings, name: str, span: tuple[float, float]) -> Sweep | None:
    """The result of `sweep` if it has been computed, and otherwise None."""
    found: Sweep | None = CACHE.get(_key(network, settings, name, span))
    return found


def sweep(
    network: Network, settings: Settings, name: str, span: tuple[float, float], progress: Progress = silent
) -> Sweep:
    """Sweep a setting over this span. If `progress` stops it, the next call goes on from there."""
    if found := known_sweep(network, settings, name, span):
        return found
    key, count = _key(network, settings, name, span), 25 if network.agents <= 40 else 17
    values = spread_over(span, count)
    job = ResumableJob(key, progress, expected=count + 4)

    def solved_at(value: float) -> float:
        return job.step(value, partial(abscissa_above_tolerance, network, settings.with_value(name, value)))

    found_at = {value: solved_at(value) for value in values.tolist()}
    for _ in range(_CLOSER_LOOKS):  # If everything diverges, a narrow stable interval may hide beside the best value.
        tried = sorted(found_at)
        best = int(np.argmin([found_at[value] for value in tried]))
        if found_at[tried[best]] > 0 and 0 < best < len(tried) - 1:
            found_at |= {
                value: solved_at(value) for value in np.convolve(tried[best - 1 : best + 2], [0.5, 0.5], "valid")
            }
    values, above_tolerance = np.array(sorted(found_at.items())).T
    brackets = (
        tuple(values[index : index + 2].tolist())
        for index in np.flatnonzero(above_tolerance[:-1] * above_tolerance[1:] < 0)
    )
    solved = (job.step(bracket, partial(boundary_along, network, settings, name, *bracket)) for bracket in brackets)
    edges = np.array([edge for edge in solved if edge is not None])
    places = np.searchsorted(values, edges, side="right")
    return CACHE.put(
        key, Sweep(np.insert(values, places, edges), np.insert(above_tolerance, places, 0), 0.0, span[0] > 0)
    )


def _key(network: Network, settings: Settings, name: str, span: tuple[float, float]) -> tuple[object, ...]:
    held = replace(settings, model=settings.model.steady()).with_value(name, span[1])
    return "along", network.key, name, held, span
