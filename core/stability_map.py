"""The abscissa over a grid of gains and delays: one eigen-solve per gain, and Lambert W on a few eigenvalues."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.analysis import has_consensus_modes, root_doubt
from core.arrays import ComplexArray, FloatArray, frozen
from core.errors import InputError
from core.network import Network
from core.progress import Progress, silent
from core.settings import checked_delay, checked_gain, checked_list
from core.spectrum import Spectrum, spectra
from core.stability import critical_delay, principal_roots
from core.threads import on_all_cores

MAX_CELLS = 4_000_000
MAX_SIDE = 10_000

_LIMITS = f"The limits are {MAX_CELLS:,} cells and {MAX_SIDE:,} a side."
_ROOTS_PER_STRIP = 20_000


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """In these arrays NaN stands for what does not exist."""

    epsilons: FloatArray
    taus: FloatArray
    abscissa: FloatArray = field(repr=False)
    """One row per τ, one column per ε."""
    critical_delay: FloatArray = field(repr=False)
    """One per ε."""
    undecided: NDArray[np.bool_] = field(repr=False)
    """Cells whose abscissa is too close to zero for its sign to be trusted."""
    notes: tuple[str, ...] = ()


def stability_map(network: Network, epsilons: ArrayLike, taus: ArrayLike, progress: Progress = silent) -> StabilityMap:
    gains, delays = checked_list(epsilons, "The gains (epsilons)"), checked_list(taus, "The delays (taus)")
    checked_gain(gains.min())
    checked_delay(delays.min())
    if gains.size * delays.size > MAX_CELLS or max(gains.size, delays.size) > MAX_SIDE:
        raise InputError(f"A map of {gains.size:,} by {delays.size:,} is too large. {_LIMITS}")
    if has_consensus_modes(network):
        return replace(map_from_spectra(gains, delays, spectra(network, gains, progress)), notes=network.notes)
    blank = np.full((delays.size, gains.size), np.nan)
    notes = (*network.notes, "The map is empty: it needs two agents or more, strongly connected.")
    return StabilityMap(frozen(gains), frozen(delays), frozen(blank), blank[0], frozen(blank < 0), notes)


def map_from_spectra(gains: FloatArray, delays: FloatArray, columns: list[Spectrum]) -> StabilityMap:
    def strip(hulls: list[ComplexArray]) -> FloatArray:
        starts = np.cumsum([0, *map(len, hulls[:-1])])
        return np.maximum.reduceat(principal_roots(np.concatenate(hulls), delays[:, None]).real, starts, axis=1)

    # Strips of columns are large enough to be worth a thread each, and small enough to bound the memory.
    hulls = [upper_hull(column.values) for column in columns]
    width = max(1, _ROOTS_PER_STRIP // (len(delays) * max(map(len, hulls))))
    strips = [hulls[start : start + width] for start in range(0, len(hulls), width)]
    abscissa = np.hstack(list(on_all_cores(strip, strips, most=8)))
    limits = np.array([critical_delay(column.resolved) or np.nan for column in columns])
    undecided = np.abs(abscissa) <= np.column_stack([root_doubt(column, delays) for column in columns])
    return StabilityMap(frozen(gains), frozen(delays), frozen(abscissa), frozen(limits), frozen(undecided))


def abscissa_against_delay(eigenvalues: ComplexArray, taus: FloatArray) -> FloatArray:
    """The level sets of Re W₀ are convex, so its largest value over a spectrum lies at a corner of the convex hull."""
    largest: FloatArray = principal_roots(upper_hull(eigenvalues), taus[:, None]).real.max(axis=1)
    return largest


def upper_hull(eigenvalues: ComplexArray) -> ComplexArray:
    """The corners with Im ≥ 0 of the hull of a spectrum, by Andrew's chain. Qhull fails when all values are real."""
    corners: list[complex] = []
    for point in np.sort(eigenvalues[eigenvalues.imag >= 0]).tolist():
        while len(corners) > 1 and ((corners[-1] - corners[-2]).conjugate() * (point - corners[-2])).imag >= 0:
            corners.pop()
        corners.append(point)
    return np.array(corners)
