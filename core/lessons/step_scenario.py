"""Builds a step's scenario by applying the step's changes to the scenario of the step before it."""

import re

import numpy as np

from core.base.errors import InputError
from core.base.list_checks import checked_list
from core.base.number_checks import checked_positive
from core.graph.examples import example
from core.graph.network import Network
from core.integrators.packets.channel import check_links
from core.lessons.errors import within
from core.lessons.schema import MAX_AGENTS, Change
from core.model.initial_states import checked_start, checked_states
from core.model.protocols.syntax import plain_name
from core.model.settings import ALL_SETTINGS, Settings
from core.scenario.json_file import read_link
from core.scenario.schema import Agent, Link, Scenario, scenario_for

_GAP = 110
_LINK = re.compile(r"([^<>→↔]+?)(->|→|<->|↔)([^<>→↔]+?)(?::([^:]*))?")


def changed(before: Scenario | None, change: Change) -> Scenario:
    """Return the scenario `before` with the change applied. `before` is None for the first step."""
    scenario = _start(before, change)
    with within("add"):
        scenario = _with_agents(scenario, [name for link in _parsed(change.add) for name in link[:2]])
    links = {(link.source, link.target): link for link in scenario.links}
    network = scenario.network()
    with within("remove"):
        for sender, receiver, _ in _parsed(change.remove):
            if not links.pop((agent_index(sender, network), agent_index(receiver, network)), None):
                raise InputError(f"There is no link {sender} → {receiver}.")
    with within("add"):
        for sender, receiver, weight in _parsed(change.add):
            ends = agent_index(sender, network), agent_index(receiver, network)
            measured = scenario.measured_delays and ends in links
            factor = links[ends].delay_factor if measured else network.usual_factor
            probes = links[ends].probes if measured else None
            links[ends] = Link(source=ends[0], target=ends[1], weight=weight, delay_factor=factor, probes=probes)
    scenario = scenario.model_copy(update={"links": list(links.values())})
    if change.remove:
        scenario = _remeasured(scenario)
    agents = scenario.agents
    for field, given in ("state", change.states), ("surplus", change.surpluses), ("position", change.positions):
        if given is not None:
            with within(f"{field}{'es' if field == 'surplus' else 's'}"):
                checked_list(np.ravel(given), "They")
                checked_states(np.zeros(len(given)), len(agents), "They")
            agents = [agent.model_copy(update={field: value}) for agent, value in zip(agents, given, strict=True)]
    settings = scenario.settings()
    for name, setting in ALL_SETTINGS.items():
        if name != "seed" and (value := getattr(change, name)) is not None:  # A lesson's seed is its example's.
            with within(name):
                # TOML has no null, so 0 switches an optional setting off.
                settings = settings.with_value(name, None if setting.is_optional and not value else value)
    check_links(scenario.network(), settings.model)
    with within("starts"):
        for name, values in checked_start(settings.model.equations, None, change.starts)[1].items():
            listed = checked_states(np.asarray(values), len(agents), f"The values of {name}").tolist()
            pairs = zip(agents, listed, strict=True)
            agents = [agent.model_copy(update={"starts": agent.starts | {name: value}}) for agent, value in pairs]
        if settings.model.equations.variables[0] in map(plain_name, change.starts):
            raise InputError("The first variable starts at “states”.")
    if before is None and not change.shared:
        for name in "tau", *["epsilon"] * settings.model.has_gain:
            if getattr(change, name) is None:
                with within(name):
                    raise InputError("The first step must set it.")
    return scenario.model_copy(update={"agents": agents}).with_settings(settings)


def _with_agents(scenario: Scenario, names: list[str]) -> Scenario:
    """Add an agent for each name that is new. It starts at the average, in a column to the right of the others."""
    known = {agent.name for agent in scenario.agents}
    if not (new := [name for name in dict.fromkeys(names) if name not in known]):
        return scenario
    _check_size(len(known) + len(new))
    places, state = np.array([agent.position for agent in scenario.agents]), float(scenario.initial_states()[0].mean())
    across, middle = float(places[:, 0].max()) + _GAP, float(places[:, 1].mean())
    added = [
        Agent(name=name, position=(across, middle + _GAP * (row - (len(new) - 1) / 2)), state=state)
        for row, name in enumerate(new)
    ]
    return scenario.model_copy(update={"agents": [*scenario.agents, *added]})


def _remeasured(scenario: Scenario) -> Scenario:
    """Rescale τ and the delay factors after links were removed, since the longest measured delay may be gone."""
    before = scenario.network()
    after = before.remeasured()
    factors = zip(scenario.links, after.factors.tolist(), strict=True)
    links = [link.model_copy(update={"delay_factor": factor}) for link, factor in factors]
    tau = after.tau_from(before, scenario.tau)
    return scenario.model_copy(update={"links": links, "measured_tau": after.measured_tau, "tau": tau})


def agent_index(name: str, network: Network) -> int:
    """Return the index of the agent with this name, or raise an `InputError`."""
    if name not in network.names:
        raise InputError(f"There is no agent “{name}”.")
    return network.names.index(name)


def _start(before: Scenario | None, change: Change) -> Scenario:
    """Return the scenario that a change starts from: `before`, or one with the new network that the change names.

    A new network keeps the earlier settings. A shared scenario brings its own.
    """
    sources = [name for name in ("example", "links", "shared") if getattr(change, name) is not None]
    for name, needed in ("size", "example"), ("seed", "example"), ("agents", "links"):
        if name in change.model_fields_set and needed not in sources:
            with within(name):
                raise InputError(f"It goes with “{needed}”.")
    if len(sources) > 1 or not (sources or before):
        raise InputError(f"Name the network with {'only ' * bool(sources)}one of example, links and shared.")
    if before and not sources:
        return before
    with within(sources[0]):
        if change.shared is not None:
            scenario = read_link(change.shared)
            _check_size(scenario.network().agents)
            return scenario
        _check_size(change.size or 0)
        if change.example is not None:
            network = example(change.example, change.size, change.seed)
        else:
            network = Network.from_links(_parsed(change.links or []), change.agents or ())
            _check_size(network.agents)
        return scenario_for(network, before.settings() if before else Settings(1.0))


def _check_size(agents: int) -> None:
    if agents > MAX_AGENTS:
        raise InputError(f"A lesson's network may have at most {MAX_AGENTS} agents, not {agents:,}.")


def _parsed(texts: list[str]) -> list[tuple[str, str, float]]:
    """Parse links such as "1 -> 2: 0.5" and "1 <-> 2" into (sender, receiver, weight)."""
    links = []
    for text in texts:
        match = _LINK.fullmatch(text) if len(text) < 500 else None
        if not match:
            raise InputError(
                f"Write a link as “1 -> 2”, “1 <-> 2” or, with a weight, “1 -> 2: 0.5”, not “{text[:60]}”."
            )
        first, second = match[1].strip(), match[3].strip()
        if first == second:
            raise InputError(f"The link “{text}” joins an agent to itself.")
        weight = 1.0 if match[4] is None else checked_positive(match[4], f"The weight of “{text}”")
        links += [(first, second, weight), (second, first, weight)][: 1 + (match[2] in ("<->", "↔"))]
    return links
