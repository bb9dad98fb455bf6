"""The immutable graph that users hold."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple, NoReturn

from posetdist.errors import LimitError, ReadError
from posetdist.graphs import text
from posetdist.graphs.text import Edge, quote

MAX_VERTICES = 200_000


class Origin(NamedTuple):
    """What the source of a graph tells beyond its edges. It plays no part in equality."""

    lists_vertices: bool = False  # the source shows isolated vertices too, in a fixed order
    nameless: bool = False  # the vertices are named by their positions
    direction_assumed: bool = False  # a matrix, read as row -> column with no format named
    encoding_guessed: bool = False
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()  # those of the notes that can change the answer
    weighted: bool = False  # the source had weights for a threshold to act on


def _clean(name: object) -> str:
    label = name if type(name) is str else str(name)
    if not label:
        raise ReadError("a vertex name is empty; give every vertex a name")
    if label.isascii():
        return label
    if any("\ud800" <= letter <= "\udfff" for letter in label):
        raise ReadError(f"the name {ascii(label)} is not valid text; write it in UTF-8")
    # An accent may be typed as one character or as two.
    return unicodedata.normalize("NFC", label)


def _edges(pairs: Iterable[Iterable[object]], vertices: dict[str, None]) -> list[Edge]:
    edges = []
    for pair in pairs:
        ends = list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else []
        if len(ends) != 2:
            raise ReadError(f"an edge is a pair of vertices, not {pair!r}")
        u, v = _clean(ends[0]), _clean(ends[1])
        if u == v:
            raise ReadError(f"self-loop at {quote(u)}; remove that edge")
        vertices[u] = vertices[v] = None
        edges.append((u, v))
    return edges


def _unordered(edges: list[Edge]) -> frozenset[Edge]:
    return frozenset((u, v) if u < v else (v, u) for u, v in edges)


class Graph:
    """Named vertices with directed, undirected and bidirected edges.

    A Graph belongs to no class until a function is told which one to read it in. Two graphs are
    equal when they have the same vertices and edges, in whatever order.
    """

    __slots__ = ("_origin", "bidirected", "directed", "undirected", "vertices")

    vertices: tuple[str, ...]
    directed: frozenset[Edge]
    undirected: frozenset[Edge]
    bidirected: frozenset[Edge]
    _origin: Origin

    def __init__(
        self,
        vertices: Iterable[object] = (),
        directed: Iterable[Iterable[object]] = (),
        undirected: Iterable[Iterable[object]] = (),
        bidirected: Iterable[Iterable[object]] = (),
    ) -> None:
        if isinstance(vertices, str):
            raise ReadError("Graph() takes a list of vertices; use Graph.parse() for text")
        names = dict.fromkeys(map(_clean, vertices))
        arcs, lines, links = (_edges(kind, names) for kind in (directed, undirected, bidirected))
        if len(names) > MAX_VERTICES:
            raise LimitError(
                f"the graph has {len(names):,} vertices and the limit is {MAX_VERTICES:,}; "
                "compare it in parts"
            )
        state = tuple(names), frozenset(arcs), _unordered(lines), _unordered(links), Origin()
        self.__setstate__(state)

    @classmethod
    def parse(cls, source: str) -> Graph:
        """Read the native text format, such as `a -> b <- c; b -- d`."""
        if not isinstance(source, str):
            raise ReadError(f"Graph.parse() takes text, not {type(source).__name__}")
        return cls(*text.parse(source.removeprefix("\ufeff")))

    @classmethod
    def _of(cls, *state: Any) -> Graph:
        """Build from parts that are already in normal form."""
        graph = object.__new__(cls)
        graph.__setstate__(state)
        return graph

    def _from(self, origin: Origin) -> Graph:
        return self._of(*self.__getstate__()[:-1], origin)

    def _noting(self, note: str, assumed: bool = False) -> Graph:
        """With one more note on its origin. `assumed` if it can change the answer."""
        origin = self._origin
        assumptions = (*origin.assumptions, note) if assumed else origin.assumptions
        return self._from(origin._replace(notes=(*origin.notes, note), assumptions=assumptions))

    def __getstate__(self) -> tuple[Any, ...]:
        return self.vertices, self.directed, self.undirected, self.bidirected, self._origin

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        fields = ("vertices", "directed", "undirected", "bidirected", "_origin")
        for field, value in zip(fields, state, strict=True):
            object.__setattr__(self, field, value)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Graph is immutable; build a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Graph is immutable; build a new one")

    def _key(self) -> tuple[frozenset[Any], ...]:
        return self.directed, self.undirected, self.bidirected, frozenset(self.vertices)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Graph) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _marked_edges(self) -> list[tuple[str, str, str]]:
        kinds = (("->", self.directed), ("--", self.undirected), ("<->", self.bidirected))
        return [(u, mark, v) for mark, edges in kinds for u, v in sorted(edges)]

    def __str__(self) -> str:
        kinds = (("->", self.directed), ("--", self.undirected), ("<->", self.bidirected))
        lines = [
            line
            for mark, edges in kinds
            for line in sorted([f"{quote(u)} {mark} {quote(v)}" for u, v in edges])
        ]
        lone = set(self.vertices).difference(
            chain(*self.directed, *self.undirected, *self.bidirected)
        )
        return "\n".join(lines + [quote(name) for name in sorted(lone)])

    def __repr__(self) -> str:
        return f"Graph.parse({one_line(self)!r})"

    def to_networkx(self) -> Any:
        """A DiGraph with an undirected edge as two opposite arcs.

        With bidirected edges it is a MultiDiGraph whose edges have a `type`, as in pgmpy.
        """
        from posetdist.formats.interchange.networkx_graphs import to_networkx

        return to_networkx(self)

    def to_numpy(self, format: str = "matrix") -> Any:
        """The adjacency matrix in the order of `vertices`, by default row -> column."""
        from posetdist.formats.matrices.arrays import to_array

        return to_array(self, format)

    def _repr_svg_(self) -> str | None:
        from posetdist.pictures.notebook import graph_svg

        return graph_svg(self)


def edges_by_pair(graph: Graph) -> dict[Edge, list[tuple[str, str, str]]]:
    found: dict[Edge, list[tuple[str, str, str]]] = {}
    for u, mark, v in graph._marked_edges():
        found.setdefault((min(u, v), max(u, v)), []).append((u, mark, v))
    return found


def one_line(graph: Graph) -> str:
    return str(graph).replace("\n", "; ")
