"""A proof that matrices have no eigenvalue in the right half-plane, for a fifth of the cost of their eigenvalues.

The Cayley transform C = (σ − A)⁻¹(σ + A) maps the left half-plane into the unit disc. If any power of C has a norm
below 1, all its eigenvalues lie in that disc. Repeated squaring reaches a high power in a few matrix products.
"""

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import ComplexArray

_MOST_SQUARINGS = 12
_SMALL = 0.5
_LARGEST_GROWTH = 30
"""The powers have single precision. Round-off grows with the square of their norm, so a large one ends the attempt."""


def are_clearly_stable(matrices: ComplexArray, rate: float) -> NDArray[np.bool_]:
    """Whether each matrix is shown to be stable. False is no proof of the opposite.

    `rate` is σ. The proof is shortest if that is the geometric mean of the smallest and the largest eigenvalue.
    """
    size, is_stable = matrices.shape[1], np.zeros(len(matrices), dtype=bool)
    try:
        powers = (2 * np.linalg.inv(np.eye(size) - matrices / rate) - np.eye(size)).astype(np.complex64)
    except np.linalg.LinAlgError:
        return is_stable
    active = np.arange(len(matrices))
    for _ in range(_MOST_SQUARINGS):
        entries = powers.view(np.float32).reshape(len(powers), -1)
        norms = np.sqrt(np.einsum("ij,ij->i", entries, entries))
        is_stable[active[norms < _SMALL]] = True
        if not (goes_on := (norms >= _SMALL) & (norms < _LARGEST_GROWTH + np.sqrt(size))).any():
            break
        active, powers = active[goes_on], powers[goes_on]
        powers = powers @ powers
    return is_stable
