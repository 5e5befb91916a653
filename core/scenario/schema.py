"""The JSON schema of a scenario, as pydantic models. Files, share links and the page's requests all use it."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, create_model, field_validator

from core.analysis.default_settings import resolve_settings
from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.base.limits import LARGEST, MAX_AGENTS, MAX_LINKS, MAX_LOG_ROWS
from core.graph.network import Network
from core.graph.positions import at_editor_scale, automatic_layout
from core.graph.probes import Probes
from core.model.initial_states import random_states
from core.model.model_settings import MODEL_SETTINGS, Model
from core.model.protocols.syntax import MAX_WORD_LENGTH
from core.model.settings import Settings
from core.scenario.inputs import Contents

VERSION = max(3, *(setting.scenario_version for setting in MODEL_SETTINGS.values()))
"""Version 2 adds `model`, `measured_delays` and the links' `delay_factor`, and 3 `measured_tau`.

Version 4 adds further protocols, the model's `gains` and the agents' `starts`. Version 5 adds the links' `probes`,
and the model's loss, jitter, events and all that goes with them. All of these are optional.
"""

Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Index = Annotated[int, Field(ge=0, lt=MAX_AGENTS)]


class Record(BaseModel):
    """The base class for JSON from outside. It rejects unknown fields, and converts no types."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class Agent(Record):
    name: str
    position: tuple[Number, Number]
    state: Number
    surplus: Number = 0.0
    starts: Annotated[dict[Annotated[str, Field(max_length=2 * MAX_WORD_LENGTH)], Number], Field(max_length=50)] = {}
    """The initial values of other variables by name. Those that the present protocol lacks are kept, and unused."""


class ProbesRecord(Record):
    """The stored form of a link's `Probes`. Each list is a text of numbers, in which a lost probe is the word nan."""

    delays: str
    latency: float
    times: str | None = None
    period: float = 0.0

    @classmethod
    def of(cls, probes: Probes) -> "ProbesRecord":
        delays, times = (
            each is not None and " ".join(map(repr, each.tolist())) for each in (probes.delays, probes.times)
        )
        return cls(delays=delays or "", latency=probes.latency, times=times or None, period=probes.period)

    def checked(self) -> Probes:
        try:
            delays, times = (np.array((text or "").split(), float) for text in (self.delays, self.times))
        except ValueError:
            raise InputError("The scenario is damaged: the probes of a link are not numbers.") from None
        return Probes(delays, self.latency, None if self.times is None else times, self.period)


class Link(Record):
    source: Index
    target: Index
    weight: float = 1.0
    delay_factor: float = 1.0
    probes: ProbesRecord | None = None


if TYPE_CHECKING:
    _ModelFields = Record
else:
    _ModelFields = create_model(
        "ModelFields",
        __base__=Record,
        **{name: (each.stored_type, each.stored(each.default)) for name, each in MODEL_SETTINGS.items()},
    )


class ModelRecord(_ModelFields):
    """The stored form of a `Model`, with a field for each of its settings. Only the types are checked here."""

    def checked(self) -> Model:
        """Return the `Model`, which checks the ranges."""
        return Model(**self.model_dump(exclude_defaults=True))


