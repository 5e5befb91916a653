"""The protocol's part of the Model section: its typeset equations, the gallery and the editor, and their route.

`assets/js/controls/protocol-editor.js` fills it. Text is only ever parsed, and reaches the page as text nodes.
"""

import json
from dataclasses import asdict
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.figures.traces import Json
from components.widgets.common import attributes, button, menu
from core.base.wording import capitalized
from core.lessons.mathml import mathml
from core.model.model_settings import Model
from core.model.protocols.gallery import GALLERY
from core.model.protocols.protocol import Protocol, protocol_for
from core.model.protocols.syntax import ProtocolError
from core.model.protocols.typesetting import latex_equations, symbol_of
from core.model.settings import GAIN, GAIN_PREFIX, Settings
from core.scenario.schema import ModelRecord, Record

_SYNTAX = (
    "Write x' = … for each variable, and alpha = 1 for each gain. Use epsilon, the matrices L, L_out, A, D_in and "
    "D_out, and now(…) for an agent's own physics, which is never late."
)


class ProtocolRequest(Record):
    """A name from the gallery or a text, with the settings whose protocol it is to replace."""

    protocol: str
    epsilon: float | None = None
    """Without it, the protocol is only described."""
    model: ModelRecord = ModelRecord()


def layout() -> Any:
    entries = [_entry(name, each.label, each.description, each.source) for name, each in GALLERY.items()]
    entries.append(_entry("", "Your own", "The equations that you typed last.", own="last"))
    entries.append(_entry("", "Typed before", "The equations that those replaced.", own="earlier"))
    gallery = menu("gallery", "examples", "Gallery", "Choose a ready-made protocol", entries, position="top", width=400)
    edit = button("edit", "Edit", "Type your own equations", True, id="protocol-edit", data_action="edit-protocol")
    done = button("done", "Done", "Close the editor", True, id="protocol-done", data_action="edit-protocol")
    editor = [html.Div(id="protocol-text"), html.P(_SYNTAX, id="protocol-syntax", className="small")]
    parts = [
        html.Div([html.Span(id="protocol-name"), gallery, edit, done], className="protocol-heading"),
        html.Div(id="protocol-equations", tabIndex=0, role="group", **attributes(aria_label="The equations in use")),
        html.Div(editor, id="protocol-editor", hidden=True),
        html.P(id="protocol-fault", className="error", role="status"),
    ]
    return html.Div(parts, id="protocol", **attributes(data_first=json.dumps(description(Model().equations))))


def _entry(name: str, label: str, sentence: str, source: str = "", own: str = "") -> Any:
    lines = [html.B(label), html.Span(sentence), html.Span(source, className="small")]
    return dmc.MenuItem(
        html.Span(lines, className="entry"), **attributes(data_action="choose-protocol", data_name=name, data_own=own)
    )


def protocol_reply(request: ProtocolRequest) -> Json:
    """Return the protocol's description and the settings under it, or else its fault and where that is."""
    try:
        protocol = (
            protocol_for(request.protocol) if request.protocol in GALLERY else Protocol.from_text(request.protocol)
        )
        if request.epsilon is None:
            return {"description": description(protocol)}
        settings = Settings(request.epsilon, 0.0, request.model.checked()).with_protocol(protocol)
        settings.model.equations.coefficients(settings.epsilon)
    except ProtocolError as error:
        return {"fault": {"message": str(error)} | error.word._asdict()}
    return {"description": description(protocol), "epsilon": settings.epsilon, "gains": settings.model.gains}


def description(protocol: Protocol) -> Json:
    """Return what the page's controls and tables need to know about a protocol. See `assets/js/state/protocol.js`."""
    entry = GALLERY.get(protocol.gallery_name or "")
    hint = GAIN.help if protocol.is_papers else "The main gain" if protocol.has_gain else "Not in this protocol"
    return {
        "value": protocol.gallery_name or protocol.text,
        "label": entry.label if entry else "Your own" if protocol.name == "custom" else protocol.name,
        "about": f"{entry.description} {entry.source}." if entry else "",
        "text": protocol.text,
        "equations": [
            asdict(mathml(f"{left} = {{{right}}}", block=False)) for left, right in latex_equations(protocol)
        ],
        "hasGain": protocol.has_gain,
        "hint": hint[0].lower() + hint[1:].removesuffix("."),
        "gains": [
            {"name": GAIN_PREFIX + name, "symbol": symbol_of(name), "usual": protocol.defaults[name]}
            for name in protocol.gains
        ],
        "variables": [_variable(protocol, name) for name in protocol.variables[1:]],
    }


def _variable(protocol: Protocol, name: str) -> Json:
    """Describe a variable that has a start value at each agent. A plain z is stored as the agent's `surplus`."""
    noun, start = protocol.caption(name).removesuffix(name).strip(), protocol.starts.get(name, 0.0)
    key = "surplus" if name == "z" and not start else f"start:{name}"
    return {"key": key, "name": name, "noun": capitalized(noun), "symbol": symbol_of(name), "usual": start}
