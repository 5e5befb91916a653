"""The verdict card, which gives the result in words. `assets/js/results/verdict.js` fills it from each frame."""

from typing import Any

from dash import html

from components.results import repairs
from components.widgets.common import attributes

_FACTS = {
    "limit": ("Critical delay", "τc: the first delay at which the system loses stability"),
    "settling": ("Settling time", "The time after which every error stays within 2% of the largest initial error"),
    "root": ("Rightmost root", "Its real part, the spectral abscissa, is the rate at which errors shrink or grow"),
}
_TASKS = {
    "Confirm": "Estimate the numerical error, by solving three more times with a perturbed matrix",
    "Cancel": "Stop computing",
    "Resume": "Continue computing",
}


def layout() -> Any:
    facts = [
        html.Div(
            [
                html.Dt(name, **attributes(data_fact=f"{key}-name", data_usual=name)),
                html.Dd("–", **attributes(data_fact=key)),
            ],
            title=explanation,
        )
        for key, (name, explanation) in _FACTS.items()
    ]
    words = [html.H2("Computing…", id="headline"), html.P(id="challenge"), html.P(id="detail")]
    words.append(html.P(id="assumes", className="small"))
    return html.Section(
        [
            html.Span(html.Span(className="icon"), className="verdict-part verdict-sign"),
            html.Div(words, className="verdict-part verdict-words", tabIndex=0),
            *(
                html.Button(
                    name, className="verdict-part button chip task", title=why, **attributes(data_action=name.lower())
                )
                for name, why in _TASKS.items()
            ),
            html.Dl(facts, className="verdict-part facts"),
            repairs.layout(),
        ],
        id="verdict",
        className="card verdict",
        **attributes(aria_label="Verdict"),
    )


def announcer() -> Any:
    """Return the live region for screen readers. Unlike the card, it is not updated during a drag."""
    return html.P(id="announcer", className="unseen", role="status")
