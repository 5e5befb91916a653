"""The Export dialog and its routes, which save the scenario, its network or equation, a plot, a report or a script."""

import base64
from typing import Annotated, Any, Literal

from dash import html
from pydantic import Field

from components.figures.print_layout import for_print
from components.figures.traces import Json
from components.figures.zoom import Zoom, zoomed
from components.frames.frame import FrameRequest, scene_for
from components.frames.requirement_fields import RequirementFields
from components.improve.pins import with_pinned
from components.report import images
from components.report.named_figures import PAPER, refusal, title_of
from components.report.pdf import pdf_from_svg
from components.report.script import script_for
from components.views import PANELS, find_view
from components.widgets.common import attributes, button, dialog
from core.analysis.point import Analysis
from core.base.csv_text import csv_bytes
from core.base.errors import InputError
from core.export.equation import DelayEquation
from core.export.files import FORMATS, write_equation
from core.formats.writing import WRITERS, Written
from core.integrators.budget import SHORT_EXACT_BUDGET
from core.model.initial_states import initial_values
from core.scenario.json_file import SUFFIX, write_scenario
from core.scenario.schema import Record, Scenario
from core.scenario.writing import write_contents

_PLOT_KINDS = {
    "png": "as a picture",
    "svg": "as a vector drawing",
    "pdf": "one column wide, for a paper",
    "csv": "as data",
}
_COLUMN = images.points("single", "The width")


class SaveRequest(Record):
    scenario: Scenario
    suffix: str
    equation: bool = False
    """Whether to write the delay equation, and not the network."""


class PlotRequest(FrameRequest):
    panel: str
    view: str
    kind: Literal["png", "svg", "pdf", "csv"]
    pinned: Scenario | None = None
    zoom: Zoom = {}  # noqa: RUF012  (pydantic copies it)


class PdfRequest(Record):
    svg: Annotated[str, Field(max_length=2**24)]


class ScriptRequest(Scenario, RequirementFields):
    """A scenario, with the requirements that its script is to check."""


def layout() -> Any:
    save = button("export", "Save scenario", "Ctrl+S", True, primary=True, data_action="save", data_suffix=SUFFIX)
    formats = [
        _chip(writer.title, f"Save the network as a {suffix} file", data_action="save", data_suffix=suffix)
        for suffix, writer in WRITERS.items()
    ]
    equations = [
        _chip(
            each.title,
            f"Save the terms as a {suffix} file",
            data_action="save",
            data_equation=suffix,
            aria_label=f"Equation, {each.title}",
        )
        for suffix, each in FORMATS.items()
    ]
    plots = [
        _plot_row(panel, name, view.label.replace("ε", "gain"))
        for panel, views in PANELS.items()
        for name, view in views.items()
    ]
    report = [_chip("Save report", "Save the report as an HTML file", data_action="export-report")]
    code = [
        _chip("Copy script", "Copy the script", data_action="export-script", data_how="copy"),
        _chip("Save script", "Save the script as a .py file", data_action="export-script", data_how="save"),
    ]
    content = [
        html.Div(
            [html.Span("Network, positions, initial states and every setting, to open here again."), save],
            className="row",
        ),
        _row("One offline page with the go or no-go decision, the assumptions and the figures.", report),
        _row("Python that reproduces the numbers on screen.", code),
        html.H3("The network, for other tools"),
        html.Div(formats, className="chips"),
        html.H3("The delay equation, as (delay, matrix) terms"),
        html.Div(equations, className="chips"),
        html.H3("Plots"),
        html.Div(plots, className="plot-exports"),
    ]
    opener = button(
        "export", "Export", "Save the scenario, a report, the network or a plot", True, data_dialog="export-dialog"
    )
    return html.Div([opener, dialog("export-dialog", "Export", content, size=740)])


def _plot_row(panel: str, view: str, label: str) -> Any:
    about = {"data_action": "export-plot", "data_of": panel, "data_name": view}
    chips = [
        _chip(kind.upper(), f"{label} {how}", aria_label=f"{label} {kind.upper()}", data_kind=kind, **about)
        for kind, how in _PLOT_KINDS.items()
    ]
    return _row(label, chips)


def _row(label: str, chips: list[Any]) -> Any:
    return html.Div([html.Span(label), html.Div(chips, className="chips")], className="row")


def _chip(text: str, explanation: str, **more: str) -> Any:
    return html.Button(text, className="button chip", title=explanation, **attributes(**more))


def saved(request: SaveRequest) -> Json:
    """Return the scenario, its network or its delay equation as a file to download."""
    if request.equation:
        scenario = request.scenario
        analysis = Analysis(scenario.network(), scenario.settings())
        initial = initial_values(
            analysis.model.equations, analysis.network.names, *scenario.initial_states(), scenario.starts()
        )
        equation = DelayEquation(analysis, initial)
        return file_reply(
            f"system{request.suffix}", Written(write_equation(equation, request.suffix), equation.remarks)
        )
    if request.suffix == SUFFIX:
        return file_reply(f"scenario{SUFFIX}", Written(write_scenario(request.scenario)))
    name = f"network{request.suffix}"
    return file_reply(name, write_contents(request.scenario.contents(), name))


def plot_for(request: PlotRequest) -> Json:
    """Return a plot as a CSV file, or else the figure for the browser to draw."""
    view = find_view(request.panel, request.view).under(request.options)
    budget = [] if view.from_roots else [SHORT_EXACT_BUDGET]
    scene = scene_for(request, request.setup(), *budget)
    analysis = scene.analysis
    if reason := refusal(view, analysis):
        raise InputError(reason)
    name = f"{request.view}.{request.kind}"
    if request.kind == "csv":
        notes = ("The data cover the whole plot, not only the part that is zoomed in on.",) if request.zoom else ()
        return file_reply(name, Written(csv_bytes(view.rows(scene)), notes))
    figure = view.figure(scene)
    if old := request.pinned:
        before = FrameRequest(scenario=old, epsilon=old.epsilon, tau=old.tau, axes=scene.axes, options=request.options)
        figure = with_pinned(figure, view, scene_for(before, before.setup(), *budget))
    figure = zoomed(figure, request.zoom)
    if request.kind == "pdf":
        note = f"For your caption: {title_of(view, analysis, '. ', scene.gain)}."
        return {"name": name, "figure": for_print(figure, PAPER, images.pixels(_COLUMN)), "notes": [note]}
    return {"name": name, "figure": figure.standalone(title_of(view, analysis, gain=scene.gain))}


def pdf_for(request: PdfRequest) -> Json:
    return file_reply("", Written(pdf_from_svg(request.svg, _COLUMN)))


def script(request: ScriptRequest) -> Json:
    return {"name": "reproduce.py", "text": script_for(request, request.requirements())}


def file_reply(name: str, written: Written) -> Json:
    """Return the reply that makes the browser download a file and show its notes."""
    return {"name": name, "contents": base64.b64encode(written.data).decode(), "notes": written.notes}
