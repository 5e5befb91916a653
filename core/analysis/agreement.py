"""Whether the agents can agree, and on what. Both follow from the roots at s = 0, and not from stability."""

from typing import Literal

import numpy as np

from core.base.arrays import FloatArray
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.model.equilibria import agreement_vector
from core.model.model_settings import Model
from core.solvers.interface import RootSolver
from core.solvers.zero_roots.counting import connected_count, network_count, obstacle, usual_lateness
from core.solvers.zero_roots.exact_count import Lateness

Agreement = Literal["average", "value", "moving"]
"""What converging agents agree on: the mean of their initial states, some other value, or one that can keep moving."""


def can_agree(network: Network, model: Model, lateness: Lateness | None = None) -> bool:
    """Whether the links let the agents agree: connecting the network strongly would remove no root at zero.

    Under the paper's protocol that takes a strongly connected network, and under plain consensus one agent that reaches
    all others. The delays have this `lateness`, or else that of any τ above 0.
    """
    if (is_connected := connectivity(network).connected) or model.equations.divides:
        return is_connected
    protocol, lateness = model.equations, lateness or usual_lateness(network, model)
    return network_count(network, protocol, lateness) <= connected_count(network, protocol, lateness)


def has_consensus_modes(network: Network, model: Model | None = None) -> bool:
    """Whether roots, critical delays and bounds exist: for two agents or more, whose links and protocol allow it."""
    return not why_no_modes(network, model or Model())


def why_no_modes(network: Network, model: Model) -> str:
    """Return what a map or an optimum lacks here, as a clause, or "" if nothing is missing."""
    if reason := obstacle(model.equations, usual_lateness(network, model)):
        return reason
    if network.agents > 1 and can_agree(network, model):
        return ""
    return "it needs two agents or more, and links that let them agree"


def final_weights(solver: RootSolver, tau: float) -> FloatArray:
    """Return the weight of each initial variable in the agents' common state, with a row for each power of t.

    For a quotient they are the weights in its numerator, and equally in its denominator.
    """
    limit = solver.limit(tau)
    weights: FloatArray = limit.shapes[:, : solver.network.agents].mean(axis=1) @ limit.weights
    return weights


def states_agree(solver: RootSolver, tau: float, abscissa: float) -> bool:
    """Whether every solution that does not decay has the same state at all agents."""
    protocol, count = solver.protocol, solver.zero_count(tau)
    if protocol.divides or not count or (count == 1 and agreement_vector(protocol)):
        return True
    shapes = _in_own_time(solver.limit(tau).shapes, solver)
    spreads = np.ptp(shapes[:, : solver.network.agents], axis=1).max(axis=0)
    return bool((spreads <= _tolerance(solver, abscissa) * np.abs(shapes).max(axis=(0, 1))).all())


def can_move(solver: RootSolver, tau: float, abscissa: float) -> bool:
    """Whether some initial values leave the common state moving. That takes two zero roots or more."""
    sizes = np.abs(_in_own_time(final_weights(solver, tau), solver)).max(axis=1)
    return bool(sizes[1:].max(initial=0) > _tolerance(solver, abscissa) * max(sizes[0], 1 / solver.network.agents))


def reaches_the_average(solver: RootSolver, tau: float) -> bool:
    """Whether agents that come to rest do so at the mean of any initial states. The rest start as the protocol says."""
    protocol, agents = solver.model.equations, solver.network.agents
    weights, starts = final_weights(solver, tau)[0].reshape(-1, agents), protocol.starts
    added, divisor = (
        weights.sum(axis=1) @ [starts.get(name, 0) for name in names] if names else 1.0
        for names in (protocol.layers, protocol.denominator)
    )
    return bool(max(np.abs(agents * weights[0] - divisor).max(), abs(added)) <= 1e-10 * abs(divisor))


def limit_depends_on_delays(solver: RootSolver, tau: float, states_only: bool = False) -> bool:
    """Whether what the agents conserve is partly in flight, so that a delay which varies does not conserve it.

    With `states_only`, the other variables in flight do not count.
    """
    system = solver.system
    matrix, is_late = system.matrix, system.delays(tau)[system.terms] > 0
    if states_only:
        is_late &= matrix.columns < solver.network.agents
    reads = np.unique((system.terms * system.size + matrix.columns)[is_late], return_inverse=True)[1]
    for weights in solver.limit(tau).weights:
        summands = (weights[matrix.rows] * matrix.values)[is_late]
        if np.abs(np.bincount(reads, summands)).max(initial=0) > 1e-10 * np.abs(weights).max() * system.norm:
            return True
    return False


def shifts_are_shared(solver: RootSolver, tau: float) -> bool:
    """Whether a jump in one state moves the final value by the jump over the number of agents, whenever it comes.

    A quotient's numerator gains the jump times the denominator, which stays as it starts only on a balanced network.
    """
    if solver.model.equations.divides and not solver.network.balanced:
        return False
    return reaches_the_average(solver, tau) and not limit_depends_on_delays(solver, tau, states_only=True)


def _in_own_time(powers: FloatArray, solver: RootSolver) -> FloatArray:
    """Rescale coefficients of the powers of t from seconds to the system's own time, so that they can be compared."""
    scaled: FloatArray = (powers.T / (solver.system.norm or 1) ** np.arange(len(powers))).T
    return scaled


def _tolerance(solver: RootSolver, abscissa: float) -> float:
    """The round-off in a null vector, which grows as the next root comes closer to zero."""
    return min(1e-9 + 1e-13 * solver.system.norm / max(abs(abscissa), 1e-300), 1e-3)
