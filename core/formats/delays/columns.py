"""The choice of the column, attribute or variable that holds the delays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from core.base.arrays import FloatArray
from core.base.cached_property import cached_property
from core.base.notes import Caution
from core.base.units import Unit
from core.base.wording import listing
from core.formats.delays.names import delay_rank, stated_unit
from core.formats.offers import way_out
from core.formats.options import Latency, ReadOptions
from core.formats.tables.headings import is_delay, words
from core.formats.tables.numbers import is_missing

_MOST_CANDIDATES = 20
_TYPICAL = {"avg", "average", "mean", "median"}


@dataclass(frozen=True)
class DelayColumn:
    """A column, edge attribute or variable that may hold the links' delays. Its cells are loaded on first use."""

    heading: str
    title: str
    """As a message names it."""
    load: Callable[[], list[str]]
    unit: Unit | None = None
    """Of the cells that have none of their own. `choose_delays` completes it from the heading and the options."""
    load_outcomes: Callable[[], list[str]] | None = None
    key: str = ""
    """The value of the option `delay` that names it, if that is not the heading."""
    times: FloatArray | None = field(default=None, compare=False)
    """The time of each row of a probe log, in seconds from the earliest, if the log has times."""
    latency: Latency = "mean"

    def outcomes(self) -> list[str]:
        """Return the cells of a probe log, with a word in place of each probe that another column calls lost."""
        return self.load_outcomes() if self.load_outcomes else self.cells

    @cached_property
    def cells(self) -> list[str]:
        return self.load()

    @property
    def empty(self) -> bool:
        return all(map(is_missing, self.cells))

    @property
    def has_digits(self) -> bool:
        return any(character.isdigit() for cell in self.cells for character in cell[:20])


def choose_delays(
    spare: Sequence[DelayColumn], named: DelayColumn | None, options: ReadOptions, notes: list[str]
) -> DelayColumn | None:
    """Return the column of delays, if any, and add notes on those that were passed over.

    `spare` are the columns that hold neither ends nor weights, and `named` is the one that `options.delay` names.
    """
    related = [column for column in spare if is_delay(column.heading) and column is not named]
    if options.undelayed:
        if related:
            notes.append(f"Did not read delays from {_titles(related)}, as asked.")
        return None
    ranked = [(rank, column) for column in related if (rank := delay_rank(column.heading)) is not None]
    ranked.sort(key=lambda pair: pair[0])
    candidates = [named] if named else [column for _, column in ranked[:_MOST_CANDIDATES]]
    if empty := [column for column in candidates if column.empty]:
        notes.append(f"Did not read delays from {_titles(empty)}, which {'are' if empty[1:] else 'is'} empty.")
    filled = [column for column in candidates if column not in empty]
    chosen = min(filled, key=lambda column: not column.has_digits, default=None)
    if unused := [column for column in related if column is not chosen and column not in empty]:
        best = min(unused, key=lambda column: _TYPICAL.isdisjoint(words(column.heading)))
        remedy = "" if named else f" To use {best.title}, {way_out('delay', best.key or best.heading)}."
        if chosen:
            notes.append(f"Chose {chosen.title} for the delays, and not {_titles(unused)}.{remedy}")
        else:
            notes.append(Caution(f"Did not read delays from {_titles(unused)}.{remedy}"))
    stated = chosen and (chosen.unit or stated_unit(chosen.heading))
    if options.unit and (chosen is None or stated not in (None, options.unit)):
        reason = "the file states another" if chosen else "no delays were read"
        notes.append(Caution(f"Did not use the unit that was given, {options.unit.name}, since {reason}."))
    return chosen and replace(chosen, unit=stated or options.unit, latency=options.latency)


def _titles(columns: list[DelayColumn]) -> str:
    return listing([column.title for column in columns])
