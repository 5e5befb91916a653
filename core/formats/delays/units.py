"""Units of time, as people write them in headings and after numbers."""

import re
from decimal import Context, Decimal
from typing import NamedTuple

_DECIMALS = Context(prec=28)


class Unit(NamedTuple):
    name: str
    size: Decimal

    def seconds(self, value: float) -> float:
        """Worked out in decimals, so that 20 ms is the float 0.02 and 0.07 ms the float 7e-05."""
        return value if self.size == 1 else float(_DECIMALS.multiply(Decimal(repr(value)), self.size))


SECONDS = Unit("seconds", Decimal(1))
_LONG = ("sec", "secs", "second", "seconds")


def _fraction(prefix: str, letters: str, size: str) -> dict[str, Unit]:
    spellings = [letter + rest for letter in letters for rest in ("s", "sec", "secs")]
    return dict.fromkeys(spellings + [prefix + rest for rest in ("s", *_LONG)], Unit(f"{prefix}seconds", Decimal(size)))


# In folded case, where the micro sign is the Greek μ. "min" is left out, since it also means the minimum.
UNITS = {
    **dict.fromkeys(("s", *_LONG), SECONDS),
    **_fraction("milli", "m", "1e-3"),
    **_fraction("micro", "uμ", "1e-6"),
    **_fraction("nano", "n", "1e-9"),
    **dict.fromkeys(("mins", "minute", "minutes"), Unit("minutes", Decimal(60))),
}
_AFTER_NUMBER = re.compile(r"(.{0,60}[0-9.,])\s?([^\W\d_]{1,12})")


def unit_named(text: str) -> Unit | None:
    """The unit that is all of the text, perhaps in brackets."""
    return UNITS.get(text[:20].strip("()[]").casefold())


def split_unit(cell: str) -> tuple[str, Unit | None]:
    """The number and the unit of "20 ms". Any other cell comes back whole."""
    match = _AFTER_NUMBER.fullmatch(" ".join(cell.split()))
    if match and (unit := unit_named("mins" if match[2] == "min" else match[2])):
        return match[1], unit
    return cell, None
