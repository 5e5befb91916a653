"""Rows as CSV that a spreadsheet opens as it was meant."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """What does not exist is an empty cell. Excel reads UTF-8 only behind a byte-order mark, so non-ASCII gets one."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # The apostrophe keeps a name from running as a formula.
        return f"'{value}" if value.lstrip("'").startswith(FORMULA_STARTS) else value
    return None if isinstance(value, float) and math.isnan(value) else value
