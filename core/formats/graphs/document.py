"""The graphs of one file: nearly always one, but DOT, GML, GraphML and Pajek allow several."""

from core.errors import InputError
from core.formats.bounds import check_entries
from core.formats.choosing import check_part_count, choose
from core.formats.graphs.graph import Graph
from core.formats.graphs.weights import Edge
from core.formats.options import Reading, ReadOptions
from core.words import count


class Document:
    def __init__(self) -> None:
        self.graphs: dict[str, Graph] = {}
        self._entries = 0

    def new_graph(self, name: str = "", unit: str = "Line") -> Graph:
        name = " ".join(name[:40].split())
        number = len(self.graphs) + 1
        check_part_count(number, "graphs")
        while not name or name in self.graphs:
            name = f"{name} {number}".strip()
        self.graphs[name] = Graph(unit)
        return self.graphs[name]

    def add(self, graph: Graph, edge: Edge) -> None:
        self.count_entry()
        graph.add(edge)

    def count_entry(self) -> None:
        self._entries += 1
        check_entries(self._entries)

    def reading(self, options: ReadOptions) -> Reading:
        graphs = {name: graph for name, graph in self.graphs.items() if graph.nodes or graph.edges}
        if not graphs:
            raise InputError("The file holds no graph with nodes.")
        sizes = {name: f"{count(len(g.nodes), 'node')}, {count(len(g.edges), 'edge')}" for name, g in graphs.items()}
        name = choose(sizes, "graphs", options) if len(graphs) > 1 else next(iter(graphs))
        return Reading(graphs[name].network(options))
