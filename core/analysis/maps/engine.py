"""The map engine: the one function that computes a stability map."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from core.analysis.agreement import states_agree
from core.analysis.maps.job import Column, MapGrid, MapJob
from core.analysis.maps.one_delay_columns import one_delay_columns
from core.analysis.maps.result import StabilityMap
from core.analysis.maps.several_delays_cells import CrossingMethod, several_delays_columns
from core.base.arrays import FloatArray, frozen
from core.base.progress import Progress, silent
from core.solvers.one_delay import OneDelaySolver


def solve_map(
    grid: MapGrid,
    progress: Progress = silent,
    *,
    stride: int = 1,
    crossings: CrossingMethod = "search",
    executor: Executor | None = None,
    processes: bool = False,
) -> StabilityMap:
    """Compute the map on a grid. If `progress` stops it, the next call for the same grid goes on from there.

    A `stride` above 1 gives a coarse map, whose cells a finer one reuses. It takes every so many gains, and with
    several delays also every so many delays. `crossings` says how to find critical delays that have no closed form.
    The work runs on `executor` if there is one. Otherwise `processes` allows worker processes on the local cores.
    """
    columns = list(range(0, len(grid.gains), stride))
    if isinstance(grid.solver(0), OneDelaySolver):
        # Its work releases the GIL, so on the local cores it needs only threads.
        job, delays = MapJob(grid, executor, in_thread=executor is None), grid.delays
        solved = one_delay_columns(job, columns, progress)
    else:
        job, delays = MapJob(grid, executor, in_thread=executor is None and not processes), grid.delays[::stride]
        solved = several_delays_columns(job, columns, stride, crossings, progress)
    found = _assembled(grid.gains[::stride], delays, solved)
    if cell := found.fastest_cell:
        solver = grid.solver(columns[cell[1]])
        return replace(found, disagrees=not states_agree(solver, float(delays[cell[0]]), float(found.abscissa[cell])))
    return found


def _assembled(gains: FloatArray, delays: FloatArray, columns: list[Column]) -> StabilityMap:
    abscissas, signs, crossings, safe = zip(*columns, strict=True)
    return StabilityMap(
        epsilons=frozen(gains),
        taus=frozen(delays),
        abscissa=frozen(np.column_stack(abscissas)),
        critical_delay=frozen(np.array([np.nan if each.delay is None else each.delay for each in crossings])),
        undecided=frozen(np.column_stack(signs) == 0),
        stable_up_to=frozen(np.array([each.stable_to for each in crossings])),
        safe_varying_delay=frozen(np.array(safe, float)),
    )
