"""Cuts through the map: speed against the gain, speed against the delay, and the delay limit against the gain."""

import numpy as np

from components.figures.palette import Palette, faded
from components.figures.parts import (
    DASHED,
    DELAY_TITLE,
    DOTTED,
    GAIN_TITLE,
    Figure,
    Json,
    Span,
    area,
    axis,
    frame,
    here,
    label,
    line,
    log_axis,
)
from core.analysis import Analysis
from core.arrays import FloatArray
from core.stability_map import abscissa_against_delay
from core.survey import Survey
from core.words import justified, number


def speed_against_gain(survey: Survey, analysis: Analysis, palette: Palette) -> Figure:
    """Without delay this is the rightmost eigenvalue of M(ε)."""
    gains, across, up = survey.map.epsilons, survey.ranges.epsilon, _speed_span(survey)
    hover = "ε = %{x:.3~g}: %{y:.3~g}"
    undelayed, delayed = (_near(survey.abscissa_against_gain(tau), up) for tau in (0, analysis.tau))
    fixed = [
        _unstable(across, up, palette),
        line(gains, undelayed, palette.link, 1.5, DASHED, name="no delay", hover=hover),
    ]
    caption = "Every gain here diverges at this delay" if delayed.min() > up[1] else ""
    live = [
        line(gains, delayed, palette.accent, 2.25, name="at this delay", hover=hover),
        here(analysis.epsilon, analysis.abscissa, across, up, palette),
    ]
    return Figure(_speed_layout(log_axis(palette, GAIN_TITLE, across), up, palette), fixed, live, caption)


def speed_against_delay(survey: Survey, analysis: Analysis, palette: Palette) -> Figure:
    across, up = survey.ranges.tau, _speed_span(survey)
    delays = survey.fine_delays()
    speeds = _near(abscissa_against_delay(analysis.spectrum.values, delays), up)
    live = [
        line(delays, speeds, palette.accent, 2.25, name="at this gain", hover="τ = %{x:.3~g}: %{y:.3~g}"),
        here(analysis.tau, analysis.abscissa, across, up, palette),
    ]
    layout = _speed_layout(axis(palette, DELAY_TITLE, across), up, palette)
    return Figure(layout, [_unstable(across, up, palette)], live)


def delay_limit(survey: Survey, analysis: Analysis, palette: Palette) -> Figure:
    across, up = survey.ranges.epsilon, survey.ranges.tau
    gains, delays = survey.critical_curve()
    safe, limit = survey.guaranteed_delay, survey.epsilon_limit
    fixed = [
        area([gains[0], *gains, gains[-1]], [0, *np.nan_to_num(delays), 0], faded(palette.accent, 0.11)),
        line(gains, delays, palette.accent, 2.25, name="τc", hover="ε = %{x:.3~g}: τc = %{y:.4~g}"),
        line(
            across,
            [safe, safe],
            palette.good,
            1.5,
            DASHED,
            name=f"τ̃ = {justified(safe, survey.guaranteed_delay_error)}",
        ),
    ]
    if limit or survey.scanned:
        name = f"ε̄ = {number(limit)}" if limit else "no ε̄"
        fixed.append(line([limit or np.nan] * 2, up, palette.bad, 1.5 if limit else 0, DOTTED, name=name))
    layout = frame(palette, xaxis=log_axis(palette, GAIN_TITLE, across), yaxis=axis(palette, DELAY_TITLE, up))
    return Figure(layout, fixed, [here(analysis.epsilon, analysis.tau, across, up, palette)])


def _speed_span(survey: Survey) -> Span:
    best = float(max(-survey.map.abscissa.min(), 100 * survey.doubt.max()))
    return -1.15 * best, 0.5 * best


def _near(values: FloatArray, span: Span) -> FloatArray:
    """Browsers drop lines that end millions of pixels away."""
    return np.minimum(values, 200 * span[1])


def _unstable(across: Span, up: Span, palette: Palette) -> Json:
    return area([*across, *across[::-1]], [0, 0, up[1], up[1]], faded(palette.bad, 0.1))


def _speed_layout(across: Json, up: Span, palette: Palette) -> Json:
    words = [
        label("diverges", 0.01, 0.99, palette.bad, xanchor="left", yanchor="top"),
        label("↓ faster", 0.01, 0.01, palette.muted, xanchor="left", yanchor="bottom"),
    ]
    upward = axis(palette, "abscissa Re λ<sub>R</sub> (1/s)", up, zeroline=True)
    return frame(palette, xaxis=across, yaxis=upward, annotations=words)
