"""`Settings`: the gain ε, the delay τ and the `Model`, each of whose settings can be read or changed by its name."""

from __future__ import annotations

from dataclasses import MISSING, dataclass, field, replace
from typing import Any

from core.model.model_settings import MODEL_SETTINGS, Model
from core.model.protocols.protocol import Protocol
from core.model.protocols.typesetting import symbol_of
from core.model.setting_types import (
    NumberSetting,
    declare,
    declared_in,
)

GAIN_PREFIX = "gain:"
"""Where one setting is named, a protocol's own gain has this before its name, as in `gain:alpha`."""


GAIN = NumberSetting(
    default=MISSING,
    label="Gain",
    symbol="ε",
    subject="The gain ε (epsilon)",
    help="How strongly surplus corrects the state.",
    slider="log",
)
DELAY = NumberSetting(
    default=0.0,
    label="Delay",
    symbol="τ",
    subject="The delay τ (tau)",
    help="How old a value is when it is used.",
    quantity="time",
    unit="s",
    allows_zero=True,
    slider="linear",
)


@dataclass(frozen=True)
class Settings:
    """Everything about a run except the network and the initial states. Not every protocol uses `epsilon`."""

    epsilon: float = declare(GAIN)
    tau: float = declare(DELAY)
    model: Model = field(default_factory=Model)

    def __post_init__(self) -> None:
        object.__setattr__(self, "epsilon", checked_gain(self.epsilon))
        object.__setattr__(self, "tau", checked_delay(self.tau))

    def value_of(self, name: str) -> Any:
        """Return any one setting by its name, the model's included."""
        if name.startswith(GAIN_PREFIX):
            return self.model.equations.gains[name.removeprefix(GAIN_PREFIX)]
        return getattr(self.model if name in MODEL_SETTINGS else self, name)

    def with_value(self, name: str, value: Any) -> Settings:
        """Return a copy with one setting changed, the model's included. A number may be text with its unit."""
        if name.startswith(GAIN_PREFIX):
            name, value = "gains", {name.removeprefix(GAIN_PREFIX): value}
        if name in ("protocol", "gains"):
            return replace(self, model=self.model.changed(**{name: value}))
        if name in MODEL_SETTINGS:
            return replace(self, model=replace(self.model, **{name: value}))
        return replace(self, **{name: value})

    def with_protocol(self, protocol: str | Protocol) -> Settings:
        """Return a copy for an edited or another protocol.

        A gain keeps its value unless the new text gives it another default than the old one did. That holds for ε too.
        """
        old, new = self.model.equations, Model(protocol).equations
        kept = {name: value for name, value in self.model.gains.items() if new.defaults.get(name) == old.defaults[name]}
        epsilon = new.default_epsilon if new.default_epsilon != old.default_epsilon else None
        return Settings(epsilon or self.epsilon, self.tau, replace(self.model, protocol=protocol, gains=kept))


ALL_SETTINGS = declared_in(Settings) | MODEL_SETTINGS
SYMBOLS = {name: each.symbol for name, each in ALL_SETTINGS.items() if isinstance(each, NumberSetting) and each.slider}
"""The letters of the settings that have a slider."""


def symbol_for(name: str) -> str:
    """Return the letter of a setting that has a slider, or of a protocol's own gain."""
    return SYMBOLS.get(name) or symbol_of(name.removeprefix(GAIN_PREFIX))


def grown(settings: Settings, share: float) -> Settings:
    """Return the settings with every delay longer by this share, the lag and the jitter included."""
    model, scale = settings.model, 1 + share
    return Settings(
        settings.epsilon, settings.tau * scale, replace(model, lag=model.lag * scale, jitter=model.jitter * scale)
    )


def checked_gain(value: Any) -> float:
    """Return a valid gain ε, or raise an `InputError`."""
    return GAIN.checked_number(value)


def checked_delay(value: Any) -> float:
    """Return a valid delay τ in seconds, or raise an `InputError`. Text may carry a unit, as in "40ms"."""
    return DELAY.checked_number(value)
