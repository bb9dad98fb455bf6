"""The form in which algorithms see a graph: vertices 0 .. n-1 and a set of marks.

A mark is an ordered pair. `u -> v` is the mark (u, v), and `u -- v` is both (u, v) and (v, u).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from posetdist.graphs.graph import Graph, Origin

Pair = tuple[int, int]


def pair(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)


def adjacency(n: int, arcs: Iterable[Pair]) -> list[set[int]]:
    heads: list[set[int]] = [set() for _ in range(n)]
    for u, v in arcs:
        heads[u].add(v)
    return heads


def both_ways(pairs: Iterable[Pair]) -> frozenset[Pair]:
    return frozenset(mark for u, v in pairs for mark in ((u, v), (v, u)))


@dataclass(frozen=True)
class MarkGraph:
    n: int
    marks: frozenset[Pair] = frozenset()
    bidirected: frozenset[Pair] = frozenset()

    @cached_property
    def arcs(self) -> list[Pair]:
        return sorted((u, v) for u, v in self.marks if (v, u) not in self.marks)

    @cached_property
    def lines(self) -> list[Pair]:
        """The undirected edges, smaller end first."""
        return sorted((u, v) for u, v in self.marks if u < v and (v, u) in self.marks)

    @cached_property
    def skeleton(self) -> frozenset[Pair]:
        return frozenset((u, v) if u < v else (v, u) for u, v in self.marks)

    @cached_property
    def parents(self) -> list[set[int]]:
        return adjacency(self.n, ((v, u) for u, v in self.arcs))

    @cached_property
    def children(self) -> list[set[int]]:
        return adjacency(self.n, self.arcs)

    @cached_property
    def siblings(self) -> list[set[int]]:
        return adjacency(self.n, sorted(both_ways(self.lines)))

    @cached_property
    def adjacent(self) -> list[set[int]]:
        return adjacency(self.n, sorted(both_ways(self.marks)))

    def is_collider(self, a: int, b: int, c: int) -> bool:
        return a in self.parents[b] and c in self.parents[b]

    def toggled(self, marks: Iterable[Pair] = (), bidirected: Iterable[Pair] = ()) -> MarkGraph:
        return MarkGraph(
            self.n,
            self.marks.symmetric_difference(marks),
            self.bidirected.symmetric_difference(bidirected),
        )

    def induced(self, vertices: Sequence[int]) -> MarkGraph:
        """The marks among these vertices, which are renumbered in the order given."""
        place = {v: i for i, v in enumerate(vertices)}
        marks = (
            (place[u], place[v])
            for u in vertices
            for v in self.adjacent[u]
            if v in place and (u, v) in self.marks
        )
        return MarkGraph(len(vertices), frozenset(marks))

    def padded(self, n: int) -> MarkGraph:
        return MarkGraph(n, self.marks, self.bidirected)


def indexed(graph: Graph, names: Sequence[str]) -> MarkGraph:
    """Number the vertices by their place in `names`. The graph must pass `clash`."""
    place = {name: i for i, name in enumerate(names)}
    arcs = [(place[u], place[v]) for u, v in graph.directed]
    for u, v in graph.undirected:
        arcs += (place[u], place[v]), (place[v], place[u])
    links = [pair(place[u], place[v]) for u, v in graph.bidirected]
    return MarkGraph(len(names), frozenset(arcs), frozenset(links))


def named(graph: MarkGraph, names: Sequence[str]) -> Graph:
    """The inverse of `indexed`, for `names` in sorted order."""
    kinds = (graph.arcs, graph.lines, graph.bidirected)
    edges = (frozenset((names[u], names[v]) for u, v in kind) for kind in kinds)
    return Graph._of(tuple(names), *edges, Origin())


def named_path(graphs: Iterable[MarkGraph], names: Sequence[str]) -> Iterator[Graph]:
    """`named` for graphs that differ little from one to the next."""
    vertices, last = tuple(names), MarkGraph(len(names))
    arcs, lines = set[tuple[str, str]](), set[tuple[str, str]]()
    for graph in graphs:
        for u, v in graph.marks ^ last.marks:
            for tail, head in ((u, v), (v, u)):
                edge, there, back = (
                    (names[tail], names[head]),
                    (tail, head) in graph.marks,
                    (head, tail) in graph.marks,
                )
                (arcs.add if there and not back else arcs.discard)(edge)
                (lines.add if there and back and tail < head else lines.discard)(edge)
        links = frozenset((names[u], names[v]) for u, v in graph.bidirected)
        yield Graph._of(vertices, frozenset(arcs), frozenset(lines), links, Origin())
        last = graph


def letters(n: int) -> tuple[str, ...]:
    """Names, in sorted order, for the vertices of graphs that posetdist makes up itself."""
    if n <= 26:
        return tuple("abcdefghijklmnopqrstuvwxyz"[:n])
    return tuple(f"v{i:0{len(str(n))}}" for i in range(1, n + 1))


def shd1(a: MarkGraph, b: MarkGraph) -> int:
    """The number of vertex pairs on which the graphs differ."""
    pairs = {(u, v) if u < v else (v, u) for u, v in a.marks ^ b.marks}
    return len(pairs | (a.bidirected ^ b.bidirected))


def shd2(a: MarkGraph, b: MarkGraph) -> int:
    """The number of marks, and of bidirected edges, that only one of the graphs has."""
    return len(a.marks ^ b.marks) + len(a.bidirected ^ b.bidirected)
