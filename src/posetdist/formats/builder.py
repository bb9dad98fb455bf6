"""Collects the edges that a reader finds."""

from collections.abc import Iterable

from posetdist.errors import LimitError, ReadError
from posetdist.graphs.graph import Graph, Origin
from posetdist.graphs.text import PAG_MESSAGE, Edge, quote

MAX_EDGES = 5_000_000
_KINDS = {"directed": "->", "undirected": "--", "bidirected": "<->"}


class Builder:
    def __init__(self, vertices: Iterable[object] = ()) -> None:
        self.vertices = [str(vertex) for vertex in vertices]
        self.notes: list[str] = []
        self._edges: dict[str, list[Edge]] = {"->": [], "--": [], "<->": []}
        self._count = 0
        seen = set[str]()
        for name in self.vertices:
            if name in seen:
                raise ReadError(f"two vertices are named {quote(name)}; rename one of them")
            seen.add(name)

    def reserve(self, edges: int) -> None:
        if self._count + edges > MAX_EDGES:
            raise LimitError(f"the graph has more than {MAX_EDGES:,} edges, which is the limit")

    def add(self, u: object, mark: str, v: object) -> None:
        if mark not in ("<-", *self._edges):
            raise ReadError(PAG_MESSAGE)
        self.reserve(1)
        self._count += 1
        ends = (str(v), str(u)) if mark == "<-" else (str(u), str(v))
        self._edges["->" if mark == "<-" else mark].append(ends)

    def add_typed(self, u: object, kind: object, v: object, default: str = "->") -> None:
        """An edge whose `type`, as in pgmpy and Gephi, may say what it is."""
        word = str(kind).lower()
        self.add(u, word if word in ("<-", *self._edges) else _KINDS.get(word, default), v)

    def merge_opposite_arcs(self) -> None:
        """In an arc list, two opposite arcs are one undirected edge."""
        arcs = set(self._edges["->"])
        self._edges["--"] += [(u, v) for u, v in self._edges["->"] if (v, u) in arcs]
        self._edges["->"] = [(u, v) for u, v in self._edges["->"] if (v, u) not in arcs]

    def graph(self, lists_vertices: bool) -> Graph:
        graph = Graph(self.vertices, *self._edges.values())
        return graph._from(Origin(lists_vertices, notes=tuple(self.notes)))
