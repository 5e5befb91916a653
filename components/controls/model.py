"""The Model section under the sliders, with a control for each setting that `core.model.model_settings` declares.

`assets/js/controls/model.js` connects the controls to the scenario and shows the chips.
"""

import json
from typing import Any

from dash import html

from components.controls import protocol
from components.controls.slider import slider
from components.widgets.common import attributes, icon, segments
from core.base.limits import MAX_EVENTS
from core.model.model_settings import MODEL_SETTINGS
from core.model.setting_types import ChoiceSetting, NumberSetting, Setting, SwitchSetting, WholeNumberSetting

_TABS = {
    "equations": ("Equations", "The protocol, the controllers and the delay"),
    "packets": ("Packets", "Loss, jitter and running sums"),
    "events": ("Events", "Links that are cut or fall silent, and agents that are shoved"),
}


def layout() -> Any:
    opener = html.Button(
        [icon("next"), html.Span("Model", className="label")],
        id="model-opener",
        className="button",
        title="The protocol, sampling, lag, varying delays, packet loss and events",
        **attributes(data_action="toggle-model", aria_expanded="false", aria_controls="model"),
    )
    equations, packets = (
        {name: each for name, each in MODEL_SETTINGS.items() if each.group == group}
        for group in ("equations", "packets")
    )
    log = html.Button("Show the log…", id="show-log", className="button chip", title="Each link's measurements")
    body = [
        protocol.layout(),
        *_controls(equations),
        html.Div([*_controls(packets), log, html.P(id="packets-note", className="small")], id="model-packets"),
        _events(),
        html.P(id="model-error", className="error", role="alert"),
        *(slider(name, each) for name, each in equations.items() if isinstance(each, NumberSetting) and each.slider),
    ]
    heading = [opener, html.Div(id="model-chips"), segments("model-tab", "group", "Part of the model", _TABS)]
    needing = {name: each.label.lower() for name, each in MODEL_SETTINGS.items() if each.needs_packets}
    section = html.Div(body, id="model", hidden=True, **attributes(data_packets=json.dumps(needing)))
    return html.Div([html.Div(heading, className="model-heading"), section], className="model")


def _controls(settings: dict[str, Setting]) -> list[Any]:
    """Return the typed fields, between the choices that change the roots and those that do not. Switches follow."""
    choices = {name: each for name, each in settings.items() if type(each) is ChoiceSetting}
    fields = [
        _field(name, each) for name, each in settings.items() if isinstance(each, NumberSetting) and not each.slider
    ]
    return [
        *(_choice(name, each) for name, each in choices.items() if each.changes_roots),
        html.Div(fields, className="model-fields"),
        *(_choice(name, each) for name, each in choices.items() if not each.changes_roots),
        *(_switch(name, each) for name, each in settings.items() if isinstance(each, SwitchSetting)),
    ]


def _events() -> Any:
    """`assets/js/controls/events.js` fills the list and the form."""
    hint = "During playback, click a link to cut it, or drag an agent to shove it."
    parts = [html.Ul(id="event-list"), html.P(hint, className="small"), html.Div(id="event-form")]
    return html.Div(parts, id="model-events", **attributes(data_most=MAX_EVENTS))


def _switch(name: str, setting: SwitchSetting) -> Any:
    about = attributes(data_action="switch-model", data_setting=name, aria_checked="false")
    return html.Button(setting.label, className="model-switch", role="switch", title=setting.help, **about)


def _choice(name: str, setting: ChoiceSetting) -> Any:
    buttons = segments("set-model", name, setting.label, dict(setting.options))
    return html.Div([html.Span(setting.label), buttons], className="model-choice", **attributes(data_setting=name))


def _field(name: str, setting: NumberSetting) -> Any:
    """`assets/js/controls/setting-field.js` reads the declaration, to convert and check what is typed."""
    declaration = {
        "label": setting.label,
        "quantity": setting.quantity,
        "unit": setting.unit,
        "allowsZero": setting.allows_zero,
        "least": setting.least,
        "whole": isinstance(setting, WholeNumberSetting),
        "below": setting.below and setting.below._asdict(),
        "optional": setting.is_optional,
    }
    data = attributes(data_unit=setting.unit, data_field=name, data_declaration=json.dumps(declaration))
    return html.Label([setting.label, html.Span(className="slider-field", **data)], title=setting.help)
