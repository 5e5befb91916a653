"""Reads and writes a scenario as a `.lab.json` file or a share link. Every later release must open what it writes."""

import json
from typing import Any

from pydantic import ValidationError

from core.base.errors import InputError
from core.base.json_shape import check_shape
from core.base.limits import MAX_FILE_BYTES
from core.base.validation import validated
from core.model.model_settings import MODEL_SETTINGS
from core.model.timeline import check_events
from core.scenario.schema import VERSION, ModelRecord, Scenario, first_fault
from core.scenario.share_links import SCENARIO, packed, unpacked
from core.scenario.versions import check_version

SUFFIX = ".lab.json"


def write_scenario(scenario: Scenario) -> bytes:
    """Return the scenario as JSON with one agent or link on each line, so that it is easy to read and to compare."""
    lines = []
    for name, value in _stored(scenario).items():
        text = json.dumps(value)
        if isinstance(value, list) and value:
            text = "[\n" + ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value) + "\n  ]"
        lines.append(f'  "{name}": {text}')
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def read_scenario(text: str | bytes) -> Scenario:
    """Parse and validate a scenario, or raise an `InputError`. A scenario without agents is allowed."""
    check_shape(text.encode(errors="replace") if isinstance(text, str) else text, "The scenario")
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"The scenario is damaged or cut off at line {error.lineno}, column {error.colno}.") from None
    except (ValueError, RecursionError):
        raise InputError("The scenario is damaged: it is not JSON that can be read.") from None
    if not isinstance(content, dict) or content.get("format") != "consensus-lab":
        raise InputError('This is not a scenario: it lacks "format": "consensus-lab".')
    check_version(content.get("version"), VERSION, "scenario")
    try:
        scenario = validated(Scenario, json.dumps(content | {"version": VERSION}))
    except ValidationError as error:
        raise InputError(f"The scenario is damaged. {first_fault(error)}.") from None
    events = scenario.settings().model.events
    if scenario.agents or scenario.links:
        check_events(scenario.network(), events)
    return scenario


def write_link(scenario: Scenario) -> str:
    """Return the `#scenario=…` fragment of a share link."""
    return packed(json.dumps(_stored(scenario), separators=(",", ":"), ensure_ascii=False).encode(), SCENARIO)


def read_link(address: str) -> Scenario:
    """Return the scenario in a share link, or raise an `InputError`."""
    return read_scenario(unpacked(address, SCENARIO, MAX_FILE_BYTES))


def _stored(scenario: Scenario) -> dict[str, Any]:
    """Return the scenario in the oldest version that holds it, so that earlier releases open whatever they can."""
    content, version = scenario.plain(), _oldest_version(scenario)
    if scenario.model == ModelRecord():
        del content["model"]
    else:
        known = [name for name, setting in MODEL_SETTINGS.items() if setting.scenario_version <= version]
        content["model"] = {name: content["model"][name] for name in known}
    if not scenario.measured_delays:
        del content["measured_delays"]
    if scenario.measured_tau == scenario.tau:
        del content["measured_tau"]
    return content | {"version": version}


def _oldest_version(scenario: Scenario) -> int:
    needed = [each.version_for(getattr(scenario.model, name)) for name, each in MODEL_SETTINGS.items()]
    if scenario.measured_delays or any(link.delay_factor != 1 for link in scenario.links):
        needed.append(2)
    if scenario.measured_tau not in (None, scenario.tau):
        needed.append(3)
    if any(agent.starts for agent in scenario.agents):
        needed.append(4)
    if any(link.probes for link in scenario.links):
        needed.append(5)
    return max(needed)
