"""The characteristic matrix Δ(s) = s·I − Σ M_d·exp(−s·d), and Newton's method for the s that make it singular.

This form of Newton's method is nonlinear inverse iteration (Ruhe, "Algorithms for the nonlinear eigenvalue problem",
SIAM J. Numer. Anal. 10, 1973).
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.linalg.lapack import zgetrf, zgetrs

from core.base.arrays import ComplexArray, FloatArray
from core.model.system import System
from core.solvers.blocks import Block
from core.solvers.sampled_roots import rate_of
from core.solvers.tolerance import PERTURBATION

_MOST_STEPS = 40
_INVERSE_FACTORIALS = 1 / np.cumprod([1.0, *range(1, 32)])


class CharacteristicMatrix:
    """Δ(s) of one block, without its zero roots.

    For a null vector v, Δ(s)·v vanishes with s, so Δ(s)·v/s replaces one column. A longer chain does the same with
    higher powers of s. A `probe` above 0 adds the seeded Gaussian entries of the error estimate.
    """

    def __init__(self, block: Block, delays: FloatArray, probe: int = 0) -> None:
        self._system, self._delays, self.zeros = block.system, delays, block.zero_solutions(delays)
        self._noise = perturbation(self._system, probe) if probe else 0.0
        self._memory = max(float(delays[-1]), self._system.period, 1e-3 / self._system.norm)

    def at(self, root: complex) -> ComplexArray:
        system, entries = self._system, self._system.matrix
        root = root or 1e-100 * system.norm
        rate, changes = rate_of(np.array(root), system.period), np.expm1(-root * self._delays)[system.terms]
        matrix = entries.weighted(-1 - changes)
        matrix.flat[:: system.size + 1] += rate
        for place, chain in self.zeros.replaced.items():
            column = np.zeros(system.size, dtype=complex)
            for order, vector in enumerate(chain, 1):
                lead, late = (rate / root, changes / root) if order == 1 else self._remainders(root, order)
                part = lead * vector
                np.subtract.at(part, entries.rows, entries.values * vector[entries.columns] * late)
                column += part * self.zeros.rate**order
            matrix[:, place] = column
        matrix += self._noise
        return matrix

    def _remainders(self, root: complex, order: int) -> tuple[ComplexArray, ComplexArray]:
        """The rate and each entry's exp(−s·d), less their Taylor series below this order, and divided by s^order."""
        period = self._system.period
        tails = _exponential_tail(root * np.append(-self._delays, period), order)
        return period ** (order - 1) * tails[-1], ((-self._delays) ** order * tails[:-1])[self._system.terms]

    def refine_root(self, root: complex, reach: float) -> complex | None:
        """The root that Newton's method finds from this one. None if it strays further than `reach`."""
        start, vector, nudge = root, start_vector(self._system.size), 1e-6 / self._memory
        for count in range(_MOST_STEPS):
            if abs(root - start) > reach or -root.real * self._memory > 200:
                return None
            matrix = self.at(root)
            factors, pivots, singular = zgetrf(matrix)
            if singular:
                break
            if not count:
                vector = zgetrs(factors, pivots, vector)[0]
            vector = vector / np.abs(vector).max()
            solved = zgetrs(factors, pivots, (self.at(root + nudge) - matrix) @ vector / nudge)[0]
            if not (overlap := np.vdot(vector, solved)) or not np.isfinite(overlap):
                return None
            step = complex(np.vdot(vector, vector) / overlap)
            root, vector = root - step, solved
            if abs(step) <= 1e-8 * abs(root) + 1e-16 * self._system.norm:
                break
            if count == 8 and not root.imag:  # A real start cannot reach a complex pair.
                root += 1j * abs(step)
        return root


def perturbation(system: System, probe: int) -> FloatArray:
    """The seeded Gaussian entries of one solve of the error estimate."""
    return np.random.default_rng(probe).normal(0, PERTURBATION * system.norm, (system.size, system.size))


def _exponential_tail(arguments: ComplexArray, order: int) -> ComplexArray:
    """Σ z^k/(k + order)!, which is exp(z) less its first terms, over z^order. Near 0 the series avoids cancellation."""
    is_small = np.abs(arguments) < 1
    large = np.where(is_small, 1, arguments)
    direct = (np.exp(large) - polyval(large, _INVERSE_FACTORIALS[:order])) / large**order
    series = polyval(np.where(is_small, arguments, 0), _INVERSE_FACTORIALS[order : order + 18])
    return np.asarray(np.where(is_small, series, direct))


@lru_cache(maxsize=8)
def start_vector(size: int) -> ComplexArray:
    """A seeded vector from which inverse iteration starts."""
    return np.random.default_rng(0).normal(size=size).astype(complex)
