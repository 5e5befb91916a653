"""`Contents` is what a file holds: a bare network, or a network with its settings and initial states."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from core.base.arrays import FloatArray
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.graph.repair import largest_component
from core.model.model_settings import Model
from core.simulation.run import Run


@dataclass(frozen=True, eq=False)
class Contents:
    """A network with whatever settings its file stores, as `lab.load_scenario` returns it.

    Attributes
    ----------
    network : Network
        The agents and their links.
    epsilon, tau : float or None
        The gain ε in 1/s and the delay τ in seconds. None if the file holds only a network.
    x0, z0 : ndarray or None
        The initial states and surpluses, one for each agent. None if the file holds only a network.
    model : Model
        The stored model, or else the paper's.
    start : mapping
        The stored initial values of other variables: by the variable's name, and then by the agent's.
    """

    network: Network
    epsilon: float | None = None
    tau: float | None = None
    x0: FloatArray | None = None
    z0: FloatArray | None = None
    from_matrix: bool = field(default=False, repr=False)
    model: Model = field(default_factory=Model)
    start: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    @property
    def own_start(self) -> dict[str, Mapping[str, float]]:
        """The part of `start` that is for the variables of the model's protocol."""
        return {name: values for name, values in self.start.items() if name in self.model.equations.variables[1:]}

    def largest_component(self) -> Contents:
        """Return these contents restricted to the largest strongly connected component. Each link keeps its delay."""
        kept = connectivity(self.network).largest
        x0, z0 = (None if states is None else states[kept] for states in (self.x0, self.z0))
        network = largest_component(self.network)
        tau = None if self.tau is None else network.tau_from(self.network, self.tau)
        start = {each: {name: own[name] for name in network.names if name in own} for each, own in self.start.items()}
        return replace(self, network=network, tau=tau, x0=x0, z0=z0, start=start)


def contents_of(run: Run) -> Contents:
    """Return everything that a run was made from."""
    network, settings = run.analysis.first_network, run.analysis.settings
    start = {name: dict(zip(network.names, values.tolist(), strict=True)) for name, values in run.start.items()}
    return Contents(network, settings.epsilon, settings.tau, run.x0, run.z0, model=settings.model, start=start)
