"""Reads a text and spells out the result, so that tests can state the links they expect."""

from core.formats.options import ReadOptions
from core.formats.reading import read_network


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return read_network(data, options=ReadOptions(**options)).network


def links(text, **options):
    """{"a>b": weight} for each link."""
    network = read(text, **options)
    return {f"{network.names[s]}>{network.names[t]}": weight for s, t, weight in network.link_list()}


def notes(text, **options):
    return " ".join(read(text, **options).notes)
