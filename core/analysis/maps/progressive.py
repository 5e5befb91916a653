"""The page's map: the grid that suits a network, solved in stages from coarse to fine."""

from dataclasses import replace
from functools import partial

import numpy as np

from core.analysis.bounds import epsilon_limit, guaranteed_delay, guaranteed_delay_error, scanned_gains
from core.analysis.default_ranges import MOST_AGENTS_AT_ONCE, Ranges, delay_range, gain_range
from core.analysis.maps.axis import MapAxis, map_axis
from core.analysis.maps.engine import solve_map
from core.analysis.maps.job import MapGrid
from core.analysis.maps.overview import MapOverview
from core.base.arrays import FloatArray
from core.base.limits import MOST_AGENTS_CONFIRMED
from core.base.progress import Progress, silent, stage
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.settings import Settings
from core.model.system import effective_network, is_papers
from core.runtime.resumable import ResumableJob
from core.solvers.critical_delay.closed_form import critical_delay
from core.solvers.eigen.select import FEWEST_AGENTS_FOR_SPARSE, deciding_spectra
from core.solvers.lambert_roots import upper_hull
from core.solvers.one_delay import OneDelaySolver
from core.solvers.parameter_sweep import spread_over
from core.solvers.select import solver_for

_DELAYS_IN_CLOSED_FORM = 81
_STAGES = 8, 4, 2, 1, "finished"
"""The strides of the stages, and then the stage that refines the critical delays and looks for ε̄."""
_RANGES_DONE = 0.1


def compute_overview(
    network: Network,
    progress: Progress = silent,
    model: Model | None = None,
    coarse: bool = False,
    axis: MapAxis | None = None,
) -> MapOverview:
    """The finished overview of a network that can reach consensus. With `coarse`, any stage of it will do.

    The map runs over `axis`, or else over ε, or without ε over the coupling. If `progress` stops the work, the next
    call goes on from there.
    """
    if (found := known_overview(network, model, axis)) and (found.finished or coarse):
        return found
    model, axis = _mapped(model, axis)
    job = _job(network, model, axis, progress)
    ranges = overview_ranges(network, model, stage(progress, 0, _RANGES_DONE), axis)
    grid = _grid(network, model, axis, ranges)
    # Under the paper's model most of the time goes into ε̄, unless the network is too large for its scan.
    mapped = 0.5 if _is_papers(grid) and not _is_large(network) else 0.85
    for stride in _papers_strides(network) if _is_papers(grid) else (4, 2, 1):
        done = _RANGES_DONE + (mapped - _RANGES_DONE) / stride ** (1 if _has_one_delay(grid) else 2)
        work = partial(_stage, grid, ranges, stride, stage(progress, _RANGES_DONE, done))
        found = job.nested_step(stride, work, done)
        if coarse:
            return found
    assert found
    return job.nested_step("finished", partial(_finished, grid, found, stage(progress, mapped, 1)), 1)


def known_overview(network: Network, model: Model | None = None, axis: MapAxis | None = None) -> MapOverview | None:
    """The furthest stage that has been computed so far."""
    job = _job(network, *_mapped(model, axis), silent)
    return next((job[each] for each in reversed(_STAGES) if each in job), None)


def overview_ranges(network: Network, model: Model, progress: Progress = silent, axis: MapAxis | None = None) -> Ranges:
    """The ranges of the page's map and sliders, for a network that can reach consensus."""
    model, axis = _mapped(model, axis)
    find = partial(_ranges_for_any_model, axis) if axis or not is_papers(network, model) else _ranges_for_papers_model
    return _job(network, model, axis, progress).nested_step("ranges", partial(find, network, model, progress), 1)


def _job(network: Network, model: Model, axis: MapAxis | None, progress: Progress) -> ResumableJob:
    return ResumableJob(("overview", network.key, model, axis), progress)


def _mapped(model: Model | None, axis: MapAxis | None) -> tuple[Model, MapAxis | None]:
    """Put the setting on the axis at its middle, so that one map serves all of its values."""
    settings = Settings(1.0, 0.0, (model or Model()).steady())
    axis = axis or map_axis(settings)
    return settings.with_value(axis.name, axis.middle).model if axis else settings.model, axis


def _is_papers(grid: MapGrid) -> bool:
    return grid.gain_name == "epsilon" and is_papers(grid.network, grid.model)


def _ranges_for_papers_model(network: Network, model: Model, progress: Progress) -> Ranges:
    """The delays reach a little past the longest critical delay of the first stage."""
    weighted = effective_network(network, model)
    span = gain_range(weighted, stage(progress, 0, 0.7))
    gains = _gains_for_papers_model(network, span)[:: _papers_strides(network)[0]]
    found = deciding_spectra(weighted, gains, stage(progress, 0.7, 1))
    longest = max(critical_delay(each.resolved) or 0.0 for each in found) or 1 / weighted.largest_degree
    return Ranges(span, delay_range(1.2 * longest))


