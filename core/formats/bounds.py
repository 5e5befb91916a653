"""Limits on a file, as distinct from the network in it. They keep the time and memory of reading small."""

from core.errors import InputError
from core.limits import MAX_AGENTS, MAX_FILE_BYTES, MAX_LINKS

MAX_DEPTH = 100
MAX_ENTRIES = 5 * MAX_LINKS
"""Repeats, loops and zeros are no links, so a file may list more than MAX_LINKS."""


def check_depth(depth: int, place: str) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"{place} is nested more than {MAX_DEPTH} levels deep.")


def check_entries(entries: int, noun: str = "entries") -> None:
    if entries > MAX_ENTRIES:
        raise InputError(
            f"The file has more than {MAX_ENTRIES:,} {noun}; "
            f"the limits are {MAX_AGENTS:,} agents and {MAX_LINKS:,} links."
        )


def check_unpacked_size(size: int, subject: str = "After decompression, the file") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{subject} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
