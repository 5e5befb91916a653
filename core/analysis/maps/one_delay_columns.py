"""The map's strategy for one delay on every term: one eigen-solve gives a whole column, in closed form.

The error estimate costs three more eigen-solves, so it is made only for cells that it could leave undecided. To tell
which those are, a few columns spread over the gains are solved once more with a perturbed matrix. A cell is decided
without its own estimate if its abscissa is far larger than the eigenvalues moved in the nearest such columns on
either side, and far larger than a double eigenvalue would move.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.analysis.any_variation import guarantee
from core.analysis.maps.job import Column, MapGrid, MapJob
from core.base.arrays import FloatArray
from core.base.progress import Progress, stage
from core.runtime.threads import on_all_cores
from core.solvers.eigen.dense import Spectrum, spectra
from core.solvers.eigen.select import deciding_spectra
from core.solvers.one_delay import OneDelaySolver, closed_form_abscissas, closed_form_crossing, leading_candidates
from core.solvers.tolerance import PERTURBATION, sign_of_abscissa, sign_tolerance

_MOST_COLUMNS_AT_ONCE = 256
_MOST_BATCHES = 256
_ROOTS_PER_STRIP = 20_000
_DECADES_BETWEEN_PROBES = 1.5
_DOUBLE_EIGENVALUE = 10 / np.sqrt(PERTURBATION)
"""How many sign tolerances a cell must be from zero, to be clear of the error of a defective double eigenvalue."""
_SAFETY_FACTOR = 100


class _Unconfirmed(NamedTuple):
    """A column whose signs rest on the sign tolerance alone."""

    column: Column
    norm: float


def one_delay_columns(job: MapJob, columns: list[int], progress: Progress) -> list[Column]:
    """The columns with these indices."""
    grid = job.grid
    if job.in_thread:
        at_once = _MOST_COLUMNS_AT_ONCE if grid.gain_name == "epsilon" or grid.network.agents <= 40 else 1
        solved = job.run(_solve_on_all_cores, columns, stage(progress, 0, 0.9), at_once)
    else:
        solved = job.run(_solve_on_one_core, columns, stage(progress, 0, 0.9), -(-len(columns) // _MOST_BATCHES))
    found = {index: each.column for index, each in zip(columns, solved, strict=True)}
    if not grid.quick:
        margins, longest = _safe_margins(job, stage(progress, 0.9, 0.95)), _longest_delays(grid)
        keys = []
        for index, (column, norm) in zip(columns, solved, strict=True):
            is_near = np.abs(column.abscissa) <= margins[index] * sign_tolerance(norm, longest)
            keys += [(index, tuple(np.flatnonzero(is_near).tolist()))] if is_near.any() else []
        for (index, rows), signs in zip(keys, job.run(_confirm, keys, stage(progress, 0.95, 1)), strict=True):
            found[index] = found[index]._replace(sign=found[index].sign.copy())
            found[index].sign[list(rows)] = signs
    return list(found.values())


def _solve_on_all_cores(grid: MapGrid, columns: list[int], progress: Progress) -> list[_Unconfirmed]:
    solver, gains = _solver(grid, 0), grid.gains[columns]
    if grid.gain_name == "coupling" and solver.protocol.is_all_network:  # It multiplies M, and so its eigenvalues.
        first = solver.whole_spectrum()
        found = [Spectrum(first.values * scale, first.norm * scale) for scale in (gains / grid.gains[0]).tolist()]
    elif grid.gain_name != "epsilon":
        found = [_solver(grid, column).whole_spectrum() for column in columns]
    elif grid.sparse and solver.protocol.is_papers and not solver.system.period:
        found = deciding_spectra(solver.network, gains, progress)
    else:
        found = spectra(solver.network, gains, progress, solver.protocol)
    return _from_spectra(grid, solver, found, threads=8)


def _solve_on_one_core(grid: MapGrid, columns: list[int], progress: Progress) -> list[_Unconfirmed]:
    """For an executor, which decides by itself how many solves run at once."""
    solvers = [_solver(grid, column) for column in columns]
    found = [each.whole_spectrum() for each in solvers]
    return _from_spectra(grid, solvers[0], found, threads=1)


def _from_spectra(grid: MapGrid, solver: OneDelaySolver, found: list[Spectrum], threads: int) -> list[_Unconfirmed]:
    """`solver` may be that of any column, since they all have the same delay, lag and sample period."""
    system, longest = solver.system, _longest_delays(grid)
    candidates = [leading_candidates(system, each.values) for each in found]
    # Strips of columns are large enough to be worth a thread each, and small enough to bound the memory.
    width = max(1, _ROOTS_PER_STRIP // (len(longest) * max(map(len, candidates))))
    strips = [candidates[start : start + width] for start in range(0, len(found), width)]
    abscissa = np.hstack(list(on_all_cores(partial(closed_form_abscissas, system, grid.delays), strips, threads))).T
    tolerance = np.array([sign_tolerance(each.norm, longest) for each in found])
    resolved = [each.resolved for each in found]
    unresolved = [[len(each.values) - len(kept)] for each, kept in zip(found, resolved, strict=True)]
    signs = sign_of_abscissa(abscissa, tolerance, unresolved)
    return [
        _Unconfirmed(Column(values, sign, closed_form_crossing(system, kept), guarantee(system, each).delay), each.norm)
        for values, sign, kept, each in zip(abscissa, signs, resolved, found, strict=True)
    ]


def _safe_margins(job: MapJob, progress: Progress) -> FloatArray:
    """For each gain, how many sign tolerances from zero a cell must be to need no error estimate."""
    gains = job.grid.gains
    logs = np.log10(gains) if gains.min() > 0 else np.linspace(0, 2, len(gains))
    wanted = np.linspace(logs.min(), logs.max(), int(np.ceil(np.ptp(logs) / _DECADES_BETWEEN_PROBES)) + 1)
    probed = sorted({int(np.abs(logs - log).argmin()) for log in wanted}, key=logs.__getitem__)
    moved = np.array(job.run(_measure_sensitivity, probed, progress))
    above = np.searchsorted(logs[probed], logs)
    nearby = np.maximum(moved[above], moved[np.maximum(above - 1, 0)])
    margins: FloatArray = np.maximum(_SAFETY_FACTOR * nearby, _DOUBLE_EIGENVALUE)
    return margins


def _measure_sensitivity(grid: MapGrid, columns: list[int], progress: Progress) -> list[float]:
    return [_solver(grid, column).sensitivity() for column in columns]


def _confirm(grid: MapGrid, keys: list[tuple[int, tuple[int, ...]]], progress: Progress) -> list[NDArray[np.int8]]:
    """For each column and some of its rows, the signs that the error estimate gives."""
    return [_solver(grid, column).abscissas_and_signs(grid.delays[list(rows)])[1] for column, rows in keys]


def _longest_delays(grid: MapGrid) -> FloatArray:
    system = grid.solver(0).system
    return grid.delays * float(system.factors[-1]) + system.lag


def _solver(grid: MapGrid, column: int) -> OneDelaySolver:
    solver = grid.solver(column)
    assert isinstance(solver, OneDelaySolver)
    return solver
