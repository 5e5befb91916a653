"""The motion on which the agents agree, and the sum that a protocol may conserve.

Let w be a left null vector of M. Under constant delays, wᵀ(y(t) + Σ M_d·∫ y) is constant, where each integral runs
over the last d seconds. The integrals are the amount in flight. They cancel under the delay model `all`, if the
protocol conserves a plain sum.
"""

from collections.abc import Callable, Mapping

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from core.analysis.agreement import final_weights
from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.integrators.varying_delay import multiplier
from core.model.equilibria import agreement_vector, conserved_vector
from core.model.initial_states import stacked
from core.model.protocols.protocol import Protocol

_GRID = 1500


def common_motion(analysis: Analysis, average: float, initial: Mapping[str, FloatArray]) -> FloatArray:
    """Return the state on which the agents agree if they converge under constant delays, as a polynomial in t.

    Its coefficients come lowest first, and there is only one unless the state keeps moving. It includes what the
    constant history has in flight at t = 0. If the agents cannot agree, it is the mean of what they hold.
    """
    protocol, agents = analysis.model.equations, analysis.agents
    start = stacked(initial, protocol.layers)
    if analysis.obstacle or not analysis.links_suffice:
        return np.array([average + float(sum_weights(protocol, agents)[agents:] @ start[agents:]) / agents])
    weights = final_weights(analysis.root_solver, analysis.tau)[: None if analysis.can_move else 1]
    # Measured from agreement at the average, a large common offset costs no digits.
    if protocol.divides:
        rest = stacked(initial, protocol.denominator)
        weights = weights / (weights[0] @ rest or np.nan)
    else:
        rest = np.repeat(agreement_vector(protocol) or (0.0,) * len(protocol.layers), agents)
    base = average * rest.any()
    shifts = weights @ (start := start - base * rest)
    shifts[~(np.abs(shifts) > 1e-12 * np.abs(weights).sum(axis=1) * np.abs(start).max())] = 0
    shifts[0] += base
    motion: FloatArray = shifts[: np.flatnonzero(shifts).max(initial=0) + 1]
    return motion


def sum_weights(protocol: Protocol, agents: int) -> FloatArray:
    """Return the weight of each variable in the sum that the agents hold: the conserved one, or else that of x."""
    return np.repeat(conserved_vector(protocol) or np.eye(len(protocol.layers))[0], agents)


def in_flight(analysis: Analysis, variables: Callable[[FloatArray], FloatArray], times: FloatArray) -> FloatArray:
    """Return the amount sent but not yet received at each time, for a protocol that conserves a sum.

    It integrates a cubic spline through 1,500 values of the solution, which `variables` gives.
    """
    system, total = analysis.root_solver.system, np.zeros(len(times))
    reads, places = np.unique(system.terms * system.size + system.matrix.columns, return_inverse=True)
    summands = sum_weights(analysis.model.equations, analysis.agents)[system.matrix.rows] * system.matrix.values
    weights = np.bincount(places, summands)
    kept = np.abs(weights) > 1e-13 * np.bincount(places, np.abs(summands))
    if not kept.any() or not len(times):
        return total
    (terms, columns), weights = np.divmod(reads[kept], system.size), weights[kept]
    # The grid is finest at the start, where the fast modes are still alive.
    grid = (times.max() or 1 / system.norm) * np.linspace(0, 1, _GRID) ** 2
    used = np.unique(columns)
    values = variables(grid)[:, used]
    integrals = CubicSpline(grid[: len(values)], values).antiderivative()
    delays, swing = system.delays(analysis.tau), multiplier(analysis.swing, times)
    for index, column in enumerate(used):
        own, integral = columns == column, PPoly.construct_fast(integrals.c[:, :, index].copy(), integrals.x)
        sent = times - np.outer(delays[terms[own]], swing)
        later = np.maximum(sent, 0)
        held = integral(times) - integral(later) + (later - sent) * values[0, index]
        if system.period:  # A sampled controller sums the values at its ticks, so correct the integral to that sum.
            held -= system.period / 2 * (integral(times, 1) - integral(later, 1))
        total += weights[own] @ held
    return total
