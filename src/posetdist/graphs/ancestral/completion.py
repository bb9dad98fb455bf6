"""From a MAG to the PAG of its equivalence class, and back, by the rules of Zhang (2008).

His rules 5 to 7 are for selection bias, and never apply here.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations

from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways
from posetdist.graphs.pdags import dags
from posetdist.graphs.reachability import reachable
from posetdist.work import spend


class _Orientation:
    """(u, v) is the end at u of the edge between u and v. It is a circle until a rule fires."""

    def __init__(self, mag: MarkGraph) -> None:
        self._mag = mag
        self._ends = both_ways(mag.skeleton | mag.bidirected)
        self._adjacent: list[set[int]] = [set() for _ in range(mag.n)]
        for u, v in self._ends:
            self._adjacent[u].add(v)
        self.circles = set(self._ends)
        self._heads: list[set[int]] = [set() for _ in range(mag.n)]  # at each vertex, from where

    def _decide(self, ends: Iterable[Pair]) -> None:
        for u, v in ends:
            self.circles.discard((u, v))
            if (u, v) not in self._mag.marks:
                self._heads[u].add(v)

    def _head(self, u: int, v: int) -> bool:
        return v in self._heads[u]

    def _arc(self, u: int, v: int) -> bool:
        return (u, v) in self._mag.marks and self.circles.isdisjoint(((u, v), (v, u)))

    def _any_apart(self, vertices: set[int], other: int) -> bool:
        """Whether one is neither `other` nor adjacent to it. It reads only the smaller set."""
        spend(1 + min(len(vertices), len(self._adjacent[other])) // 32)
        return len(vertices & self._adjacent[other]) + (other in vertices) < len(vertices)

    def _discriminated(self, v: int, end: int) -> Iterator[int]:
        """Each u for which a path ... u, v, end discriminates v.

        Such a path starts at a vertex not adjacent to `end`. All between that and v are colliders,
        and parents of `end`.
        """

        def back(w: int) -> Iterator[int]:
            if w in self._adjacent[end]:
                spend(len(self._adjacent[w]))
                for x in self._adjacent[w] - {v, end}:
                    inner = self._arc(x, end) and self._head(x, w)
                    if self._head(w, x) and (inner or x not in self._adjacent[end]):
                        yield x

        for u in self._adjacent[v] & self._adjacent[end]:
            collider_parent = self._arc(u, end) and self._head(u, v)
            if collider_parent and not reachable([u], back) <= self._adjacent[end]:
                yield u

    def _decided_with(self, v: int, w: int) -> list[Pair]:
        """The ends that rules 1 to 4 decide along with the circle at v on its edge to w."""
        if self._any_apart(self._heads[v], w):
            return [(v, w), (w, v)]
        common = self._adjacent[v] & self._adjacent[w]
        spend(2 + len(common))
        for u in common:
            if (self._arc(w, u) and self._head(v, u)) or (self._head(u, w) and self._arc(u, v)):
                return [(v, w)]
        sides = [u for u in common if self._head(v, u) and (w, u) in self.circles]
        spend(len(sides) ** 2 // 16)
        if any(x not in self._adjacent[u] for u, x in combinations(sides, 2)):
            return [(v, w)]
        for u in self._discriminated(v, w):
            return [(v, w), (w, v)] if (v, w) in self._mag.marks else [(v, w), (w, v), (v, u)]
        return []

    def find_heads(self) -> None:
        heads = self._ends - self._mag.marks
        into = adjacency(self._mag.n, heads)
        self._decide((v, w) for v, w in heads if self._any_apart(into[v], w))
        before = None
        while before != len(self.circles):
            before = len(self.circles)
            for end in sorted(self.circles):
                if end in self.circles:
                    self._decide(self._decided_with(*end))

    def find_tails(self) -> None:
        """Rules 8 to 10: were u o-> v bidirected, u would have to be an ancestor of v."""
        exits = [around - heads for around, heads in zip(self._adjacent, self._heads, strict=True)]

        def onward(edge: Pair) -> Iterator[Pair]:
            last, v = edge
            spend(len(exits[v]) // 32)
            return ((v, w) for w in exits[v] - self._adjacent[last] if w != last)

        @cache
        def forcing(u: int) -> dict[int, set[int]]:
            """For each vertex, the w for which u -> w puts it below u, if no collider may form."""
            found: dict[int, set[int]] = {}
            for w in exits[u]:
                for _, v in reachable([(u, w)], onward):
                    found.setdefault(v, set()).add(w)
            return found

        def is_tail(u: int, v: int, parents: set[int]) -> bool:
            if len(exits[u]) < 2:
                return False
            if any(self._arc(u, w) for w in parents & exits[u]):
                return True
            firsts = forcing(u)
            spend(1 + len(parents) // 8)
            if self._any_apart(firsts[v], v):
                return True
            # Of two edges that form no collider at u, one leaves u.
            leading = {w for parent in firsts.keys() & parents for w in firsts[parent]} - {v}
            return any(self._any_apart(leading, w) for w in leading)

        while True:
            arcs = ((v, u) for u, v in self._mag.marks - self.circles if self._head(v, u))
            parents = adjacency(self._mag.n, arcs)
            # A head there in this MAG shows that no rule can fire.
            open_tails = (end for end in self.circles & self._mag.marks if self._head(*end[::-1]))
            found = [(u, v) for u, v in open_tails if is_tail(u, v, parents[v])]
            if not found:
                return
            self._decide(found)


def pag_of(mag: MarkGraph) -> MarkGraph:
    orientation = _Orientation(mag)
    orientation.find_heads()
    orientation.find_tails()
    marks = mag.marks | orientation.circles
    links = frozenset((u, v) for u, v in mag.bidirected if not {(u, v), (v, u)} & marks)
    return MarkGraph(mag.n, marks, links, frozenset(orientation.circles))


def member(pag: MarkGraph) -> MarkGraph:
    """One MAG of a valid PAG: each o-> becomes ->, and the o-o edges a DAG with no v-structure."""
    oriented = dags.member(MarkGraph(pag.n, both_ways(pag.lines)))
    return MarkGraph(pag.n, oriented.marks.union(pag.arcs), pag.bidirected)
