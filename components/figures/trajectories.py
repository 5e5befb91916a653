"""Plots against time: the protocol's variables, and the error on a log scale."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyval

from components.figures.axes import Axes
from components.figures.disturbances import band_over_runs, with_events
from components.figures.palette import Palette, agent_colours, faded
from components.figures.traces import (
    DASHED,
    DOTTED,
    Figure,
    Json,
    Span,
    area,
    axis,
    base_layout,
    clip_near,
    escaped,
    following,
    line,
    log_axis,
)
from core.analysis.trials.batch import BAND
from core.base.arrays import FloatArray
from core.base.wording import number, number_in_range
from core.model.protocols.protocol import Protocol
from core.model.protocols.typesetting import symbol_of
from core.simulation.run import Run
from core.simulation.solution import has_pole
from core.simulation.trajectory import Trajectory

TIME_TITLE = "time t (s)"

MOST_CURVES = 120
"""With more agents, a plot shows their envelope and a sample of the curves."""
_CURVES_IN_A_CROWD = 30
_MOST_POINTS = 24_000
_CLIPPED = "It diverges, so curves are clipped"


def states_figure(
    run: Run, axes: Axes, palette: Palette, picked: Sequence[int] = (), below: str | None = None
) -> Figure:
    """Plot the states against time, with the variable `below` under them.

    The agents in `picked` are drawn even in a large network.
    """
    trajectory, shown, caption = visible_trajectory(run, axes, axes.states)
    protocol = run.analysis.model.equations
    live = band_over_runs(run, axes.horizon, axes.states, palette)
    live += _previewed_curves(trajectory, protocol.state_name, shown, axes.states, palette, picked)
    across = axis(palette, TIME_TITLE, (0, axes.horizon))
    up = {"yaxis": axis(palette, _title(protocol, protocol.state_name), axes.states)}
    if below:
        span = axes.others.get(below, axes.states)
        live += _previewed_curves(trajectory, below, shown, span, palette, picked, yaxis="y2")
        across["anchor"], up["yaxis"]["domain"] = "y2", [0.4, 1]
        up["yaxis2"] = axis(palette, _title(protocol, below), span, domain=[0, 0.34], nticks=5)
    live += _targets(run, axes, palette, trajectory.t[:shown], trajectory.common[:shown])
    return with_events(Figure(base_layout(palette, xaxis=across, **up), live=live, caption=caption), run, palette)


def states_without_curves(run: Run, axes: Axes, palette: Palette) -> Figure:
    """Return what a drag needs of `states_figure` besides the curves, without a simulation if that is possible."""
    times = np.linspace(0, axes.horizon, 40)
    common = run.trajectory(times).common if run.moves and run.analysis.drifts else polyval(times, run.motion)
    live = _targets(run, axes, palette, times[: len(common)], np.asarray(common))
    return Figure({}, live=live, caption=_CLIPPED * run.grows)


def _targets(run: Run, axes: Axes, palette: Palette, times: FloatArray, common: FloatArray) -> list[Json]:
    """Return the lines that mark where the agents should end. Only the average is the same at every setting."""

    def level(value: float, name: str, colour: str, dash: str) -> Json:
        label = f"{name}, {number_in_range(value, run.x0.min(), run.x0.max())}"
        if name != "average":
            return line([0, axes.horizon], [value] * 2, colour, 1.25, dash, name=label)
        return following(line(*_average(run, axes), colour, 1.25, dash, name=label), name)

    if run.moves:
        return [line(times, clip_near(common, axes.states), palette.ink, 1.25, DASHED, name=_target_name(run))]
    if run.verdict == "disagrees" or run.analysis.obstacle:
        return [level(run.average, "average", palette.ink, DASHED)]
    if run.analysis.model.is_random:  # The band shows where the runs end.
        return [level(run.average, "average", palette.ink, DASHED)]
    missed = [level(run.average, "average", palette.bad, DOTTED)] * (run.target != run.average and not run.z0.any())
    return [level(run.target, _target_name(run), palette.ink, DASHED), *missed]


def _average(run: Run, axes: Axes) -> tuple[FloatArray, FloatArray]:
    """Return the corners of the line of the average, which has a step at each shift."""
    moments = np.array([0, *(each.time for each in run.analysis.model.events if each.amount), axes.horizon])
    moments = np.minimum(moments, axes.horizon)
    return np.repeat(moments, 2)[1:-1], np.repeat(run.average_at(moments[:-1]), 2)


def _previewed_curves(
    trajectory: Trajectory, name: str, shown: int, span: Span, palette: Palette, picked: Sequence[int], **more: str
) -> list[Json]:
    """Return the curves of one variable, with the recipe by which the browser computes them during a drag."""
    analysis = trajectory.run.analysis
    protocol, is_state = analysis.model.equations, name == analysis.model.equations.state_name
    values = trajectory.x if is_state else trajectory.variables[name]
    curves = _curves(trajectory, values[:shown], span, palette, picked, symbol_of(name), **more)
    if analysis.agents > MOST_CURVES:
        return curves
    layer = None if is_state else (protocol.layers + protocol.denominator).index(name)
    recipe = {"layer": layer, "span": span, "times": _time_count(analysis.agents)}
    return [following(each, "curves", "curves", None, **recipe) for each in curves]


def layer_figure(run: Run, axes: Axes, palette: Palette, layer: str) -> Figure:
    """Plot one variable alone."""
    trajectory, shown, caption = visible_trajectory(run, axes, axes.states)
    protocol, values, span = run.analysis.model.equations, trajectory.x, axes.states
    marks = [line(*_average(run, axes), palette.ink, 1.25, DASHED, name="average")] * (not run.moves)
    if layer in protocol.other_variables:
        values, span, marks = trajectory.variables[layer], axes.others[layer], []
    across, up = axis(palette, TIME_TITLE, (0, axes.horizon)), axis(palette, _title(protocol, layer), span)
    live = [*_curves(trajectory, values[:shown], span, palette, (), symbol_of(layer)), *marks]
    return Figure(base_layout(palette, xaxis=across, yaxis=up), live=live, caption=caption)


def error_figure(run: Run, axes: Axes, palette: Palette, picked: Sequence[int] = ()) -> Figure:
    """Plot each agent's distance from the final value on a log scale, with the 2% settling band."""
    span = 10.0 ** axes.error_decades[0], 10.0 ** axes.error_decades[1]
    trajectory, shown, caption = visible_trajectory(run, axes, (-span[1], span[1]))
    errors = np.maximum(trajectory.errors[:shown], span[0] / 10)
    band = max(BAND * errors[0].max(), span[0] / 10)
    live = [
        *_curves(trajectory, errors, span, palette, picked, "error"),
        line([0, axes.horizon], [band] * 2, palette.ink, 1.25, DOTTED, name="settled below (2%)"),
    ]
    title = f"|{symbol_of(run.analysis.model.equations.state_name)} − {_target_name(run)}|"
    layout = base_layout(
        palette, xaxis=axis(palette, TIME_TITLE, (0, axes.horizon)), yaxis=log_axis(palette, title, span)
    )
    return with_events(Figure(layout, live=live, caption=caption), run, palette)


