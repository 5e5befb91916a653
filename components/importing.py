"""Import: a file becomes a scenario, a question if it can be read in several ways, or a message."""

import base64
import binascii
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, dcc, html, set_props

from components.figures.parts import Json
from components.inbox import INBOX, replacement
from components.widgets import button
from core.errors import InputError
from core.formats.options import AmbiguousFileError, ReadOptions
from core.formats.reading import read_network
from core.scenario import scenario_for
from core.words import number


def layout() -> Any:
    opener = button("import", "Import", "Open a link list or an adjacency matrix", True)
    return html.Div(
        [
            dcc.Upload(opener, id="upload"),
            dcc.Store(id="import-file"),
            dmc.Modal(id="import-question", title="How should this file be read?", size="lg", centered=True),
        ]
    )


def register(app: Dash) -> None:
    app.clientside_callback(
        "(contents, name) => { window.lab.importUpload(contents, name); }",
        Input("upload", "contents"),
        State("upload", "filename"),
    )
    app.clientside_callback(
        """(clicks, file) => {
            if (!clicks.some(Boolean)) return dash_clientside.no_update;
            const {option, value} = dash_clientside.callback_context.triggered_id;
            return {...file, options: {...file.options, [option]: value}};
        }""",
        Output("import-file", "data"),
        Input({"option": ALL, "value": ALL}, "n_clicks"),
        State("import-file", "data"),
    )

    @app.callback(INBOX, Output("import-question", "opened"), Input("import-file", "data"))
    def read_file(file: Json) -> tuple[Any, bool]:
        try:
            return _imported(file), False
        except AmbiguousFileError as doubt:
            set_props("import-question", {"children": _question(doubt)})
            return {}, True
        except InputError as error:
            return {"title": f"Could not read {file['name']}", "error": str(error)}, False


def _imported(file: Json) -> Json:
    try:
        data, options = base64.b64decode(file["contents"]), ReadOptions(**file["options"])
    except (binascii.Error, TypeError):
        raise InputError("The file did not arrive whole. Try again.") from None
    reading = read_network(data, file["name"], options)
    scenario = scenario_for(reading.network)
    chosen = f"Set ε = {number(scenario.epsilon)} and τ = {number(scenario.tau)} to suit this network."
    notice = {"title": file["name"], "notes": [*reading.network.notes, chosen], "flip": reading.from_matrix}
    return replacement(scenario, notice=notice)


def _question(doubt: AmbiguousFileError) -> list[Any]:
    choices = [
        dmc.Button(label, id={"option": doubt.option, "value": value}, variant="light")
        for value, label in doubt.choices.items()
    ]
    return [html.P(doubt.question), html.Pre(doubt.preview, className="preview"), dmc.Group(choices, gap="xs")]
