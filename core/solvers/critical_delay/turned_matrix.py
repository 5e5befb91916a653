"""The matrix M(θ) = Σ M_k·exp(−iθ·factor_k) of a frequency sweep, with θ in radians of the longest delay.

The lag does not apply to `now()` terms, and so cannot be taken out of M(θ) if there are any. A Padé approximation of it
then joins the matrix. That moves only the sweep's guesses, since they are refined on the exact equation.
"""

from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import ComplexArray, FloatArray
from core.runtime.threads import cores, on_all_cores, stack_length
from core.solvers.blocks import Block
from core.solvers.critical_delay.clearance import are_clearly_stable

_WORK_AT_ONCE = 400_000  # In rows cubed.
_POWER_STEPS = 8
_DECIMALS = 12  # Angles that agree to so many decimals are the same.


class TurnedMatrix:
    """M(θ) of one block, at many angles at once. The block's roots have sizes from about `slowest` to `fastest`.

    If M(θ) has a finite `period`, M(period − θ) is its conjugate, so the first half of a sweep answers for the second.
    """

    def __init__(self, block: Block, slowest: float, fastest: float, period: float = np.inf) -> None:
        self._system = system = block.system
        self._period = period
        self._spectra: dict[tuple[float, ...], ComplexArray] = {}
        self._clear: dict[tuple[float, ...], bool] = {}
        self._shares, self._fastest = system.factors / system.factors[-1], fastest
        self._rate = float(np.sqrt(max(slowest, 1e-4 * system.norm) * system.norm))
        self._holds_lag = system.physics is not None and bool(system.lag)
        self.lag = 0.0 if self._holds_lag else system.lag
        """The lag that is left out of the matrix."""
        self.at_once = _WORK_AT_ONCE // system.size**3 or cores() * stack_length(system.size)
        """How many angles to ask for together."""
        self._null = None if self._holds_lag else self._lasting(block.null)
        self._bend = self._largest_bend()

    def eigenvalues(self, angles: FloatArray) -> ComplexArray:
        folded = self._folded(angles)
        values = self._each_once(self._spectra, lambda own: np.linalg.eigvals(self._at(own)), folded).astype(complex)
        return np.where((folded < angles)[:, None], values.conj(), values)

    def is_clear(self, angles: FloatArray, steps: FloatArray) -> NDArray[np.bool_]:
        """Whether all eigenvalues are too far left to cross, at each angle, or to graze the axis within its step.

        A track that bends by b rises by at most b·step²/8 between two angles, and twice that is allowed for. The lag
        tilts the axis.
        """
        if (tilt := self._fastest * self.lag) > np.pi / 2:
            return np.zeros(len(angles), dtype=bool)

        def screened(own: FloatArray, own_steps: FloatArray) -> NDArray[np.bool_]:
            matrices = self._at(own) * np.exp(-1j * tilt)
            if self._null is not None:  # This moves its eigenvalue from 0 to the left, and no other.
                matrices -= self._system.norm * np.outer(self._null, self._null)
            np.einsum("kii->ki", matrices)[:] += self._bend * own_steps[:, None] ** 2 / 4
            return are_clearly_stable(matrices, self._rate)

        return self._each_once(self._clear, screened, angles if tilt else self._folded(angles), steps)

    def _folded(self, angles: FloatArray) -> FloatArray:
        return np.minimum(angles, self._period - angles)

    def _each_once(
        self, known: dict[tuple[float, ...], Any], work: Callable[..., NDArray[Any]], *arguments: FloatArray
    ) -> NDArray[Any]:
        """Return `work(*arguments)`. Rows that are not yet `known` are computed in stacks, on all cores."""
        keys = list(map(tuple, np.round(np.transpose(arguments), _DECIMALS).tolist()))
        if missing := [key for key in dict.fromkeys(keys) if key not in known]:
            size = self._system.size
            length = len(missing) if size**3 <= _WORK_AT_ONCE else stack_length(size)
            stacks = [np.transpose(missing[start : start + length]) for start in range(0, len(missing), length)]
            solved = on_all_cores(lambda stack: work(*stack), stacks, len(stacks))
            known.update(zip(missing, chain.from_iterable(solved), strict=True))
        return np.array([known[key] for key in keys])

    def _at(self, angles: FloatArray) -> ComplexArray:
        system, turns = self._system, np.exp(-1j * np.outer(angles, self._shares))
        build = self._with_lag if self._holds_lag else system.matrix.weighted
        return np.array([build(row) for row in turns[:, system.terms]])

    def _with_lag(self, turns: ComplexArray) -> ComplexArray:
        """M(θ), with its late terms passed through the (2, 2) Padé filter 1 − 12·s·lag/((s·lag)² + 6·s·lag + 12)."""
        system, is_late = self._system, self._system.terms > 0
        whole, late = (system.matrix.weighted(turns * kept) for kept in (True, is_late))
        rows = np.unique(system.matrix.rows[is_late])
        rate, nothing = np.eye(len(rows)) / system.lag, np.zeros((len(rows), len(rows)))
        return np.block(
            [
                [whole, np.zeros((system.size, len(rows))), -12 * np.eye(system.size)[:, rows] / system.lag],
                [np.zeros((len(rows), system.size)), nothing, rate],
                [late[rows], -12 * rate, -6 * rate],
            ]
        )

    def _lasting(self, null: FloatArray | None) -> FloatArray | None:
        """The null vector of M if it is one of every term, and so of M(θ) at every angle."""
        if null is None:
            return None
        matrix = self._system.matrix
        _, sums = np.unique(self._system.terms * matrix.size + matrix.rows, return_inverse=True)
        left_over = np.abs(np.bincount(sums, matrix.values * null[matrix.columns])).max()
        return null if left_over < 1e-14 * self._system.norm else None

    def _largest_bend(self) -> float:
        """How sharply an eigenvalue's track can bend: about the spectral radius of |d²M/dθ²|, by the power method."""
        matrix = self._system.matrix
        weights, vector = np.abs(matrix.values) * self._shares[self._system.terms] ** 2, np.ones(matrix.size)
        bound = np.inf
        for _ in range(_POWER_STEPS):
            product = np.bincount(matrix.rows, weights * vector[matrix.columns], matrix.size)
            bound = min(bound, float((product / vector).max()))
            vector = vector + product / (bound or 1)
        return bound
