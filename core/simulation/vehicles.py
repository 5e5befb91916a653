"""A second coordinate for the agents, so that they can be shown as vehicles that meet in the plane."""

from dataclasses import replace

import numpy as np

from core.analysis.agreement import final_weights, has_consensus_modes
from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.model.initial_states import random_states
from core.model.model_settings import Model
from core.simulation.run import Run
from core.solvers.select import solver_for


def second_coordinate(run: Run) -> Run:
    """Return a run of the same system for the other coordinate, with the same initial spread.

    Its other variables start as the protocol says. If the agents can keep moving, they get unequal velocities instead,
    so that the flock travels even if it is at rest in the first coordinate. Shifts move only the first.
    """
    analysis, spread = run.analysis, np.ptp(run.x0) or 1
    if events := analysis.model.events:
        analysis = replace(
            analysis, settings=analysis.settings.with_value("events", [each for each in events if not each.amount])
        )
    shares, layers = _start(analysis), analysis.model.equations.layers
    start = None
    if analysis.can_move:
        start = dict.fromkeys(layers[1:2], random_states(analysis.agents, seed=2) / 5 * spread / run.horizon)
    return Run(analysis, (shares - shares.min()) / (np.ptp(shares) or 1) * spread, budget=run.budget, start=start)


def _start(analysis: Analysis) -> FloatArray:
    """Return initial states in which the agents with most influence under the plain protocol start highest.

    That makes it easy to see that this protocol misses the average. From a random start the miss can be tiny.
    """
    plain, scatter = Model("plain"), random_states(analysis.agents, seed=1) / 10
    if analysis.network.balanced or not has_consensus_modes(analysis.network, plain):
        return scatter
    influence = final_weights(solver_for(analysis.network, 1.0, plain), analysis.tau)[0]
    shares = influence / (np.ptp(influence) or 1)
    start: FloatArray = shares + 2 * (shares + 1e-6 * scatter).argsort().argsort() / len(shares)
    return start
