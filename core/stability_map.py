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

MAX_CELLS = 4_000_000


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
    if gains.size * delays.size > MAX_CELLS:
        raise InputError(f"A map of {gains.size:,} by {delays.size:,} is past the limit of {MAX_CELLS:,} cells.")
    if has_consensus_modes(network):
        return replace(map_from_spectra(gains, delays, spectra(network, gains, progress)), notes=network.notes)
    blank = np.full((delays.size, gains.size), np.nan)
    notes = (*network.notes, "The map is empty: it needs two agents or more, strongly connected.")
    return StabilityMap(frozen(gains), frozen(delays), frozen(blank), blank[0], frozen(blank < 0), notes)


def map_from_spectra(gains: FloatArray, delays: FloatArray, columns: list[Spectrum]) -> StabilityMap:
    abscissa = np.column_stack([abscissa_against_delay(column.values, delays) for column in columns])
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
