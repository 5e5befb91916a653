"""Derivative-free minimisation of a function with kinks and several local minima.

The function is evaluated on a grid, and the best local minima of the grid are refined. One variable is refined by
golden-section search (Kiefer, "Sequential minimax search for a maximum", Proceedings of the AMS 4, 1953), and several
by the simplex method (Nelder and Mead, The Computer Journal 7, 1965). A valley narrower than the grid can be missed.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

from core.base.arrays import FloatArray

Point = tuple[float, ...]
Objective = Callable[[Point], float]
Bounds = Callable[[list[Point]], Sequence[float]]

_GOLDEN = (math.sqrt(5) - 1) / 2
_COMPETING = 0.4
"""A point competes if its bound is below this share of the best value, or if no value is negative."""


@dataclass(frozen=True)
class SearchOptions:
    """How thorough the refinement is."""

    valleys: int
    """How many local minima of the grid are refined."""
    tolerance: float
    """The accuracy of the position of a minimum, as a share of the grid's spacing."""
    simplex_steps: int
    """The most evaluations in one run of the simplex method."""

    def evaluations(self, axes: Sequence[FloatArray]) -> int:
        """Estimate how often a search over these axes calls the objective."""
        local = math.log(self.tolerance / 2, _GOLDEN) if len(axes) == 1 else 2 * self.simplex_steps
        return int(math.prod(map(len, axes)) + max(1, self.valleys - 1) * local)


def grid_then_refine(
    objective: Objective, axes: Sequence[FloatArray], options: SearchOptions, bounds: Bounds | None = None
) -> None:
    """Search for the minimum over these evenly spaced axes. The objective must record its own best point.

    `bounds` gives a lower bound on the objective at each point of the grid. It spares the points that cannot compete.
    """
    shape = tuple(map(len, axes))
    points = [_point(axes, index) for index in np.ndindex(shape)]
    values = np.array(bounds(points) if bounds else [-math.inf] * len(points))
    for place in _best_valleys(lambda place: objective(points[place]), values, shape, options.valleys):
        if len(axes) == 1:
            low, high = max(place - 1, 0), min(place + 1, shape[0] - 1)
            _golden_section(lambda between: objective(_point(axes, [between])), low, high, options.tolerance)
        elif axes:
            start = np.array(np.unravel_index(place, shape), dtype=float)
            _simplex(lambda places: objective(_point(axes, places)), start, shape, options)


def zoomed_minimum(values_at: Callable[[FloatArray], FloatArray], low: float, high: float) -> float:
    """Return the minimiser in [low, high], found on ever finer grids. `values_at` evaluates a whole grid at once."""
    for count in 129, 33, 33, 33, 33, 33, 33:
        points = np.linspace(low, high, count)
        best = int(values_at(points).argmin())
        low, high = points[max(best - 1, 0)], points[min(best + 1, count - 1)]
    return float(points[best])


def _best_valleys(evaluate: Callable[[int], float], values: FloatArray, shape: tuple[int, ...], most: int) -> list[int]:
    """Return the flat indices of the lowest local minima. `values` holds bounds, which exact values replace."""
    is_exact, best = np.zeros(len(values), dtype=bool), math.inf
    for place in np.argsort(values, kind="stable").tolist():
        if best < 0 and values[place] > _COMPETING * best:
            break
        values[place], is_exact[place] = evaluate(place), True
        best = min(best, values[place])
    while True:
        is_lowest = values == minimum_filter(values.reshape(shape), 3, mode="nearest").ravel()
        valleys = sorted(np.flatnonzero(is_lowest & np.isfinite(values)).tolist(), key=values.__getitem__)[:most]
        if is_exact[valleys].all():
            return valleys
        for place in (place for place in valleys if not is_exact[place]):
            values[place], is_exact[place] = evaluate(place), True


def _point(axes: Sequence[FloatArray], places: Sequence[float]) -> Point:
    """Convert fractional indices of the grid to coordinates."""
    return tuple(float(np.interp(place, range(len(axis)), axis)) for axis, place in zip(axes, places, strict=True))


def _golden_section(objective: Callable[[float], float], low: float, high: float, tolerance: float) -> None:
    """Golden-section search. SciPy's needs a strict bracket, and its bounded search stalls at a square-root kink."""
    inner, outer = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_inner, at_outer = objective(inner), objective(outer)
    while high - low > tolerance:
        if at_inner <= at_outer:
            high, outer, at_outer = outer, inner, at_inner
            at_inner = objective(inner := high - _GOLDEN * (high - low))
        else:
            low, inner, at_inner = inner, outer, at_outer
            at_outer = objective(outer := low + _GOLDEN * (high - low))


def _simplex(
    objective: Callable[[Sequence[float]], float], start: FloatArray, shape: tuple[int, ...], options: SearchOptions
) -> None:
    """The Nelder–Mead method. Its simplex collapses on a kink, so it is restarted once from where it ends."""
    ends = np.array(shape) - 1.0
    for size in 0.7, 0.1:
        corners = start + np.vstack([np.zeros(len(shape)), np.diag(np.where(start + size > ends, -size, size))])
        limits = {
            "initial_simplex": corners,
            "xatol": options.tolerance,
            "fatol": np.inf,
            "maxfev": options.simplex_steps,
        }
        with np.errstate(invalid="ignore"):
            start = minimize(
                objective, start, method="Nelder-Mead", bounds=[(0, end) for end in ends], options=limits
            ).x
