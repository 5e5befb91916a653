"""The delay equation as a state-space system of finite order: exact if sampled, and otherwise by Padé approximants.

The input u is added to y′, and the output is y, which is also the first part of the state.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.export.equation import DelayEquation

MAX_STATES = 5_000
MAX_ORDER = 20


class StateSpace(NamedTuple):
    a: FloatArray
    b: FloatArray
    c: FloatArray
    d: FloatArray


def state_space(equation: DelayEquation, order: int) -> StateSpace:
    """Return the system. If it is continuous, each delay becomes a Padé approximant of this order."""
    if equation.analysis.swings:
        raise InputError(
            "A swinging delay varies with time, so no time-invariant system describes it. "
            "Leave the swing out to get the system at the mean delay."
        )
    if isinstance(order, bool) or not isinstance(order, int | np.integer) or not 1 <= order <= MAX_ORDER:
        raise InputError(
            f"The order of the Padé approximant must be a whole number from 1 to {MAX_ORDER}, not {order!r}."
        )
    a, b = _sampled(equation, equation.sample_period) if equation.sample_period else _approximated(equation, order)
    return StateSpace(a, b, np.eye(equation.size, len(a)), np.zeros((equation.size, equation.size)))


def _sampled(equation: DelayEquation, period: float) -> tuple[FloatArray, FloatArray]:
    """The state is y at this tick and at each earlier one that a delay reaches. The input is held like the terms."""
    size, layers, ticks = equation.size, len(equation.variables), np.rint(equation.delays / period).astype(int)
    states = _checked_count(size * (int(ticks[-1]) + 1), "Use a longer sample period, or none.")
    flow = expm(np.block([[equation.physics, np.eye(layers)], [np.zeros((layers, 2 * layers))]]) * period)
    step, held = (np.kron(part, np.eye(size // layers)) for part in np.hsplit(flow[:layers], 2))
    a = np.eye(states, k=-size)
    a[:size, :size] = step
    for late, matrix in zip(ticks, equation.sparse_matrices, strict=True):
        a[:size, late * size : (late + 1) * size] += held @ matrix
    return a, np.eye(states, size) @ held


def _approximated(equation: DelayEquation, order: int) -> tuple[FloatArray, FloatArray]:
    """Each entry of y that a term reads gets its own approximant of that term's delay."""
    size, terms = equation.size, list(zip(equation.delays, equation.sparse_matrices, strict=True))
    lines = [(delay, matrix, column) for delay, matrix in terms if delay for column in np.unique(matrix.indices)]
    a = np.zeros((_checked_count(size + order * len(lines), "Use a lower order, or fewer distinct delays."),) * 2)
    unit = _unit_delay(order)
    for delay, matrix in terms:
        a[:size, :size] += matrix.toarray() * (unit.d if delay else 1)
    for place, (delay, matrix, column) in enumerate(lines):
        own = slice(size + order * place, size + order * (place + 1))
        a[own, own], a[own, column] = unit.a / delay, unit.b / delay
        a[:size, own] = np.outer(matrix[:, [column]].toarray(), unit.c)
    return a, np.eye(len(a), size)


def _unit_delay(order: int) -> StateSpace:
    """Realise the Padé approximant of exp(−s) from Lambert's continued fraction for tanh(s/2).

    The entries stay small at any order, while those of a companion form grow like a factorial.
    """
    odd = 2.0 * np.arange(order) + 1
    couplings = 1 / (2 * np.sqrt(odd[:-1] * odd[1:]))
    first = np.eye(order)[0]
    # With this matrix T, the approximant is 1 − s·firstᵀ·(I + s·T)⁻¹·first.
    inverse = np.linalg.inv(np.outer(first, first) / 2 + np.diag(couplings, 1) - np.diag(couplings, -1))
    return StateSpace(-inverse, inverse[:, 0], inverse[0], 1 - inverse[0, 0])


def _checked_count(states: int, advice: str) -> int:
    if states > MAX_STATES:
        raise InputError(f"The system would have {states:,} states; the limit is {MAX_STATES:,}. {advice}")
    return states
