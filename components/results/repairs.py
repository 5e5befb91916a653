"""The two repair buttons that the verdict card shows for a network that is not strongly connected."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, ctx, html

from components.figures.traces import Json
from components.widgets.common import attributes
from components.widgets.edit_channel import INBOX, SCENARIO, edit, editing
from core.graph.repair import connect
from core.scenario.schema import Scenario, scenario_from_contents

_REPAIRS = {
    "connect": "Add the fewest links that make the network strongly connected",
    "largest": "Keep the largest strongly connected component, and delete the other agents",
}


def layout() -> Any:
    buttons = [
        html.Button(id=f"repair-{name}", className="button chip", title=explanation, **attributes(data_fact=name))
        for name, explanation in _REPAIRS.items()
    ]
    return html.Div(buttons, className="verdict-part repairs")


def register(app: Dash) -> None:
    @app.callback(INBOX, Input("repair-connect", "n_clicks"), Input("repair-largest", "n_clicks"), SCENARIO)
    @editing
    def repair(scenario: Scenario) -> Json:
        contents, adding = scenario.contents(), ctx.triggered_id == "repair-connect"
        contents = replace(contents, network=connect(contents.network)) if adding else contents.largest_component()
        return edit("setNetwork", scenario_from_contents(contents).plain(), hint=" ".join(contents.network.notes))
