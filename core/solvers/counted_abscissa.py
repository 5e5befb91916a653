"""The abscissa of a small system with several delays, at many delays at once: guess, refine, and count.

The guesses are the roots of y(t − d) ≈ y − d·y'. Newton's method refines the rightmost, and `root_count` then confirms
that no other root lies further right. If one does, the dips of the determinant are the next guesses. Whatever stays
unconfirmed, or is close to zero, is left to `collocation`, which takes several times as long.
"""

from contextlib import suppress
from itertools import chain

import numpy as np

from core.base.arrays import ComplexArray, FloatArray, IntArray
from core.solvers.blocks import Block
from core.solvers.collocation.characteristic import perturbation, start_vector
from core.solvers.root_count import Line, Stack, is_countable, roots_right_of
from core.solvers.sampled_roots import rate_of, root_of

_GUESSES = 2
_OSCILLATIONS = np.array([0.3 + 2j, 1 + 3j])
"""Typical roots of an oscillation that a delay causes, in units of 1/delay."""
_DIPS = 4
_ROUNDS = 3
_MOST_NEWTON_STEPS = 13
_REAL_STEPS = 5
"""A real guess that has not settled after so many steps leaves the real axis, since its roots may be a complex pair."""
_SMALLEST = 1e-6
"""In units of ‖M‖₁. A smaller root may be the one at zero, and a smaller abscissa needs the full error estimate."""


def counted_abscissas(block: Block, taus: list[float], quick: bool = False) -> FloatArray:
    """Return the abscissa at each τ, or NaN unless it is confirmed and, if not `quick`, far larger than its error."""
    if taus and is_countable(block):
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            return _Search([block] * len(taus), taus).confirmed(quick)
    return np.full(len(taus), np.nan)


def abscissa_bounds(blocks: list[Block], taus: list[float]) -> FloatArray:
    """Return a lower bound on the abscissa of each block at its τ: the real part of a root, or else −∞.

    The blocks must be countable, and differ only in their gains. The bound is mostly the abscissa itself.
    """
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        return _Search(blocks, taus).bounds()
    return np.full(len(taus), -np.inf)


