"""The kinds of setting, such as a choice and a number, and what a declaration of each holds.

The settings themselves are declared in `settings.py`. This module imports no NumPy, so that `--help` starts quickly.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal, NamedTuple

from core.base.errors import InputError
from core.base.limits import LARGEST, SMALLEST
from core.base.number_checks import checked_finite, checked_not_negative, checked_positive
from core.base.units import Quantity, without_unit
from core.base.wording import count, listing, number, seconds
from core.model.events import Event, checked_events
from core.model.protocols.protocol import Gains, Protocol
from core.model.protocols.syntax import plain_name
from core.model.protocols.typesetting import symbol_of


@dataclass(frozen=True, kw_only=True)
class Setting(ABC):
    """What the command line, the file formats and the page need to know about one setting."""

    default: Any
    label: str
    """Its name in the page."""
    help: str
    """Whole sentences, for the page's tooltip and for `--help`."""
    subject: str = ""
    """How an error message names it, if not by its label."""
    phrase: Callable[[Any, int], str] | None = None
    """Makes a phrase for the value from the `Model` and a number of digits. The default is the label and the value."""
    changes_roots: bool = True
    """False if only a simulation depends on it. Maps, bounds and studies then offer no flag for it."""
    scenario_version: int = 2
    """The first version of the scenario format that stores it."""
    needs_packets: bool = False
    """Whether any value but the default needs sampled controllers of which only the messages are late."""
    group: Literal["equations", "packets", "events"] = "equations"
    """The tab of the page's Model section that holds it."""

    def stored(self, value: Any) -> Any:
        """Return a checked value as JSON holds it."""
        return value

    def version_for(self, value: Any) -> int:
        """Return the oldest version of the scenario format that can store this value."""
        return 1 if value == self.stored(self.default) else self.scenario_version

    @property
    def sentence_start(self) -> str:
        return self.subject or f"The {self.label.lower()}"

    @property
    def is_optional(self) -> bool:
        """Whether it can be switched off, which is the value None."""
        return self.default is None

    @property
    @abstractmethod
    def stored_type(self) -> Any:
        """Its type in a scenario or a lesson."""

    @abstractmethod
    def checked(self, value: Any) -> Any:
        """Return a value from a flag, a file or a caller in its proper type, or raise an `InputError`."""

    @abstractmethod
    def in_words(self, value: Any, digits: int) -> str:
        """Return the value with its unit."""


class Option(NamedTuple):
    """One value of a choice."""

    label: str
    help: str


