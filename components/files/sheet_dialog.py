"""The dialog that makes an exercise sheet and its key, and the route behind it."""

from typing import Annotated, Any, Literal

from dash import html
from pydantic import Field

from components.figures.traces import Json
from components.files.exporting import file_reply
from components.report.sheet import sheets
from components.widgets.common import attributes, button, dialog
from core.formats.writing import Written
from core.graph.examples import FAMILIES
from core.lessons.exercises import MAX_AGENTS, MAX_EXERCISES, check_count, exercise_for, family_scenarios
from core.model.model_settings import Model
from core.scenario.schema import Record, Scenario


class SheetRequest(Record):
    """The chosen scenarios come first, and then `count` graphs of the family, under the protocol of `present`."""

    present: Scenario
    chosen: Annotated[list[Scenario], Field(max_length=MAX_EXERCISES)] = []  # noqa: RUF012  (pydantic copies it)
    family: str
    agents: int
    count: int
    seed: int
    file: Literal["sheet", "key"]


def layout() -> Any:
    """`assets/js/files/sheet.js` adds the fields."""
    families = {name: each.title for name, each in FAMILIES.items() if name != "paper"}
    options = [html.Option(title, value=name) for name, title in families.items()]
    limits = attributes(data_agents=MAX_AGENTS, data_count=MAX_EXERCISES)
    add = html.Button("Add this scenario", className="button chip", **attributes(data_action="sheet-add"))
    saves = [
        button("export", "Save key", "The answers, with the working", True, data_action="sheet-save", data_file="key"),
        button("export", "Save sheet", "The questions", True, True, data_action="sheet-save", data_file="sheet"),
    ]
    content = [
        html.P("Each exercise asks for the Laplacians, the deciding eigenvalue, τc and the final value."),
        html.H3("Your own scenarios"),
        html.Div([add], id="sheet-chosen", className="chips"),
        html.H3("Generated ones, under the present protocol"),
        html.Div(html.Label(["Family", html.Select(options)]), id="sheet-fields", **limits),
        html.Div(saves, className="chips closing"),
    ]
    return dialog("sheet-dialog", "Exercise sheet", content)


def sheet_for(request: SheetRequest) -> Json:
    check_count(len(request.chosen) + request.count)
    scenarios, model = list(request.chosen), request.present.settings().model
    if request.count:
        bare = Model(model.protocol, gains=model.gains)
        scenarios += family_scenarios(request.family, request.agents, request.count, request.seed, bare)
    made = sheets([exercise_for(each) for each in scenarios])
    name = "exercises.html" if request.file == "sheet" else "exercises-key.html"
    return file_reply(name, Written(getattr(made, request.file).encode()))
