"""Recognises files in formats that have no reader, many of which would otherwise pass for a list of links."""

import re

from core.formats.source import Source

_MAGIC = {
    b"PK\x03\x04": "a ZIP archive, such as .npz or .ods",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel or Word document",
    b"%PDF-": "a PDF document",
    b"RDX2\n": "R data",
    b"RDX3\n": "R data",
    b"\x89HDF": "HDF5",
}
# Each pattern is tried at the start of the first lines, and is bounded so that a long line costs little.
_LINE_STARTS = {
    "Matrix Market with other text above it": r"%+ ?MatrixMarket",
    "XML or HTML": r"<(\?xml|!doctype|!--|graphml|gexf|graph\b|html|svg|\w{1,40}>.{0,200}</)",
    "GML with other text above it": r"graph\s{0,80}\[\s",
    "DOT with other text above it": r"(strict )?(di)?graph\b[^\n,;{]{0,200}\s{0,80}\{",
    "a part of a Pajek file": r"\*(vertices|arcs|edges|matrix)\b",
    "UCINET DL": r"dl[\s,]{1,9}n[rcm]? ?=",
    "GDF": r"(node|edge)def>",
    "DIMACS": r"p (edge|col|sp|max|min) \d",
    "LaTeX without a matrix": r"[^\n]{0,40}\\begin\{",
    "code without a matrix": r"\w{1,40} ?= ?[\w.]{0,40}[\[(]|(np\.|numpy\.)?array\(",
}
_FILE_STARTS = {
    "XML or HTML": r"<\w{1,40}( \w{1,40}=|>\s{0,80}<|>\n)",
    "a list or a dictionary in brackets": r"\{\s{0,80}[\"'}]|\[\s{0,80}[\[\]{\"'\d]",
    "YAML or a settings file": r"(---\n)?([\w-]{1,40}(:| ?=)( [^\n,;\t]{0,200})?\n\s{0,80}(- )?){2}",
}
# These are rows of names, which only the extension tells from a link list.
_EXTENSIONS = {".sif": "Cytoscape SIF", ".tgf": "Trivial Graph Format", ".adjlist": "an adjacency list"}


def other_format(source: Source) -> str | None:
    """What the file looks like, or None if it may be a text table."""
    for magic, name in _MAGIC.items():
        if source.data.startswith(magic):
            return name
    if source.text is None:
        return "binary data"
    head = "\n".join(line.strip() for line in source.head.strip().split("\n")) + "\n"
    found = [name for name, start in _LINE_STARTS.items() if re.search(f"(?im)^(?:{start})", head)]
    found += [name for name, start in _FILE_STARTS.items() if re.match(start, head)]
    return found[0] if found else _EXTENSIONS.get(source.suffix)
