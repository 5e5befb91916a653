"""Osborne balancing: the diagonal similarity that makes a matrix as close to normal as scaling can.

It restores the accuracy of eigenvalues on chains with unequal forward and backward weights, such as vehicle platoons.
LAPACK's own balancing does not, because it stops as soon as each row is roughly balanced. The objective is that of
Osborne, "On pre-conditioning of matrices", J. ACM 7, 1960; here Newton's method minimises it.
"""

from typing import Any

import numpy as np
from scipy.sparse import eye_array
from scipy.sparse.linalg import cg

from core.base.arrays import FloatArray, IntArray, frozen
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.graph.scaling import at_any_scale
from core.model.sparse_matrix import Entries

_MOST_STEPS = 60
_LARGEST_DIRECT = 300


@at_any_scale
def log_scales(network: Network) -> FloatArray:
    """The logarithms of the diagonal D that minimises ‖D⁻¹AD‖_F within each strongly connected component.

    D itself would overflow on a platoon of 700.
    """
    parts = connectivity(network)
    if parts.connected and network.links:
        return frozen(_minimise(network.agents, network.sources, network.targets, network.weights))
    scales = np.zeros(network.agents)
    inside = parts.labels[network.sources] == parts.labels[network.targets]
    for component in np.unique(parts.labels[network.sources[inside]]):
        members = parts.members(component)
        links = inside & (parts.labels[network.sources] == component)
        senders, receivers = (np.searchsorted(members, ends[links]) for ends in (network.sources, network.targets))
        scales[members] = _minimise(len(members), senders, receivers, network.weights[links])
    return frozen(scales)


def _minimise(size: int, senders: IntArray, receivers: IntArray, weights: FloatArray) -> FloatArray:
    """Damped Newton steps on the convex Σ w²·exp(2(d_sender − d_receiver)), whose Hessian is a Laplacian."""
    logs = np.log(weights) - np.log(weights.max())
    scales = np.zeros(size)
    for _ in range(_MOST_STEPS):
        levels = logs + scales[senders] - scales[receivers]
        squares = np.exp(2 * np.maximum(levels - levels.max(), -150))
        sent, received = (np.bincount(ends, squares, size).astype(np.float64) for ends in (senders, receivers))
        if (np.abs(sent - received) <= 1e-9 * (sent + received)).all():
            break
        step = _newton_step(senders, receivers, squares, sent + received, (received - sent) / 2)
        change = step[senders] - step[receivers]
        share = 1 / max(1.0, float(np.abs(change).max()))
        while squares @ np.exp(2 * share * change) > squares.sum() * (1 + 1e-12):
            share /= 2
        scales += share * (step - step.mean())
        if share * np.abs(change).max() < 1e-3:
            break
    return scales


def _newton_step(
    senders: IntArray, receivers: IntArray, squares: FloatArray, totals: FloatArray, imbalance: FloatArray
) -> FloatArray:
    """Conjugate gradients suit large well-mixed graphs. Chains, on which they stall, get a direct solve."""
    root = np.sqrt(totals)
    coupling = Entries(len(root), senders, receivers, squares / root[senders] / root[receivers])
    failed = True
    if len(root) > _LARGEST_DIRECT and totals.min() > 1e-6 * totals.max():
        scaled, failed = cg(
            _hessian(eye_array(len(root)), coupling.sparse()), imbalance / root, rtol=1e-10, maxiter=200
        )
    if failed:
        scaled = np.linalg.solve(_hessian(np.eye(len(root)), coupling.dense()), imbalance / root)
    step: FloatArray = scaled / root
    return step


def _hessian(identity: Any, coupling: Any) -> Any:
    """Dense or sparse. The small excess on the diagonal pins the common factor of D, which the norm does not see."""
    return (1 + 1e-12) * identity - coupling - coupling.T
