"""The layout of the Improve drawer. `assets/js/improve` adds the input fields and fills in the results."""

from typing import Any

from dash import html

from components.widgets.common import attributes, button, segments
from core.graph.examples import FAMILIES

_TABS = {
    "optimize": ("Optimise", "Find the fastest settings"),
    "advise": ("Advise", "Rank single links to add or remove"),
    "failures": ("Failures", "What the loss of each link or agent would do"),
    "check": ("Check", "Go or no-go against your requirements"),
    "compare": ("Compare", "Pin this result, and compare later ones with it"),
    "study": ("Study", "This protocol's critical delay on many graphs, against their size and degree"),
}
_MARGIN = "It must stay stable if every delay and the lag grow by this share"


def opener() -> Any:
    """Return the button that opens and closes the drawer."""
    about: dict[str, Any] = {"data_action": "toggle-improve", "aria_expanded": "false", "aria_controls": "improve"}
    return button(
        "improve", "Improve", "Best settings and links, weak points, go or no-go", True, id="improver", **about
    )


def layout() -> Any:
    """Return the drawer: its tabs, the options of each task, the status line and the table of results."""
    tabs = [
        html.Button(label, className="view-tab", title=why, **attributes(data_action="improve-tab", data_task=task))
        for task, (label, why) in _TABS.items()
    ]
    close = button("close", "Close Improve", "Close (the pinned result stays)", data_action="toggle-improve")
    free = {
        "gain": ("Gain", "The fastest value at this delay of the gain that runs across the map"),
        "tau": ("Delay", "The fastest delay at this gain"),
        "both": ("Both", "The fastest gain and delay together"),
    }
    coupling = html.Button(
        "+ K",
        className="button",
        title="Choose the coupling too",
        **_option("coupling", "on", aria_label="Coupling too"),
    )
    windows = html.Button(
        "Allow windows",
        className="button",
        title="Accept a stable window, where shorter delays diverge",
        **_option("windows", "on"),
    )
    goals = {
        "margin": ("Critical delay", "Rank by the longest critical delay"),
        "speed": ("Speed", "Rank by the lowest abscissa"),
    }
    lost = {"links": ("Links", "Lose one link"), "agents": ("Agents", "Lose one agent, and its links")}
    lost["outages"] = "Outages", "One agent is silent for 2 s, and then comes back"
    families = {name: (each.title, f"Draw {name} graphs") for name, each in FAMILIES.items() if each.with_links}
    options = {
        "optimize": [_choice("free", "Choose", free), coupling, _field("margin", "Margin", "%", _MARGIN), windows],
        "advise": [_choice("goal", "Goal", goals)],
        "failures": [_choice("lost", "What is lost", lost)],
        "check": [
            _field("required", "Delay margin", "%", _MARGIN),
            _field("settling", "Settles within", "s", "The settling time from the present initial states"),
            _field("accuracy", "Accuracy", "%", "The agents end within this share of their spread of the average"),
            _field("peak", "Peak", "×", "Errors never exceed this multiple of the initial one"),
        ],
        "compare": [_chip("Pin this result", "pin"), _chip("Unpin", "unpin")],
        "study": [
            _field("sizes", "Sizes", "", "The numbers of agents"),
            _field("degrees", "Degrees", "", "The mean degrees, in links per agent"),
            _field("graphs", "Graphs", "", "How many graphs of each size and degree"),
            _field("epsilons", "Gains ε", "", "Values of ε to compare. Without any, the slider's is used"),
            _choice("family", "Family", families),
        ],
    }
    status = [
        html.Div([html.H3(id="improve-headline"), html.P(id="improve-detail", className="small")], role="status"),
        _chip("Apply", "apply-optimum", "primary"),
        _chip("Cancel", "stop-improve"),
        _chip("Run", "run-improve"),
    ]
    return html.Section(
        [
            html.Div([html.Div(tabs, className="tabs"), close], className="bar"),
            *(html.Div(parts, className="options", **attributes(data_for=task)) for task, parts in options.items()),
            html.Div(status, className="improve-status"),
            html.Div(id="improve-table", className="sheet"),
        ],
        id="improve",
        className="card panel",
        hidden=True,
        **attributes(aria_label="Improve"),
    )


def _option(name: str, value: str, **more: str) -> dict[str, Any]:
    return attributes(data_action="improve-option", data_setting=name, data_value=value, **more)


def _choice(name: str, label: str, options: dict[str, tuple[str, str]]) -> Any:
    return segments("improve-option", name, label, options)


def _field(name: str, label: str, unit: str, why: str) -> Any:
    return html.Label(
        [label, html.Span(className="slider-field", **attributes(data_unit=unit, data_ask=name))], title=why
    )


def _chip(label: str, action: str, kind: str = "chip") -> Any:
    return html.Button(label, className=f"button {kind}", **attributes(data_action=action))
