"""The plot of the sum that the agents conserve."""

import numpy as np

from components.figures.axes import Axes
from components.figures.disturbances import with_events
from components.figures.palette import Palette
from components.figures.traces import DASHED, DOTTED, Figure, axis, base_layout, clip_near, line
from components.figures.trajectories import TIME_TITLE, visible_trajectory
from core.base.wording import number
from core.model.equilibria import conserved_vector
from core.model.protocols.typesetting import symbol_of
from core.simulation.run import Run


def sum_figure(run: Run, axes: Axes, palette: Palette) -> Figure:
    """Plot the sum of the agents' variables against time. If only messages are late, add what is in flight."""
    trajectory, shown, caption = visible_trajectory(run, axes, axes.states, crowded=False)
    protocol, times, held = run.analysis.root_solver.protocol, trajectory.t[:shown], trajectory.held[:shown]
    weights = zip(conserved_vector(protocol) or (1,), protocol.layers, strict=False)
    names = [f"{number(weight) * (weight != 1)}Σ{symbol_of(layer)}" for weight, layer in weights if weight]
    flying = None if run.analysis.keeps_a_sum else trajectory.in_flight

    def curve(
        values: np.ndarray, name: str, colour: str, width: float = 1.75, dash: str = "solid"
    ) -> dict[str, object]:
        hover = f"t = %{{x:.4~g}}, {name} = %{{y:.6~g}}"
        return line(times, clip_near(values[:shown], axes.sums), colour, width, dash, name=name, hover=hover)

    live = (
        [curve(trajectory.x.sum(axis=1), names[0], palette.agents[1])]
        if len(names) > 1 and not protocol.divides
        else []
    )
    live.append(curve(held, " + ".join(names).replace("+ −", "− "), palette.accent, 2.25))
    if flying is not None:
        live.append(curve(held + flying[:shown], "with what is in flight", palette.ink, 2.25, DASHED))
        drift = np.ptp(held + flying[:shown]) > 0.01 * (axes.sums[1] - axes.sums[0])
        caption = caption or (
            "The swing makes the total drift" if run.outcome and drift and not run.analysis.model.events else ""
        )
    elif not conserved_vector(protocol) or run.analysis.model.packet_features:
        live.append(curve(np.full(shown, held[0]), "at the start", palette.ink, 1.25, DOTTED))
    across = axis(palette, TIME_TITLE, (0, axes.horizon))
    layout = base_layout(palette, xaxis=across, yaxis=axis(palette, "sum", axes.sums))
    return with_events(Figure(layout, live=live, caption=caption), run, palette)
