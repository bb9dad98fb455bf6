"""The clauses around some faults of a large graph, with no variable for the rest of it.

Any vertex can protect an arc, by becoming a parent of one of its ends. A *stranger* of a vertex is
a new parent on a pair that has no variables. One literal says that a vertex has a stranger, and
costs one change, which is no more than its strangers do. So every valid graph satisfies the
clauses of a patch, at no more than it costs on the pairs that the patch *claims*.

A stranger of a hub may also be a neighbour whose edge is turned. That keeps the clauses at a hub
short, but says less, so other vertices have their neighbours spelt out.
"""

from collections.abc import Callable, Collection, Hashable
from itertools import pairwise
from typing import NamedTuple

from posetdist.encodings.cnf import FALSE, TRUE
from posetdist.encodings.repair.pdags import PairFormula
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.pdags.patterns import Pattern

HUB = 24  # neighbours


def spelt_out(given: MarkGraph, v: int) -> set[int]:
    """The neighbours that are never strangers of v. Nor are those whose pair is doomed."""
    return given.adjacent[v] if len(given.adjacent[v]) < HUB else given.parents[v]


class Claim(NamedTuple):
    """Two patches may claim the same thing only if both share it."""

    what: Hashable
    shared: bool = False


class Proposal(NamedTuple):
    """An optimum of a patch."""

    marks: frozenset[Pair]  # among the pairs that have variables
    wanting: list[int]  # the vertices that it gives a stranger; with any, it is no graph yet


class Free(NamedTuple):
    """A pair gets variables."""

    ends: Pair


class Loop(NamedTuple):
    """A cycle of the skeleton, in a class of forests."""

    vertices: list[int]


class Unprotected(NamedTuple):
    arc: Pair
    near: list[int]  # the vertices whose ways of protecting it are stated exactly
    between: list[int]


class Widening(NamedTuple):
    """Some strangers of a vertex get variables."""

    vertex: int
    parents: list[int]
    siblings: list[int]
    last: bool  # whether no other vertex can be a stranger of it


Fact = Pattern | Free | Loop | Unprotected | Widening


class Patch(PairFormula):
    def __init__(
        self, graph_class: GraphClass, given: MarkGraph, doomed: set[Pair], unknown: set[Pair]
    ) -> None:
        super().__init__(graph_class, given, doomed, unknown)
        self.claims: list[Claim] = []
        self.strangers: dict[int, int] = {}

    def _charge(self, u: int, v: int) -> None:
        self.claims.append(Claim(pair(u, v)))
        if self._class.family == "mpdag":  # its ties are broken by triples, which must not be split
            self.claims += [Claim(u), Claim(v)]
        if pair(u, v) in self._unknown:
            self.unchanged.append(self.adjacent(u, v))
        if pair(u, v) in self._doomed:
            return
        ways = [self.formula.both(self.as_given((u, v)), self.as_given((v, u)))]
        for tail, head in ((u, v), (v, u)):
            if tail not in spelt_out(self._given, head):
                self.claims.append(Claim(head, shared=True))
                ways.append(self._introduce(tail, head))
        self.unchanged.append(self.formula.either(*ways))

    def _introduce(self, u: int, v: int) -> int:
        """u is no stranger of v any more. The literal says that v's one change pays for u -> v."""
        if v not in self.strangers:
            return FALSE
        before, arc, after = self.strangers[v], self._arc(u, v), self.formula.variable()
        self.formula.add(-before, arc, after)
        self.formula.add(before, -arc)
        self.formula.add(before, -after)
        self.strangers[v] = after
        return self.formula.both(arc, -after)

    def _stranger(self, v: int) -> int:
        if v not in self.strangers:
            self.claims.append(Claim(v))
            self.strangers[v] = self.formula.variable()
            self.unchanged.append(-self.strangers[v])
        return self.strangers[v]

    def acquaintances(self, v: int) -> set[int]:
        """The vertices that cannot be strangers of v."""
        around = self._given.adjacent[v] if self._doomed else set()
        free = {w for w in around if pair(v, w) in self._doomed}
        return self._named[v] | spelt_out(self._given, v) | free | {v}

    def _parent_besides(self, v: int, others: Collection[int]) -> list[int]:
        """One of these literals holds if v has a parent outside the others."""
        known = sorted(self.acquaintances(v).difference(others) - {v})
        return [*(self._arc(w, v) for w in known), self._stranger(v)]

    def _widen(self, fact: Widening) -> None:
        v = fact.vertex
        for w in fact.parents:
            self._mark(w, v)
        # No cycle is partly directed, so the ends of an undirected edge have the same parents.
        for w in fact.siblings:
            line = self.formula.both(self._mark(v, w), self._mark(w, v))
            onward = self._parent_besides(w, self.acquaintances(v))
            self.formula.add(-self._stranger(v), -line, *onward)
        self.formula.add(-self._stranger(v), FALSE if fact.last else TRUE)

    def state(self, fact: Fact) -> None:
        add = self.formula.add
        if isinstance(fact, Free):
            self._mark(*fact.ends)
        elif isinstance(fact, Widening):
            self._widen(fact)
        elif isinstance(fact, Loop):
            add(*(-self.adjacent(*ends) for ends in pairwise([*fact.vertices, fact.vertices[0]])))
        elif isinstance(fact, Unprotected):
            (u, v), named = fact.arc, {*fact.near, *fact.arc}
            ways = list(self._protection(u, v, fact.near, fact.between))
            # In each way of protecting it, the third vertex is a parent of one end.
            ways += self._parent_besides(u, named) + self._parent_besides(v, named)
            add(-self._arc(u, v), *ways)
        elif fact.kind == "hole":
            # An undirected cycle spans a chordal graph, which has a vertex with adjacent
            # neighbours. So a long hole needs no variables for its longer chords.
            ring = [*fact.vertices, *fact.vertices[:2]]
            lines = [x for u, v in pairwise(ring[1:]) for x in (self._mark(u, v), self._mark(v, u))]
            add(*(-x for x in lines), *map(self.adjacent, ring, ring[2:]))
        else:
            add(*self._without(fact))

    def value(self, holds: Callable[[int], bool]) -> Proposal:
        marks = frozenset(mark for mark, x in self.marks.items() if holds(x))
        return Proposal(marks, [v for v, x in self.strangers.items() if holds(x)])

    def rule_out(self, graph: Proposal) -> bool:
        """A patch sees too little of the graph to judge it."""
        return False

    def staying(self, marks: Collection[Pair]) -> list[int]:
        """That the changes which led to these marks stay, and that no other edge is added."""
        given = self._given
        return [
            x if (u, v) in marks else -x
            for (u, v), x in self.marks.items()
            if ((u, v) in marks) != ((u, v) in given.marks) or v not in given.adjacent[u]
        ]

    def keeping_edges(self) -> list[int]:
        return [self.adjacent(*ends) for ends in sorted(self.marks) if ends in self._doomed]

    def differing_from(self, graph: MarkGraph) -> int:
        """For a graph whose changes are all on pairs that have variables."""
        marks = (-x if mark in graph.marks else x for mark, x in self.marks.items())
        return self.formula.either(*marks, *self.strangers.values())
