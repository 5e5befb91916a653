"""The complex plane: eigenvalues in their stable region, and characteristic roots."""

import numpy as np

from components.figures.axes import BRANCHES, Axes, Plane
from components.figures.palette import Palette, faded
from components.figures.parts import Figure, Json, area, axis, frame, markers
from core.analysis import Analysis, root_doubt
from core.arrays import ComplexArray
from core.stability import characteristic_roots, delay_limits, principal_roots, stable_region
from core.words import count

_HOVER = "%{x:.4~g} %{y:+.4~g}i"
_PARTIAL = {"dense": "", "sparse": "Sparse solver: the extreme ones only"}


def eigenvalue_figure(analysis: Analysis, axes: Axes, palette: Palette) -> Figure:
    plane, values = axes.eigenvalues, analysis.spectrum.values
    region = stable_region(analysis.tau, 2 * float(np.hypot(plane.real[0], plane.imaginary[1])))
    growing = principal_roots(values, analysis.tau).real > root_doubt(analysis.spectrum, analysis.tau)
    resolved = analysis.spectrum.resolved
    first = resolved[[delay_limits(resolved).argmin()]] if analysis.critical_delay else resolved[:0]
    size = _marker_size(analysis)
    live = [
        area(region.real, region.imag, faded(palette.accent, 0.11), faded(palette.accent, 0.6), name="stable"),
        markers(*_pinned(values[~growing], plane), palette.accent, size, hover=_HOVER),
        markers(*_pinned(values[growing], plane), palette.bad, size, "x-thin", name="unstable", hover=_HOVER),
        markers(
            *_pinned(np.append(first, first.conj()), plane),
            palette.ink,
            16,
            "circle-open",
            name="sets τc" if analysis.abscissa is not None else "",
        ),
    ]
    outside = int((~plane.holds(values)).sum())
    caption = f"{count(outside, 'eigenvalue')} beyond the edge" if outside else _PARTIAL[analysis.solver]
    return Figure(_layout(plane, "λ", palette), live=live, caption=caption)


def root_figure(analysis: Analysis, axes: Axes, palette: Palette) -> Figure:
    plane, size = axes.roots, _marker_size(analysis)
    rows = characteristic_roots(analysis.spectrum.values, analysis.tau, BRANCHES)
    principal, others = rows[len(rows) // 2], np.delete(rows, len(rows) // 2, axis=0).ravel()
    # A real eigenvalue past −1/(eτ) has a conjugate pair of leading roots, on branches 0 and −1.
    paired = (analysis.spectrum.values.imag == 0) & (principal.imag != 0)
    principal, others = np.append(principal, principal[paired].conj()), others[plane.holds(others)]
    growing = principal.real > root_doubt(analysis.spectrum, analysis.tau)
    first = np.array([] if analysis.rightmost_root is None else [analysis.rightmost_root], dtype=complex)
    (bottom, top), right = plane.imaginary, plane.real[1]
    live = [
        markers(others.real, others.imag, faded(palette.link, 0.7), size - 2, name="other branches", hover=_HOVER),
        markers(*_pinned(principal[~growing], plane), palette.accent, size, hover=_HOVER),
        markers(*_pinned(principal[growing], plane), palette.bad, size, "x-thin", hover=_HOVER),
        markers(
            *_pinned(np.append(first, first.conj()), plane),
            palette.ink,
            16,
            "circle-open",
            name="rightmost" if first.size else "",
        ),
    ]
    unstable = area([0, right, right, 0], [bottom, bottom, top, top], faded(palette.bad, 0.1))
    outside = int((~plane.holds(principal)).sum())
    caption = f"{count(outside, 'root')} beyond the edge" if outside else _PARTIAL[analysis.solver]
    return Figure(_layout(plane, "s", palette), [unstable], live, caption)


def _marker_size(analysis: Analysis) -> int:
    return 8 if analysis.agents <= 20 else 6


def _pinned(points: ComplexArray, plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    return np.clip(points.real, *plane.real), np.clip(points.imag, *plane.imaginary)


def _layout(plane: Plane, symbol: str, palette: Palette) -> Json:
    return frame(
        palette,
        xaxis=axis(palette, f"Re {symbol}", plane.real, zeroline=True),
        yaxis=axis(palette, f"Im {symbol}", plane.imaginary),
    )
