"""Converts figures to SVG, PDF or PNG files of a given physical size, with Kaleido."""

import asyncio
import re
import struct
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType
from typing import Any

from components.figures.print_layout import PIXELS_PER_POINT
from components.figures.traces import Json
from core.base.errors import InputError

KINDS = "svg", "pdf", "png"
COLUMNS = {"single": "85mm", "onehalf": "130mm", "double": "178mm"}
DOTS_PER_INCH = 600

_POINTS = {"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72.0, "pt": 1.0}
_MILLIMETRES = 60, 400
_PNG_HEADER = 33  # The signature and the IHDR chunk.
# Kaleido's own margins would shrink a PDF's contents, and cut off their bottom edge.
_NO_MARGINS = "<style>@page { margin: 0; } img { display: block; }</style>"
_GET_BROWSER = (
    "Install Chrome or Chromium, or run kaleido_get_chrome, or set BROWSER_PATH to the browser's program. "
    "The report and the page's own exports need neither."
)


def points(length: str, subject: str) -> float:
    """Convert a length such as "85mm", "3.5in" or "single" to points. `subject` names it in an error message."""
    text = length.strip().lower()
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*(mm|cm|in|pt)", COLUMNS.get(text, text))
    if not match:
        raise InputError(
            f"{subject} takes a number with mm, cm, in or pt, such as 85mm, or one of {', '.join(COLUMNS)}, "
            f"not “{length}”."
        )
    found, (least, most) = float(match[1]) * _POINTS[match[2]], _MILLIMETRES
    if not least <= round(found / _POINTS["mm"], 6) <= most:
        raise InputError(f"{subject} must be from {least} mm to {most} mm, not {length}.")
    return found


def pixels(length: float) -> int:
    """Return the layout size in pixels of a figure that will measure `length` points in print."""
    return round(length * PIXELS_PER_POINT)


def require_kaleido() -> ModuleType:
    try:
        import kaleido.errors
    except ImportError:
        raise InputError(
            "Writing a figure needs Kaleido 1.3 or later, and Chrome or Chromium. Get it with: pip install kaleido"
        ) from None
    module: ModuleType = kaleido
    return module


def pictures(figures: Sequence[Json], kind: str, width: float) -> list[bytes]:
    """Return the image files of figures from `for_print`. `kind` is one of `KINDS`, and `width` is in points.

    Starting the browser takes most of the time, so all figures share one.
    """
    kaleido = require_kaleido()
    # MathJax would come from another host, and would read names between dollar signs as TeX.
    page = kaleido.PageGenerator(mathjax=False)
    page.header += _NO_MARGINS

    async def draw_all() -> list[bytes]:
        async with kaleido.Kaleido(page_generator=page) as browser:
            return [await _draw(browser, figure, kind, width) for figure in figures]

    try:
        # In a notebook, the caller's thread already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, draw_all()).result()
    except kaleido.errors.ChromeNotFoundError:
        raise InputError(f"Kaleido found no browser to draw with. {_GET_BROWSER}") from None
    except (kaleido.errors.BrowserFailedError, kaleido.errors.BrowserClosedError, OSError):
        raise InputError(f"Kaleido's browser did not start, or stopped answering. {_GET_BROWSER}") from None


async def _draw(browser: Any, figure: Json, kind: str, width: float) -> bytes:
    across, down = figure["layout"]["width"], figure["layout"]["height"]
    # A quarter of a dot keeps the canvas from being rounded down.
    size = {"svg": across, "pdf": width * 96 / 72, "png": round(width * DOTS_PER_INCH / 72) + 0.25}[kind]
    options = {"format": kind, "width": across, "height": down, "scale": size / across}
    data: bytes = await browser.calc_fig(figure, opts=options)
    if kind == "svg":
        measures = f'width="{width:.2f}pt" height="{width * down / across:.2f}pt"'
        return re.sub(rb'width="[\d.]+" height="[\d.]+"', measures.encode(), data, count=1)
    return _with_resolution(data) if kind == "png" else data


def _with_resolution(png: bytes) -> bytes:
    """Insert the pHYs chunk, which tells other programs the PNG's resolution and so its physical size."""
    per_metre = round(DOTS_PER_INCH / 0.0254)
    chunk = b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1)
    return png[:_PNG_HEADER] + struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk)) + png[_PNG_HEADER:]
