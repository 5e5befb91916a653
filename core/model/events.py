"""Events: changes to a link or to an agent's state at a given time. `timeline.py` applies them to a network."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

from core.base.errors import InputError
from core.base.limits import LARGEST, MAX_EVENTS
from core.base.number_checks import checked_finite, checked_not_negative
from core.base.units import without_unit
from core.base.wording import listing, number

Action = Literal["remove", "silence", "restore", "shift"]

FORMS = {
    "remove": "TIME,remove,A,B",
    "silence": "TIME,silence,A[,B]",
    "restore": "TIME,restore,A[,B]",
    "shift": "TIME,shift,A,AMOUNT",
}


@dataclass(frozen=True)
class Event:
    """Something that happens during a run. Wherever an event is expected, text such as "2,silence,A" will do.

    Attributes
    ----------
    time : float
        When it happens, in seconds. Sampled controllers meet it at their next tick.
    action : {"remove", "silence", "restore", "shift"}
        A removed link has no terms, since both ends know that it is gone. A silent link loses every packet, and
        neither end knows. `restore` ends either. `shift` adds to an agent's state.
    agent : str
        The name of the agent, or of the link's sender.
    to : str or None
        The name of the link's receiver. Without it, `silence` and `restore` apply to all links of the agent.
    amount : float or None
        What a shift adds.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> lab.Model(events=["500ms,remove,3,2"]).events == (lab.Event(0.5, "remove", "3", "2"),)
    True
    """

    time: float
    action: Action
    agent: str
    to: str | None = None
    amount: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.action, str) or self.action not in FORMS:
            actions = listing(list(FORMS), last="or")
            raise InputError(f"An event's action must be {actions}, not “{str(self.action)[:60]}”.")
        is_shift = self.action == "shift"
        has_its_ends = self.to is None if is_shift else self.to is not None or self.action != "remove"
        if self.agent is None or not has_its_ends or is_shift == (self.amount is None):
            raise InputError(f"An event that is a {self.action} has the form {FORMS[self.action]}.")
        subject = "The time of an event"
        object.__setattr__(self, "time", checked_not_negative(without_unit(self.time, "time", subject), subject))
        object.__setattr__(self, "agent", str(self.agent))
        object.__setattr__(self, "to", None if self.to is None else str(self.to))
        if is_shift:
            if abs(amount := checked_finite(self.amount, "The amount of a shift")) > LARGEST:
                raise InputError(f"The amount of a shift must be at most {LARGEST:g} in size, not {amount:g}.")
            object.__setattr__(self, "amount", amount)

    @property
    def what(self) -> str:
        """The event without its time, as in "remove 3 → 2" or "shift 6 by 1.5"."""
        if self.amount is not None:
            return f"shift {self.agent} by {number(self.amount, 4)}"
        return f"{self.action} {self.agent}" + ("" if self.to is None else f" → {self.to}")

    def __str__(self) -> str:
        return f"{self.what} at {number(self.time, 4)} s"


def checked_events(given: Any) -> tuple[Event, ...]:
    """Return events in the order of time. Each may be an `Event`, its text, or its fields in order or by name."""
    items = [given] if isinstance(given, str | Event) else () if given is None else given
    if not isinstance(items, Sequence):
        raise InputError(f"The events must be a list such as ['2,silence,A'], not a {type(given).__name__}.")
    if len(items) > MAX_EVENTS:
        raise InputError(f"There are {len(items):,} events; the limit is {MAX_EVENTS}.")
    return tuple(sorted(map(_event, items), key=lambda event: event.time))


def _event(item: Any) -> Event:
    if isinstance(item, Event):
        return item
    names = [each.name for each in fields(Event)]
    if isinstance(item, Mapping):
        if unknown := [str(key)[:60] for key in item if key not in names]:
            raise InputError(f"An event has no field “{unknown[0]}”. Its fields are {listing(names, 5)}.")
        given: Any = dict.fromkeys(names) | dict(item)
        return Event(**given)
    parts: Any = item
    if isinstance(item, str):
        cells = next(csv.reader([" ".join(item[:1000].splitlines())], skipinitialspace=True), [])
        parts = [cell.strip() for cell in cells]
    if not isinstance(parts, list | tuple) or not 3 <= len(parts) <= 4:
        forms = listing(list(FORMS.values()), last="or")
        raise InputError(f"An event has the form {forms}, not “{str(item)[:60]}”.")
    time, action, agent = parts[:3]
    last = parts[3] if len(parts) == 4 else None
    return Event(time, action, agent, amount=last) if action == "shift" else Event(time, action, agent, last)
