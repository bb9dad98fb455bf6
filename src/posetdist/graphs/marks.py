"""The form in which algorithms see a graph: vertices 0 .. n-1 and a set of marks.

The mark (u, v) says that the edge between u and v has no head at u. So `u -> v` is that mark alone,
and `u -- v` is both (u, v) and (v, u). That end is a tail, unless the mark is among the `circles`.
An edge with two heads has no mark and is kept apart, as an ADMG may have it beside an arc.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from posetdist.graphs.edges import ENDS, MARK_OF, End, normal
from posetdist.work import spend

Pair = tuple[int, int]


def pair(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)


def adjacency(n: int, arcs: Iterable[Pair]) -> list[set[int]]:
    spend(n // 4)
    heads: list[set[int]] = [set() for _ in range(n)]
    for u, v in arcs:
        heads[u].add(v)
    return heads


def both_ways(pairs: Iterable[Pair]) -> frozenset[Pair]:
    return frozenset(mark for u, v in pairs for mark in ((u, v), (v, u)))


class Neighbourhoods(Protocol):
    """What a local test reads, of a `MarkGraph` or of a graph that is being edited."""

    @property
    def parents(self) -> list[set[int]]: ...
    @property
    def children(self) -> list[set[int]]: ...
    @property
    def siblings(self) -> list[set[int]]: ...
    @property
    def adjacent(self) -> list[set[int]]: ...


@dataclass(frozen=True)
class MarkGraph:
    n: int
    marks: frozenset[Pair] = frozenset()
    bidirected: frozenset[Pair] = frozenset()
    circles: frozenset[Pair] = frozenset()

    @classmethod
    def of_edges(cls, n: int, edges: Iterable[tuple[int, str, int]]) -> MarkGraph:
        marks, links, circles = [], [], []
        for u, kind, v in edges:
            near, far = ENDS[kind]
            if near == far == "head":
                links.append(pair(u, v))
            for end, mark in ((near, (u, v)), (far, (v, u))):
                if end != "head":
                    marks.append(mark)
                if end == "circle":
                    circles.append(mark)
        spend(len(marks) + len(links))
        return cls(n, frozenset(marks), frozenset(links), frozenset(circles))

    def end(self, u: int, v: int) -> End:
        """What stands at u on its edge to v."""
        if (u, v) not in self.marks:
            return "head"
        return "circle" if (u, v) in self.circles else "tail"

    def edges(self) -> set[tuple[int, str, int]]:
        marked = {normal(u, MARK_OF[self.end(u, v), self.end(v, u)], v) for u, v in self.skeleton}
        return marked | {(u, "<->", v) for u, v in self.bidirected}

    @cached_property
    def arcs(self) -> list[Pair]:
        return sorted((u, v) for u, v in self.marks if (v, u) not in self.marks)

    @cached_property
    def lines(self) -> list[Pair]:
        """The undirected edges, smaller end first."""
        return sorted((u, v) for u, v in self.marks if u < v and (v, u) in self.marks)

    @cached_property
    def skeleton(self) -> frozenset[Pair]:
        return frozenset([(u, v) if u < v else (v, u) for u, v in self.marks])

    @cached_property
    def _ways(self) -> list[tuple[set[int], set[int]]]:
        """Where each vertex's marks lead, and where those to it come from.

        The sets made from these are filled in order, so that equal graphs are searched alike.
        """
        spend(10 * self.n + 3 * len(self.marks))
        ways: list[tuple[set[int], set[int]]] = [(set(), set()) for _ in range(self.n)]
        for u, v in self.marks:
            ways[u][0].add(v)
            ways[v][1].add(u)
        return ways

    @cached_property
    def parents(self) -> list[set[int]]:
        return [set(sorted(back - out)) for out, back in self._ways]  # noqa: C414

    @cached_property
    def children(self) -> list[set[int]]:
        return [set(sorted(out - back)) for out, back in self._ways]  # noqa: C414

    @cached_property
    def siblings(self) -> list[set[int]]:
        return [set(sorted(out & back)) for out, back in self._ways]  # noqa: C414

    @cached_property
    def adjacent(self) -> list[set[int]]:
        return [set(sorted(out | back)) for out, back in self._ways]  # noqa: C414

    def is_collider(self, a: int, b: int, c: int) -> bool:
        return a in self.parents[b] and c in self.parents[b]

    def toggled(self, marks: Iterable[Pair] = (), bidirected: Iterable[Pair] = ()) -> MarkGraph:
        spend(len(self.marks) // 16)
        return MarkGraph(
            self.n,
            self.marks.symmetric_difference(marks),
            self.bidirected.symmetric_difference(bidirected),
        )

    def induced(self, vertices: Sequence[int]) -> MarkGraph:
        """The marks among these vertices, which are renumbered in the order given."""
        spend(sum(len(self.adjacent[u]) for u in vertices) // 4)
        place = {v: i for i, v in enumerate(vertices)}
        marks = (
            (place[u], place[v])
            for u in vertices
            for v in self.adjacent[u]
            if v in place and (u, v) in self.marks
        )
        return MarkGraph(len(vertices), frozenset(marks))

    def padded(self, n: int) -> MarkGraph:
        return MarkGraph(n, self.marks, self.bidirected, self.circles)
