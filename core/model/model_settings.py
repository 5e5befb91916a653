"""`Model`, whose fields declare every setting of the agents and links. A new setting goes here.

The flag, the scenario field, the lesson field, the URL parameter and the page's control are all derived from a
declaration. `system.py` gives the settings their meaning in the equations.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypedDict

from core.base.errors import InputError
from core.base.wording import count, listing, number, seconds
from core.model.events import FORMS, Event
from core.model.protocols.gallery import GALLERY
from core.model.protocols.protocol import Gains, Protocol, protocol_for
from core.model.setting_types import (
    ChoiceSetting,
    EventsSetting,
    GainsSetting,
    NumberSetting,
    Option,
    ProtocolSetting,
    SwitchSetting,
    UpperLimit,
    WholeNumberSetting,
    declare,
    declared_in,
    gains_in_words,
)

DelayModel = Literal["all", "messages"]


class _OfPackets(TypedDict):
    needs_packets: bool
    changes_roots: bool
    scenario_version: int
    group: Literal["packets"]


_OF_PACKETS: _OfPackets = {"needs_packets": True, "changes_roots": False, "scenario_version": 5, "group": "packets"}


def _protocol_phrase(model: Model, digits: int) -> str:
    return "" if model.equations.is_papers else f"{model.equations.name} protocol"


def _sampling_phrase(model: Model, digits: int) -> str:
    if model.sample_period is None:
        return "continuous controllers"
    rate = 1 / model.sample_period
    is_round = rate >= 1 and math.isclose(rate, float(f"{rate:.3g}"), rel_tol=1e-6)
    return f"sampled at {number(rate)} Hz" if is_round else f"sampled every {seconds(model.sample_period, digits)}"


def _swing_phrase(model: Model, digits: int) -> str:
    if model.swing_shape == "sawtooth":
        return ""
    if not model.swing:
        return "constant delays" * (not (model.jitter or model.replay or model.resample))
    return f"delay ±{number(100 * model.swing, digits)}% every {seconds(model.swing_period, digits)}"


def _loss_phrase(model: Model, digits: int) -> str:
    bursts = f" in bursts of {number(model.burst, digits)}" * (model.burst > 1)
    return f"{number(100 * model.loss, digits)}% loss{bursts}"


@dataclass(frozen=True)
class Model:
    """How the agents and their links work. The defaults are the paper's.

    Every function that computes takes these fields as keywords. A number may be text with a unit, such as "15ms".

    Parameters
    ----------
    protocol : str or Protocol
        The equations that every agent runs: "surplus", "plain", "ratio", "local-surplus", "double-integrator",
        "vehicle", a `Protocol`, or the text of one. It is kept as the name or the text.
    delay_model : {"all", "messages"}
        Whether every term of a link is delayed, or only the values that arrive over it.
    coupling : float
        K, which multiplies every link's weight.
    lag : float
        An agent's own sensing and actuation time in seconds, added to every delay.
    sample_period : float or None
        The time between two updates of a sampled controller in seconds. None means continuous controllers.
    swing, swing_period : float
        Every delay is multiplied by 1 + swing · sin(2πt / swing_period).
    gains : mapping, optional
        Values for the gains that the protocol names, besides ε. Only those that differ from its defaults are kept.
    swing_shape : {"sine", "sawtooth"}
        The sawtooth takes the place of the sine: the delay rises from 0 to τ at slope 1, holds, and drops to 0.
    loss, burst : float
        The share of packets that are lost, and the mean length of a run of losses. With 1, losses are independent.
    jitter : float
        Each packet's latency grows by a uniform draw from 0 to this many seconds.
    replay, resample : bool
        Whether the probe log that the network was read from decides each packet's fate: from its first row, or for
        each link and run from a random one.
    running_sums : bool
        Whether packets carry sums, so that what a lost packet held arrives with the next.
    seed : int
        It fixes every random draw of the links.
    events : sequence of Event or str
        What happens during the run, such as "2,silence,A". They are kept in the order of their times.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> model = lab.Model(delay_model="messages", lag="15ms", sample_period="50Hz")
    >>> model.lag, model.sample_period
    (0.015, 0.02)
    """

    protocol: str | Protocol = declare(
        ProtocolSetting(
            default="surplus",
            label="Protocol",
            help="The equations that every agent runs.",
            options={name: Option(entry.label, entry.description) for name, entry in GALLERY.items()},
            phrase=_protocol_phrase,
            first_names=("surplus", "plain", "ratio"),
            text_version=4,
        )
    )
    delay_model: DelayModel = declare(
        ChoiceSetting(
            default="all",
            label="What is late",
            subject="The delay model",
            help="Whether every term of a link is delayed, or only the values that arrive over it.",
            options={
                "all": Option("Everything", "The paper's: every term of a link is late, an agent's own state included"),
                "messages": Option(
                    "Only messages", "An agent knows its own state at once, and only what it receives is late"
                ),
            },
            phrase=lambda model, _: "only messages late" if model.delay_model == "messages" else "everything late",
        )
    )
    coupling: float = declare(
        NumberSetting(
            default=1.0,
            label="Coupling",
            symbol="K",
            subject="The coupling K",
            help="Multiplies every weight.",
            slider="log",
            phrase=lambda model, digits: f"K = {number(model.coupling, max(digits, 4))}",
        )
    )
    lag: float = declare(
        NumberSetting(
            default=0.0,
            label="Lag",
            symbol="L",
            help="An agent's own sensing and actuation time, added to every delay.",
            quantity="time",
            unit="ms",
            allows_zero=True,
        )
    )
    sample_period: float | None = declare(
        NumberSetting(
            default=None,
            label="Sampling rate",
            symbol="H",
            subject="The sample period",
            help="How often the controllers update. Without it they are continuous.",
            quantity="period",
            unit="Hz",
            phrase=_sampling_phrase,
        )
    )
    swing: float = declare(
        NumberSetting(
            default=0.0,
            label="Delay swing",
            symbol="A",
            subject="The swing",
            help="Multiplies every delay by 1 + A·sin(2πt/P). Past the safe delay, the verdict is simulated.",
            quantity="share",
            unit="%",
            allows_zero=True,
            below=UpperLimit(1.0, "so that delays stay positive"),
            changes_roots=False,
            phrase=_swing_phrase,
        )
    )
    swing_period: float = declare(
        NumberSetting(
            default=1.0,
            label="Swing period",
            symbol="P",
            help="The time that one swing of the delay takes.",
            quantity="period",
            unit="s",
            changes_roots=False,
            phrase=lambda model, _: "",  # The swing's phrase includes it.
        )
    )
    gains: Mapping[str, float] = declare(
        GainsSetting(
            default=Gains(),
            label="Gains",
            help="Sets a gain that the protocol names, in place of its default.",
            phrase=lambda model, digits: gains_in_words(model.gains, max(digits, 4)),
            scenario_version=4,
        )
    )
    swing_shape: Literal["sine", "sawtooth"] = declare(
        ChoiceSetting(
            default="sine",
            label="Swing shape",
            help="How the delay varies. The sawtooth needs no amplitude or period.",
            options={
                "sine": Option("Sine", "The delay swings around τ, by the share and with the period that you give"),
                "sawtooth": Option("Sawtooth", "The worst case: the delay rises from 0 to τ, holds, and drops to 0"),
            },
            phrase=lambda model, _: "a sawtooth delay",
            changes_roots=False,
            scenario_version=5,
        )
    )
    loss: float = declare(
        NumberSetting(
            default=0.0,
            label="Loss",
            symbol="P",
            help="The share of packets that are lost.",
            quantity="share",
            unit="%",
            allows_zero=True,
            below=UpperLimit(1.0, "so that some packets arrive"),
            phrase=_loss_phrase,
            **_OF_PACKETS,
        )
    )
    burst: float = declare(
        NumberSetting(
            default=1.0,
            label="Burst length",
            symbol="N",
            help="The mean number of packets in a run of losses. With 1, losses are independent.",
            least=1.0,
            phrase=lambda model, _: "",  # The loss's phrase includes it.
            group="packets",
            changes_roots=False,
            scenario_version=5,
        )
    )
    jitter: float = declare(
        NumberSetting(
            default=0.0,
            label="Jitter",
            symbol="S",
            help="Adds a uniform draw from 0 to this time to each packet's latency.",
            quantity="time",
            unit="ms",
            allows_zero=True,
            **_OF_PACKETS,
        )
    )
    replay: bool = declare(
        SwitchSetting(
            default=False,
            label="Replay the log",
            subject="The replay",
            help="The rows of the probe log decide each packet's fate, in the order in which they were measured.",
            phrase=lambda model, _: "" if model.resample else "the log replayed",
            **_OF_PACKETS,
        )
    )
    resample: bool = declare(
        SwitchSetting(
            default=False,
            label="Loss and jitter from the log",
            subject="Resampling",
            help="In each run, every link replays its rows of the probe log from a random moment.",
            phrase=lambda model, _: "loss and jitter from the log",
            **_OF_PACKETS,
        )
    )
    running_sums: bool = declare(
        SwitchSetting(
            default=False,
            label="Running sums",
            subject="The option of running sums",
            help="Packets carry the sum of all that was sent in L_out terms, so a lost amount arrives with the next.",
            phrase=lambda model, _: "running sums",
            **_OF_PACKETS,
        )
    )
    seed: int = declare(
        WholeNumberSetting(
            default=0,
            label="Seed",
            symbol="SEED",
            help="Fixes the random draws of loss and jitter.",
            allows_zero=True,
            phrase=lambda model, _: f"seed {model.seed}" * model.is_random,
            group="packets",
            changes_roots=False,
            scenario_version=5,
        )
    )
    events: Sequence[Event] = declare(
        EventsSetting(
            default=(),
            label="Events",
            help=f"Something that happens during the run: {listing(list(FORMS.values()), last='or')}.",
            phrase=lambda model, _: count(len(model.events), "event"),
            group="events",
            changes_roots=False,
            scenario_version=5,
        )
    )

    def __post_init__(self) -> None:
        for name, setting in MODEL_SETTINGS.items():
            if (value := getattr(self, name)) is not setting.default:
                object.__setattr__(self, name, setting.checked(value))
        if self.gains:
            object.__setattr__(self, "gains", self.equations.changed_gains)
        if self.burst > 1 and self.loss > (most := self.burst / (self.burst + 1)):
            raise InputError(
                f"With bursts of mean length {self.burst:g}, the loss can be at most {number(100 * most, 4)}%, since a "
                f"packet arrives between two bursts. A loss of {number(100 * self.loss, 4)}% needs longer bursts."
            )

    def stored(self) -> dict[str, Any]:
        """Return the fields as JSON holds them. They are also valid keywords."""
        return {name: setting.stored(getattr(self, name)) for name, setting in MODEL_SETTINGS.items()}

    @property
    def equations(self) -> Protocol:
        """The protocol itself, with its gains at this model's values."""
        return protocol_for(self.protocol, self.gains)

    def changed(self, **fields: Any) -> Model:
        """Return a copy with these fields changed. `gains` adds to the present ones, which a new protocol discards."""
        gains, fields["gains"] = fields.get("gains"), None
        bare = replace(self, **fields)
        kept = self.gains if bare.protocol == self.protocol else {}
        return replace(bare, gains={**kept, **MODEL_SETTINGS["gains"].checked(gains)})

    @property
    def has_gain(self) -> bool:
        """Whether the protocol uses the gain ε."""
        return self.equations.has_gain

    @property
    def delays_own_state(self) -> bool:
        """Whether an agent's own variables are as late as what it receives. If not, part of the sum is in flight."""
        return self.delay_model == "all"

    @property
    def has_swing(self) -> bool:
        """Whether the delays follow a sine or a sawtooth."""
        return bool(self.swing) or self.swing_shape == "sawtooth"

    @property
    def sends_packets(self) -> bool:
        """Whether the agents exchange packets: the controllers are sampled, and only messages are late."""
        return bool(self.sample_period) and not self.delays_own_state

    @property
    def packet_features(self) -> list[str]:
        """The names of what is in use and has a meaning only for packets."""
        used = [name for name in _PACKET_SETTINGS if getattr(self, name) != MODEL_SETTINGS[name].default]
        return used + ["silence"] * any(event.action == "silence" for event in self.events)

    @property
    def is_random(self) -> bool:
        """Whether two runs can differ."""
        return bool(self.loss or self.jitter or self.resample)

    def steady(self) -> Model:
        """Return the model as the characteristic roots see it: with constant delays, and without loss or events."""
        is_steady = all(getattr(self, name) == default for name, default in _SIMULATION_DEFAULTS.items())
        return self if is_steady else replace(self, **_SIMULATION_DEFAULTS)


class LinkKeywords(TypedDict, total=False):
    """The fields of `Model` that change the roots, besides the protocol. Type checkers need them written out."""

    delay_model: DelayModel
    coupling: float
    lag: float
    sample_period: float | None


class SteadyKeywords(LinkKeywords, total=False):
    """The fields of `Model` that change the roots."""

    protocol: str | Protocol
    gains: Mapping[str, float]


class ModelKeywords(SteadyKeywords, total=False):
    """All fields of `Model`."""

    swing: float
    swing_period: float
    swing_shape: Literal["sine", "sawtooth"]
    loss: float
    burst: float
    jitter: float
    replay: bool
    resample: bool
    running_sums: bool
    seed: int
    events: Sequence[Any]


MODEL_SETTINGS = declared_in(Model)
STEADY_SETTINGS = {name: setting for name, setting in MODEL_SETTINGS.items() if setting.changes_roots}
_SIMULATION_DEFAULTS = {name: each.default for name, each in MODEL_SETTINGS.items() if not each.changes_roots}
_PACKET_SETTINGS = [name for name, each in MODEL_SETTINGS.items() if each.needs_packets]
