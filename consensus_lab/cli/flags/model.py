"""The flags that choose the model. Each is derived from its setting's declaration in `core.model.model_settings`."""

import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from consensus_lab.cli.flags.network import show_parameters
from core.base.errors import InputError
from core.base.wording import listing
from core.model.model_settings import MODEL_SETTINGS, STEADY_SETTINGS
from core.model.protocols.gallery import GALLERY
from core.model.protocols.protocol import Protocol
from core.model.protocols.syntax import MAX_LENGTH
from core.model.setting_types import (
    ChoiceSetting,
    EventsSetting,
    GainsSetting,
    NumberSetting,
    ProtocolSetting,
    Setting,
    SwitchSetting,
)

if TYPE_CHECKING:
    from core.scenario.inputs import Contents

_PANEL = "The model (default: the paper's)"
_FLAG_TYPES: dict[type[Setting], Any] = {
    GainsSetting: list[str] | None,
    EventsSetting: list[str] | None,
    SwitchSetting: bool | None,
}
_ACCEPTED = {
    "time": "Give seconds, or a time such as 40ms.",
    "period": "Give seconds, a time such as 20ms, or a rate such as 50Hz.",
    "share": "Give a share such as 0.3 or 30%.",
    None: "",
}


def option_for(name: str, setting: Setting, panel: str | None = None) -> Any:
    """Return Typer's option for a setting: `sample_period` becomes `--sample-period`."""
    sentences, metavar, flag = [setting.help], "NAME", name.replace("_", "-")
    if isinstance(setting, SwitchSetting):
        return Option(f"--{flag}/--no-{flag}", help=setting.help, show_default=False, rich_help_panel=panel)
    if isinstance(setting, EventsSetting):
        explanation = f"{setting.help} It can be repeated. The word none drops a scenario's events."
        return Option("--event", help=explanation.replace("[", "\\["), metavar="EVENT", rich_help_panel=panel)
    if isinstance(setting, GainsSetting):
        return Option("--gain", help=f"{setting.help} It can be repeated.", metavar="NAME=VALUE", rich_help_panel=panel)
    if isinstance(setting, ProtocolSetting):
        metavar = "NAME|FILE"
        sentences.append(f"Give {', '.join(setting.options)}, or a text file with equations such as x' = -L*x.")
    elif isinstance(setting, ChoiceSetting):
        sentences.append(f"Give {listing(list(setting.options), len(setting.options), last='or')}.")
    elif isinstance(setting, NumberSetting):
        metavar = setting.symbol if setting.symbol.isascii() else name[0].upper()
        sentences.append(_ACCEPTED[setting.quantity])
    if setting.is_optional:
        sentences.append("The word none switches it off.")
    elif panel and setting.default:
        sentences.append(f"Default: {setting.in_words(setting.default, 6)}.")
    explanation = " ".join(filter(None, sentences))
    return Option(f"--{flag}", help=explanation, metavar=metavar, rich_help_panel=panel)


def _parameters(settings: Mapping[str, Setting]) -> list[inspect.Parameter]:
    """Return a keyword parameter for each setting. Values stay text, so that `core` reads and checks them."""
    return [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[_FLAG_TYPES.get(type(setting), str | None), option_for(name, setting, _PANEL)],
        )
        for name, setting in settings.items()
    ]


STEADY_FLAGS = _parameters(STEADY_SETTINGS)
_MODEL_FLAGS = _parameters(MODEL_SETTINGS)


def chosen_model(given: dict[str, Any]) -> dict[str, Any]:
    """Remove the model's flags from `given`, and return those that were set, as fields of a `Model`."""
    chosen = {name: value for name in MODEL_SETTINGS if (value := given.pop(name, None)) is not None}
    if "protocol" in chosen:
        chosen["protocol"] = named_protocol(chosen["protocol"])
    if "gains" in chosen:
        chosen["gains"] = named_values(chosen["gains"], "--gain", "alpha=2")
    if chosen.get("events") == ["none"]:
        chosen["events"] = []
    return chosen


def named_protocol(word: str) -> str | Protocol:
    """Return what `--protocol` names: a protocol of the gallery, the one in a file, or the equations themselves."""
    is_file_name = "=" not in word and Path(word).name != Path(word).stem
    if word in GALLERY or not (is_file_name or os.path.lexists(word)):
        return word
    from consensus_lab.api.files import read_file
    from core.formats.source import decoded

    data = read_file(word)[: 8 * MAX_LENGTH]
    try:
        if (text := decoded(data)[0]) is None:
            raise InputError("It is not a text file.")
        return Protocol.from_text(text)
    except InputError as error:
        raise InputError(f"{Path(word).name}: {error}") from None


def named_values(pairs: list[str] | None, flag: str, example: str) -> dict[str, str]:
    """Split the values of a flag that is repeated as NAME=VALUE."""
    found: dict[str, str] = {}
    for pair in pairs or ():
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"{flag} takes a name and a value, as in {flag} {example}, not “{pair}”.")
        if name in found:
            raise InputError(f"{flag} sets {name} twice.")
        found[name] = value
    return found


def takes_model(command: Callable[..., None]) -> Callable[..., None]:
    """Add the model's flags to a command. They override the model of the scenario that is its first argument."""
    return _with_flags(command, _MODEL_FLAGS)


def takes_steady_model(command: Callable[..., None]) -> Callable[..., None]:
    """Add only the flags that change the roots, for a command that runs no simulation."""
    return _with_flags(command, STEADY_FLAGS)


def _with_flags(command: Callable[..., None], flags: list[inspect.Parameter]) -> Callable[..., None]:
    @wraps(command)
    def run(contents: "Contents", **given: Any) -> None:
        chosen = chosen_model(given)
        command(replace(contents, model=contents.model.changed(**chosen)), **given)

    return show_parameters(run, [*inspect.signature(command).parameters.values(), *flags])


def keywords(contents: "Contents", **flags: Any) -> dict[str, Any]:
    """Return these flags and the model as keywords for the API. A scenario supplies what no flag gives."""
    given = {name: getattr(contents, name) if value is None else value for name, value in flags.items()}
    return given | contents.model.stored()
