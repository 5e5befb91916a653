"""The Share button and its dialog."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.figures.parts import Json
from components.widgets import button, dialog
from core.scenario import Scenario
from core.scenario_files import write_link


def layout() -> Any:
    content = [
        html.P("The link holds the whole scenario. Nothing is stored on the server."),
        dmc.Textarea(id="share-link", label="Link", readOnly=True, autosize=True, maxRows=4),
        html.P(id="share-caveat", className="small"),
        button("copy", "Copy link", "Copy the link to the clipboard", True, primary=True, data_action="copy-link"),
    ]
    opener = button("share", "Share", "Get a link that opens this scenario", True, data_action="share")
    return html.Div([opener, dialog("share-dialog", "Share", content)])


def link_for(scenario: Scenario) -> Json:
    return {"fragment": write_link(scenario)}
