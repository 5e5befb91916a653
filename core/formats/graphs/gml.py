"""GML. networkx refuses much that igraph, yEd and Gephi write: repeated edges, equal labels, accents."""

import re
from collections.abc import Iterator
from typing import Any

from core.errors import InputError
from core.formats.bounds import MAX_DEPTH, check_depth
from core.formats.entities import unescaped
from core.formats.graphs.document import Document
from core.formats.graphs.graph import Graph
from core.formats.graphs.tokens import Tokens
from core.formats.graphs.weights import Edge
from core.formats.options import Reading, ReadOptions
from core.formats.source import Source

_GAP = r"(?:\s++|#[^\n]*+)*+"
# GML has no escapes, yet some programs write \". Before the end of a line or list, it closes a name that ends in \.
_STRING = r'"(?:[^"\\]++|\\"(?![ \t]*+(?:\n|\]|\Z))|\\)*+"'
_WORD = r'[^\s\[\]"]++'
_TOKEN = re.compile(rf"(?s){_GAP}(?:(?P<word>{_WORD})|(?P<string>{_STRING})|(?P<mark>.)|(?P<end>\Z))")
_START = re.compile(rf"(?i){_GAP}(?:(?!graph\b)\w++[ \t]++(?:{_STRING}|[^\n]*+){_GAP}){{0,20}}+graph{_GAP}\[")


def is_gml(source: Source) -> bool:
    return bool(_START.match(source.text or ""))


def read_gml(source: Source, options: ReadOptions) -> Reading:
    text = source.text or ""
    start = _START.match(text)
    assert start
    # What stands above the graph is often not GML, as in `Creator igraph 0.7`.
    tokens = Tokens("\n" * start[0].count("\n") + "graph [" + text[start.end() :], _TOKEN)
    document = Document()
    while tokens.kind != "end":
        if _key(tokens) == "graph":
            tokens.expect("[")
            _read_graph(tokens, document, upwards="gephi" in text[: start.end() + 100].lower())
        else:
            _value(tokens, 1)
    return document.reading(options)


def _read_graph(tokens: Tokens, document: Document, *, upwards: bool) -> None:
    graph = document.new_graph()
    # The format's default, on which networkx relies when it writes an undirected graph.
    directed = False
    own_direction = set()
    for key, value, line in _items(tokens, 1):
        if key == "directed":
            directed = _is_true(value)
        elif key == "node" and isinstance(value, dict):
            _read_node(value, line, graph, upwards)
        elif key == "edge" and isinstance(value, dict):
            if "directed" in value:
                own_direction.add(len(graph.edges))
            document.add(graph, _edge(value, line))
    if directed:
        graph.edges = [e if n in own_direction else Edge(*e[:4]) for n, e in enumerate(graph.edges)]


def _items(tokens: Tokens, depth: int) -> Iterator[tuple[str, Any, int]]:
    """The keys and values of a list, up to its closing bracket."""
    if depth > MAX_DEPTH:
        check_depth(depth, f"Line {tokens.line}")
    while not tokens.skip("]"):
        line = tokens.line
        yield _key(tokens), _value(tokens, depth), line


def _key(tokens: Tokens) -> str:
    if tokens.kind != "word" or not (tokens.value[0].isalpha() or tokens.value[0] == "_"):
        raise tokens.fault("a key or “]”")
    return tokens.take().lower()


def _value(tokens: Tokens, depth: int) -> str | dict[str, Any]:
    if tokens.kind == "word":
        return tokens.take()
    if tokens.kind == "string":
        return unescaped(tokens.take()[1:-1].replace('\\"', '"'))
    if not tokens.skip("["):
        raise tokens.fault("a value")
    return {key: value for key, value, _ in _items(tokens, depth + 1)}


def _read_node(fields: dict[str, Any], line: int, graph: Graph, upwards: bool) -> None:
    key = _required(fields, "label" if "id" not in fields and "label" in fields else "id", "node", line)
    if _is_true(fields.get("isgroup")):
        graph.groups.add(key)
    node = graph.declare(key)
    node.name_from({"label": _part(fields, "labelgraphics").get("text")})
    node.name_from(fields)
    node.place(fields.get("x"), fields.get("y"), upwards=True)
    graphics = _part(fields, "graphics")
    centre = _part(graphics, "center") or graphics
    node.place(centre.get("x"), centre.get("y"), upwards=upwards)


def _edge(fields: dict[str, Any], line: int) -> Edge:
    source, target = _required(fields, "source", "edge", line), _required(fields, "target", "edge", line)
    attributes = {
        key: value for key, value in fields.items() if key not in ("source", "target", "directed", "graphics")
    }
    return Edge(source, target, attributes, line, _is_true(fields.get("directed")))


def _required(fields: dict[str, Any], key: str, owner: str, line: int) -> str:
    if not isinstance(value := fields.get(key), str):
        raise InputError(f"Line {line}: the {owner} has no {key}.")
    return value


def _part(fields: dict[str, Any], key: str) -> dict[str, Any]:
    return part if isinstance(part := fields.get(key), dict) else {}


def _is_true(value: object) -> bool:
    return isinstance(value, str) and value.lower() in ("1", "true")
