"""Almost any text splits into columns. These checks stand in for a header that names the ends of the links."""

import re

from core.formats.options import UnknownFormatError
from core.formats.tables.columns import Columns
from core.formats.tables.grid import SAMPLE, Grid, column, shown
from core.formats.tables.numbers import is_number, rough_value

_LABEL = re.compile(r"\w{1,2}|[^\W\d]{0,20}[ _-]?\d+")
_REMEDY = "If it is one, add a header such as source,target or choose --table links."
_ENOUGH_NAMES = 5


def check_not_prose(grid: Grid) -> None:
    """A link list has even rows, and numbers, short labels or names that recur."""
    rows, width = grid.rows[:SAMPLE], grid.width
    numbers = any(2 * sum(map(is_number, column(rows, index))) >= len(rows) for index in range(width))
    if numbers:
        return
    if uneven := [row.line for row in rows if len(row.cells) != width]:
        raise UnknownFormatError(
            f"The file is not a table: line {uneven[0]} does not have {width} cells like the rest."
        )
    names = [cell for row in grid.rows for cell in row.cells[:2]]
    if (len(set(names)) == len(names) and not all(map(_LABEL.fullmatch, names))) or (
        grid.delimiter == " " and width > 2
    ):
        raise UnknownFormatError(f"The text does not look like a link list. {_REMEDY}")


def check_ends(table: Columns, ends: tuple[int, int]) -> None:
    """Refuse tables of measurements, and those whose ends are in other columns than the ones guessed."""
    for index in ends:
        if table.numeric(index) and (odd := [cell for cell in table.sample(index) if _is_measurement(cell)]):
            raise _doubt(f"{shown(odd[0])} in {table.title(index)} is hardly the name of an agent")
    sources, targets = (set(column(table.rows, index)) for index in ends)
    if not sources.isdisjoint(targets):
        return
    if table.numeric(ends[0]) != table.numeric(ends[1]) and len(sources) > 1 and len(targets) > 1:
        raise _doubt(f"of {table.title(ends[0])} and {table.title(ends[1])}, one holds names and the other numbers")
    for index in range(max(ends) + 1, min(len(table.header), SAMPLE)):
        others = set(column(table.rows, index))
        least = _ENOUGH_NAMES if table.numeric(index) else 1
        if any(len(names & others) >= max(least, len(names | others) / 2) for names in (sources, targets)):
            raise _doubt(f"{table.title(index)} seems to name agents too")


def _is_measurement(cell: str) -> bool:
    return is_number(cell) and not (rough_value(cell) >= 0 and rough_value(cell).is_integer())


def _doubt(reason: str) -> UnknownFormatError:
    return UnknownFormatError(f"The table is not a square matrix, and may not be a link list: {reason}. {_REMEDY}")
