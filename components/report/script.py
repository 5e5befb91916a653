"""Writes a Python script that reproduces a scenario's results, using only the public API."""

from collections.abc import Iterable
from typing import Any

from components.figures.text_size import flow_into_rows
from core.model.model_settings import Model
from core.scenario.json_file import SUFFIX
from core.scenario.schema import Scenario
from core.tuning.requirements import Requirements

_SCRIPT = '''"""Reproduces a result of Consensus Lab."""

import consensus_lab as lab

agents = {agents}
# {columns}
links = {links}
{states}
setting = dict({setting})

network = {network}
analysis = lab.analyze(network, {surpluses}**setting)
run = lab.simulate(network, {start}, **setting)
check = lab.check(network, {start}{required}, **setting)

print("verdict:", run.verdict)
print("rightmost root:", analysis.rightmost_root)
print("critical delay:", analysis.critical_delay)
print("delay margin:", check.delay_margin)
print("average:", run.average)
print("final value:", run.final_value)
print("settling time:", run.settling_time)
print("peak:", run.peak)
print("check:", check.headline)
# lab.plot(run).show()
'''
_FROM_FILE = f'lab.load_network("scenario{SUFFIX}")  # It holds the probe log. Save it beside this script.'


def script_for(scenario: Scenario, required: Requirements | None = None) -> str:
    """Return the script. Values are written with `repr`, so no text can become code and numbers keep all digits."""
    network, settings, (x0, z0) = scenario.network(), scenario.settings(), scenario.initial_states()
    names, model = network.names, settings.model
    columns = ["sender", "receiver", "weight", "delay as a factor of tau"][: 3 + (network.delay_factors is not None)]
    links = [(names[each.source], names[each.target], each.weight, each.delay_factor) for each in scenario.links]
    states = {"x0": x0} | ({"z0": z0} if z0.any() else {})
    setting: dict[str, Any] = ({"epsilon": settings.epsilon} if model.has_gain else {}) | {"tau": settings.tau}
    usual = Model().stored()
    setting |= {name: value for name, value in model.stored().items() if value != usual[name]}
    shown = {name: repr(value) for name, value in setting.items()}
    written = [f"{name} = {_list(values.tolist())}" for name, values in states.items()]
    if start := scenario.contents().own_start:
        written.append(f"start = {start!r}")
    if not model.equations.gallery_name:
        lines = "".join(f"    {line!r}\n" for line in model.equations.text.splitlines(keepends=True))
        written.append(f"protocol = lab.Protocol.from_text(\n{lines})")
        shown["protocol"] = "protocol"
    return _SCRIPT.format(
        agents=_list(names),
        columns=", ".join(columns).capitalize(),
        links=_list(link[: len(columns)] for link in links),
        network=_FROM_FILE if model.replay or model.resample else "lab.Network.from_links(links, agents)",
        states="\n".join(written),
        setting=", ".join(f"{name}={value}" for name, value in shown.items()),
        start=", ".join(f"{name}={name}" for name in [*states, *["start"] * bool(start)]),
        surpluses="z0=z0, " * ("z0" in states),
        required="".join(f", {name}={value!r}" for name, value in (required or Requirements()).given().items()),
    )


def _list(values: Iterable[object]) -> str:
    items = [repr(value) for value in values]
    widths = [len(item) + 2 for item in items]
    if sum(widths) < 88:
        return f"[{', '.join(items)}]"
    gaps = (" " if left else "\n    " for _, left in flow_into_rows(widths, 96))
    return "[" + "".join(f"{gap}{item}," for gap, item in zip(gaps, items, strict=True)) + "\n]"
