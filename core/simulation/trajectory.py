"""The values of a simulation at given times, as `lab.simulate` returns them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from core.analysis.notes import basis_note, link_notes
from core.analysis.outcome import BLOWN_UP
from core.analysis.point import Analysis
from core.base.arrays import FloatArray, frozen
from core.base.cached_property import cached_property
from core.base.table import Tabular
from core.base.verdict import Verdict
from core.base.wording import number, short_repr
from core.model.equilibria import conserved_vector
from core.simulation.conserved import in_flight, sum_weights
from core.simulation.settling import Settling


class TrajectorySource(Protocol):
    """What a trajectory reads from the simulation that made it. `Run` implements and documents these."""

    analysis: Analysis
    x0: FloatArray
    z0: FloatArray
    notes: tuple[str, ...]

    @property
    def moves(self) -> bool: ...

    @property
    def start(self) -> dict[str, FloatArray]: ...

    @property
    def target(self) -> float: ...

    @property
    def final_value(self) -> float | None: ...

    @property
    def settling(self) -> Settling: ...

    def variables(self, times: FloatArray) -> FloatArray: ...


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Tabular):
    """The states of the agents over time. Figures such as the settling time are computed when first read.

    Attributes
    ----------
    t : ndarray
        The times in seconds.
    x : ndarray
        The states, with one row per time and one column per agent.
    z : ndarray or None
        The surpluses, in the same shape. None unless the protocol has a variable z besides the state.
    q : ndarray or None
        The denominators of x = p/q, in the same shape. None unless the state is a quotient.
    others : mapping
        The variables besides the state by name, or for a quotient the denominator's. `variables` has them all.
    common : ndarray
        At each time, the state from which errors are measured: the final value, or the agents' common motion.
    average : float
        The mean of the initial states, moved by any shifts.
    shortfall : str or None
        The reason why some of the times asked for are missing, if any are.
    run : TrajectorySource
        The simulation that produced these values.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> result = lab.simulate(lab.example("paper"), epsilon=1.1, tau=0.1, x0=[1, 2, 3, 4, 5, 6], times=[0, 20])
    >>> result.x.round(3).tolist()
    [[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], [3.5, 3.5, 3.5, 3.5, 3.5, 3.5]]
    >>> result.verdict, result.final_value
    ('converges', 3.5)
    """

    t: FloatArray
    x: FloatArray
    z: FloatArray | None
    average: float
    shortfall: str | None
    run: TrajectorySource
    q: FloatArray | None = None
    others: Mapping[str, FloatArray] = field(default_factory=dict)
    common: FloatArray = field(default_factory=lambda: np.empty(0))

    def __repr__(self) -> str:
        span = {"agents": self.x.shape[1], "times": len(self.t), "until": float(self.t.max(initial=0))}
        figures = "verdict", "average", "final_value", "settling_time"
        return short_repr("Trajectory", span | {name: getattr(self, name) for name in figures})

    @property
    def verdict(self) -> Verdict:
        """One of "converges", "diverges", "disagrees", "disconnected" and "undecided"."""
        return self.run.analysis.verdict

    @cached_property
    def variables(self) -> dict[str, FloatArray]:
        """Each of the protocol's variables by name, with one row per time and one column per agent."""
        protocol = self.run.analysis.model.equations
        found = {protocol.variables[0]: self.x} | dict(self.others)
        if protocol.divides:
            parts = np.hsplit(self.run.variables(self.t), len(protocol.layers))
            found |= dict(zip(protocol.layers, map(frozen, parts), strict=True))
        return {name: found[name] for name in protocol.variables}

    @property
    def errors(self) -> FloatArray:
        """Each agent's distance from `common`, in the shape of `x`."""
        return np.abs(self.x - self.common[:, None])

    @property
    def simulated_time(self) -> float | None:
        """The length in seconds of the simulation that decided the verdict. None if the verdict rests on roots."""
        return self.run.analysis.simulated_time

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The ways in which the model differs from the paper's, in words."""
        return self.run.analysis.assumptions

    @property
    def final_value(self) -> float | None:
        """The value on which the agents agree. None unless they converge, come to rest, and the value is known."""
        return self.run.final_value

    @property
    def settling_time(self) -> float | None:
        """The 2% settling time in seconds, or None if the agents do not converge or it could not be measured.

        It is the last time at which an agent is further from the final value than 2% of the largest initial distance.
        For agents that keep moving, the distance is from their common motion. Like `peak`, it is measured on the
        solution itself and does not depend on `t`.
        """
        return self.run.settling.time

    @property
    def peak(self) -> float | None:
        """The largest distance of any agent from the final value, divided by the largest initial distance.

        It is 1 if there is no overshoot, and None if the agents do not converge or it could not be measured.
        """
        return self.run.settling.peak

    @cached_property
    def held(self) -> FloatArray:
        """The sum of the agents' variables at each time: the one that the protocol conserves, or else Σx."""
        analysis = self.run.analysis
        return frozen(self.run.variables(self.t) @ sum_weights(analysis.model.equations, analysis.agents))

    @cached_property
    def in_flight(self) -> FloatArray | None:
        """The amount sent but not yet received at each time. Under constant delays, `held + in_flight` is constant.

        It is None if the protocol conserves no sum, or if events or lossy links disturb what is under way.
        """
        model = self.run.analysis.model
        if (
            not conserved_vector(model.equations)
            or model.packet_features
            or (model.events and not model.delays_own_state)
        ):
            return None
        return frozen(in_flight(self.run.analysis, self.run.variables, self.t))

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on the network and on the limits of this result, as sentences."""
        run, outcome = self.run, self.run.analysis.outcome
        notes = [*run.analysis.network.notes, *run.notes, self.shortfall]
        if run.analysis.obstacle:
            notes.append(f"The roots cannot decide the verdict, because {run.analysis.obstacle}.")
        notes += [basis_note(run.analysis), *link_notes(run.analysis)]
        if run.analysis.model.is_random:
            notes.append(f"These states are one random run, with the seed {run.analysis.model.seed}.")
        if outcome and outcome.peak > BLOWN_UP and self.verdict != "diverges":
            notes.append(f"The states grow {number(outcome.peak, 1)}-fold, so round-off decides their later values.")
        if self.verdict == "converges" and self.final_value is None and not run.moves:
            notes.append("The final value is not known: only a simulation finds it, and that ends too early.")
        if run.settling.passes_a_pole:
            notes.append("Some q passes through zero, where x = p/q has no bound. The peak is therefore not defined.")
        if self.final_value is not None and self.settling_time is None:
            notes.append(
                "The settling time was not measured: settling takes too long, or the agents start at the final value."
            )
        return tuple(filter(None, notes))
