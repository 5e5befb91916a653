"""Small pieces that several panels use."""

from typing import Any

from dash import html


def attributes(**values: Any) -> dict[str, Any]:
    """aria_label becomes aria-label."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str) -> html.Span:
    """One of those in `assets/css/icons.css`."""
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def button(symbol: str, name: str, explanation: str, labelled: bool = False, **more: Any) -> html.Button:
    """Pass `id` for a Dash callback, or `data_action` for one of the actions in `assets/js`."""
    children = [icon(symbol), html.Span(name, className="label")] if labelled else [icon(symbol)]
    return html.Button(children, className="button", title=explanation, **attributes(aria_label=name, **more))
