"""The dialog that shows what a probe log measured on each link, and offers to simulate with it."""

import json
from typing import Any

from dash import Dash, Input, Output, html, set_props

from components.figures.traces import Json
from components.widgets.common import attributes, dialog
from components.widgets.edit_channel import SCENARIO
from core.base.validation import validated
from core.base.wording import number, seconds
from core.graph.network import Network
from core.scenario.schema import Scenario

DIALOG = "log-dialog"

_MOST_ROWS = 300
_OFFERS = {
    "resample": ("Use its loss and jitter", "Many runs, in which each link plays its log from a random moment"),
    "replay": ("Replay it", "One run, in which the links do exactly what the log shows"),
    "": ("Latency only", "Loss-free links with steady delays"),
}


def layout() -> Any:
    return dialog(DIALOG, "Links in the probe log", [])


def register(app: Dash) -> None:
    @app.callback(Output(DIALOG, "children"), Output(DIALOG, "opened"), Input("show-log", "n_clicks"), SCENARIO)
    def show(_: int, copy: Json) -> tuple[list[Any], bool]:
        return _contents(validated(Scenario, json.dumps(copy["scenario"])).network()), True


def offer(network: Network, units: list[Json]) -> None:
    """Within a callback, open the dialog for a network that was just read, or close it if there is nothing to offer.

    `units` are the import's buttons that give the delays another unit, since the table is where a wrong one shows.
    """
    if not any(probes.loss or probes.jitter for probes in network.probes.values()):
        set_props(DIALOG, {"opened": False})
        return
    about = attributes(data_action="reread")
    chips = [
        html.Button(each["label"], className="button chip", value=json.dumps(each["options"]), **about)
        for each in units
    ]
    set_props(DIALOG, {"opened": True, "children": [*_contents(network), html.Div(chips, className="chips")]})


def _contents(network: Network) -> list[Any]:
    """Return the offers and the table, with the lossiest links first. `assets/js/controls/model.js` takes an offer."""
    offers = [
        html.Button(
            label,
            className="button primary" if setting == "resample" else "button chip",
            title=why,
            **attributes(data_action="use-log", data_setting=setting, data_autofocus=setting == "resample" or None),
        )
        for setting, (label, why) in _OFFERS.items()
    ]
    time = number if network.measured_tau is None else seconds
    logged = sorted(network.probes.items(), key=lambda each: -each[1].loss)
    rows = [
        [
            " → ".join(ends),
            f"{len(each.delays):,}",
            time(each.latency),
            time(each.jitter),
            f"{number(100 * each.loss, 2)}%",
        ]
        for ends, each in logged[:_MOST_ROWS]
    ]
    head = html.Thead(html.Tr([html.Th(name) for name in ("Link", "Probes", "Latency", "Jitter", "Loss")]))
    table = html.Table([head, html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])])
    more = f" These are the lossiest {_MOST_ROWS} of {len(logged):,} links." * (len(logged) > _MOST_ROWS)
    return [
        html.P("The latencies are in use. To see what loss and jitter do, the agents must exchange packets."),
        html.Div(offers, className="chips"),
        html.Div(table, id="log-table", tabIndex=0),
        html.P(f"Jitter is the range from the 5th to the 95th percentile of the delays.{more}", className="small"),
    ]
