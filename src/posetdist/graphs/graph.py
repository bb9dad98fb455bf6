"""The immutable graph that users hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, starmap
from typing import Any, NamedTuple, NoReturn

from posetdist import hooks
from posetdist.errors import LimitError, ReadError
from posetdist.graphs import text
from posetdist.graphs.edges import KINDS, normal
from posetdist.graphs.text import Edge, MarkedEdge, clean_name, quote
from posetdist.work import spend

MAX_VERTICES = 200_000
# Stored pickles end at the origin, so the kinds with circles come after it.
_STATE = (
    "vertices",
    "directed",
    "undirected",
    "bidirected",
    "_origin",
    "partially_directed",
    "nondirected",
    "partially_undirected",
)
_NO_EDGES: frozenset[Edge] = frozenset()


class Origin(NamedTuple):
    """What the source of a graph tells beyond its edges. It plays no part in equality."""

    lists_vertices: bool = False  # the source shows isolated vertices too, in a fixed order
    nameless: bool = False  # the vertices are named by their positions
    direction_assumed: bool = False  # a matrix, read as row -> column with no format named
    encoding_guessed: bool = False
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()  # those of the notes that can change the answer
    weighted: bool = False  # the source had weights for a threshold to act on
    latent: tuple[str, ...] = ()  # the vertices that the source marks as unobserved
    # A reader leaves self-loops out and lists their vertices, for its caller to refuse or drop.
    loops: tuple[str, ...] = ()
    loop_place: str = ""  # where the first one is, if the reader can tell
    lagged: bool = False  # it is a time series, as `graphs.series` describes


def _pairs(edges: Iterable[Iterable[object]], mark: str) -> Iterator[tuple[object, str, object]]:
    for edge in edges:
        ends = list(edge) if isinstance(edge, Iterable) and not isinstance(edge, str) else []
        if len(ends) != 2:
            raise ReadError(f"an edge is a pair of vertices, not {edge!r}")
        yield ends[0], mark, ends[1]


def _state(
    vertices: Iterable[object], edges: Iterable[tuple[object, str, object]]
) -> tuple[Any, ...]:
    names = dict.fromkeys(map(clean_name, vertices))
    by_kind: dict[str, set[Edge]] = {mark: set() for mark in KINDS}
    for first, mark, second in edges:
        spend(0)
        u, v = clean_name(first), clean_name(second)
        if u == v:
            raise ReadError(f"self-loop at {quote(u)}; remove that edge")
        names[u] = names[v] = None
        u, mark, v = normal(u, mark, v)
        by_kind[mark].add((u, v))
    if len(names) > MAX_VERTICES:
        raise LimitError(
            f"the graph has {len(names):,} vertices and the limit is {MAX_VERTICES:,}; "
            "compare it in parts"
        )
    kinds = [frozenset(pairs) for pairs in by_kind.values()]
    return tuple(names), *kinds[:3], Origin(), *kinds[3:]


class Graph:
    """Named vertices with directed, undirected and bidirected edges, and edges with circles.

    A Graph is immutable, and belongs to no class until a function is told which one to read it in.
    Two graphs are equal when they have the same vertices and edges, in whatever order.

    Parameters
    ----------
    vertices
        Their names, which become text. The ends of edges need not be listed.
    directed, undirected, bidirected, partially_directed, nondirected
        The edges of each kind, as pairs of vertices.

    Attributes
    ----------
    vertices
        The names, in order.
    directed
        The pairs (u, v) with `u -> v`.
    undirected
        The pairs with `u -- v`.
    bidirected
        The pairs with `u <-> v`.
    partially_directed
        The pairs with `u o-> v`.
    nondirected
        The pairs with `u o-o v`.
    partially_undirected
        The pairs with `u o-- v`, which can be read but which no class has.

    Raises
    ------
    ReadError
        An edge is no pair, or joins a vertex to itself.
    LimitError
        There are more than 200,000 vertices.

    Examples
    --------
    >>> from posetdist import Graph
    >>> Graph(["z"], directed=[("x", "y")])
    Graph.parse('x -> y; z')
    """

    __slots__ = _STATE

    vertices: tuple[str, ...]
    directed: frozenset[Edge]
    undirected: frozenset[Edge]
    bidirected: frozenset[Edge]
    partially_directed: frozenset[Edge]
    nondirected: frozenset[Edge]
    partially_undirected: frozenset[Edge]
    _origin: Origin

    def __init__(
        self,
        vertices: Iterable[object] = (),
        directed: Iterable[Iterable[object]] = (),
        undirected: Iterable[Iterable[object]] = (),
        bidirected: Iterable[Iterable[object]] = (),
        *,
        partially_directed: Iterable[Iterable[object]] = (),
        nondirected: Iterable[Iterable[object]] = (),
    ) -> None:
        if isinstance(vertices, str):
            raise ReadError("Graph() takes a list of vertices; use Graph.parse() for text")
        given = (directed, undirected, bidirected, partially_directed, nondirected)
        kinds = zip(given, KINDS, strict=False)
        self.__setstate__(_state(vertices, chain.from_iterable(starmap(_pairs, kinds))))

    @classmethod
    def parse(cls, source: str) -> Graph:
        """Read the native text format, which `str` writes.

        Parameters
        ----------
        source
            Chains of edges and lone vertices, with semicolons or line breaks between them.

        Returns
        -------
        Graph
            The graph that the text states.

        Raises
        ------
        ReadError
            The text is malformed.

        Examples
        --------
        >>> from posetdist import Graph
        >>> sorted(Graph.parse("x -> y <- z; y -- w").directed)
        [('x', 'y'), ('z', 'y')]
        """
        if not isinstance(source, str):
            raise ReadError(f"Graph.parse() takes text, not {type(source).__name__}")
        source, lagged = text.without_heading(source.removeprefix("\ufeff"))
        graph = cls._of_edges(*text.parse(source))
        if lagged:
            graph = hooks.call("series", graph)
        return graph

    @classmethod
    def _of_edges(
        cls, vertices: Iterable[object], edges: Iterable[tuple[object, str, object]]
    ) -> Graph:
        """From edges such as ("a", "<-", "b")."""
        return cls._of(*_state(vertices, edges))

    @classmethod
    def _of(cls, *state: Any) -> Graph:
        """Build from parts that are already in normal form."""
        graph = object.__new__(cls)
        graph.__setstate__(state)
        return graph

    def _from(self, origin: Origin) -> Graph:
        return self._having("_origin", origin)

    def _listing(self, vertices: tuple[str, ...]) -> Graph:
        """With these vertices, which include its own, in this order."""
        return self._having("vertices", vertices)

    def _having(self, field: str, value: object) -> Graph:
        return self._of(*(value if name == field else getattr(self, name) for name in _STATE))

    def _noting(self, note: str, assumed: bool = False) -> Graph:
        """With one more note on its origin. `assumed` if it can change the answer."""
        origin = self._origin
        assumptions = (*origin.assumptions, note) if assumed else origin.assumptions
        return self._from(origin._replace(notes=(*origin.notes, note), assumptions=assumptions))

    def __getstate__(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field) for field in _STATE)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        for field, value in zip(_STATE, (*state, _NO_EDGES, _NO_EDGES, _NO_EDGES), strict=False):
            object.__setattr__(self, field, value)

    def __deepcopy__(self, _: object) -> Graph:
        return self

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Graph is immutable; build a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Graph is immutable; build a new one")

    def _kinds(self) -> list[tuple[str, frozenset[Edge]]]:
        return [(mark, getattr(self, field)) for mark, field in KINDS.items()]

    def _key(self) -> tuple[object, ...]:
        return *self._kinds(), frozenset(self.vertices)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Graph) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _marked_edges(self) -> list[MarkedEdge]:
        return [(u, mark, v) for mark, edges in self._kinds() for u, v in sorted(edges)]

    def __str__(self) -> str:
        lines, lone = [text.TIME_SERIES] if self._origin.lagged else [], set(self.vertices)
        for mark, edges in self._kinds():
            lines += sorted([f"{quote(u)} {mark} {quote(v)}" for u, v in edges])
            lone.difference_update(chain.from_iterable(edges))
        return "\n".join(lines + [quote(name) for name in sorted(lone)])

    def __repr__(self) -> str:
        return f"Graph.parse({one_line(self)!r})"

    def to_networkx(self) -> Any:
        """The graph for NetworkX.

        Returns
        -------
        networkx.DiGraph
            An undirected edge is two opposite arcs. With bidirected edges or circles it is a
            MultiDiGraph with edge `type`s, as in pgmpy.

        Examples
        --------
        >>> from posetdist import Graph
        >>> sorted(Graph.parse("x -- y").to_networkx().edges)
        [('x', 'y'), ('y', 'x')]
        """
        return hooks.call("networkx", self)

    def to_numpy(self, format: str = "matrix") -> Any:
        """The adjacency matrix, in the order of `vertices`.

        Parameters
        ----------
        format
            The coding, by default row -> column. "causal-learn" and "pcalg-pag" hold circles.
            "tigramite" gives that library's array of marks for a time series.

        Returns
        -------
        numpy.ndarray
            A square array of integers.

        Raises
        ------
        UsageError
            The format is unknown, or cannot hold this graph.

        Examples
        --------
        >>> from posetdist import Graph
        >>> Graph.parse("x -> y").to_numpy().tolist()
        [[0, 1], [0, 0]]
        """
        return hooks.call("array", self, format)

    def _repr_svg_(self) -> str | None:
        svg: str | None = hooks.call("svg", self)
        return svg


def edges_by_pair(graph: Graph) -> dict[Edge, list[MarkedEdge]]:
    found: dict[Edge, list[MarkedEdge]] = {}
    for u, mark, v in graph._marked_edges():
        found.setdefault((min(u, v), max(u, v)), []).append((u, mark, v))
    return found


def has_circles(graph: Graph) -> bool:
    return bool(graph.partially_directed or graph.nondirected or graph.partially_undirected)


def one_line(graph: Graph) -> str:
    return str(graph).replace("\n", "; ")
