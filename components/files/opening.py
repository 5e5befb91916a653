"""Chooses the scenario that the page opens: the one in its URL, or else the browser's autosave, or else the default."""

from collections.abc import Callable
from typing import Annotated
from urllib.parse import parse_qsl

from pydantic import Field

from components.figures.traces import Json
from components.files.examples_menu import example_scenario, example_title
from core.analysis.default_settings import with_packets
from core.base.errors import InputError
from core.integrators.packets.channel import check_links
from core.model.settings import ALL_SETTINGS
from core.scenario.json_file import read_link, read_scenario
from core.scenario.schema import Record, Scenario
from core.scenario.share_links import SCENARIO

_LONGEST_QUERY = 2**18  # Web servers refuse a longer address.


class OpeningRequest(Record):
    search: Annotated[str, Field(max_length=_LONGEST_QUERY)] = ""
    fragment: str = ""
    autosave: str | None = None
    reloaded: bool = False
    """Whether the autosave is this tab's own. If so, it takes precedence over the server's start scenario."""


def opening(request: OpeningRequest, start: Scenario | None) -> Json:
    """Return the scenarios to open, and a message for each part of the request that could not be read.

    In the reply, `kept` is the autosave. `asked` is the scenario to open on top of it, so that Undo returns to the
    autosave.
    """
    errors: dict[str, str] = {}

    def attempt(part: str, read: Callable[..., Scenario], *arguments: object) -> Scenario | None:
        try:
            return read(*arguments)
        except InputError as error:
            errors[part] = f"{errors.get(part, '')} {error}".strip()
            return None

    query = dict(parse_qsl(request.search.removeprefix("?"), keep_blank_values=True))
    kept = None if request.autosave is None else attempt("autosave", read_scenario, request.autosave)
    asked = None if kept and request.reloaded else start
    example, title = None, None
    if "example" in query:
        example = attempt("address", example_scenario, query["example"], query.get("agents"), query.get("seed"))
        asked = example or asked
        title = example and example_title(query["example"])
    if request.fragment.startswith(SCENARIO):
        shared = attempt("link", read_link, request.fragment)
        asked, title = (shared, "Shared link") if shared else (asked, title)
    if not (asked or kept):
        asked = example = example_scenario("paper")
        title = example_title("paper")
    is_example = asked is not None and asked is example
    for name in dict.fromkeys(["protocol", *ALL_SETTINGS]):  # A protocol may bring a default for ε.
        if name in query:
            asked = attempt("address", _with_setting, asked or kept, name, query[name]) or asked
    if asked == kept:
        asked, is_example = None, False
    return {
        "kept": kept and kept.plain(),
        "asked": asked and asked.plain(),
        "example": is_example,
        "name": title,
        "errors": errors,
    }


def _with_setting(scenario: Scenario, name: str, text: str) -> Scenario:
    settings = scenario.settings()
    if name == "protocol":
        return scenario.with_settings(settings.with_protocol(text))
    settings = settings.with_value(name, text.split(";") if name == "events" else text)
    if scenario.agents and settings.model != settings.model.steady():
        settings = with_packets(scenario.network(), settings)
        check_links(scenario.network(), settings.model)
    return scenario.with_settings(settings)
