"""The cases of a study: each combination of a protocol with values of the gains that it has."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, islice, product
from typing import Any, NamedTuple

from core.base.errors import InputError
from core.base.wording import listing
from core.model.model_settings import MODEL_SETTINGS
from core.model.protocols.gallery import GALLERY
from core.model.protocols.protocol import Protocol, protocol_for
from core.model.settings import checked_gain

GAIN_COLUMN = "gain_"
"""A protocol's own gain has this before its name in a row, since it may be named like any other column."""

MAX_COMBINATIONS = 10_000


class Case(NamedTuple):
    """One protocol with values for its gains. What is None or left out comes from a scenario, or is the default."""

    label: str | None
    fields: Mapping[str, Any]
    """The fields of `Model` that were given, with one value for each gain."""
    epsilon: float | None


@dataclass(frozen=True)
class Cases:
    """Every case in which each network is analysed."""

    all: tuple[Case, ...]
    swept: tuple[str, ...]
    """The columns of the rows for which several values were asked."""
    gain_columns: tuple[str, ...]


def as_list(values: Any, subject: str) -> list[Any]:
    """Return one value or several as a list, which is empty for None. `subject` starts the sentence of a refusal."""
    if values is None:
        return []
    values = values.tolist() if hasattr(values, "tolist") else values
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    found = list(islice(values, MAX_COMBINATIONS + 1))
    if not 0 < len(found) <= MAX_COMBINATIONS:
        raise InputError(f"{subject} must have from 1 to {MAX_COMBINATIONS:,} values.")
    return found


def check_combinations(amount: int) -> None:
    if amount > MAX_COMBINATIONS:
        raise InputError(f"The lists make {amount:,} combinations; the limit is {MAX_COMBINATIONS:,}.")


def cases_for(protocol: Any, epsilon: Any, gains: Any, fixed: Mapping[str, Any]) -> Cases:
    """Combine the lists, which are given as `lab.study` takes them. `fixed` holds the other fields of `Model`.

    A protocol is combined only with the gains that it has, so that none of its rows repeats another.
    """
    epsilons = list(dict.fromkeys(map(checked_gain, as_list(epsilon, "The list of gains ε"))))
    values, named = _gain_lists(gains), _named_protocols(protocol)
    protocols = {label: protocol_for(text) for label, text in named.items()}
    if protocols:
        _check_used(list(protocols.values()), epsilons, values)
    lists = {label: _lists(protocols.get(label or ""), epsilons, values) for label in named or [None]}
    check_combinations(sum(math.prod(map(len, each.values())) for each in lists.values()))
    cases = []
    for label, own in lists.items():
        for gain, *others in product(*own.values()):
            chosen = {"gains": dict(zip(list(own)[1:], others, strict=True))}
            cases.append(Case(label, {**fixed, **chosen, **({"protocol": named[label]} if label else {})}, gain))
    asked: dict[str, Sequence[object]] = {"protocol": list(named), "epsilon": epsilons}
    asked |= {GAIN_COLUMN + name: each for name, each in values.items()}
    names = dict.fromkeys([*values, *(name for each in protocols.values() for name in each.gains)])
    swept = tuple(name for name, each in asked.items() if len(each) > 1)
    return Cases(tuple(cases), swept, tuple(GAIN_COLUMN + name for name in names))


def _lists(
    protocol: Protocol | None, epsilons: list[float], values: dict[str, list[float]]
) -> dict[str, Sequence[float | None]]:
    """Return the values of ε, and then those of each other gain. Without a protocol, all gains are kept."""
    own = {name: each for name, each in values.items() if not protocol or name in protocol.gains}
    return {"epsilon": epsilons if epsilons and (not protocol or protocol.has_gain) else [None], **own}


def _gain_lists(gains: Any) -> dict[str, list[float]]:
    setting = MODEL_SETTINGS["gains"]
    found: dict[str, dict[float, None]] = {}
    for name, given in (gains if isinstance(gains, Mapping) else setting.checked(gains)).items():
        for value in as_list(given, f"The list of the gain {str(name)[:60]}") or [None]:
            ((plain, checked),) = setting.checked({name: value}).items()
            found.setdefault(plain, {})[checked] = None
    if "epsilon" in found:
        raise InputError("Set ε as epsilon, apart from the other gains.")
    return {name: list(values) for name, values in found.items()}


def _check_used(protocols: list[Protocol], epsilons: list[float], values: dict[str, list[float]]) -> None:
    """Refuse a list that would change nothing. One ε is accepted, as it is by every other command."""
    if len(epsilons) > 1 and not any(each.has_gain for each in protocols):
        raise InputError("No protocol of this study has the gain ε, so a list of values for it would change nothing.")
    known = list(dict.fromkeys(name for each in protocols for name in each.gains))
    for name in values:
        if name not in known:
            advice = f"The gains are {listing(known, 12)}." if known else "There are none to set by name."
            raise InputError(f"No protocol of this study has the gain “{name}”. {advice}")


def _named_protocols(protocol: Any) -> dict[str, str]:
    """Return each protocol's name or text by its label. A label that is taken, or is the gallery's, gets a number."""
    checked, given = MODEL_SETTINGS["protocol"].checked, as_list(protocol, "The list of protocols")
    if isinstance(protocol, Mapping):
        return {str(label) or "custom": checked(each) for label, each in protocol.items()}
    found: dict[str, str] = {}
    for text in dict.fromkeys(map(checked, given)):
        name = label = protocol_for(text).name
        numbers = count(2)
        while label in found or (label in GALLERY and label != text):
            label = f"{name} ({next(numbers)})"
        found[label] = text
    return found
