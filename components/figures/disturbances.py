"""What the plots against time add for imperfect links: the band that all trials fill, and a mark for each event."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from components.figures.palette import Palette, faded
from components.figures.traces import DOTTED, Figure, Json, Span, area, clip_near, escaped, label, line
from core.base.wording import count
from core.simulation.run import Run

_BAND_TIMES = 200
_MOST_LABELS = 8
_LONGEST_LABEL = 24
_LABEL_WIDTH = 0.03
"""The share of the time axis that a label takes."""
_CLEAR_OF_THE_AXIS = 0.06
"""The share that must lie before the first event, for its label to miss the vertical axis."""


def band_over_runs(run: Run, horizon: float, span: Span, palette: Palette) -> list[Json]:
    """Return the area between the lowest and the highest state in any trial, if the links are random."""
    if not run.analysis.model.is_random or not (trials := run.analysis.trials):
        return []
    end = horizon if trials.verdict == "converges" and not run.moves else min(horizon, trials.time)
    times = np.linspace(0, end, _BAND_TIMES)
    low, high = (clip_near(np.interp(times, trials.t, edge), span) for edge in (trials.low, trials.high))
    outline = np.append(times, times[::-1]), np.append(low, high[::-1])
    return [area(*outline, faded(palette.link, 0.25), name=f"range of {count(trials.count, 'run')}")]


def with_events(figure: Figure, run: Run, palette: Palette) -> Figure:
    """Add a line at the time of each event, and name the events while they are few. Hovering names any."""
    (_, horizon), upward = figure.layout["xaxis"]["range"], figure.layout["yaxis"]
    shown = (event for event in run.analysis.model.events if event.time <= horizon)
    moments = {time: [each.what for each in group] for time, group in groupby(shown, lambda event: event.time)}
    if not moments:
        return figure
    heights = np.append(np.linspace(upward["range"][0], upward["range"][1], 12), np.nan)
    heights = 10**heights if upward.get("type") == "log" else heights
    texts = ["<br>".join(map(escaped, names)) for names in moments.values() for _ in heights]
    across, up = np.repeat(list(moments), len(heights)), np.tile(heights, len(moments))
    marks = line(across, up, palette.muted, 1.25, DOTTED, text=texts, hover="t = %{x:.4~g}: %{text}")
    # The labels stand before their lines if there is room, since the agents' response comes after them.
    anchor = "right" if min(moments) >= _CLEAR_OF_THE_AXIS * horizon else "left"
    place = {"xref": "x", "xanchor": anchor, "yref": "y domain", "yanchor": "bottom"}
    look = {"textangle": -90, "borderpad": 0, "bgcolor": faded(palette.card, 0.55)}
    labels, free_from = [], 0.0
    for time, (first, *others) in moments.items() if len(moments) <= _MOST_LABELS else ():
        if time >= free_from:
            words = first[:_LONGEST_LABEL] + "…" * (len(first) > _LONGEST_LABEL) + f" +{len(others)}" * bool(others)
            labels.append(label(escaped(words), time, 0, palette.ink, **place, **look))
            free_from = time + _LABEL_WIDTH * horizon
    return replace(figure, layout=figure.layout | {"annotations": labels}, fixed=[*figure.fixed, marks])
