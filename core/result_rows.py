"""Results as rows for a spreadsheet, each with its header first."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.analysis import Analysis
from core.simulation.run import Trajectory
from core.stability import characteristic_roots
from core.stability_map import StabilityMap, abscissa_against_delay
from core.survey import Survey

Rows = Iterator[Sequence[Any]]


def trajectory_rows(course: Trajectory) -> Rows:
    yield ["t", *(f"{part} {name}" for part in "xz" for name in course.run.analysis.network.names)]
    yield from map(np.ndarray.tolist, np.column_stack([course.t, course.x, course.z]))


def error_rows(course: Trajectory) -> Rows:
    yield ["t", *(f"error {name}" for name in course.run.analysis.network.names)]
    yield from np.column_stack([course.t, np.abs(course.x - course.run.target)]).tolist()


def eigenvalue_rows(analysis: Analysis) -> Rows:
    yield "re", "im"
    yield from ((value.real, value.imag) for value in analysis.deciding_eigenvalues.tolist())


def root_rows(analysis: Analysis, branches: int) -> Rows:
    yield "branch", "re", "im"
    roots = characteristic_roots(analysis.spectrum.values, analysis.tau, branches)
    for branch, row in enumerate(roots.tolist(), -(len(roots) // 2)):
        yield from ((branch, root.real, root.imag) for root in row)


def map_rows(grid: StabilityMap) -> Rows:
    yield "epsilon", "tau", "abscissa", "critical_delay"
    for delay, values in zip(grid.taus.tolist(), grid.abscissa.tolist(), strict=True):
        for gain, abscissa, limit in zip(grid.epsilons.tolist(), values, grid.critical_delay.tolist(), strict=True):
            yield gain, delay, abscissa, limit


def gain_rows(survey: Survey, analysis: Analysis) -> Rows:
    yield "epsilon", "abscissa", "abscissa_without_delay"
    speeds = (survey.abscissa_against_gain(tau) for tau in (analysis.tau, 0))
    yield from np.column_stack([survey.map.epsilons, *speeds]).tolist()


def delay_rows(survey: Survey, analysis: Analysis) -> Rows:
    yield "tau", "abscissa"
    delays = survey.fine_delays()
    yield from np.column_stack([delays, abscissa_against_delay(analysis.spectrum.values, delays)]).tolist()


def limit_rows(survey: Survey, analysis: Analysis) -> Rows:
    yield "epsilon", "critical_delay", "guaranteed_delay", "epsilon_limit"
    for gain, delay in np.column_stack(survey.critical_curve()).tolist():
        yield gain, delay, survey.guaranteed_delay, survey.epsilon_limit
