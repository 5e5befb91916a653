"""Counts the roots to the right of a vertical line by the argument principle: the Nyquist criterion for det Δ(s).

It follows the phase of the determinant up the line, past the largest possible root, and then out to the right. It
halves the steps wherever the logarithm of the determinant bends, as it does beside a root. For a small system that
costs a tenth of finding the roots. If a root is too close to the line, it gives no answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import ComplexArray, FloatArray, IntArray
from core.model.system import System
from core.solvers.blocks import Block
from core.solvers.collocation.root_bound import root_radii
from core.solvers.sampled_roots import rate_of

MOST_ROWS_COUNTED = 64
"""The most rows for which the determinants cost less than the roots."""
UNKNOWN = -1

_MOST_ZEROS = 2  # With more zero roots, round-off decides the determinant at the lowest frequency.
_LOWEST = 3e-5  # In units of ‖M‖₁, or of 1/delay if that is less.
_MOST_POINTS = 1200
_MOST_HALVINGS = 9
_MOST_BEND = 0.6
"""How far a step of the logarithm may differ from what the step beside it suggests. A root within a step gives 1.1."""
_ENTRIES_AT_ONCE = 100_000  # So that a stack of matrices stays in the processor's cache.


class Stack:
    """Δ(s) in several *cases*, at many points at once. The cases may differ in their gains and in their delays."""

    def __init__(self, systems: Sequence[System], delays: FloatArray) -> None:
        """`delays` has a row for each system. All systems have their entries in the same places, and one period."""
        self.systems, self.delays, first = systems, delays, systems[0]
        self.size, self.period, self.norms = first.size, first.period, np.array([each.norm for each in systems])
        places = first.matrix.rows * first.size + first.matrix.columns
        order = np.lexsort((first.terms, places))
        # Entries of one place and one term are added here, once, and most places are then left with a single entry.
        starts = np.flatnonzero(np.diff(places[order], prepend=-1) | np.diff(first.terms[order], prepend=-1))
        self._values = np.add.reduceat([each.matrix.values[order] for each in systems], starts, axis=1)
        self._terms = first.terms[order[starts]]
        self._places, self._firsts = np.unique(places[order[starts]], return_index=True)

    def summed(self, cases: IntArray, weights: NDArray[Any], diagonal: ComplexArray | float) -> NDArray[Any]:
        """Return diagonal·I + Σ weight·M_d for each case and its row of the terms' weights."""
        matrices = np.zeros((len(weights), self.size**2), dtype=weights.dtype)
        entries = weights.take(self._terms, axis=1)
        entries *= self._values.take(cases, axis=0)
        has_sums = len(self._places) < len(self._terms)
        matrices[:, self._places] = np.add.reduceat(entries, self._firsts, axis=1) if has_sums else entries
        matrices.T[:: self.size + 1] += diagonal
        return matrices.reshape(-1, self.size, self.size)

    def at(self, cases: IntArray, points: ComplexArray) -> ComplexArray:
        return self.summed(cases, -np.exp(-points[:, None] * self.delays[cases]), rate_of(points, self.period))

    def log_determinants(self, cases: IntArray, points: ComplexArray) -> ComplexArray:
        logs, length = np.empty(len(points), dtype=complex), max(_ENTRIES_AT_ONCE // self.size**2, 1)
        for part in (slice(start, start + length) for start in range(0, len(points), length)):
            signs, sizes = np.linalg.slogdet(self.at(cases[part], points[part]))
            logs[part] = sizes + 1j * np.angle(signs)
        return logs


@dataclass(frozen=True)
class Line:
    """A vertical line for one case of a `Stack`."""

    case: int
    edge: float
    """Its real part."""
    divided: ComplexArray
    """As many rates as the system has rows: roots that are known, and others that lie well to the left of the line.

    The determinant is divided by the polynomial with these roots, so that it turns slowly and tends to 1.
    """
    lowest: float
    """The frequency at which the path starts. A root that is closer to the line's foot leaves the count unknown."""


@dataclass(frozen=True)
class Count:
    roots: int
    """How many roots besides the known ones lie to the right of the line, or `UNKNOWN`."""
    dips: ComplexArray
    """The points of the line at which the determinant has a local minimum, the deepest first. Roots lie near them."""


def is_countable(block: Block) -> bool:
    """Whether the block has any terms, and is small enough for counting its roots to pay."""
    return bool(block.system.norm) and block.system.size <= MOST_ROWS_COUNTED


def unstable_roots(block: Block, tau: float) -> int | None:
    """Return how many roots lie right of the imaginary axis, or None if this method cannot tell."""
    system = block.system
    if not is_countable(block):
        return None
    delays, matrix = system.delays(tau), system.matrix
    if (zeros := len(block.zero_solutions(delays).chains)) > _MOST_ZEROS:
        return None
    trace = float(matrix.values[matrix.rows == matrix.columns].sum())
    centre = min(max(-trace / system.size, 0.1 * system.norm), 1 / (system.period or 1e-300))
    divided = np.where(np.arange(system.size) < zeros, 0j, -centre)
    lowest = _LOWEST * min(system.norm, 14 / (delays[-1] + system.period or 1e-300))
    [found] = roots_right_of([Line(0, 0.0, divided, lowest)], Stack([system], delays[None, :]))
    return None if found.roots == UNKNOWN else found.roots


def roots_right_of(lines: list[Line], stack: Stack) -> list[Count]:
    """Count for all lines together. Their paths are joined end to end, and `owners` tells whose each point is."""
    if not lines:
        return []
    cases, divided = np.array([line.case for line in lines]), np.array([line.divided for line in lines])
    systems, delays = [stack.systems[line.case] for line in lines], stack.delays[cases]
    radii = root_radii(systems, delays, np.array([line.edge for line in lines]))
    paths = list(map(_path, systems, delays, lines, radii.tolist()))
    owners, points = np.arange(len(lines)).repeat(list(map(len, paths))), np.concatenate(paths)

    def logs_at(owners: IntArray, points: ComplexArray) -> ComplexArray:
        norms = stack.norms[cases[owners]]
        factors = (rate_of(points, stack.period)[:, None] - divided[owners]) / norms[:, None]
        divisor = np.log(factors.prod(axis=1)) + stack.size * np.log(norms)
        return np.asarray(stack.log_determinants(cases[owners], points) - divisor)

    with np.errstate(all="ignore"):
        logs = logs_at(owners, points)
        for halving in range(_MOST_HALVINGS + 1):
            steps, is_coarse, is_lost = _steps(owners, points, logs, len(lines))
            coarse = np.flatnonzero(is_coarse & ~is_lost[owners[1:]])
            if not coarse.size or halving == _MOST_HALVINGS:
                break
            middles = (points[coarse] + points[coarse + 1]) / 2
            order = np.argsort(np.append(np.arange(len(points)), coarse + 0.5))
            logs = np.append(logs, logs_at(owners[coarse], middles))[order]
            owners, points = np.append(owners, owners[coarse])[order], np.append(points, middles)[order]
    is_lost[owners[coarse]] = True
    turns = np.where(is_lost, -UNKNOWN, np.bincount(owners[1:], steps.imag, len(lines)) / np.pi)
    sizes = logs.real
    dips = 1 + np.flatnonzero((sizes[1:-1] < np.minimum(sizes[:-2], sizes[2:])) & (owners[:-2] == owners[2:]))
    dips = dips[np.argsort(sizes[dips])]
    return [Count(max(-round(turn), UNKNOWN), points[dips[owners[dips] == each]]) for each, turn in enumerate(turns)]


def _steps(
    owners: IntArray, points: ComplexArray, logs: ComplexArray, lines: int
) -> tuple[ComplexArray, NDArray[np.bool_], NDArray[np.bool_]]:
    """The steps of the logarithm, whether each is too long to trust, and whether each line must be given up."""
    is_step, widths = owners[1:] == owners[:-1], points[1:] - points[:-1]
    steps = np.where(is_step, logs[1:] - logs[:-1], 0)
    steps.imag = (steps.imag + np.pi) % (2 * np.pi) - np.pi
    slopes, lengths = steps / widths, np.abs(widths)
    bends = np.abs(slopes[1:] - slopes[:-1]) * np.minimum(lengths[:-1], lengths[1:])
    bent = np.concatenate([[False], (bends > _MOST_BEND) & is_step[1:] & is_step[:-1], [False]])
    is_first = is_step & np.concatenate([[True], ~is_step[:-1]])
    sizes = np.bincount(owners, minlength=lines)
    is_lost = (sizes < 3) | (sizes > _MOST_POINTS)
    is_lost[owners[1:][~np.isfinite(steps) | (is_first & (np.abs(steps) > 0.4))]] = True
    return steps, bent[1:] | bent[:-1] | (np.abs(steps) > 2), is_lost


def _path(system: System, delays: FloatArray, line: Line, radius: float) -> ComplexArray:
    """Return the first points to try, or a single one if the delays are too long for this method."""
    period, memory = system.period, float(delays[-1]) + system.period or 1e-300
    reach = max(1.05 * radius, 0.05 * system.norm, 30 * line.lowest)
    # Under sampling the line is a circle of multipliers, and half of it may be needed.
    is_closed = reach * period >= 1
    last = np.pi / period if is_closed else np.arcsin(reach * period) / period if period else reach
    widest = min(last / 4, 0.7 / memory)
    if not last / widest < _MOST_POINTS / 2:
        return np.array([line.edge], dtype=complex)
    grid = [min(line.lowest, widest / 10)]
    while grid[-1] < last:  # The steps grow with the frequency, and fastest among the lowest.
        grid.append(grid[-1] + min(2 * grid[-1], 0.04 * system.norm + 0.2 * grid[-1], widest))
    upward = line.edge + 1j * np.multiply(grid, last / grid[-1])
    if is_closed:
        return np.asarray(upward)
    far = 2 * system.size * (system.norm + float(np.abs(line.divided).max()))  # From there on the quotient is near 1.
    rates = widest * 3 ** np.arange(np.log(far / widest) / np.log(3) + 1)
    return np.append(upward, upward[-1] + (np.log1p(rates * period) / period if period else rates))