class _Search:
    def __init__(self, blocks: list[Block], taus: list[float]) -> None:
        delays = np.array([block.system.delays(tau) for block, tau in zip(blocks, taus, strict=True)])
        self._zeros = [len(block.zero_solutions(own).chains) for block, own in zip(blocks, delays, strict=True)]
        self._stack = stack = Stack([block.system for block in blocks], delays)
        self._norms, self._period, cases = stack.norms, stack.period, np.arange(len(taus))
        inertia, undelayed = stack.summed(cases, delays, 1.0), stack.summed(cases, np.ones_like(delays), 0.0)
        rates = np.linalg.eigvals(np.linalg.solve(inertia, undelayed)).astype(complex)
        self._estimates = [own[np.argsort(np.abs(own))[count:]] for own, count in zip(rates, self._zeros, strict=True)]
        self._known: list[list[complex]] = [[] for _ in taus]
        """The roots found so far in the upper half-plane."""
        self._guesses = {case: self._first_guesses(case) for case, count in enumerate(self._zeros) if count <= 1}

    def bounds(self) -> FloatArray:
        self._refine_guesses()
        return np.array([max((root.real for root in known), default=-np.inf) for known in self._known])

    def confirmed(self, quick: bool) -> FloatArray:
        confirmed = []
        for _ in range(_ROUNDS):
            lines = [self._line(case) for case in self._refine_guesses()]
            counts = {line.case: count for line, count in zip(lines, roots_right_of(lines, self._stack), strict=True)}
            confirmed += [case for case, count in counts.items() if not count.roots]
            self._guesses = {case: count.dips[:_DIPS] for case, count in counts.items() if count.roots}
        roots = np.array([max(self._known[case], key=lambda root: root.real) for case in confirmed], dtype=complex)
        cases, abscissas = np.array(confirmed, dtype=np.intp), np.full(len(self._known), np.nan)
        moved = roots if quick else self._refined(cases, roots, perturbation(self._stack.systems[0], 1))
        is_clear = np.abs(roots.real) > np.maximum(1000 * np.abs(moved - roots), _SMALLEST * self._norms[cases])
        abscissas[cases] = np.where(is_clear, roots.real, np.nan)
        return abscissas

    def _refine_guesses(self) -> list[int]:
        """Return the cases that have gained a root."""
        if not (cases := [case for case, guesses in self._guesses.items() for _ in guesses]):
            return []
        roots = self._refined(np.array(cases), np.concatenate(list(self._guesses.values())))
        return sorted({case for case, root in zip(cases, roots.tolist(), strict=True) if self._add(case, root)})

    def _first_guesses(self, case: int) -> ComplexArray:
        """Estimates that turn by a radian within the delay are a rough guide, and by several radians none."""
        roots, delays = root_of(self._estimates[case], self._period), self._stack.delays[case]
        upper = sorted((root for root in roots.tolist() if root.imag >= 0), key=lambda root: -root.real)
        leading = ([root for root in upper if abs(root) * delays[-1] < turn][:_GUESSES] for turn in (1, 4))
        guesses = list(dict.fromkeys(chain(*leading)))
        if delays[0] * self._norms[case] > 0.7:  # Even an agent's damping of itself is late, and can oscillate.
            guesses += [*_OSCILLATIONS / delays[-1], 0.5j * np.pi / (delays[0] + self._period / 2)]
        return np.array(guesses, dtype=complex)

    def _refined(self, cases: IntArray, guesses: ComplexArray, noise: FloatArray | None = None) -> ComplexArray:
        """Nonlinear inverse iteration, as in `CharacteristicMatrix`. A guess that does not settle gives NaN."""
        stack, found, active = self._stack, np.full(len(cases), np.nan, dtype=complex), np.arange(len(cases))
        roots = guesses * (1 + 1e-13)  # An exact root could make a matrix singular.
        vectors = np.tile(start_vector(stack.size)[:, None], (len(cases), 1, 1))
        for count in range(_MOST_NEWTON_STEPS):
            if not active.size:
                break
            own = cases[active]
            delays = stack.delays[own]
            late = np.exp(-roots[:, None] * delays)
            matrices = stack.summed(own, -late, rate_of(roots, self._period))
            if noise is not None:
                matrices += noise
            slopes = stack.summed(own, delays * late, np.exp(roots * self._period))
            try:
                if not count:
                    vectors = np.asarray(np.linalg.solve(matrices, vectors), dtype=complex)
                solved = np.linalg.solve(matrices, slopes @ vectors)
            except np.linalg.LinAlgError:  # One guess has hit its root exactly.
                roots = roots * (1 + 1e-12)
                continue
            steps = np.vecdot(vectors[..., 0], vectors[..., 0]) / np.vecdot(vectors[..., 0], solved[..., 0])
            roots = roots - steps
            sizes, moves = np.abs(roots), np.abs(steps)
            is_done = moves <= 1e-8 * sizes
            found[active[is_done]] = roots[is_done]
            if count == _REAL_STEPS:
                roots = roots + 1j * moves * (roots.imag == 0)
            goes_on = ~is_done & (sizes > _SMALLEST * self._norms[own]) & (-roots.real * delays[:, -1] < 50)
            active, roots, vectors = active[goes_on], roots[goes_on], (solved * steps[:, None, None])[goes_on]
        return found

    def _add(self, case: int, root: complex) -> bool:
        """Keep a root if it is a new one."""
        if not np.isfinite(root):
            return False
        if self._period:
            root = complex(root.real, np.angle(np.exp(1j * root.imag * self._period)) / self._period)
        root, known = complex(root.real, abs(root.imag)), self._known[case]
        is_zero = abs(root) <= _SMALLEST * self._norms[case]
        is_new = not is_zero and all(abs(root - each) > 1e-6 * abs(root) for each in known)
        known += [root] * is_new
        return is_new

    def _line(self, case: int) -> Line:
        """The line through the rightmost known root. Real roots as far off as the estimates stand in for the rest."""
        roots, size = np.array(self._known[case]), self._stack.size
        edge, rates = float(roots.real.max()), rate_of(roots, self._period)
        conjugates = rates[np.abs(rates.imag) > 1e-9 * np.abs(rates)].conj()
        known = np.concatenate([np.zeros(self._zeros[case]), rates, conjugates])[:size]
        foot, nearest = rate_of(np.array(edge + 0j), self._period).real, float(np.abs(roots).min())
        distances = np.sort(np.abs(self._estimates[case] - foot))[len(known) - self._zeros[case] :]
        others = foot - np.clip(distances, 0.3 * nearest, 2 * self._norms[case])
        if self._period:  # Multipliers of 0 or more.
            others = np.maximum(others, -1 / self._period)
        return Line(case, edge, np.append(known, others), 0.003 * nearest)
