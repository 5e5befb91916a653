"""The stability map on a grid that the user gives: its checks, its size limits and its notes."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.analysis.agreement import has_consensus_modes, why_no_modes
from core.analysis.maps.engine import solve_map
from core.analysis.maps.job import MapGrid
from core.analysis.maps.result import StabilityMap
from core.base.arrays import FloatArray, frozen
from core.base.errors import InputError
from core.base.list_checks import checked_list, checked_times
from core.base.progress import Progress, silent
from core.base.wording import count, number
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.settings import checked_delay, checked_gain
from core.solvers.one_delay import OneDelaySolver

MAX_CELLS = 4_000_000
MAX_SIDE = 10_000
MAX_SOLVED_CELLS = 40_000


def stability_map(
    network: Network,
    epsilons: ArrayLike,
    taus: ArrayLike,
    progress: Progress = silent,
    model: Model | None = None,
    executor: Executor | None = None,
) -> StabilityMap:
    """The map at every pair of these gains and delays. The work runs on `executor`, or else on the local cores."""
    model = (model or Model()).steady()
    gains, delays = checked_list(epsilons, "The gains (epsilons)"), checked_times(taus, "The delays (taus)")
    checked_gain(gains.min())
    checked_delay(delays.min())
    too_large = f"A map of {gains.size:,} by {delays.size:,} is too large."
    if gains.size * delays.size > MAX_CELLS or max(gains.size, delays.size) > MAX_SIDE:
        raise InputError(f"{too_large} The limits are {MAX_CELLS:,} cells and {MAX_SIDE:,} a side.")
    if not has_consensus_modes(network, model):
        return _empty_map(network, model, gains, delays)
    grid = MapGrid(network, model, gains if model.has_gain else gains[:1], delays)
    solver = grid.solver(0)
    solver.check(float(delays.max()))
    if not isinstance(solver, OneDelaySolver) and grid.gains.size * delays.size > MAX_SOLVED_CELLS:
        raise InputError(
            f"{too_large} With several delays each cell is a solve of its own, and the limit is "
            f"{MAX_SOLVED_CELLS:,} cells."
        )
    solved = solve_map(grid, progress, executor=executor, processes=True)
    progress(1)
    found = solved if model.has_gain else _repeated(solved, gains)
    return replace(found, notes=(*network.notes, *_notes(found, model)))


def _empty_map(network: Network, model: Model, gains: FloatArray, delays: FloatArray) -> StabilityMap:
    blank = frozen(np.full((delays.size, gains.size), np.nan))
    notes = (*network.notes, f"The map is empty: {why_no_modes(network, model)}.")
    return StabilityMap(frozen(gains), frozen(delays), blank, blank[0], frozen(blank < 0), notes, model.has_gain)


def _repeated(column: StabilityMap, gains: FloatArray) -> StabilityMap:
    """The map of a protocol without ε, from its one column."""
    names = "abscissa", "critical_delay", "undecided", "stable_up_to"
    widened: dict[str, Any] = {name: frozen(np.repeat(getattr(column, name), gains.size, axis=-1)) for name in names}
    return replace(column, epsilons=frozen(gains), has_gain=False, **widened)


def _notes(found: StabilityMap, model: Model) -> list[str]:
    notes = [] if model.has_gain else [f"The {model.equations.name} protocol has no ε, so all columns are the same."]
    if found.disagrees:
        notes.append("Where the system is stable the agents end apart, so no setting converges.")
    if (searched := found.stable_up_to[np.isnan(found.critical_delay) & (found.stable_up_to > 0)]).size:
        gains = count(searched.size, "gain")
        where = "at any delay" if np.isinf(searched.min()) else f"below τ = {number(searched.min())} s"
        notes.append(f"At {gains} no root crosses the axis {where}: there is no critical delay.")
    if unsolved := int(np.isnan(found.abscissa).sum()):
        notes.append(f"The delay is too long for the solver in {count(unsolved, 'cell')}, left empty and undecided.")
    return notes
