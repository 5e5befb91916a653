"""The ranges of those axes that depend on the settings.

They are fitted to a run. During a drag the page sends them back with each request, so that they hold still. On
release, those that no longer suit the run are fitted again.
"""

from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from components.figures.traces import Span
from core.analysis.outcome import BLOWN_UP
from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.base.limits import LARGEST
from core.base.rounding import round_up
from core.model.protocols.reading import MAX_VARIABLES
from core.scenario.schema import Record
from core.simulation.run import Run
from core.simulation.solution import has_pole
from core.simulation.trajectory import Trajectory

BRANCHES = 2
"""How many branches of the Lambert W function the plot of roots shows on each side of the principal one."""


def _ascending(span: Span) -> Span:
    if not -1e250 < span[0] < span[1] < 1e250:
        raise ValueError("an axis runs from a lower number to a higher one")
    return span


Interval = Annotated[Span, AfterValidator(_ascending)]
Horizon = Annotated[float, Field(ge=1e-150, le=LARGEST)]


class Plane(Record):
    """A rectangle in the complex plane, symmetric about the real axis."""

    real: Interval
    imaginary: Interval

    def holds(self, points: np.ndarray) -> np.ndarray:
        """Return whether each point lies inside."""
        return (points.real >= self.real[0]) & (points.real <= self.real[1]) & (abs(points.imag) <= self.imaginary[1])


class Axes(Record):
    """The ranges of all such axes. `horizon` is the end of the time axis, and `error_decades` is in powers of ten."""

    horizon: Horizon
    states: Interval
    others: Annotated[dict[str, Interval], Field(max_length=MAX_VARIABLES)]
    """The range of each variable besides the state."""
    error_decades: Interval
    eigenvalues: Plane
    roots: Plane
    sums: Interval = (0.0, 1.0)