@dataclass(frozen=True, kw_only=True)
class ChoiceSetting(Setting):
    """A setting that takes one of a few names. The page shows a button for each."""

    options: Mapping[str, Option]

    @property
    def stored_type(self) -> Any:
        return str

    def checked(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            names = listing(list(self.options), len(self.options), last="or")
            raise InputError(f"{self.sentence_start} must be {names}, not “{value}”.")
        return value

    def in_words(self, value: str, digits: int) -> str:
        return value


@dataclass(frozen=True, kw_only=True)
class ProtocolSetting(ChoiceSetting):
    """A choice among the gallery's protocols, or a protocol of the user's own, which is held as its text."""

    first_names: tuple[str, ...]
    """The only values that scenarios before `text_version` can store."""
    text_version: int

    def version_for(self, value: Any) -> int:
        return super().version_for(value) if value in self.first_names else self.text_version

    def checked(self, value: Any) -> str:
        if isinstance(value, str) and value not in self.options and "=" in value:
            value = Protocol.from_text(value)
        if isinstance(value, Protocol):
            return value.gallery_name or value.text
        if not isinstance(value, str) or value not in self.options:
            names = ", ".join(self.options)
            raise InputError(f"The protocol must be {names}, or equations such as x' = -L*x, not “{str(value)[:60]}”.")
        return value


@dataclass(frozen=True, kw_only=True)
class GainsSetting(Setting):
    """Values for the gains that a protocol's text names. The page shows a slider for each."""

    @property
    def stored_type(self) -> Any:
        return dict[str, float]

    def checked(self, value: Any) -> Gains:
        if isinstance(value, str):  # As in an address: alpha=2,T=0.1
            value = dict(pair.replace(" ", "").partition("=")[::2] for pair in value.split(",") if pair.strip())
        if value is not None and not isinstance(value, Mapping):
            raise InputError(f"The gains must be a mapping such as {{'alpha': 2}}, not a {type(value).__name__}.")
        gains = Gains()
        for name, given in (value or {}).items():
            subject = f"The gain {str(name)[:60]}"
            gain = gains[plain_name(str(name)[:60])] = checked_finite(given, subject) + 0.0
            if gain and not SMALLEST <= abs(gain) <= LARGEST:
                raise InputError(f"{subject} must be 0, or of a size from {SMALLEST:g} to {LARGEST:g}, not {gain:g}.")
        return gains

    def in_words(self, value: Gains, digits: int) -> str:
        return gains_in_words(value, digits)


def gains_in_words(gains: Mapping[str, float], digits: int) -> str:
    """List gains with their values, as in "α = 2, T = 0.1"."""
    return ", ".join(f"{symbol_of(name)} = {number(gain, digits)}" for name, gain in gains.items())


@dataclass(frozen=True, kw_only=True)
class SwitchSetting(Setting):
    """A setting that is on or off. It is a flag without a value, and a switch in the page."""

    @property
    def stored_type(self) -> Any:
        return bool

    def checked(self, value: Any) -> bool:
        words = {"true": True, "1": True, "on": True, "false": False, "0": False, "off": False}
        if (word := str(value).casefold()) not in words:
            raise InputError(f"{self.sentence_start} must be true or false, not “{str(value)[:60]}”.")
        return words[word]

    def in_words(self, value: bool, digits: int) -> str:
        return "on" if value else "off"


@dataclass(frozen=True, kw_only=True)
class EventsSetting(Setting):
    """A list of events. Its flag is repeated for each, and the page lists them."""

    @property
    def stored_type(self) -> Any:
        return list[dict[str, str | float]]

    def stored(self, value: tuple[Event, ...]) -> list[dict[str, str | float]]:
        return [{name: part for name, part in asdict(event).items() if part is not None} for event in value]

    def checked(self, value: Any) -> tuple[Event, ...]:
        return checked_events(value)

    def in_words(self, value: tuple[Event, ...], digits: int) -> str:
        return count(len(value), "event")


class UpperLimit(NamedTuple):
    """A value that a number must stay below. The reason ends a sentence: "so that delays stay positive"."""

    value: float
    reason: str


@dataclass(frozen=True, kw_only=True)
class NumberSetting(Setting):
    """A setting that is a number, held in seconds or as a plain ratio. The page shows a field or a slider."""

    symbol: str
    """Its letter in the equations."""
    quantity: Quantity | None = None
    """Decides which units typed text may carry. None is a pure number."""
    unit: Literal["", "s", "ms", "Hz", "%"] = ""
    """The unit in which the page shows it."""
    allows_zero: bool = False
    """Whether 0 is a valid value. No setting may be negative."""
    least: float = 0.0
    below: UpperLimit | None = None
    slider: Literal["linear", "log"] | None = None
    """The scale of its slider, whose range the page's `slider_ranges` must supply. Without one it gets a field."""

    @property
    def stored_type(self) -> Any:
        return float | None if self.is_optional else float

    def checked(self, value: Any) -> float | None:
        is_off = value is None or (isinstance(value, str) and value == "none")
        return None if self.is_optional and is_off else self.checked_number(value)

    def checked_number(self, value: Any) -> float:
        """Return a number in the setting's range, or raise an `InputError`. Text may carry a unit."""
        subject = self.sentence_start
        value = checked_finite(without_unit(value, self.quantity, subject) if self.quantity else value, subject)
        if self.below and not 0 <= value < self.below.value:
            lowest, limit = "at least 0" if self.allows_zero else "above 0", f"{self.below.value:g}"
            limit += f" ({self.in_words(self.below.value, 6)})" * (self.quantity == "share")
            raise InputError(f"{subject} must be {lowest} and below {limit}, {self.below.reason}, not {value:g}.")
        if self.least and value < self.least:
            raise InputError(f"{subject} must be at least {self.least:g}, not {value:g}.")
        return (checked_not_negative if self.allows_zero else checked_positive)(value, subject)

    def in_words(self, value: float | None, digits: int) -> str:
        if value is None:
            return "off"
        if self.quantity == "share":
            return f"{number(100 * value, digits)}%"
        return seconds(value, digits) if self.quantity else number(value, digits)


@dataclass(frozen=True, kw_only=True)
class WholeNumberSetting(NumberSetting):
    """A whole number that is small enough for JSON and JavaScript to hold exactly."""

    @property
    def stored_type(self) -> Any:
        return int

    def checked(self, value: Any) -> int:
        if not (given := self.checked_number(value)).is_integer() or given >= 1e15:
            raise InputError(f"{self.sentence_start} must be a whole number of at most 15 digits, not {value}.")
        return int(given)

    def in_words(self, value: float | None, digits: int) -> str:
        return str(value)


def declare(setting: Setting) -> Any:
    """Return a dataclass field that has the setting's default and carries its declaration."""
    return field(default=setting.default, metadata={"setting": setting})


def declared_in(dataclass_type: type[Any]) -> dict[str, Setting]:
    """Return the settings that a dataclass declares, by the name of their field."""
    return {each.name: each.metadata["setting"] for each in fields(dataclass_type) if "setting" in each.metadata}
