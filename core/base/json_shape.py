"""Limits on the shape of JSON from outside, checked before it is parsed.

Parsing builds an object for each value, and validation an error for each unknown field. Either can take a hundred
times the memory of its JSON text, so a limit on bytes is not enough. This check only counts punctuation.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from core.base.errors import InputError
from core.base.limits import MAX_AGENTS, MAX_LINKS

MAX_FIELDS = 100
"""The most fields that one object may have."""
MAX_DEPTH = 30

_FIELDS_OF_A_LINK = 6
_SPARE = 1_000
_SHORT = 4_000  # Bytes, which are too few for too many entries.
_BLOCK_BYTES = 2**18
_OTHER_BYTES = bytes(set(range(256)) - set(b'"[]{},:'))


def check_shape(data: bytes, subject: str, scenarios: int = 1) -> None:
    """Refuse UTF-8 JSON that holds more entries than this many `scenarios` of the largest size would.

    `subject` starts the error message, as in "The file".
    """
    if b"\0" in data:
        raise InputError(f"{subject} is damaged: it is not JSON in UTF-8.")
    if len(data) < _SHORT and data.count(b":") <= MAX_FIELDS and data.count(b"[") + data.count(b"{") <= MAX_DEPTH:
        return
    lists = scenarios * MAX_AGENTS + _SPARE
    objects = scenarios * (2 * MAX_AGENTS + MAX_LINKS) + _SPARE
    blocks = []
    counts = np.zeros(256, dtype=np.int64)
    for block in _punctuation(data):
        blocks.append(block)
        counts += np.bincount(block, minlength=256)
        # Each comma in an object comes with a colon, so this many commas separate the items of lists.
        items = counts[ord(",")] - counts[ord(":")] + counts[ord("{")]
        if (
            max(counts[ord("[")], counts[ord("]")]) > lists
            or max(counts[ord("{")], counts[ord("}")], items - lists) > objects
            or counts[ord(":")] > _FIELDS_OF_A_LINK * objects
        ):
            raise InputError(
                f"{subject} has too many entries, so it is too large or damaged. "
                f"A network may have {MAX_AGENTS:,} agents and {MAX_LINKS:,} links."
            )
    if blocks:
        _check_nesting(np.concatenate(blocks), subject)


def _punctuation(data: bytes) -> Iterator[NDArray[np.uint8]]:
    """Yield the brackets, commas and colons that are outside strings, one block of the data at a time."""
    in_string, escape = False, b""
    for start in range(0, len(data), _BLOCK_BYTES):
        block = (escape + data[start : start + _BLOCK_BYTES]).replace(b"\\\\", b"").replace(b'\\"', b"")
        escape = b"\\" if block.endswith(b"\\") else b""
        marks = np.frombuffer(block.translate(None, _OTHER_BYTES), np.uint8)
        quotes = marks == ord('"')
        inside = np.logical_xor.accumulate(quotes) ^ in_string
        in_string = bool(inside[-1]) if len(inside) else in_string
        yield marks[~(inside | quotes)]


def _check_nesting(marks: NDArray[np.uint8], subject: str) -> None:
    marks = marks[marks != ord(",")]
    opens, colons = (marks == ord("{")) | (marks == ord("[")), marks == ord(":")
    closes = ~(opens | colons)
    depths = np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32)
    if depths.max(initial=0) > MAX_DEPTH:
        raise InputError(f"{subject} is damaged: it is nested more than {MAX_DEPTH} levels deep.")
    for depth in range(1, depths.max(initial=0) + 1):
        # Among the marks at one depth, an object's colons follow its opening brace in one run.
        level = colons[(depths == depth) & ~closes]
        if (fields := np.diff(np.flatnonzero(~level), append=len(level)).max(initial=1) - 1) > MAX_FIELDS:
            raise InputError(f"{subject} has an object with {fields:,} fields; the limit is {MAX_FIELDS}.")
