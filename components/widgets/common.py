"""Buttons, menus and dialogs that several panels use."""

from typing import Any

import dash_mantine_components as dmc
from dash import html


def attributes(**values: Any) -> dict[str, Any]:
    """Turn keyword arguments into HTML attributes, so that `aria_label` becomes `aria-label`."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str) -> html.Span:
    """Return the icon of this name in `assets/css/icons.css`."""
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def button(
    symbol: str, name: str, explanation: str, labelled: bool = False, primary: bool = False, **more: Any
) -> html.Button:
    """Return a button with the icon `symbol` and the tooltip `explanation`. It shows its name if it is `labelled`.

    Pass `id` to use it in a Dash callback, `data_action` to run an action in `assets/js`, or `data_dialog` to open a
    dialog.
    """
    children = [icon(symbol), html.Span(name, className="label")] if labelled else [icon(symbol)]
    return html.Button(
        children,
        className="button primary" if primary else "button",
        title=explanation,
        **attributes(aria_label=name, **more),
    )


def segments(action: str, setting: str, name: str, options: dict[str, tuple[str, str]]) -> Any:
    """Return a row of buttons, one for each value of a setting. `options` gives each value's label and tooltip."""
    about = {"data_action": action, "data_setting": setting}
    buttons = [
        html.Button(label, className="button", title=why, **attributes(data_value=value, **about))
        for value, (label, why) in options.items()
    ]
    return html.Div(buttons, className="segments", role="group", **attributes(aria_label=name))


def menu(
    name: str, symbol: str, title: str, explanation: str, items: list[Any], labelled: bool = True, **more: Any
) -> Any:
    """Return a button that opens a menu of `items`."""
    # Mantine puts the menu's ARIA attributes on the box around its target, so that box has to be the button.
    face = html.Span([icon(symbol), *[html.Span(title, className="label")] * labelled], id=name, className="face")
    box = {"component": "button", "className": "button", "title": explanation, "aria-label": title}
    parts = [dmc.MenuTarget(face, boxWrapperProps=box), dmc.MenuDropdown(items, className=f"{name}-menu")]
    return dmc.Menu(parts, shadow="md", menuItemTabIndex=0, **more)


def menu_item(name: str | list[Any], hint: str = "", **more: Any) -> Any:
    return dmc.MenuItem([html.Span(name), html.Span(hint, className="menu-hint")], **more)


def dialog(name: str, title: str, children: list[Any], size: str | int = "lg") -> Any:
    """Return a modal dialog. Its content exists in the document only while it is open."""
    close = {"aria-label": "Close"}
    return dmc.Modal(children, id=name, title=title, size=size, closeButtonProps=close, classNames={"body": "dialog"})
