"""From a MAG to the PAG of its equivalence class, and back, by the rules of Zhang (2008).

His rules 5 to 7 are for selection bias, and never apply here.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from posetdist.graphs.marks import MarkGraph, Pair, both_ways
from posetdist.graphs.pdags import dags
from posetdist.graphs.reachability import reachable


class _Orientation:
    """(u, v) is the end at u of the edge between u and v. It is a circle until a rule fires."""

    def __init__(self, mag: MarkGraph) -> None:
        self._mag = mag
        self._ends = both_ways(mag.skeleton | mag.bidirected)
        self._adjacent: list[set[int]] = [set() for _ in range(mag.n)]
        for u, v in self._ends:
            self._adjacent[u].add(v)
        self.circles = set(self._ends)

    def _head(self, u: int, v: int) -> bool:
        return (u, v) not in self.circles and (u, v) not in self._mag.marks

    def _arc(self, u: int, v: int) -> bool:
        return (u, v) in self._mag.marks and self.circles.isdisjoint(((u, v), (v, u)))

    def _apart(self, v: int, other: int) -> set[int]:
        """The neighbours of v that form an unshielded triple with `other`."""
        return self._adjacent[v] - self._adjacent[other] - {other}

    def _discriminated(self, v: int, end: int) -> Iterator[int]:
        """Each u for which a path ... u, v, end discriminates v.

        Such a path starts at a vertex not adjacent to `end`. All between that and v are colliders,
        and parents of `end`.
        """

        def back(w: int) -> Iterator[int]:
            if w in self._adjacent[end]:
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
        if any(self._head(v, u) for u in self._apart(v, w)):
            return [(v, w), (w, v)]
        common = self._adjacent[v] & self._adjacent[w]
        for u in common:
            if (self._arc(w, u) and self._head(v, u)) or (self._head(u, w) and self._arc(u, v)):
                return [(v, w)]
        sides = [u for u in common if self._head(v, u) and (w, u) in self.circles]
        if any(x not in self._adjacent[u] for u, x in combinations(sides, 2)):
            return [(v, w)]
        for u in self._discriminated(v, w):
            return [(v, w), (w, v)] + [(v, u)] * ((v, w) not in self._mag.marks)
        return []

    def find_heads(self) -> None:
        marks = self._mag.marks
        for v, w in self._ends - marks:
            if any((v, u) not in marks for u in self._apart(v, w)):
                self.circles.remove((v, w))
        before = None
        while before != len(self.circles):
            before = len(self.circles)
            for end in sorted(self.circles):
                if end in self.circles:
                    self.circles.difference_update(self._decided_with(*end))

    def find_tails(self) -> None:
        """Rules 8 to 10: were u o-> v bidirected, u would have to be an ancestor of v."""

        @cache
        def forced_below(u: int, first: int) -> set[int]:
            """The descendants of u if u -> first, as no new unshielded collider may form."""

            def onward(edge: Pair) -> Iterator[Pair]:
                last, v = edge
                return ((v, w) for w in self._apart(v, last) if not self._head(v, w))

            return {v for _, v in reachable([(u, first)], onward)}

        def is_tail(u: int, v: int) -> bool:
            parents = {w for w in self._adjacent[v] if self._arc(w, v)}
            if any(self._arc(u, w) for w in parents):
                return True
            firsts = [w for w in self._adjacent[u] - {v} if not self._head(u, w)]
            if any(v in forced_below(u, w) for w in firsts if w not in self._adjacent[v]):
                return True
            # Of two edges that form no collider at u, one leaves u.
            leading = [w for w in firsts if parents and parents & forced_below(u, w)]
            return any(x not in self._adjacent[w] for w, x in combinations(leading, 2))

        while True:
            # A head there in this MAG shows that no rule can fire.
            open_tails = (end for end in self.circles & self._mag.marks if self._head(*end[::-1]))
            found = [end for end in open_tails if is_tail(*end)]
            if not found:
                return
            self.circles.difference_update(found)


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
