"""What the page shows first: what its address asks for, else the network it was served with, else the paper's."""

from dataclasses import replace
from urllib.parse import parse_qsl

from components.examples_menu import example_scenario
from components.figures.parts import Json
from core.errors import InputError
from core.scenario import Record, Scenario


class OpeningRequest(Record):
    search: str = ""


def opening(request: OpeningRequest, start: Scenario | None) -> Json:
    """A faulty part of the address is reported and left out."""
    asked = dict(parse_qsl(request.search.removeprefix("?"), keep_blank_values=True))
    scenario, errors = start or example_scenario("paper"), []
    if "example" in asked:
        try:
            scenario = example_scenario(asked["example"], asked.get("agents"), asked.get("seed"))
        except InputError as error:
            errors.append(str(error))
    settings = scenario.settings()
    for name in [name for name in ("epsilon", "tau") if name in asked]:
        try:
            settings = replace(settings, **{name: asked[name]})  # type: ignore[arg-type]  # Settings parses text.
        except InputError as error:
            errors.append(str(error))
    return {"scenario": scenario.model_dump() | {"epsilon": settings.epsilon, "tau": settings.tau}, "errors": errors}
