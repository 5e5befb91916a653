"""From the bytes of a file to a network. A format is one reader and one line in FORMATS."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from core.errors import InputError
from core.formats.options import Reading, ReadOptions, UnknownFormatError
from core.formats.signatures import other_format
from core.formats.source import Source
from core.formats.tables.text_table import is_text_table, read_text_table
from core.limits import MAX_FILE_BYTES


@dataclass(frozen=True)
class Format:
    description: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source, ReadOptions], Reading]


# The first format to recognise a file reads it. Text tables have no signature, so they stay last.
FORMATS = (Format("link lists and adjacency matrices as text (CSV, TSV, spaces)", is_text_table, read_text_table),)

_DEFAULTS = ReadOptions()


def read_network(data: bytes, filename: str = "", options: ReadOptions = _DEFAULTS) -> Reading:
    """The network in `data`, with a note for each decision taken. `filename` is a hint and is never opened.

    Raises InputError, which is an AmbiguousFileError when an option would settle the matter.
    """
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    source = Source(data, filename)
    try:
        reading = _format_of(source).read(source, options)
    except UnknownFormatError as error:
        readable = "; ".join(known.description for known in FORMATS)
        raise UnknownFormatError(f"{error} These can be read: {readable}.") from None
    return replace(reading, network=replace(reading.network, notes=source.notes + reading.network.notes))


def _format_of(source: Source) -> Format:
    for known in FORMATS:
        if known.recognises(source):
            return known
    raise UnknownFormatError(f"The file looks like {other_format(source)}, which cannot be read.")
