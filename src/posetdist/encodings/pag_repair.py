"""The MAGs, stated lazily, against the statements that a graph with circles makes.

A graph states which pairs are adjacent, each head and tail that it shows, and that each unshielded
triple without two heads is no collider. A pair gets variables only once a clause names it. Each
clause holds of every MAG, so an optimum of the clauses so far that is a MAG is the optimum.
"""

from collections.abc import Callable, Collection, Iterator, Set
from typing import NamedTuple

from posetdist.encodings.ancestral.obstructions import obstructions_in
from posetdist.encodings.ancestral.schedule import Obstruction
from posetdist.encodings.cnf import Formula, Tick
from posetdist.graphs.edges import ENDS
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair

Edges = Collection[tuple[int, str, int]]
Triple = tuple[int, int, int]


class Statements(NamedTuple):
    """All that a graph states, but that its other pairs are not adjacent."""

    pairs: list[Pair]
    heads: list[Pair]  # (u, v) is the end at u
    tails: list[Pair]
    non_colliders: list[Triple]


def _ends(edges: Edges, kind: str) -> set[Pair]:
    ends = (zip(ENDS[mark], ((u, v), (v, u)), strict=True) for u, mark, v in edges)
    return {at for both in ends for end, at in both if end == kind}


class Stated:
    """The statements of a graph, to be looked up. A hub has too many triples to list."""

    def __init__(self, n: int, edges: Edges) -> None:
        self.pairs = {pair(u, v) for u, _, v in edges}
        self.heads, self.tails = _ends(edges, "head"), _ends(edges, "tail")
        self.around = adjacency(n, both_ways(self.pairs))

    def is_non_collider(self, u: int, v: int, w: int) -> bool:
        unshielded = u != w and {u, w} <= self.around[v] and w not in self.around[u]
        return unshielded and not {(v, u), (v, w)} <= self.heads

    def non_colliders(self, v: int, among: Set[int]) -> Iterator[Triple]:
        """Those at v whose ends are both among these vertices."""
        ends = self.around[v] & among
        headless = {u for u in ends if (v, u) not in self.heads}
        for u in sorted(headless):
            for w in sorted(ends - self.around[u]):
                if w > u or w not in headless:
                    yield min(u, w), v, max(u, w)


def statements_of(n: int, edges: Edges) -> Statements:
    stated = Stated(n, edges)
    triples = [
        t for v, ends in enumerate(stated.around) for t in sorted(stated.non_colliders(v, ends))
    ]
    return Statements(sorted(stated.pairs), sorted(stated.heads), sorted(stated.tails), triples)


def contradictions(mag: MarkGraph, edges: Edges) -> int:
    stated, joined = Stated(mag.n, edges), mag.skeleton | mag.bidirected
    heads = both_ways(joined) - mag.marks
    into = enumerate(adjacency(mag.n, heads))
    colliders = sum(1 for v, ends in into for _ in stated.non_colliders(v, ends))
    marks = len(stated.heads - heads) + len(stated.tails - mag.marks)
    return len(joined ^ stated.pairs) + marks + colliders


class MagPairs:
    """The variables of pairs. It is a cost to join one that is not `given`."""

    def __init__(self, given: Set[Pair], tick: Tick) -> None:
        self.formula = Formula()
        self.formula.tick = tick
        self._given = given
        self._adjacent: dict[Pair, int] = {}
        self._arcs: dict[Pair, int] = {}
        self.unchanged: list[int] = []  # a literal for each statement that may be contradicted

    def _soft(self, statement: int) -> None:
        # Two statements may come to the same literal, and each must still be counted.
        self.unchanged.append(self.formula.variable())
        self.formula.add(-self.unchanged[-1], statement)

    def adjacent(self, u: int, v: int) -> int:
        if pair(u, v) not in self._adjacent:
            joined, forward, backward = self.formula.variables(3)
            self._adjacent[pair(u, v)] = joined
            self._arcs[u, v], self._arcs[v, u] = forward, backward
            self.formula.add(-forward, joined)
            self.formula.add(-backward, joined)
            self.formula.add(-forward, -backward)
            if pair(u, v) not in self._given:
                self._soft(-joined)
        return self._adjacent[pair(u, v)]

    def _arc(self, u: int, v: int) -> int:
        if (u, v) not in self._arcs:
            self.adjacent(u, v)
        return self._arcs[u, v]

    def _head(self, u: int, v: int) -> int:
        """Whether there is an edge with a head at u."""
        return self.formula.both(self.adjacent(u, v), -self._arc(u, v))

    def _bidirected(self, u: int, v: int) -> int:
        return self.formula.both(self._head(u, v), self._head(v, u))

    def _forbid(self, obstruction: Obstruction) -> None:
        arcs, bidirected, apart = obstruction
        self.formula.add(
            *(-self._arc(*arc) for arc in arcs),
            *(-self._bidirected(*edge) for edge in bidirected),
            *([self.adjacent(*apart)] if apart else []),
        )


class PagRepairFormula(MagPairs):
    """One formula for the whole graph."""

    def __init__(self, n: int, edges: Edges, tick: Tick) -> None:
        super().__init__({pair(u, v) for u, _, v in edges}, tick)
        self._n, self._edges = n, edges

    def state(self) -> None:
        for statement in self._literals(self._edges):
            self._soft(statement)

    def _literals(self, edges: Edges) -> Iterator[int]:
        stated = statements_of(self._n, edges)
        yield from (self.adjacent(*edge) for edge in stated.pairs)
        yield from (self._head(*end) for end in stated.heads)
        yield from (self._arc(*end) for end in stated.tails)
        for u, v, w in stated.non_colliders:
            yield -self.formula.both(self._head(v, u), self._head(v, w))

    def apart(self) -> list[int]:
        """That each pair which a clause has named, and the graph does not join, stays apart."""
        return [-x for edge, x in self._adjacent.items() if edge not in self._given]

    def exclude(self, pag: MarkGraph) -> None:
        """A MAG belongs to a PAG exactly when it contradicts none of the PAG's statements.

        A pair that has no variables yet is adjacent in no optimum, or a clause would have named it.
        """
        edges = pag.edges()
        differences = [-statement for statement in self._literals(edges)]
        joined = {pair(u, v) for u, _, v in edges}
        self.formula.add(*differences, *(x for p, x in self._adjacent.items() if p not in joined))

    def value(self, holds: Callable[[int], bool]) -> MarkGraph:
        arcs = frozenset(arc for arc, x in self._arcs.items() if holds(x))
        joined = {edge for edge, x in self._adjacent.items() if holds(x)}
        return MarkGraph(self._n, arcs, frozenset(joined - {pair(*arc) for arc in arcs}))

    def rule_out(self, graph: MarkGraph) -> bool:
        """Add clauses that the graph breaks. False if it is a MAG, and there are none."""
        found = list(obstructions_in(graph))
        for obstruction in found:
            self._forbid(obstruction)
        return bool(found)