class Scenario(Record):
    """A network with its settings and initial states.

    It may have no agents, because the editor can be empty. `network` and `settings` raise an `InputError` for anything
    that cannot be computed.
    """

    format: Literal["consensus-lab"] = "consensus-lab"
    version: Annotated[int, Field(ge=1, le=VERSION)] = VERSION
    epsilon: float
    tau: float
    model: ModelRecord = ModelRecord()
    measured_delays: bool = False
    """Whether the links' delays are known in seconds, and not only as factors of τ."""
    measured_tau: Annotated[float | None, Field(ge=0, le=LARGEST, validate_default=True)] = None
    """The τ at which the links have their measured delays, so that `tau` can move without rewriting them."""
    agents: Annotated[list[Agent], Field(max_length=MAX_AGENTS, fail_fast=True)]
    links: Annotated[list[Link], Field(max_length=MAX_LINKS, fail_fast=True)]

    @field_validator("measured_tau")
    @classmethod
    def _measured_at_tau_by_default(cls, given: float | None, fields: ValidationInfo) -> float | None:
        if fields.data.get("measured_delays"):
            return fields.data.get("tau") if given is None else given
        if given is not None:
            raise ValueError('it needs "measured_delays": true')
        return None

    def network(self) -> Network:
        network = Network(
            tuple(agent.name for agent in self.agents),
            np.array([link.source for link in self.links]),
            np.array([link.target for link in self.links]),
            np.array([link.weight for link in self.links]),
            np.array([agent.position for agent in self.agents]),
            delay_factors=np.array([link.delay_factor for link in self.links]),
            measured_tau=self.measured_tau,
        )
        logged = {(link.source, link.target): link.probes for link in self.links if link.probes}
        # Each link of a log that was made two-way has its rows twice.
        if sum(probes.delays.count(" ") + 1 for probes in logged.values()) > 2 * MAX_LOG_ROWS:
            raise InputError(f"The scenario holds too many probes. A log may have {MAX_LOG_ROWS:,} rows.")
        names = network.names
        probes = {(names[source], names[target]): each.checked() for (source, target), each in logged.items()}
        return replace(network, probes=probes) if probes else network

    def settings(self) -> Settings:
        return Settings(self.epsilon, self.tau, self.model.checked())

    def with_settings(self, settings: Settings) -> "Scenario":
        """Return a copy with this gain, delay and model."""
        model = ModelRecord(**settings.model.stored())
        return self.model_copy(update={"epsilon": settings.epsilon, "tau": settings.tau, "model": model})

    def initial_states(self) -> tuple[FloatArray, FloatArray]:
        """Return the initial states x0 and the initial surpluses z0."""
        return np.array([agent.state for agent in self.agents]), np.array([agent.surplus for agent in self.agents])

    def starts(self) -> dict[str, dict[str, float]]:
        """Return the initial values of other variables: by the variable's name, and then by the agent's."""
        found: dict[str, dict[str, float]] = {}
        for agent in self.agents:
            for variable, value in agent.starts.items():
                found.setdefault(variable, {})[agent.name] = value
        return found

    def contents(self) -> Contents:
        model, states = self.model.checked(), self.initial_states()
        return Contents(self.network(), self.epsilon, self.tau, *states, model=model, start=self.starts())

    def plain(self) -> dict[str, Any]:
        """Return the scenario as JSON holds it, without delay factors of 1 and empty `starts` and `probes`."""
        content: dict[str, Any] = self.model_dump() | {"version": VERSION}
        if self.measured_tau is None:
            del content["measured_tau"]
        for agent in content["agents"]:
            if not agent["starts"]:
                del agent["starts"]
        for link in content["links"]:
            if link["delay_factor"] == 1:
                del link["delay_factor"]
            if link["probes"] is None:
                del link["probes"]
        return content


def scenario_for(network: Network, settings: Settings | None = None) -> Scenario:
    """Return a scenario for a network, with default initial states and, unless given, default settings."""
    contents = (
        Contents(network, settings.epsilon, settings.tau, model=settings.model) if settings else Contents(network)
    )
    return scenario_from_contents(contents)


def scenario_from_contents(contents: Contents) -> Scenario:
    """Return a scenario, adding what a network file lacks: positions, seeded initial states and suitable settings."""
    network = contents.network
    settings = resolve_settings(network, contents.model, saved=contents, fallback="suggest").settings
    places = automatic_layout(network) if network.positions is None else network.positions
    if contents.x0 is None or contents.z0 is None:
        places, x0, z0 = at_editor_scale(places), random_states(network.agents), np.zeros(network.agents)
    else:
        x0, z0 = contents.x0, contents.z0
    starts = [
        {variable: own[name] for variable, own in contents.start.items() if name in own} for name in network.names
    ]
    agents = zip(network.names, places.tolist(), x0.tolist(), z0.tolist(), starts, strict=True)
    links = zip(network.link_list(), network.factors.tolist(), network.link_probes, strict=True)
    return Scenario(
        agents=[Agent(name=name, position=tuple(at), state=x, surplus=z, starts=own) for name, at, x, z, own in agents],
        links=[
            Link(
                source=source,
                target=target,
                weight=weight,
                delay_factor=late,
                probes=ProbesRecord.of(probes) if probes else None,
            )
            for (source, target, weight), late, probes in links
        ],
        model=ModelRecord(**contents.model.stored()),
        measured_delays=network.measured_tau is not None,
        measured_tau=network.measured_tau,
        epsilon=settings.epsilon,
        tau=settings.tau,
    )


def first_fault(error: ValidationError) -> str:
    """Describe the first validation error, as in "At agents[3].state, input should be a valid number"."""
    fault = error.errors(include_url=False, include_input=False)[0]
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part[:40]}" for part in fault["loc"]).lstrip(".")
    return f"At {place}, {fault['msg'][0].lower()}{fault['msg'][1:]}" if place else fault["msg"]
