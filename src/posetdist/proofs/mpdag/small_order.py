"""The order of MPDAGs on a few vertices, from the definition, within an allowance of work.

A set of vertices is an integer in which bit v is vertex v. A graph, or any set of marks, is a
*code*: an integer in which bit u*n + v is the mark (u, v). So `|` adds marks and `^` toggles them.
"""

from collections.abc import Callable
from functools import cache, lru_cache, reduce
from operator import or_
from typing import NamedTuple

from posetdist.graphs.bit_graphs import bits, dag_codes, decode
from posetdist.graphs.classes.mpdag import bucket_of
from posetdist.work import spend

MOST_VERTICES = 8
_VERTICES_OF = [list(bits(part)) for part in range(1 << MOST_VERTICES)]

Rows = tuple[int, ...]  # a set of vertices for each vertex


class TooMuchWorkError(Exception):
    pass


class Edges(NamedTuple):
    children: Rows
    siblings: Rows  # the neighbours by undirected edges
    closed: Rows  # the vertex itself, and all its neighbours


def is_subset(small: int, large: int) -> bool:
    return not small & ~large


def _sinks(children: Rows, alive: int) -> int:
    return sum(1 << v for v in _VERTICES_OF[alive] if not children[v] & alive)


class SmallOrder:
    def __init__(self, n: int, allowance: int, tick: Callable[[], None]) -> None:
        self.n, self._left, self._tick = n, allowance, tick
        self.dags = cache(self._list_dags)
        self.edges = lru_cache(1 << 14)(self._list_edges)
        self._sinks = lru_cache(1 << 17)(_sinks)
        # For each vertex and set of others, the marks from those to it.
        self._marks_into = [
            [sum(self.mark(u, v) for u in bits(tails)) for tails in range(1 << n)] for v in range(n)
        ]

    def spend(self, work: int) -> None:
        self._tick()
        spend(work)
        self._left -= work
        if self._left < 0:
            raise TooMuchWorkError

    def mark(self, u: int, v: int) -> int:
        return 1 << (u * self.n + v)

    def line(self, u: int, v: int) -> int:
        return self.mark(u, v) | self.mark(v, u)

    def arcs(self, tail: int, heads: int) -> int:
        return heads << (tail * self.n)

    def pairs(self, code: int) -> list[tuple[int, int]]:
        """Its marks, each as (u, v)."""
        return [divmod(bit, self.n) for bit in bits(code)]

    def induced(self, code: int, part: int) -> int:
        return code & sum(self.arcs(u, part) for u in bits(part))

    def transposed(self, code: int) -> int:
        return sum(map(list.__getitem__, self._marks_into, self._rows(code)))

    def buckets(self, code: int) -> list[int]:
        graph = decode(code, self.n)
        return sorted({sum(1 << u for u in bucket_of(graph, v)) for v in range(self.n)})

    def _rows(self, code: int) -> Rows:
        everyone = (1 << self.n) - 1
        return tuple([(code >> start) & everyone for start in range(0, self.n**2, self.n)])

    def _list_edges(self, code: int) -> Edges:
        back = self.transposed(code)
        closed = tuple([row | (1 << v) for v, row in enumerate(self._rows(code | back))])
        return Edges(self._rows(code & ~back), self._rows(code & back), closed)

    def _list_dags(self, code: int) -> list[Rows]:
        """The DAGs of an MPDAG as rows of children, and none for any other graph.

        A graph is an MPDAG exactly when its DAGs together use all of its marks.
        """
        self.spend(1)
        children, siblings, closed = self.edges(code)
        if any(siblings[v] & ~closed[u] for u in range(self.n) for v in bits(children[u])):
            return []  # Meek's first rule applies, which is quicker to see
        dags = dag_codes(decode(code, self.n))
        self.spend(10 + len(dags))
        return list(map(self._rows, sorted(dags))) if reduce(or_, dags, 0) == code else []

    def _possible_sinks(self, edges: Edges, alive: int) -> int:
        """Those that have no child, and can take all their edges without a new v-structure."""
        children, siblings, closed = edges
        found = 0
        for v in _VERTICES_OF[self._sinks(children, alive)]:
            around = closed[v] & alive
            for u in _VERTICES_OF[siblings[v] & alive]:
                if around & ~closed[u]:
                    break
            else:
                found |= 1 << v
        return found

    def all_extend(self, dags: list[Rows], upper: int) -> bool:
        """Whether each DAG is a subgraph of a DAG of `upper`, which must have all their marks.

        This is Dor and Tarsi's algorithm: take off vertices that can be sinks of both, until none
        is left. Such a vertex stays one when others go, so no choice is ever wrong.
        """
        edges = self.edges(upper)
        self.spend(3)
        possible: dict[int, int] = {}
        for dag in dags:
            self._left -= 1  # too hot a loop for `spend`, whose next call notices
            alive = (1 << self.n) - 1
            while alive:
                if alive not in possible:
                    possible[alive] = self._possible_sinks(edges, alive)
                gone = possible[alive] & self._sinks(dag, alive)
                if not gone:
                    return False
                alive ^= gone
        return True

    def is_below(self, lower: int, upper: int) -> bool:
        """Whether both are MPDAGs, and the first is below the second or equal to it."""
        if not is_subset(lower, upper) or not self.dags(lower):
            return False
        return self.all_extend(self.dags(lower), upper) and bool(self.dags(upper))
