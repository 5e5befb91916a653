"""How a system responds to the delay τ. The one place that picks a root solver, from the shape of the system."""

from core.network import Network
from core.responses.one_delay import OneDelay
from core.responses.response import Response
from core.responses.several_delays import SeveralDelays
from core.settings import Model
from core.system import build_system, coupled


def response_of(network: Network, epsilon: float, model: Model) -> Response:
    network, epsilon = coupled(network, model.coupling), epsilon if model.has_gain else 1.0
    system = build_system(network, epsilon, model)
    kind = OneDelay if len(system.factors) == 1 else SeveralDelays
    return kind(network, epsilon, model.steady(), system)
