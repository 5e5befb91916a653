"""The map's strategy for several delays: every cell is a solve of its own, with its own error estimate.

No cell starts from its neighbour's root, because a root followed that way misses the one that overtakes it.
"""

from itertools import groupby
from typing import Any, Literal, NamedTuple

import numpy as np

from core.analysis.maps.job import Column, MapGrid, MapJob
from core.base.arrays import FloatArray
from core.base.progress import Progress, stage
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.critical_delay.tick_scan import plateau_end
from core.solvers.parameter_sweep import Sweep, boundary_along
from core.solvers.root_count import MOST_ROWS_COUNTED

CrossingMethod = Literal["interpolate", "bisect", "search"]
"""How a column's critical delay is found, from the cheapest method to the most exact.

- `interpolate` places it between the first unstable cell and the cell below. The delays must ascend from 0.
- `bisect` then solves between those two cells, to three digits. It needs a stride of 1.
- `search` is the search of `Analysis`, which also looks between the cells and beyond them.
"""

_CELLS_AT_ONCE = 4
_COUNTED_AT_ONCE = 26
_MOST_AGENTS_BATCHED = 40


class _Step(NamedTuple):
    """A cell or, without a row, the search for the column's critical delay."""

    column: int
    row: int | None
    quick: bool


def several_delays_columns(
    job: MapJob, columns: list[int], stride: int, method: CrossingMethod, progress: Progress
) -> list[Column]:
    """The columns with these indices, at every `stride`-th delay."""
    grid = job.grid
    delays, rows = grid.delays[::stride], _solved_rows(grid)[::stride]
    # Searches run among the cells, so that worker processes need to start only once.
    wanted = [None, *rows] if method == "search" else rows
    steps = [_Step(column, row, grid.quick) for column in columns for row in wanted]
    batch_size = _CELLS_AT_ONCE if grid.network.agents <= _MOST_AGENTS_BATCHED or not job.in_thread else 1
    if grid.solver(0).system.size <= MOST_ROWS_COUNTED:
        batch_size = _COUNTED_AT_ONCE
    share = 0.8 if method == "bisect" else 0.98
    solved = dict(zip(steps, job.run(_solve, steps, stage(progress, 0, share), batch_size), strict=True))
    found = []
    for column in columns:
        abscissa, sign = map(np.array, zip(*(solved[_Step(column, row, grid.quick)] for row in rows), strict=True))
        if method == "search":
            crossing = solved[_Step(column, None, grid.quick)]
        else:
            crossing = _interpolated_crossing(delays, abscissa, grid.solver(column).sign_tolerance(delays))
        found.append(Column(abscissa, sign, crossing))
    if method == "interpolate":
        return found
    work, cell_to_revisit = (_search_again, _missed_window) if method == "search" else (_bisect, _cell_past_crossing)
    revisited = ((column, cell_to_revisit(delays, each)) for column, each in zip(columns, found, strict=True))
    cells = [(column, row * stride) for column, row in revisited if row is not None]
    better = dict(zip(dict(cells), job.run(work, cells, stage(progress, share, 1)), strict=True))
    return [each._replace(crossing=better.get(at) or each.crossing) for at, each in zip(columns, found, strict=True)]


def _solved_rows(grid: MapGrid) -> list[int]:
    """For each delay, the row that is solved for it. Under sampling, the delays between two ticks share one solve."""
    system, first_rows = grid.solver(0).system, dict[float, int]()
    return [
        first_rows.setdefault(plateau_end(system, tau) if system.period else tau, row)
        for row, tau in enumerate(grid.delays.tolist())
    ]


def _solve(grid: MapGrid, steps: list[_Step], progress: Progress) -> list[Any]:
    """The abscissa and its sign for a cell, and the `Crossing` for a search."""
    results: list[Any] = []
    for column, own in groupby(steps, lambda step: step.column):
        solver, rows = grid.solver(column), [step.row for step in own]
        if rows[0] is None:
            results.append(solver.crossing(0.0))
        if cells := [row for row in rows if row is not None]:
            results += zip(*solver.abscissas_and_signs(grid.delays[cells], grid.quick), strict=True)
    return results


def _interpolated_crossing(delays: FloatArray, abscissa: FloatArray, tolerance: FloatArray) -> Crossing:
    if not abscissa[0] <= tolerance[0]:
        return Crossing()
    if unstable := Sweep(delays, abscissa, tolerance, logarithmic=False).unstable():
        return Crossing(unstable[0][0])
    return Crossing(searched=float(delays[np.logical_and.accumulate(~np.isnan(abscissa))][-1]))


def _missed_window(delays: FloatArray, column: Column) -> int | None:
    """The row of the shortest diverging delay, if it lies in a window that the search stepped over."""
    missed = np.flatnonzero((column.sign > 0) & (delays > 0) & (delays < column.crossing.stable_to))
    return int(missed[delays[missed].argmin()]) if missed.size else None


def _search_again(grid: MapGrid, cells: list[tuple[int, int]], progress: Progress) -> list[Crossing | None]:
    return [grid.solver(column).crossing(float(grid.delays[row])) for column, row in cells]


def _cell_past_crossing(delays: FloatArray, column: Column) -> int | None:
    limit = column.crossing.delay
    return None if limit is None else max(int(np.searchsorted(delays, limit)), 1)


def _bisect(grid: MapGrid, cells: list[tuple[int, int]], progress: Progress) -> list[Crossing | None]:
    """The crossing between each cell and the one below. None where the solver has no answer between them."""
    limits = (
        boundary_along(grid.network, grid.settings(column), "tau", *grid.delays[row - 1 : row + 1])
        for column, row in cells
    )
    return [None if limit is None else Crossing(limit) for limit in limits]
