"""The map over a gain and the delay τ."""

import numpy as np

from components.figures.gain_axis import gain_axis, gain_noun
from components.figures.palette import Palette
from components.figures.setting_dot import setting_dot
from components.figures.traces import (
    DELAY_TITLE,
    DOTTED,
    TAU_C,
    Figure,
    Json,
    axis,
    base_layout,
    binary_array,
    line,
    markers,
)
from core.analysis.maps.overview import MapOverview
from core.analysis.maps.result import StabilityMap
from core.base.wording import number
from core.model.settings import Settings, symbol_for

APART = "Where it is stable, the agents end apart"


def map_figure(overview: MapOverview, settings: Settings, palette: Palette) -> Figure:
    ranges = overview.ranges
    layout = base_layout(
        palette,
        xaxis=gain_axis(overview, palette, fixedrange=True, showgrid=False, ticks=""),
        yaxis=axis(palette, DELAY_TITLE, ranges.tau, fixedrange=True, showgrid=False, ticks=""),
        plot_bgcolor=palette.border,
    )
    layout["margin"]["r"] = 84
    gains, limits = overview.critical_curve()
    name = f"{TAU_C} is above this range" if np.isinf(limits).all() else f"critical delay {TAU_C}"
    limits = np.minimum(limits, 2 * ranges.tau[1])
    fixed = [heatmap(overview.map, overview.gain, palette), line(gains, limits, palette.ink, name=name)]
    fixed += safe_curve(overview.map, palette.ink)
    dot = setting_dot(overview, settings, palette)
    caption = cells_caption(overview.map)
    caption = caption if overview.finished else f"So far {len(overview.map.epsilons)} {gain_noun(overview.gain)}s"
    return Figure(layout, fixed, [dot], caption if settings in overview else "This setting is off the map")


def safe_curve(grid: StabilityMap, colour: str) -> list[Json]:
    """Return the curve below which the delay may vary in any way, if the model has one."""
    if np.isnan(grid.safe_varying_delay).all():
        return []
    hover = "No variation below τ = %{y:.4~g} can do harm.<br>From there to " + TAU_C + ", nothing is guaranteed."
    return [line(grid.epsilons, grid.safe_varying_delay, colour, 1.25, DOTTED, name="safe if τ varies", hover=hover)]


def cells_caption(grid: StabilityMap) -> str:
    """Say what the colours alone would get wrong."""
    return ". ".join([APART] * grid.disagrees + ["Grey: undecided"] * bool(grid.undecided.any()))


def optimum_mark(gain: float, tau: float, palette: Palette) -> Json:
    """A ring that the dot of the present setting fits into."""
    return markers([gain], [tau], palette.mark, 19, "circle-open", name="optimum", cliponaxis=False)


def heatmap(grid: StabilityMap, gain: str, palette: Palette) -> Json:
    """Each side of zero has its own scale, or fast growth would flatten the stable side."""
    values = np.where(grid.undecided, 0, grid.abscissa)
    best, worst = max(-values.min(), 1e-300), max(values.max(), 1e-300)
    shades = np.sign(values) * (np.abs(values) / np.where(values < 0, best, worst)) ** np.where(values < 0, 0.7, 0.35)
    ticks = {-1: f"{number(-best, 2)}<br>{'disagrees' if grid.disagrees else 'fastest'}"} if values.min() < 0 else {}
    ticks |= {0: "0"} | ({1: f"diverges<br>+{number(worst, 2)}"} if values.max() > 0 else {})
    return {
        "type": "heatmap",
        "x": binary_array(grid.epsilons),
        "y": binary_array(grid.taus),
        "z": binary_array(np.where(grid.undecided, np.nan, shades)),
        "customdata": binary_array(grid.abscissa),
        "zmin": -1,
        "zmax": 1,
        "zsmooth": "best",
        "colorscale": [
            [index / (len(palette.stability) - 1), colour] for index, colour in enumerate(palette.stability)
        ],
        "hovertemplate": symbol_for(gain) + " = %{x:.3~g}, τ = %{y:.3~g}<br>"
        "spectral abscissa %{customdata:.3~g}<extra></extra>",
        "hoverongaps": False,
        "colorbar": {"thickness": 9, "outlinewidth": 0, "xpad": 2, "ypad": 12, "tickfont": {"size": 11}}
        | {"tickvals": list(ticks), "ticktext": list(ticks.values())},
    }
