"""The sliders and the initial states. `assets/js/slider.js` fills in native inputs, which React does not slow down."""

from typing import Any

from dash import Dash, Input, html

from components.figures.parts import Json
from components.inbox import INBOX, SCENARIO, edit, reporting, scenario_from
from components.widgets import attributes, button
from core.limits import LARGEST, SMALLEST
from core.states import random_states


def layout() -> Any:
    states = html.Div(
        [
            html.Span([html.Span(className="hatch"), "unstable"], className="key"),
            button("shuffle", "Reshuffle states", "Draw new random initial states", True, id="reshuffle"),
        ],
        className="states",
    )
    return html.Section(
        [
            _slider("epsilon", "Gain", "ε", "how strongly surplus corrects the state", "", SMALLEST, "log"),
            _slider("tau", "Delay", "τ", "how old the news is when it is used", "s", 0, "linear"),
            states,
        ],
        className="card controls",
        **attributes(aria_label="Gain and delay"),
    )


def _slider(name: str, title: str, symbol: str, explanation: str, unit: str, least: float, scale: str) -> Any:
    return html.Div(
        [
            html.Span([title, " ", html.I(symbol)], className="slider-name"),
            html.Span(explanation, className="slider-hint"),
            html.Span(className="slider-field", **attributes(data_unit=unit)),
            html.Div(className="slider-track"),
            html.Span(className="slider-low"),
            html.Span(className="slider-high"),
            html.P(className="slider-error", role="alert"),
        ],
        id=name,
        className="slider",
        **attributes(data_name=f"{title.lower()} {symbol}", data_least=least, data_most=LARGEST, data_scale=scale),
    )


def register(app: Dash) -> None:
    @app.callback(INBOX, Input("reshuffle", "n_clicks"), SCENARIO)
    @reporting
    def reshuffle(clicks: int, data: Json) -> Json:
        return edit("setStates", random_states(scenario_from(data).network().agents, seed=clicks).tolist())
