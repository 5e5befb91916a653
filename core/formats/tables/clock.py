"""The column of a probe log that says when each probe was sent."""

import math
import re
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal

import numpy as np

from core.base.arrays import FloatArray
from core.base.notes import Caution
from core.base.units import SECONDS, Unit, split_unit
from core.formats.delays.names import stated_unit
from core.formats.tables.columns import Columns
from core.formats.tables.grid import Row, column, shown
from core.formats.tables.headings import is_delay, words
from core.formats.tables.numbers import is_number, read_numbers, rough_value

_CLOCKS = {"time", "t", "timestamp", "ts", "stamp", "datetime", "date", "epoch", "utc", "elapsed", "millis"}
_QUALIFIERS = {"boot", "since", "start", "sent", "send", "unix", "ms", "us", "ns"}
_LONG_UNITS = {"min": 60, "h": 3600, "hr": 3600, "hours": 3600}
"""Beside a delay, min is a minimum and hours do not occur, so only a clock's heading is read for these."""
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d")
_DAY = 86_400


def clock_columns(table: Columns, spare: list[int]) -> list[int]:
    """Return the columns that are headed as times. In a table without headings, a first column that is spare is one."""
    if not any(table.header):
        return [0] if 0 in spare else []
    return [index for index in spare if _is_clock(table.header[index])]


def _is_clock(heading: str) -> bool:
    """A spare time_ms is a clock, although that heading could name a delay too. An rtt_time_ms is none."""
    own = set(parts := words(heading))
    is_named = bool(own & _CLOCKS) or parts == ["seconds"] or parts[-1:] == ["at"]  # As in sent_at.
    return is_named and (own <= _CLOCKS | _QUALIFIERS or not is_delay(heading))


def row_times(table: Columns, clocks: list[int], delimiter: str) -> FloatArray | None:
    """Return the time of each row in seconds from the earliest, by the finest of these columns that can be read."""
    found = [times for index in clocks if (times := _seconds(table, index, delimiter)) is not None]
    return max(found, key=lambda times: len(np.unique(times)), default=None)


def unread_note(table: Columns, index: int) -> Caution:
    """Say that this column gave no times, and name its first cell that is none."""
    cells = zip(table.rows, column(table.rows, index), strict=True)
    odd = next((f": line {row.line} has {shown(cell)}" for row, cell in cells if not _is_time(cell)), "")
    return Caution(f"Could not read {table.title(index)} as times{odd}. In a replay each row lasts one tick.")


def _is_time(cell: str) -> bool:
    with suppress(ValueError):
        return math.isfinite(rough_value(text) if is_number(text := split_unit(cell)[0]) else _moment(cell))
    return False


def _seconds(table: Columns, index: int, delimiter: str) -> FloatArray | None:
    cells = column(table.rows, index)
    parts = {cell: split_unit(cell) for cell in cells}
    numbers = read_numbers([Row(0, [text]) for text, _ in parts.values()], delimiter, [])
    if all(text in numbers for text, _ in parts.values()):
        stated = table.units.get(index) or _unit_of_clock(table.header[index])
        values = {cell: (unit or stated or SECONDS).seconds(numbers[text]) for cell, (text, unit) in parts.items()}
        times = np.array([values[cell] for cell in cells])
        if not stated and 1e11 < times.min() < 1e20:  # Unix time in milli-, micro- or nanoseconds.
            times /= 1000 ** int((np.log10(times.min()) - 8) // 3)
    else:
        try:
            values = {cell: _moment(cell) for cell in parts}
        except ValueError:
            return None
        times = np.array([values[cell] for cell in cells])
        times = np.unwrap(times, period=_DAY) if _TIME_OF_DAY.match(cells[0]) else times
    if not np.abs(times).max() < 1e12:
        return None
    # A date in seconds is only exact to a microsecond.
    return np.asarray(np.round(times - times.min(), 6 if np.abs(times).max() > 1e3 else 12))


def _unit_of_clock(heading: str) -> Unit | None:
    last = "".join(words(heading)[-1:])
    return Unit(last, Decimal(_LONG_UNITS[last])) if last in _LONG_UNITS else stated_unit(heading)


def _moment(cell: str) -> float:
    """Return a date or a time of day in ISO 8601 as Unix time."""
    if _TIME_OF_DAY.match(cell):
        cell = f"1970-01-01T{'0' * (cell[1] == ':')}{cell}"
    moment = datetime.fromisoformat(cell)
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
