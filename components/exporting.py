"""The Export dialog: the scenario, the network in other formats, and each plot as a picture or as data."""

import base64
from typing import Any, Literal

from dash import html

from components.figures.parts import Json
from components.frames import FrameRequest, scene_for
from components.surveying import NEEDS_CONNECTION
from components.views import PANELS, find_view
from components.widgets import attributes, button, dialog
from core.analysis import has_consensus_modes
from core.assumptions import assumptions
from core.contents import Contents
from core.errors import InputError
from core.formats.writing import WRITERS, Written
from core.saving import write_contents
from core.scenario import Record, Scenario
from core.scenario_files import SUFFIX, write_scenario
from core.sheets import csv_bytes
from core.simulation.effort import Effort
from core.words import number

_EFFORT = Effort(stepping=3.0, dense=3.0)  # In full precision, unlike the page's own curves.
_PLOT_KINDS = {"png": "as a picture", "svg": "as a vector drawing", "csv": "as data"}


class SaveRequest(Record):
    scenario: Scenario
    suffix: str


class PlotRequest(FrameRequest):
    panel: str
    view: str
    kind: Literal["png", "svg", "csv"]


def layout() -> Any:
    save = button("export", "Save scenario", "Ctrl+S", True, primary=True, data_action="save", data_suffix=SUFFIX)
    formats = [
        _chip(writer.title, f"Save the network as a {suffix} file", data_action="save", data_suffix=suffix)
        for suffix, writer in WRITERS.items()
    ]
    plots = [_plot_row(panel, name, view.label) for panel, views in PANELS.items() for name, view in views.items()]
    content = [
        html.Div(
            [html.Span("Network, places, initial states, ε, τ and the model, to open here again."), save],
            className="row",
        ),
        html.H3("The network, for other tools"),
        html.Div(formats, className="chips"),
        html.H3("Plots"),
        html.Div(plots, className="plot-exports"),
    ]
    opener = button("export", "Export", "Save the scenario, the network or a plot", True, data_dialog="export-dialog")
    return html.Div([opener, dialog("export-dialog", "Export", content)])


def _plot_row(panel: str, view: str, label: str) -> Any:
    about = {"data_action": "export-plot", "data_of": panel, "data_name": view}
    chips = [
        _chip(kind.upper(), f"{label} {how}", aria_label=f"{label} {kind.upper()}", data_kind=kind, **about)
        for kind, how in _PLOT_KINDS.items()
    ]
    return html.Div([html.Span(label), html.Div(chips, className="chips")], className="row")


def _chip(text: str, explanation: str, **more: str) -> Any:
    return html.Button(text, className="button chip", title=explanation, **attributes(**more))


def saved(request: SaveRequest) -> Json:
    if request.suffix == SUFFIX:
        return _file(f"scenario{SUFFIX}", Written(write_scenario(request.scenario)))
    name = f"network{request.suffix}"
    return _file(name, write_contents(Contents(request.scenario.network()), name))


def plot_for(request: PlotRequest) -> Json:
    """The data as a file, or the figure for the browser to turn into a picture."""
    view = find_view(request.panel, request.view)
    scene = scene_for(request, request.setup(), *([] if view.from_roots else [_EFFORT]))
    analysis = scene.analysis
    if view.surveyed and not has_consensus_modes(analysis.network, analysis.model):
        raise InputError(NEEDS_CONNECTION)
    if reason := view.refusal(analysis):
        raise InputError(reason)
    name = f"{request.view}.{request.kind}"
    if request.kind == "csv":
        return _file(name, Written(csv_bytes(view.rows(scene))))
    gain = f"ε = {number(request.epsilon, 6)}, " * analysis.model.has_gain
    assumed = ", ".join(assumptions(analysis.network, analysis.model).values())
    title = f"{view.label_for(analysis)} at {gain}τ = {number(request.tau, 6)} s" + f"<br>With {assumed}" * bool(
        assumed
    )
    return {"name": name, "figure": view.figure(scene).standalone(title)}


def _file(name: str, written: Written) -> Json:
    return {"name": name, "contents": base64.b64encode(written.data).decode(), "notes": written.notes}
