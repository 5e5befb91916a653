"""The Lessons menu, and the card that `assets/js/lessons` fills with a step."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.lessons.library import GROUPS, record_of
from components.widgets.common import attributes, button, menu, menu_item


def opener() -> Any:
    items = []
    for group, names in GROUPS.items():
        items += [dmc.MenuLabel(group), *map(_item, names)]
    own = menu_item("Open your own…", "a .lesson.toml file", **attributes(data_action="choose-file"))
    sheet = menu_item("Exercise sheet…", "to print, with a key", **attributes(data_action="sheet"))
    items += [dmc.MenuDivider(), own, sheet]
    return menu("lessons", "lessons", "Lessons", "Short guided experiments", items, position="bottom-end", width=520)


def _item(name: str) -> Any:
    record = record_of(name)
    title = [record.title, html.Span(className="progress")]
    return menu_item(title, record.summary, **attributes(data_action="lesson", data_lesson=name))


def card() -> Any:
    actions = [
        button("undo", "Restart lesson", "Forget your answers, and begin again", data_action="restart-lesson"),
        button("export", "Save lesson", "Save its file, to write your own from it", data_action="save-lesson"),
        button("close", "Leave lesson", "Keep this scenario, and unlock every control", data_action="leave-lesson"),
    ]
    heading = html.Div([html.H2(id="lesson-title"), html.Div(actions, className="actions")], className="bar")
    body = [
        html.H3(id="step-title", tabIndex=-1),
        html.Div(id="step-text", className="prose"),
        html.Div(id="step-question", className="prose"),
        html.Div(id="step-choices", role="group", **attributes(aria_labelledby="step-question")),
        html.Div(id="step-reveal", className="prose", role="status"),
        html.Div([_chip("Start over", "restart-step"), _chip("Show a solution", "solve-step")], className="chips"),
    ]
    turning = [
        html.Button("Back", className="button chip", **attributes(data_action="step-back")),
        html.Span(id="step-count", className="small"),
        html.Button("Next", id="step-on", className="button primary", **attributes(data_action="step-on")),
    ]
    return html.Section(
        [
            heading,
            html.Div(body, id="step", tabIndex=0),
            html.Ul(id="step-goals"),
            html.Div(turning, className="turning"),
        ],
        id="lesson",
        className="card",
        hidden=True,
        **attributes(aria_label="Lesson"),
    )


def _chip(label: str, action: str) -> Any:
    return html.Button(label, id=action, className="button chip", **attributes(data_action=action))
