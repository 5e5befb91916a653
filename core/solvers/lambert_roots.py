"""The characteristic roots for one delay and a continuous controller, by the Lambert W function.

Each eigenvalue λ of M has the roots of s·exp(sτ) = λ, which are s = W_k(λτ)/τ. Branch 0 gives the rightmost one.
See Corless, Gonnet, Hare, Jeffrey and Knuth, "On the Lambert W function", Adv. Comput. Math. 5, 1996.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from core.base.arrays import ComplexArray

_BRANCH_POINT = -np.exp(-1)


def principal_roots(eigenvalues: ArrayLike, tau: ArrayLike) -> ComplexArray:
    """s = W₀(λτ)/τ, the rightmost root that each eigenvalue has. The arguments broadcast, and τ may be 0."""
    values, delays = np.broadcast_arrays(np.asarray(eigenvalues, dtype=complex), np.asarray(tau, dtype=float))
    product = values * delays
    tiny = np.abs(product) < 1e-9
    return np.where(tiny, values * (1 - product), _lambert(product, 0) / np.where(tiny, 1, delays))


def characteristic_roots(eigenvalues: ComplexArray, tau: float, branches: int = 3) -> ComplexArray:
    """Roots on the Lambert W branches −`branches` to `branches`, one row per branch. Without delay there is one row."""
    principal = principal_roots(eigenvalues, tau)
    if tau < 1e-200:  # The other branches are then too far left for floating point.
        return principal[None, :]
    product = eigenvalues * tau
    # A zero eigenvalue has the single root 0.
    return np.array(
        [
            np.where(product == 0, principal, _lambert(np.where(product == 0, 1, product), branch) / tau)
            if branch
            else principal
            for branch in range(-branches, branches + 1)
        ]
    )


def stable_region(tau: float, radius: float, points: int = 80) -> ComplexArray:
    """The outline of the stable eigenvalues, |λ|·τ < |arg λ| − π/2, cut off at `radius` from the origin."""
    last = min(np.pi / 2, radius * tau)
    sizes = np.linspace(0, radius if last < np.pi / 2 else last / tau, points)
    arc = np.linspace(last, np.pi / 2, points if last < np.pi / 2 else 1)
    upper = 1j * np.concatenate([sizes * np.exp(1j * sizes * tau), sizes[-1] * np.exp(1j * arc)])
    return np.concatenate([upper, upper[::-1].conj()])


def upper_hull(eigenvalues: ComplexArray) -> ComplexArray:
    """The corners with Im ≥ 0 of the convex hull of a spectrum.

    The method is Andrew's monotone chain (Information Processing Letters 9, 1979). Qhull fails if all values are real.
    """
    points = np.sort(eigenvalues[eigenvalues.imag >= 0])
    # A corner is at least as high as all points on one of its sides, which most points are not.
    heights = points.imag
    is_high = (heights >= np.maximum.accumulate(heights)) | (heights >= np.maximum.accumulate(heights[::-1])[::-1])
    corners: list[complex] = []
    for point in points[is_high].tolist():
        while len(corners) > 1 and ((corners[-1] - corners[-2]).conjugate() * (point - corners[-2])).imag >= 0:
            corners.pop()
        corners.append(point)
    return np.array(corners)


def _lambert(argument: ComplexArray, branch: int) -> ComplexArray:
    """SciPy gives NaN at exactly −1/e, where branches 0 and −1 meet at −1: the fastest delay of a real eigenvalue."""
    # Its tolerance is on the last step of Halley's method, which cubes the error. Near −1/e a finer one is never met.
    values: ComplexArray = lambertw(argument, branch, tol=1e-8)
    return np.where(np.isnan(values) & (np.abs(argument - _BRANCH_POINT) < 1e-6), -1, values)