def fit_axes(run: Run, horizon: float | None = None) -> Axes:
    """Return ranges that suit this run, up to `horizon` or else to the run's own."""
    horizon, protocol = horizon or run.horizon, run.analysis.model.equations
    trajectory = run.trajectory(np.linspace(0, horizon, 300))
    pushed, common = np.abs(run.other_starts).max(initial=0), trajectory.common[:, None]
    spread = float(max(np.ptp(run.x0), pushed, 1e-9 * abs(run.target), 1e-100))
    if spread == 1e-100 or np.ptp(run.x0) == pushed == 0:
        spread = max(1.0, 0.1 * abs(run.target))
    # The axes cover only part of a diverging run, so that its start stays readable.
    most = BLOWN_UP if run.verdict == "converges" else 1e3
    room = spread * (1.5 if run.grows or has_pole(trajectory.q) else most)
    errors = trajectory.errors.max(axis=1)
    top = np.ceil(np.log10(min(max(errors.max(), spread / 2), most * spread)) + 0.1)
    bottom = np.floor(np.log10(max(errors[len(errors) * 4 // 5 :].max(), 1e-12 * spread)) - 1)
    return Axes(
        horizon=horizon,
        states=_around(np.clip(trajectory.x, common - room, common + room), run.target, spread),
        others={name: _other_span(run, trajectory, name, room, spread) for name in protocol.other_variables},
        sums=_sums(run, trajectory, room * run.analysis.agents, spread),
        error_decades=(float(min(bottom, np.floor(np.log10(spread)) - 3)), float(top)),
        eigenvalues=_eigenvalue_plane(run.analysis),
        roots=_root_plane(run.analysis),
    )


def recovered_axes(held: Axes, run: Run, horizon: float | None = None) -> Axes:
    """Return the held axes, with a new range for each that suits the run badly. A `horizon` is the user's choice.

    A run that diverges leaves its axes in any case, so it keeps them unless they would hide how it does.
    """
    analysis, (least, most) = run.analysis, (0.2, 5) if run.grows else (0.4, 1.6)
    is_kept = horizon or least < run.horizon / held.horizon < most
    fitted = fit_axes(run, held.horizon if is_kept else None)

    def suited(old: Span | None, new: Span) -> Span:
        margin = 0.1 * (new[1] - new[0])  # That of `_around`.
        covers = old and (run.grows or (old[0] <= new[0] + margin and new[1] - margin <= old[1]))
        return old if old and covers and old[1] - old[0] < 2 * (new[1] - new[0]) else new

    def plane(old: Plane, new: Plane, points: np.ndarray) -> Plane:
        return old if old.holds(points).all() and 4 * new.real[0] <= old.real[0] else new

    values = analysis.deciding_eigenvalues if analysis.has_one_delay else np.zeros(1)
    return Axes(
        horizon=fitted.horizon,
        states=suited(held.states, fitted.states),
        others={name: suited(held.others.get(name), span) for name, span in fitted.others.items()},
        sums=suited(held.sums, fitted.sums),
        error_decades=suited(held.error_decades, fitted.error_decades),
        eigenvalues=plane(held.eigenvalues, fitted.eigenvalues, values),
        roots=plane(held.roots, fitted.roots, np.array(analysis.rightmost_root or 0)),
    )


def _other_span(run: Run, trajectory: Trajectory, name: str, room: float, spread: float) -> Span:
    """The range of a variable besides the state. That of a diverging run covers only its first fifth."""
    values, protocol = trajectory.variables[name], run.analysis.model.equations
    start = float(values[0].mean())
    if name in protocol.denominator:
        size = abs(start) or 1.0
        return _around(
            np.clip(values, -2 * size * (values.shape[1] if start < 0 else 1), 2 * size * values.shape[1]), start, size
        )
    if run.grows and not protocol.is_papers:  # Its unit may not be that of the state.
        room = 1.5 * float(np.abs(values[: len(values) // 5 + 1] - start).max()) or room
    least = spread / 2 if protocol.is_papers or not np.ptp(values) else 1e-6 * abs(start)
    return _around(np.clip(values, start - room, start + room), start, least)


def _sums(run: Run, trajectory: Trajectory, room: float, spread: float) -> Span:
    start = float(trajectory.held[0])
    sums = [trajectory.held, *[trajectory.x.sum(axis=1)] * (trajectory.q is None)]
    if not run.analysis.keeps_a_sum and trajectory.in_flight is not None:
        sums.append(trajectory.held + trajectory.in_flight)
        room += abs(trajectory.in_flight[0])
    return _around(np.clip(np.concatenate(sums), start - room, start + room), start, spread / 2)


def _around(values: FloatArray, centre: float, least: float) -> Span:
    low, high = float(min(values.min(), centre - least / 4)), float(max(values.max(), centre + least / 4))
    return low - 0.12 * (high - low), high + 0.12 * (high - low)


def _eigenvalue_plane(analysis: Analysis) -> Plane:
    """Include all eigenvalues, and the whole stable region if it is of a similar size."""
    values = analysis.deciding_eigenvalues if analysis.has_one_delay else np.zeros(1)
    reach, delay = (
        float(np.abs(values).max(initial=0)) or 1.0,
        analysis.longest_delay + analysis.root_solver.system.period / 2,
    )
    if delay * reach > np.pi / 4:
        reach = max(reach, np.pi / 2 / delay)
    height = max(1.3 * float(values.imag.max(initial=0)), 0.42 * reach)
    right = max(0.1 * reach, 1.5 * float(values.real.max(initial=0)))
    return Plane(real=(-1.2 * reach, right), imaginary=(-height, height))


def _root_plane(analysis: Analysis) -> Plane:
    """Include the principal roots, and other branches unless they are far out. Those move out like 1/τ."""
    principal = analysis.modes.resolved if analysis.modes.resolved.size else np.array([-1 + 0j])
    roots = analysis.deciding_roots(BRANCHES).ravel()
    roots = np.append(roots[np.abs(roots) < 40 * np.abs(principal).max()], principal)
    if not analysis.has_branches:  # Leave room for a fast root to come in from the left, and skip deadbeat ones.
        norm = analysis.root_solver.system.norm
        roots = np.append(roots[roots.real >= min(-2 * norm, roots.real.max())], 0.05 * norm * (-1 + 6j))
    width = round_up(1.1 * float(np.abs(roots.real).max()) or 1.0)
    height = round_up(1.1 * float(roots.imag.max()) or width / 2)
    return Plane(real=(-width, max(0.2 * width, 1.3 * float(roots.real.max()))), imaginary=(-height, height))
