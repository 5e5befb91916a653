"""Names of networks become networks. This is the only code that opens a path, and the page never calls it."""

import os
import sys
from pathlib import Path

from core.errors import InputError
from core.formats.options import ReadOptions, Table
from core.formats.reading import read_network
from core.limits import MAX_FILE_BYTES
from core.network import Network, Rows


def load_network(
    source: str | os.PathLike[str], *, rows: Rows = "send", table: Table | None = None, weight: str | None = None
) -> Network:
    """Read a file, `-` for standard input, or `example:NAME[:AGENTS[:SEED]]`.

    `rows` says whether a matrix's rows send or receive. `table` ("links" or "matrix") and `weight` (a column's name)
    settle what a file leaves open; without them such a file raises `AmbiguousFileError`.
    """
    if isinstance(source, str) and source.startswith("example:"):
        from core.examples import parse_example

        return parse_example(*source.split(":", 3)[1:])
    name = "" if source == "-" else Path(source).name
    return read_network(_contents(source), name, ReadOptions(rows, table, weight)).network


def _contents(source: str | os.PathLike[str]) -> bytes:
    """One byte more than the limit at most, which is enough for the reader to refuse."""
    if source == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    try:
        with Path(source).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(source)}: {(error.strerror or str(error)).lower()}.") from None
