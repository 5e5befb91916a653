"""The Import menu and its callback.

A file or pasted text becomes a scenario, a protocol, a question on how to read it, or an error.
"""

import base64
import binascii
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, dcc, html, set_props

from components.figures.traces import Json
from components.files import probe_log
from components.widgets.common import attributes, button, dialog, menu, menu_item
from components.widgets.edit_channel import INBOX, PROTOCOL, replacement, under_protocol
from core.base.errors import InputError
from core.base.notes import Caution
from core.base.wording import number
from core.formats.compression import decompressed
from core.formats.offers import Offer, offers_for, with_buttons
from core.formats.options import AmbiguousFileError, ReadOptions
from core.formats.reading import READABLE
from core.formats.source import decoded
from core.lessons.files import lesson_text
from core.model.named_matrices import says_rows_receive
from core.model.protocols.syntax import MAX_LENGTH, has_equation
from core.scenario.reading import read_as_stated, stored_scenario

_READABLE_IN_SHORT = "CSV, XLSX, MATLAB, NumPy, LaTeX, GraphML, GEXF, GML, DOT, Pajek and JSON can be read."
_SAMPLE = "A = [0 1 0; 0 0 1; 1 0 0]\n\nor\n\nsource, target, weight\na, b, 1\nb, a, 0.5"


def layout() -> Any:
    """Return the menu and its dialogs.

    `assets/js/files/importing.js` puts a native file input in `upload`, to check a file's size before reading it.
    """
    items = [
        menu_item("Open a file…", "or drop it on the page", **attributes(data_action="choose-file")),
        menu_item("Paste text…", "a matrix or a list of links", **attributes(data_dialog="paste-dialog")),
        menu_item("Recent work…", "kept in this browser", **attributes(data_action="recent")),
    ]
    pasting = [
        dmc.Textarea(
            id="pasted",
            label="A matrix from MATLAB, NumPy or LaTeX, cells from a spreadsheet, or any network file's text",
            placeholder=_SAMPLE,
            autosize=True,
            minRows=8,
            maxRows=14,
            **attributes(data_autofocus=True),
        ),
        html.P(id="paste-error", className="error", role="alert"),
        button("import", "Read it", "Replace the network with this one", True, primary=True, data_action="read-pasted"),
    ]
    return html.Div(
        [
            menu(
                "import",
                "import",
                "Import",
                "Open a network, a scenario, a protocol or a lesson",
                items,
                position="bottom-start",
                width=310,
            ),
            html.Div(id="upload", hidden=True),
            dcc.Store(id="import-file"),
            dialog("paste-dialog", "Paste a network", pasting),
            dialog("recent-dialog", "Recent work", [html.Div(id="recent")]),
            dialog("import-question", "How should this be read?", []),
            probe_log.layout(),
        ]
    )


def register(app: Dash) -> None:
    probe_log.register(app)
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

    @app.callback(INBOX, Output("import-question", "opened"), Input("import-file", "data"), PROTOCOL)
    def read_file(file: Json, in_use: Json) -> tuple[Json, bool]:
        title = file["name"] or "Pasted text"
        try:
            return _imported(file, title, in_use), False
        except AmbiguousFileError as doubt:
            set_props("import-question", {"children": _question(doubt)})
            return {}, True
        except InputError as error:
            message, offers = with_buttons(str(error))
            # A toast has room for a short list of the formats or for buttons, but not for both.
            message = message.replace(READABLE, "" if offers else _READABLE_IN_SHORT).strip()
            return {"title": f"{title} could not be read", "error": message, "offers": _buttons(offers, file)}, False


def _imported(file: Json, title: str, in_use: Json) -> Json:
    try:
        data, options = decompressed(base64.b64decode(file["contents"])), ReadOptions(**file["options"])
    except (binascii.Error, TypeError):
        raise InputError("The file did not arrive whole. Try again.") from None
    if (lesson := lesson_text(data, file["name"])) is not None:
        return {"lesson": lesson, "title": title}
    if scenario := stored_scenario(data):
        return replacement(scenario, name=file["name"])
    if len(data) <= 8 * MAX_LENGTH and has_equation(text := decoded(data)[0] or ""):
        return {"protocol": text}
    reading = read_as_stated(data, file["name"], options)
    scenario = under_protocol(reading.network, in_use)
    values = [f"ε = {number(scenario.epsilon)}"] * scenario.settings().model.has_gain
    values += [f"τ = {number(scenario.tau)}"] * (not scenario.measured_delays)
    chosen = [f"Set {' and '.join(values)} to suit this network."] * bool(values)
    notes = [with_buttons(note)[0] for note in reading.network.notes]
    # The comment above a matrix that was copied from the page settles its direction.
    offers = [offer for offer in offers_for(reading, options) if offer.option != "rows" or not says_rows_receive(data)]
    notice = {
        "title": title,
        "cautions": [note for note in notes if isinstance(note, Caution)],
        "notes": [*(note for note in notes if not isinstance(note, Caution)), *chosen],
        "offers": _buttons(offers, file),
    }
    probe_log.offer(reading.network, _buttons([each for each in offers if each.option == "delay_unit"], file))
    return replacement(scenario, name=file["name"], notice=notice)


def _buttons(offers: list[Offer], file: Json) -> list[Json]:
    """Return a button for each offer. It keeps the options that were chosen before, so that buttons combine."""
    return [{"label": offer.label, "options": file["options"] | {offer.option: offer.value}} for offer in offers]


def _question(doubt: AmbiguousFileError) -> list[Any]:
    choices = [
        html.Button(label, id={"option": doubt.option, "value": value}, className="button chip")
        for value, label in doubt.choices.items()
    ]
    return [html.P(doubt.question), html.Pre(doubt.preview, className="preview"), html.Div(choices, className="chips")]
