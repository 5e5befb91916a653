"""What a first visit need not run of the page's libraries."""

import re
from importlib.resources import files

from flask import Response

_PLOTLY_TYPES = re.compile(r"\.register\(\[((?:[\w$]+\(\),){30,}[\w$]+\(\))\]\)")
_COMPILE_AT_ONCE = "//# allFunctionsCalledOnLoad\n"
"""With this hint Chromium compiles all functions on another thread as they arrive, and not at their first call."""
_UNUSED_SCRIPT = re.compile(r'<script src="[^"]*/(?:deps/polyfill|dash_table/)[^"]*"></script>')


def plotly_script() -> Response:
    """Return Plotly, with its fifty types of trace listed as `Plotly.unregistered` instead of started.

    Starting the maps and the 3D types takes longer than all the rest, so `results/plotly.js` starts only those that
    the page draws. A build in which the list is not found is served as it is.
    """
    text = (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")
    lazy = _PLOTLY_TYPES.sub(lambda found: f".unregistered=[{found[1].replace('()', '')}]", text)
    return Response(_COMPILE_AT_ONCE + lazy, mimetype="text/javascript")


def without_unused_scripts(page: str) -> str:
    """Leave out Dash's table, and its polyfills for browsers that are too old for the page anyway."""
    return _UNUSED_SCRIPT.sub("", page)
