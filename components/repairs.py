"""The two remedies that the verdict offers for a network that is not strongly connected."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, ctx, html

from components.figures.parts import Json
from components.inbox import INBOX, SCENARIO, edit, editing
from components.widgets import attributes
from core.connectivity import connectivity
from core.network import Network
from core.repair import connect
from core.scenario import Scenario, scenario_from_contents
from core.words import count

_REPAIRS = {
    "connect": "Add the fewest links that make the network strongly connected",
    "largest": "Keep the largest strongly connected component, and delete the other agents",
}


def layout() -> Any:
    buttons = [
        html.Button(id=f"repair-{name}", className="button chip", title=explanation, **attributes(data_fact=name))
        for name, explanation in _REPAIRS.items()
    ]
    return html.Div(buttons, className="repairs")


def labels(network: Network) -> Json:
    parts = connectivity(network)
    return {
        "connect": f"Add {count(parts.links_to_connect, 'link')} to connect",
        "largest": f"Keep largest component ({len(parts.largest):,})",
    }


def register(app: Dash) -> None:
    @app.callback(INBOX, Input("repair-connect", "n_clicks"), Input("repair-largest", "n_clicks"), SCENARIO)
    @editing
    def repair(scenario: Scenario) -> Json:
        contents, adding = scenario.contents(), ctx.triggered_id == "repair-connect"
        contents = replace(contents, network=connect(contents.network)) if adding else contents.largest_component()
        return edit("setNetwork", scenario_from_contents(contents).plain(), hint=" ".join(contents.network.notes))