def visible_trajectory(run: Run, axes: Axes, span: Span, crowded: bool = True) -> tuple[Trajectory, int, str]:
    """Return the trajectory, how many of its times to draw, and a caption.

    A diverging run is cut off once it is far outside `span`, where its curves would only be vertical stripes.
    """
    agents = run.analysis.agents
    times = _time_count(agents)
    if run.analysis.swing and run.analysis.model.swing_shape == "sawtooth":
        # It takes hundreds of periods to show, and too few points would draw a slow wave that is not there.
        times = max(times, int(min(4 * axes.horizon / run.analysis.swing.period, _MOST_POINTS / agents)))
    trajectory = run.trajectory(np.linspace(0, axes.horizon, times))
    size = trajectory.errors.max(axis=1) / (span[1] - span[0])
    if run.grows and (size > 0.5).any():
        gone = np.flatnonzero(size > 4)
        return trajectory, int(gone[0]) + 1 if gone.size else len(size), _CLIPPED
    if trajectory.shortfall:
        return trajectory, len(size), f"Computed up to t = {number(trajectory.t[-1])} s"
    if has_pole(trajectory.q):
        return trajectory, len(size), f"{next(iter(trajectory.others))} passes through zero, where x has no bound"
    if run.analysis.model.is_random and agents <= MOST_CURVES:
        return trajectory, len(size), "One run"
    return trajectory, len(size), "Envelope and a sample of the agents" * (crowded and agents > MOST_CURVES)


def _time_count(agents: int) -> int:
    return 500 if agents <= 12 else 240 if agents <= 60 else 180


def _title(protocol: Protocol, variable: str) -> str:
    return escaped(protocol.caption(variable).removesuffix(variable) + symbol_of(variable))


def _target_name(run: Run) -> str:
    """Name the value from which errors are measured. It is a final value only if the agents are known to reach it."""
    if run.moves:
        return "common motion"
    if run.target == run.average:
        return "average"
    return "equilibrium" if run.final_value is None else "final value"


def _curves(
    trajectory: Trajectory,
    values: FloatArray,
    span: Span,
    palette: Palette,
    picked: Sequence[int],
    what: str,
    **more: str,
) -> list[Json]:
    """Return one trace for each colour, since Plotly's cost grows with the number of traces.

    A trace joins curves of equal length, and `meta.agents` lists their agents.
    """
    network, times = trajectory.run.analysis.network, trajectory.t[: len(values)]
    values = clip_near(values, span)
    colours = agent_colours(network.names, trajectory.run.x0, palette)
    drawn, traces = np.arange(network.agents), []
    if network.agents > MOST_CURVES:
        drawn = np.argsort(trajectory.run.x0)[np.linspace(0, network.agents - 1, _CURVES_IN_A_CROWD).astype(int)]
        drawn = np.union1d(drawn, np.intersect1d(picked, range(network.agents))).astype(int)
        outline = np.concatenate([values.min(axis=1), values.max(axis=1)[::-1]])
        traces.append(area(np.concatenate([times, times[::-1]]), outline, faded(palette.link, 0.2), **more))
    for colour in dict.fromkeys(colours[agent] for agent in drawn):
        agents = [agent for agent in drawn.tolist() if colours[agent] == colour]
        x = np.tile(np.append(times, np.nan), len(agents))
        y = np.vstack([values[:, agents], np.full(len(agents), np.nan)]).T.ravel()
        alone = len(agents) == 1
        name = escaped(network.names[agents[0]]) if alone else ""
        meta = {"agents": agents, "name": name, "step": float(times[:2].max())}
        hover = f"{'Agent %{meta.name}<br>' if alone else ''}t = %{{x:.4~g}}, {what} = %{{y:.4~g}}"
        traces.append(line(x, y, colour, 1.75 if network.agents <= 12 else 1, hover=hover, meta=meta, **more))
    return traces
