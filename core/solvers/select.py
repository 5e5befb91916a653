"""The choice of a root solver, which depends on the delays of the system and on the form of its terms."""

from core.graph.network import Network
from core.model.model_settings import Model
from core.model.system import build_system, effective_network
from core.solvers.interface import RootSolver
from core.solvers.modal import ModalSolver, has_only_laplacian_terms
from core.solvers.one_delay import OneDelaySolver
from core.solvers.several_delays import SeveralDelaysSolver


def solver_for(network: Network, epsilon: float, model: Model) -> RootSolver:
    """Build the equations of this network, gain and model, and return the solver that suits them."""
    network, epsilon = effective_network(network, model), epsilon if model.has_gain else 1.0
    system = build_system(network, epsilon, model)
    kind: type[RootSolver] = OneDelaySolver if len(system.factors) == 1 else SeveralDelaysSolver
    if kind is SeveralDelaysSolver and len(system.late_factors) == 1 and has_only_laplacian_terms(model.equations):
        kind = ModalSolver
    return kind(network, epsilon, model.steady(), system)
