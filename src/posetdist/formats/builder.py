"""Collects what a reader finds: vertices, edges, and what the user must be told."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from posetdist.errors import LimitError, ReadError
from posetdist.formats.series.folding import folded, with_conflicts
from posetdist.graphs.edges import ENDS, KINDS, mirrored
from posetdist.graphs.graph import Graph, Origin
from posetdist.graphs.text import Edge, clean_name, quote
from posetdist.work import spend

MAX_EDGES = 5_000_000


class Options(NamedTuple):
    """What the user said about how to read a source."""

    format: str | None = None  # as the user named it; None if it was recognised
    threshold: float | None = None  # weights of this absolute value or less are no edge
    lagged: bool = False  # the source is a time series


def with_latent(graph: Graph, names: Iterable[object]) -> Graph:
    """The graph, of which its source says that these vertices are unobserved."""
    marked = set(map(clean_name, names))
    latent = tuple(name for name in graph.vertices if name in marked)
    if not latent:
        return graph
    return graph._from(graph._origin._replace(latent=latent))


class Builder:
    """A note continues a sentence whose subject is the graph: "has invisible edges, ..."."""

    def __init__(self, vertices: Iterable[object] = ()) -> None:
        self.vertices = [str(vertex) for vertex in vertices]
        self.latent: list[str] = []
        self.notes: list[str] = []
        self.weighted = False  # whether the source had weights for a threshold to act on
        self.lagged = False  # whether this is a time series, with vertices such as x:1
        self.conflicts: list[Edge] = []  # those of its undirected edges that were marked x-x
        self._assumptions: list[str] = []
        self._edges: dict[str, list[Edge]] = {mark: [] for mark in KINDS}
        self._count = 0
        seen = set[str]()
        for name in self.vertices:
            if name in seen:
                raise ReadError(f"two vertices are named {quote(name)}; rename one of them")
            seen.add(name)

    def assume(self, note: str) -> None:
        """Note a guess that can change the answer. In Python it is also an InputWarning."""
        self.notes.append(note)
        self._assumptions.append(note)

    def reserve(self, edges: int) -> None:
        spend(0)  # every reader passes here, for each edge or row
        if self._count + edges > MAX_EDGES:
            raise LimitError(f"the graph has more than {MAX_EDGES:,} edges, which is the limit")

    def add(self, u: object, mark: str, v: object) -> None:
        """`mark` is ->, <-, -- or <->, or one with a circle: o->, <-o, o-o, o-- or --o.

        A self-loop is no error here: its vertex is kept, and listed in the graph's origin.
        """
        if mark not in ENDS:
            raise ReadError(f"{mark[:20]!r} is no edge mark; use ->, <-, --, <->, o-> or o-o")
        self.reserve(1)
        self._count += 1
        if mark in self._edges:
            self._edges[mark].append((str(u), str(v)))
        else:
            self._edges[mirrored(mark)].append((str(v), str(u)))

    def merge_opposite_arcs(self) -> None:
        """In an arc list, two opposite arcs are one undirected edge."""
        arcs = {(u, v) for u, v in self._edges["->"] if u != v}
        merged = [(u, v) for u, v in self._edges["->"] if (v, u) in arcs]
        self._edges["--"] += merged
        self._edges["->"] = [(u, v) for u, v in self._edges["->"] if (v, u) not in arcs]
        if merged:
            u, v = map(quote, merged[0])
            self.notes.append(
                f"has opposite arcs, such as {u} -> {v} and {v} -> {u}, which were read as "
                "undirected edges; in a gold standard they may be feedback instead"
            )

    def _looped(self) -> tuple[str, ...]:
        ends = ((clean_name(u), clean_name(v)) for u, v in chain(*self._edges.values()))
        return tuple(dict.fromkeys(u for u, v in ends if u == v))

    def graph(
        self, lists_vertices: bool, *, nameless: bool = False, direction_assumed: bool = False
    ) -> Graph:
        origin = Origin(
            lists_vertices,
            nameless,
            direction_assumed,
            notes=tuple(self.notes),
            assumptions=tuple(self._assumptions),
            weighted=self.weighted,
            loops=self._looped(),
        )
        vertices: Iterable[str] = self.vertices
        edges = ((u, mark, v) for mark, pairs in self._edges.items() for u, v in pairs)
        if origin.loops:  # each vertex keeps the place of its first mention
            vertices = chain(vertices, chain.from_iterable(chain(*self._edges.values())))
            edges = ((u, mark, v) for u, mark, v in edges if clean_name(u) != clean_name(v))
        graph = with_latent(Graph._of_edges(vertices, edges)._from(origin), self.latent)
        return (
            with_conflicts(folded(graph, own_names=True), self.conflicts) if self.lagged else graph
        )
