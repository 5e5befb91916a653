"""Recognises files that are not tables, many of which would otherwise pass for a list of links."""

import re

from core.formats.source import Source

_MAGIC = {
    b"PK\x03\x04": "an Excel workbook or a ZIP archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word document",
    b"\x1f\x8b": "a gzip archive",
    b"\x93NUMPY": "a NumPy array",
    b"MATLAB 5": "a MATLAB file",
    b"MATLAB 7": "a MATLAB file",
    b"%PDF-": "a PDF document",
    b"%%MatrixMarket": "Matrix Market",
}
# Each pattern is tried at the start of the first lines, and is bounded so that a long line costs little.
_LINE_STARTS = {
    "Matrix Market": r"%+ ?MatrixMarket",
    "XML or HTML": r"<(\?xml|!doctype|!--|graphml|gexf|graph\b|html|svg|\w{1,40}>.{0,200}</)",
    "GML": r"graph\s{0,80}\[\s",
    "DOT": r"(strict )?(di)?graph\b[^\n,;{]{0,200}\s{0,80}\{",
    "Pajek": r"\*(network|vertices|arcs|edges|matrix)\b",
    "UCINET DL": r"dl[\s,]{1,9}n[rcm]? ?=",
    "GDF": r"(node|edge)def>",
    "DIMACS": r"p (edge|col|sp|max|min) \d",
    "LaTeX": r"[^\n]{0,40}\\begin\{",
    "MATLAB or Python code": r"\w{1,40} ?= ?[\w.]{0,40}[\[(]|(np\.|numpy\.)?array\(",
}
_FILE_STARTS = {
    "XML or HTML": r"<\w{1,40}( \w{1,40}=|>\s{0,80}<|>\n)",
    "JSON or a list in brackets": r"\{\s{0,80}[\"'}]|\[\s{0,80}[\[\]{\"'\d]",
    "YAML or a settings file": r"(---\n)?([\w-]{1,40}(:| ?=)( [^\n,;\t]{0,200})?\n\s{0,80}(- )?){2}",
}
# These are rows of names, which only the extension tells from a link list.
_EXTENSIONS = {".sif": "Cytoscape SIF", ".tgf": "Trivial Graph Format", ".adjlist": "an adjacency list"}
_HEAD = 20_000


def other_format(source: Source) -> str | None:
    """What the file looks like, or None if it may be a text table."""
    for magic, name in _MAGIC.items():
        if source.data.startswith(magic):
            return name
    if source.text is None:
        return "binary data"
    head = "\n".join(line.strip() for line in source.text[:_HEAD].strip().split("\n")) + "\n"
    found = [name for name, start in _LINE_STARTS.items() if re.search(f"(?im)^(?:{start})", head)]
    found += [name for name, start in _FILE_STARTS.items() if re.match(start, head)]
    found += [name for ending, name in _EXTENSIONS.items() if source.filename.lower().endswith(ending)]
    return found[0] if found else None
