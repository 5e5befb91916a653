"""A bound on the size of the characteristic roots to the right of a vertical line, from Gershgorin discs.

It sets the resolution of every method for several delays. For the discs, see Gershgorin, "Über die Abgrenzung der
Eigenwerte einer Matrix", Izv. Akad. Nauk SSSR, 1931.
"""

from collections.abc import Sequence

import numpy as np

from core.base.arrays import FloatArray
from core.model.system import System

_SCALINGS = 6


def root_radius(system: System, delays: FloatArray, edge: float) -> float:
    """A bound on |s|, or for a sampled system on |μ − 1|/h, over all roots with Re s ≥ `edge`.

    Such a root lies in a Gershgorin disc around an undelayed diagonal entry. Any diagonal scaling gives valid discs,
    and a few power steps towards the Perron vector give small ones.
    """
    return float(root_radii([system], delays[None], np.array([edge]))[0])


def root_radii(systems: Sequence[System], delays: FloatArray, edges: FloatArray) -> FloatArray:
    """The `root_radius` of each system at its row of delays. All have their entries in the same places."""
    first, values, edges = systems[0], np.array([each.matrix.values for each in systems]), edges[:, None]
    matrix, period, late, shape = first.matrix, first.period, delays[:, first.terms], (len(systems), first.size)
    rows = (matrix.rows + first.size * np.arange(len(systems))[:, None]).ravel()

    def row_sums(entries: FloatArray) -> FloatArray:
        return np.asarray(np.bincount(rows, entries.ravel(), shape[0] * shape[1]), float).reshape(shape)

    own = (matrix.rows == matrix.columns) & (late == 0)
    depths = np.maximum(-row_sums(values * own), 0)
    own &= depths.take(matrix.rows, axis=1) > 0  # A centre right of the axis counts towards the radius.
    weights = np.where(own, 0, np.abs(values) * np.exp(np.minimum(-edges * late, 100)))
    left = np.expm1(np.minimum(2 * edges * period, 100)) / (2 * period) if period else edges
    shrink, excluded = np.maximum(1 - depths * period, 1e-9), depths * (depths + 2 * left)
    uncut = np.where(depths * period < 1, -np.inf, np.inf)
    scales, best = np.ones(shape), np.full(edges.shape, np.inf)
    for _ in range(_SCALINGS):
        radii = row_sums(weights * scales.take(matrix.columns, axis=1)) / scales
        cut = np.maximum((radii**2 - excluded) / shrink, uncut)
        best = np.minimum(best, np.minimum(cut, (depths + radii) ** 2).max(axis=1, keepdims=True))
        allowed = np.sqrt(np.maximum(best * shrink + excluded, np.maximum(best, 1e-300)))
        scales *= 0.3 + np.minimum(radii, 10 * allowed) / allowed
    return np.asarray(np.sqrt(np.maximum(best[:, 0], 0)))