def _ranges_for_any_model(axis: MapAxis | None, network: Network, model: Model, progress: Progress) -> Ranges:
    """The delays reach well past the critical delay of a fairly low gain, unless solves would then take long."""
    span = (
        axis.span if axis else gain_range(effective_network(network, model), stage(progress, 0, 0.5), model.equations)
    )
    # Under other protocols than the paper's, a low gain may well be the unstable one.
    shares = [0.35] if model.equations.is_papers else [0.5, 0.35] if "now" in model.equations.parts else [0.5]
    gains = [axis.epsilon] if axis else [span[0] ** (1 - share) * span[1] ** share for share in shares]
    solvers = [solver_for(network, gain, model) for gain in gains]
    crossings = [each.crossing(0.0, stage(progress, 0.5, 1)) for each in solvers]
    crossing, solver = max(zip(crossings, solvers, strict=True), key=lambda pair: pair[0].stable_to)
    unit = 1 / ((solver.system.norm or 1) * (float(solver.system.factors[-1]) or 1))
    longest = max(1.7 * (crossing.delay or (25 if crossing.searched else 1) * unit), 4 * solver.system.period)
    if not isinstance(solver, OneDelaySolver):
        longest = min(longest, (50 if network.agents <= 40 else 20) * unit / (5 if axis else 1))
    return Ranges(span, delay_range(longest))


def _gains_for_papers_model(network: Network, span: tuple[float, float]) -> FloatArray:
    return np.geomspace(*span, 33 if _is_large(network) else 81 if network.agents <= 60 else 49)


def _grid(network: Network, model: Model, axis: MapAxis | None, ranges: Ranges) -> MapGrid:
    name, epsilon = (axis.name, axis.epsilon) if axis else ("epsilon", ranges.epsilon[0])
    if not axis and is_papers(network, model):
        gains, rows = _gains_for_papers_model(network, ranges.epsilon), _DELAYS_IN_CLOSED_FORM
    elif isinstance(solver_for(network, epsilon, model), OneDelaySolver):
        gains, rows = spread_over(ranges.epsilon, 49), _DELAYS_IN_CLOSED_FORM
    else:
        rows = 25 if network.agents <= 40 else 17
        gains = spread_over(ranges.epsilon, rows)
    quick = network.agents > MOST_AGENTS_CONFIRMED
    return MapGrid(network, model, gains, np.linspace(*ranges.tau, rows), name, True, quick, epsilon if axis else 1.0)


def _papers_strides(network: Network) -> tuple[int, ...]:
    return (1,) if network.agents <= MOST_AGENTS_AT_ONCE else (8, 4, 2, 1)


def _stage(grid: MapGrid, ranges: Ranges, stride: int, progress: Progress) -> MapOverview:
    # The first picture of a large network should not wait for error estimates, which the finest stage then makes.
    is_preview = stride > 1 and _is_large(grid.network) and _has_one_delay(grid)
    found = solve_map(replace(grid, quick=grid.quick or is_preview), progress, stride=stride, crossings="interpolate")
    if not _is_papers(grid):
        tolerances = [grid.solver(column).sign_tolerance(0.0) for column in range(0, len(grid.gains), stride)]
        return MapOverview(ranges, found, np.array(tolerances), grid.gain_name)
    weighted = effective_network(grid.network, grid.model)
    spectra = deciding_spectra(weighted, found.epsilons, progress)
    hulls = [upper_hull(each.values) for each in spectra]
    width = max(map(len, hulls))
    return MapOverview(
        ranges,
        found,
        np.array([each.sign_tolerance for each in spectra]),
        corners=np.array([np.resize(hull, width) for hull in hulls]),
        guaranteed_delay=guaranteed_delay(weighted),
        guaranteed_delay_error=None if _is_large(weighted) else guaranteed_delay_error(weighted),
    )


def _finished(grid: MapGrid, found: MapOverview, progress: Progress) -> MapOverview:
    if not _has_one_delay(grid):
        return replace(found, map=solve_map(grid, progress, crossings="bisect"), finished=True)
    if not _is_papers(grid):
        return replace(found, finished=True)
    weighted, is_large = effective_network(grid.network, grid.model), _is_large(grid.network)
    limit = epsilon_limit(weighted, grid.gains if is_large else scanned_gains(weighted), progress)
    if is_large and found.abscissa_against_gain(0)[0] > found.sign_tolerance[0]:
        limit = None  # It lies somewhere below the map.
    return replace(found, epsilon_limit=limit, finished=True, scanned=not is_large)


def _is_large(network: Network) -> bool:
    return network.agents >= FEWEST_AGENTS_FOR_SPARSE


def _has_one_delay(grid: MapGrid) -> bool:
    return isinstance(grid.solver(0), OneDelaySolver)
