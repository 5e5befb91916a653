"""Link lists and adjacency matrices saved as text."""

import re

from core.formats.options import Reading, ReadOptions
from core.formats.signatures import other_format
from core.formats.source import Source
from core.formats.tables.edge_data import has_edge_data, split_edge_data
from core.formats.tables.splitting import split_cells, split_lines
from core.formats.tables.table import read_table

_HEADER = re.compile(r'(?i)"?source"?[,;\t]"?target"?[,;\t\n]')


def has_link_header(source: Source) -> bool:
    """Below such a header, a name may look like any other format."""
    return bool(_HEADER.match(source.head))


def is_text_table(source: Source) -> bool:
    return other_format(source) is None


def read_text_table(source: Source, options: ReadOptions) -> Reading:
    text = source.text or ""
    split = split_edge_data if has_edge_data(text) else split_cells
    return read_table(split(split_lines(text)), options)
