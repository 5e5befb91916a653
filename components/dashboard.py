"""Builds the Dash application from the parts of the page."""

import json
from importlib.metadata import version
from pathlib import Path

import dash_mantine_components as dmc
from dash import Dash, html

from components import header, routes
from components.controls import sliders
from components.editor import panel as editor
from components.editor import pasting
from components.figures.palette import FONT, PALETTES
from components.figures.trajectories import MOST_CURVES
from components.files import examples_menu, importing, sheet_dialog
from components.frames.frame import MOST_PICKED
from components.improve import drawer
from components.lessons import card as lessons
from components.results import cards, repairs, verdict
from components.serving.bundles import SCRIPTS, STYLES
from components.serving.setup import install
from components.widgets import edit_channel
from components.widgets.common import attributes
from core.base.limits import LARGEST, MAX_AGENTS, MAX_FILE_BYTES, MAX_LINKS, MAX_NAME_LENGTH, SMALLEST
from core.runtime.threads import single_blas_thread
from core.scenario.schema import ModelRecord, Scenario

ASSETS = Path(__file__).parents[1] / "assets"

# The browser uses these limits to reject a bad edit at once, and to adapt its requests to a large network.
_LIMITS = {
    "agents": MAX_AGENTS,
    "links": MAX_LINKS,
    "bytes": MAX_FILE_BYTES,
    "name": MAX_NAME_LENGTH,
    "smallest": SMALLEST,
    "largest": LARGEST,
    "curves": MOST_CURVES,
    "picked": MOST_PICKED,
}


def create_app(start: Scenario | None = None, join: str = "") -> Dash:
    """Return the Dash application.

    `start` is the scenario that a visitor sees first, in place of the paper's example. `join` is the address at which a
    class can open the page.
    """
    # Requests already run in parallel, and the matrices are too small to gain from more threads.
    single_blas_thread()
    app = Dash(
        __name__,
        title="Consensus Lab",
        update_title="",
        assets_folder=str(ASSETS),
        include_assets_files=False,
        health_endpoint="healthz",
        prevent_initial_callbacks=True,
        hooks=edit_channel.RENDERER_HOOKS,
    )
    app.index_string = _index(app)
    app.layout = _layout(join)
    for panel in edit_channel, examples_menu, importing, editor, sliders, repairs:
        panel.register(app)
    routes.register(app.server, app.config.routes_pathname_prefix, start)
    install(app.server, app.config.routes_pathname_prefix, ASSETS)
    return app


def _layout(join: str) -> dmc.MantineProvider:
    side = html.Div([lessons.card(), editor.layout(), sliders.layout()], className="side")
    page = html.Div(
        [
            header.layout(),
            html.Main([verdict.layout(), side, drawer.layout(), *cards.layout()]),
            verdict.announcer(),
            pasting.layout(),
            sheet_dialog.layout(),
        ],
        id="lab",
        **attributes(data_limits=json.dumps(_LIMITS), data_model=ModelRecord().model_dump_json(), data_join=join),
    )
    return dmc.MantineProvider(
        [page, dmc.NotificationContainer(id="toasts", position="bottom-right", limit=3), *edit_channel.layout()],
        id="theme",
        theme={"fontFamily": FONT, "primaryColor": "indigo", "defaultRadius": "md"},
        defaultColorScheme="auto",
    )


def _index(app: Dash) -> str:
    """Return the HTML template of the page, with the colours and the addresses of the assets filled in."""
    colours = f":root{{--font:{FONT};{PALETTES['light'].css()}}}:root[data-theme=dark]{{{PALETTES['dark'].css()}}}"
    return (
        (ASSETS / "index.html")
        .read_text(encoding="utf-8")
        .replace("{%colours%}", f"<style>{colours}</style>")
        .replace("{%modules%}", app.get_relative_path(f"/{SCRIPTS}"))
        .replace("{%styles%}", app.get_relative_path(f"/{STYLES}"))
        .replace("{%icon%}", app.get_asset_url("icon.svg"))
        .replace("{%plotly%}", app.get_relative_path(f"/_lab/plotly.min.js?v={version('plotly')}"))
    )
