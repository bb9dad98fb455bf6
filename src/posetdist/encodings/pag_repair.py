"""The MAGs, stated lazily, against the statements that a graph with circles makes.

A graph states which pairs are adjacent, each head and tail that it shows, and that each unshielded
triple without two heads is no collider. A pair gets variables only once a clause names it. Each
clause holds of every MAG, so an optimum of the clauses so far that is a MAG is the optimum.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from posetdist.encodings.ancestral.obstructions import obstructions_in
from posetdist.encodings.cnf import Formula, Tick
from posetdist.graphs.edges import ENDS
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair

Edges = Collection[tuple[int, str, int]]


class Statements(NamedTuple):
    """All that a graph states, but that its other pairs are not adjacent."""

    pairs: list[Pair]
    heads: list[Pair]  # (u, v) is the end at u
    tails: list[Pair]
    non_colliders: list[tuple[int, int, int]]


def statements_of(n: int, edges: Edges) -> Statements:
    pairs, heads, tails = sorted({pair(u, v) for u, _, v in edges}), set[Pair](), set[Pair]()
    for u, mark, v in edges:
        for end, at in zip(ENDS[mark], ((u, v), (v, u)), strict=True):
            if end != "circle":
                (heads if end == "head" else tails).add(at)
    around = adjacency(n, both_ways(pairs))
    triples = [
        (u, v, w)
        for v, neighbours in enumerate(around)
        for u, w in combinations(sorted(neighbours), 2)
        if w not in around[u] and not {(v, u), (v, w)} <= heads
    ]
    return Statements(pairs, sorted(heads), sorted(tails), triples)


def contradictions(mag: MarkGraph, edges: Edges) -> int:
    stated, joined = statements_of(mag.n, edges), mag.skeleton | mag.bidirected
    heads = both_ways(joined) - mag.marks
    colliders = sum((v, u) in heads and (v, w) in heads for u, v, w in stated.non_colliders)
    marks = len(set(stated.heads) - heads) + len(set(stated.tails) - mag.marks)
    return len(joined.symmetric_difference(stated.pairs)) + marks + colliders


class PagRepairFormula:
    def __init__(self, n: int, edges: Edges, tick: Tick) -> None:
        self._n, self._edges = n, edges
        self.formula = Formula()
        self.formula.tick = tick
        self._given = {pair(u, v) for u, _, v in edges}
        self._adjacent: dict[Pair, int] = {}
        self._arcs: dict[Pair, int] = {}
        self.unchanged: list[int] = []  # a literal for each statement that may be contradicted

    def state(self) -> None:
        for statement in self._literals(self._edges):
            self._soft(statement)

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
        self.adjacent(u, v)
        return self._arcs[u, v]

    def _head(self, u: int, v: int) -> int:
        """Whether there is an edge with a head at u."""
        return self.formula.both(self.adjacent(u, v), -self._arc(u, v))

    def _bidirected(self, u: int, v: int) -> int:
        return self.formula.both(self._head(u, v), self._head(v, u))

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
        for arcs, bidirected, apart in found:
            self.formula.add(
                *(-self._arc(*arc) for arc in arcs),
                *(-self._bidirected(*edge) for edge in bidirected),
                *([self.adjacent(*apart)] if apart else []),
            )
        return bool(found)
