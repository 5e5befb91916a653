"""The data of each plot as rows for a spreadsheet. The first row is the header."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.analysis.comparison import DelayCurve
from core.analysis.maps.overview import MapOverview
from core.analysis.maps.result import StabilityMap
from core.analysis.point import Analysis
from core.analysis.trials.batch import ENDINGS
from core.analysis.trials.result import Trials
from core.model.settings import GAIN_PREFIX
from core.simulation.trajectory import Trajectory
from core.solvers.parameter_sweep import Sweep

Rows = Iterator[Sequence[Any]]


def trajectory_rows(trajectory: Trajectory) -> Rows:
    protocol = trajectory.run.analysis.model.equations
    parts = {protocol.state_name: trajectory.x} | dict(trajectory.others)
    yield ["t", *(f"{part} {name}" for part in parts for name in trajectory.run.analysis.network.names)]
    yield from map(np.ndarray.tolist, np.column_stack([trajectory.t, *parts.values()]))


def error_rows(trajectory: Trajectory) -> Rows:
    yield ["t", *(f"error {name}" for name in trajectory.run.analysis.network.names)]
    yield from np.column_stack([trajectory.t, trajectory.errors]).tolist()


def comparison_rows(trajectories: Sequence[Trajectory]) -> Rows:
    yield ["protocol", "t", *(f"x {name}" for name in trajectories[0].run.analysis.network.names)]
    for trajectory in trajectories:
        protocol = trajectory.run.analysis.model.equations.name
        yield from ([protocol, *row] for row in np.column_stack([trajectory.t, trajectory.x]).tolist())


def curve_rows(curves: Sequence[DelayCurve], gain_name: str) -> Rows:
    yield "protocol", gain_name.removeprefix(GAIN_PREFIX), "critical_delay"
    for curve in curves:
        for gain, delay in np.column_stack([curve.gains, curve.delays]).tolist():
            yield curve.protocol.name, gain, delay if np.isfinite(delay) else None


def sum_rows(trajectory: Trajectory) -> Rows:
    flying = [] if trajectory.in_flight is None else [trajectory.in_flight, trajectory.held + trajectory.in_flight]
    yield ["t", "held", "in_flight", "total"][: len(flying) + 2]
    yield from np.column_stack([trajectory.t, trajectory.held, *flying]).tolist()


def eigenvalue_rows(analysis: Analysis) -> Rows:
    yield "re", "im"
    yield from ((value.real, value.imag) for value in analysis.deciding_eigenvalues.tolist())


def root_rows(analysis: Analysis, branches: int) -> Rows:
    yield "branch", "re", "im"
    roots = analysis.deciding_roots(branches)
    for branch, row in enumerate(roots.tolist(), -(len(roots) // 2)):
        yield from ((branch if analysis.has_branches else None, root.real, root.imag) for root in row)


def map_rows(grid: StabilityMap, gain_name: str = "epsilon") -> Rows:
    yield gain_name.removeprefix(GAIN_PREFIX), "tau", "abscissa", "critical_delay", "undecided"
    gains, limits = grid.epsilons.tolist(), grid.critical_delay.tolist()
    for delay, values, undecided in zip(grid.taus.tolist(), grid.abscissa.tolist(), grid.undecided, strict=True):
        for gain, abscissa, limit, flag in zip(gains, values, limits, undecided.tolist(), strict=True):
            yield gain, delay, abscissa, limit, int(flag)


def gain_rows(overview: MapOverview, cut: Sweep) -> Rows:
    """The abscissa against the gain. The column without delay has values only at the map's own gains."""
    yield overview.gain.removeprefix(GAIN_PREFIX), "abscissa", "abscissa_without_delay"
    undelayed = dict(zip(overview.map.epsilons.tolist(), overview.abscissa_against_gain(0).tolist(), strict=True))
    for gain, abscissa in np.column_stack([cut.values, cut.abscissa]).tolist():
        yield gain, abscissa, undelayed.get(gain)


def delay_rows(cut: Sweep) -> Rows:
    yield "tau", "abscissa"
    yield from np.column_stack([cut.values, cut.abscissa]).tolist()


def limit_rows(overview: MapOverview) -> Rows:
    """The critical delay against the gain. The bounds τ̃ and ε̄ are included if the protocol has the gain ε."""
    bounds = ["guaranteed_delay", "epsilon_limit"] if overview.gain == "epsilon" else []
    yield overview.gain.removeprefix(GAIN_PREFIX), "critical_delay", *bounds
    for gain, delay in np.column_stack(overview.critical_curve()).tolist():
        yield gain, None if np.isinf(delay) else delay, *(getattr(overview, name) for name in bounds)


def trial_rows(trials: Trials) -> Iterator[Sequence[Any]]:
    """Yield the header, and a row for each run. A figure that does not exist is NaN."""
    yield "run", "verdict", "simulated_time", "final_value", "settling_time", "peak"
    for number, (ending, *figures) in enumerate(trials.runs.tolist(), 1):
        yield number, ENDINGS[ending], *figures
