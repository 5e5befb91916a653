"""The network editor. Its gestures and its look are in `assets/js/editor`."""

from typing import Any

import dash_cytoscape as cyto
from dash import Dash, Input, html

from components.figures.parts import Json
from components.inbox import INBOX, SCENARIO, edit, reporting, scenario_from
from components.widgets import attributes, button
from core.layout import automatic_layout


def layout() -> Any:
    # With any other layout, or with a refresh, every edit would move every agent.
    canvas = cyto.Cytoscape(
        id="network",
        elements=[],
        layout={"name": "preset", "fit": False},
        autoRefreshLayout=False,
        boxSelectionEnabled=True,
        minZoom=0.02,
        maxZoom=4,
        wheelSensitivity=0.35,
        style={"position": "absolute", "inset": 0},
    )
    status = html.Footer([html.Span(id="network-summary"), html.Span(id="editor-hint")], className="editor-status")
    return html.Section(
        [_toolbar(), html.Div([html.Div(id="backdrop"), canvas], id="canvas"), _notice(), status],
        className="card editor",
        **attributes(aria_label="Network editor"),
    )


def _toolbar() -> Any:
    tools = [
        button("move", "Move", "Drag agents; click an agent or link to select it", True, data_tool="move"),
        button("agent", "Agent", "Click the canvas to add an agent (or double-click)", True, data_tool="agent"),
        button("link", "Link", "Drag from sender to receiver (or Shift-drag)", True, data_tool="link"),
    ]
    actions = [
        button("reverse", "Reverse", "Reverse the selected links (R)", data_action="reverse"),
        button("delete", "Delete", "Delete the selection (Delete)", data_action="delete"),
        button("undo", "Undo", "Undo (Ctrl+Z)", data_action="undo"),
        button("redo", "Redo", "Redo (Ctrl+Shift+Z)", data_action="redo"),
        button("fit", "Fit", "Bring the whole network into view (F)", data_action="fit"),
        button("arrange", "Arrange", "Lay the agents out automatically", id="arrange"),
    ]
    return html.Div([html.Div(tools, className="segments"), html.Div(actions, className="actions")], className="bar")


def _notice() -> Any:
    """What an import decided."""
    flip = button(
        "reverse", "Flip: rows receive", "Reverse every link, as the paper writes A", True, data_action="flip"
    )
    close = button("close", "Dismiss", "Dismiss these notes", data_action="dismiss")
    heading = html.Div([html.Strong(id="notice-title"), flip, close], className="notice-heading")
    return html.Div([heading, html.P(id="notice-text")], id="notice", className="notice", role="status")


def register(app: Dash) -> None:
    @app.callback(INBOX, Input("arrange", "n_clicks"), SCENARIO)
    @reporting
    def arrange(_: int, data: Json) -> Json:
        return edit("placeAll", automatic_layout(scenario_from(data).network()).tolist(), fit=True)
