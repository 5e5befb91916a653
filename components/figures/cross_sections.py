"""Cuts through the map: speed against the gain, speed against the delay, and the critical delay against the gain."""

import numpy as np

from components.figures.gain_axis import gain_axis, gain_noun, place_in_words
from components.figures.palette import Palette, faded
from components.figures.setting_dot import setting_dot
from components.figures.stability_map import APART, safe_curve
from components.figures.traces import (
    ABSCISSA_TITLE,
    DASHED,
    DELAY_TITLE,
    DOTTED,
    TAU_C,
    Figure,
    Json,
    Span,
    area,
    axis,
    base_layout,
    clip_near,
    following,
    label,
    line,
    setting_marker,
)
from core.analysis.maps.cross_sections import delay_cut, gain_cut
from core.analysis.maps.overview import MapOverview
from core.analysis.point import Analysis
from core.base.wording import number, reliable_digits
from core.model.settings import symbol_for
from core.solvers.parameter_sweep import Sweep


def speed_against_gain(overview: MapOverview, analysis: Analysis, palette: Palette) -> Figure:
    """Without delay this is the rightmost eigenvalue of M(ε)."""
    gains, across, up = overview.map.epsilons, overview.ranges.epsilon, _speed_span(overview)
    cut, place = gain_cut(overview, analysis), place_in_words(analysis.settings, overview.gain)
    hover = symbol_for(overview.gain) + " = %{x:.3~g}: %{y:.3~g}"
    undelayed, delayed = clip_near(overview.abscissa_against_gain(0), up), clip_near(cut.abscissa, up)
    fixed = [
        _unstable(across, up, palette),
        line(
            gains, undelayed, palette.link, 1.5, DASHED, name="τ = 0" if analysis.model.lag else "no delay", hover=hover
        ),
    ]
    caption = (
        f"All these {gain_noun(overview.gain)}s diverge"
        if delayed.min() > overview.sign_tolerance.max()
        else _caption(overview, cut)
    )
    curve = line(cut.values, delayed, palette.accent, 2.25, name="at this delay", hover=hover)
    live = [
        following(curve, "cut", only=[overview.gain]),
        setting_marker(analysis.settings.value_of(overview.gain), analysis.abscissa, across, up, palette, place),
    ]
    return Figure(_speed_layout(gain_axis(overview, palette), up, palette), fixed, live, caption)


def speed_against_delay(overview: MapOverview, analysis: Analysis, palette: Palette) -> Figure:
    across, up = overview.ranges.tau, _speed_span(overview)
    cut, place = delay_cut(overview, analysis), place_in_words(analysis.settings, overview.gain)
    delays, speeds, noun = cut.values, clip_near(cut.abscissa, up), gain_noun(overview.gain)
    curve = line(delays, speeds, palette.accent, 2.25, name=f"at this {noun}", hover="τ = %{x:.3~g}: %{y:.3~g}")
    live = [
        following(curve, "cut", only=["tau"]),
        setting_marker(analysis.tau, analysis.abscissa, across, up, palette, place),
    ]
    layout = _speed_layout(axis(palette, DELAY_TITLE, across), up, palette)
    return Figure(layout, [_unstable(across, up, palette)], live, _caption(overview, cut))


def delay_limit(overview: MapOverview, analysis: Analysis, palette: Palette) -> Figure:
    across, up = overview.ranges.epsilon, overview.ranges.tau
    gains, delays = overview.critical_curve()
    safe, limit = overview.guaranteed_delay, overview.epsilon_limit
    caption = "Where the curve is missing, it is above this range" if np.isinf(delays).any() else ""
    caption = APART if overview.map.disagrees else caption
    if np.isnan(delays).all() and not overview.map.stable_up_to.any():
        caption = f"Every {gain_noun(overview.gain)} here diverges even at τ = 0"
    filled, delays = np.nan_to_num(delays, posinf=up[1]), np.where(np.isinf(delays), np.nan, delays)
    fixed = [
        area([gains[0], *gains, gains[-1]], [0, *filled, 0], faded(palette.accent, 0.11)),
        line(
            gains,
            delays,
            palette.accent,
            2.25,
            name=TAU_C,
            hover=symbol_for(overview.gain) + " = %{x:.3~g}: " + TAU_C + " = %{y:.4~g}",
        ),
        *safe_curve(overview.map, palette.ink),
    ]
    if safe is not None:
        name = f"τ̃ = {reliable_digits(safe, overview.guaranteed_delay_error)}"
        fixed.append(line(across, [safe, safe], palette.good, 1.5, DASHED, name=name))
    if limit or overview.scanned:
        name = f"ε̄ = {number(limit)}" if limit else "ε̄: none"
        fixed.append(line([limit or np.nan] * 2, up, palette.bad, 1.5 if limit else 0, DOTTED, name=name))
    layout = base_layout(palette, xaxis=gain_axis(overview, palette), yaxis=axis(palette, DELAY_TITLE, up))
    return Figure(layout, fixed, [setting_dot(overview, analysis.settings, palette)], caption)


def _caption(overview: MapOverview, cut: Sweep) -> str:
    return APART if overview.map.disagrees else "Interpolated from the map" * cut.interpolated


def _speed_span(overview: MapOverview) -> Span:
    lowest = np.fmin.reduce(overview.map.abscissa, axis=None, initial=1e100)
    best, noise = float(max(-lowest, 4 * lowest)), 100 * float(overview.sign_tolerance.max())
    if best < noise:  # The best settings are on the edge of stability, so only the growth rates give a scale.
        best = max(noise, float(np.fmax.reduce(overview.map.abscissa, axis=None, initial=0)) / 4)
    return -1.3 * best, 0.5 * best


def _unstable(across: Span, up: Span, palette: Palette) -> Json:
    return area([*across, *across[::-1]], [0, 0, up[1], up[1]], faded(palette.bad, 0.1))


def _speed_layout(across: Json, up: Span, palette: Palette) -> Json:
    words = [
        label("diverges", 0.01, 0.99, palette.bad, xanchor="left", yanchor="top"),
        label("↓ faster", 0.01, 0.01, palette.muted, xanchor="left", yanchor="bottom"),
    ]
    upward = axis(palette, ABSCISSA_TITLE, up, zeroline=True)
    return base_layout(palette, xaxis=across, yaxis=upward, annotations=words)
