"""The validity encoding, stated lazily, for finding the nearest valid graph.

A pair gets variables only once a clause names it, and until then is as in the given graph. Each
clause holds of every valid graph, so an optimum of the clauses so far that is valid is the optimum.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import combinations

from posetdist.encodings.cnf import FALSE, Formula, constant
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Neighbourhoods, Pair, pair
from posetdist.graphs.pdags import dags, patterns
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.traversal import skeleton_cycle


class PairFormula:
    """The variables of pairs, and what it costs to change them."""

    def __init__(
        self,
        graph_class: GraphClass,
        given: MarkGraph,
        doomed: set[Pair],
        unknown: Collection[Pair] = (),
    ) -> None:
        """The `doomed` pairs hold something that the class lacks, so they must change.

        Of these, the `unknown` ones hold an edge of unknown direction, and any edge agrees with it.
        """
        self._class, self._given, self._doomed = graph_class, given, doomed
        self._unknown = unknown
        self._named: dict[int, set[int]] = defaultdict(set)  # the other ends of a vertex's pairs
        self.formula = Formula()
        self.marks: dict[Pair, int] = {}
        self.unchanged: list[int] = []  # a literal for each other pair that has variables

    def as_given(self, mark: Pair) -> int:
        return self.marks[mark] if mark in self._given.marks else -self.marks[mark]

    def _mark(self, u: int, v: int) -> int:
        if (u, v) not in self.marks:
            tiers = self._class.tiers
            if (
                tiers
                and pair(u, v) not in self._doomed
                and not (tiers.allow(u, v) or tiers.allow(v, u))
            ):
                return FALSE
            kinds, forward = self._class.edge_marks, self.formula.variable()
            backward = self.formula.variable() if "->" in kinds else forward
            self.marks[u, v], self.marks[v, u] = forward, backward
            for mark in tiers.against([(u, v), (v, u)]) if tiers else ():
                self.formula.add(-self.marks[mark])
            if "--" not in kinds:
                self.formula.add(-forward, -backward)
            self._named[u].add(v)
            self._named[v].add(u)
            self._charge(u, v)
        return self.marks[u, v]

    def _charge(self, u: int, v: int) -> None:
        """State the cost of a pair that has just got its variables."""
        if pair(u, v) not in self._doomed:
            self.unchanged.append(self.formula.both(self.as_given((u, v)), self.as_given((v, u))))

    def adjacent(self, u: int, v: int) -> int:
        return self.formula.either(self._mark(u, v), self._mark(v, u))

    def damage(self) -> list[list[int]]:
        """Literals for edges added or removed, given arcs lost, and v-structures with a new arc.

        Once the least cost is proven, no optimum changes a pair that has no variables.
        """
        given, free = self._given, sorted(self.marks)
        triples = {
            (min(u, w), v, max(u, w))
            for u, v in free
            if u not in given.parents[v]
            for w in (self._named[v] | given.parents[v]) - {u}
        }

        def mark(u: int, v: int) -> int:
            return self.marks.get((u, v), constant((u, v) in given.marks))

        colliders = []
        for u, v, w in sorted(triples):
            absent = (-mark(*other) for other in ((v, u), (v, w), (u, w), (w, u)))
            collider = self.formula.both(mark(u, v), mark(w, v), *absent)
            if collider != FALSE:  # two may come to the same literal, and each must be counted
                colliders.append(self.formula.variable())
                self.formula.add(-collider, colliders[-1])
        return [
            [self.adjacent(u, v) * (-1 if v in given.adjacent[u] else 1) for u, v in free if u < v],
            [-self._arc(u, v) for u, v in free if u in given.parents[v]],
            colliders,
        ]

    def _arc(self, u: int, v: int) -> int:
        return self.formula.both(self._mark(u, v), -self._mark(v, u))

    def _protection(
        self, u: int, v: int, near: Iterable[int], between: Collection[int]
    ) -> Iterator[int]:
        """An arc of a CPDAG is strongly protected (Andersson, Madigan and Perlman 1997).

        The fourth way needs two vertices with u -- w -> v that are not adjacent. Either one of them
        is new, or both are among those `between`. An arc inside a tier needs the same
        protection (Hauser and Bühlmann 2012), and one between tiers none. These are the ways
        in which a vertex that is `near` can protect it.
        """
        f, tiers = self.formula, self._class.tiers
        for w in near:
            if w not in (u, v) and (not tiers or tiers.allow(w, v)):
                yield f.both(self._arc(w, u), -self.adjacent(w, v))
                yield f.both(self._arc(w, v), -self.adjacent(w, u))
                yield f.both(self._arc(u, w), self._arc(w, v))
                if w not in between:
                    yield f.both(self._mark(u, w), self._mark(w, u), self._arc(w, v))
        yield from (-self.adjacent(w, x) for w, x in combinations(between, 2))

    def _without(self, pattern: patterns.Pattern) -> list[int]:
        return [(-1 if there else 1) * self._mark(*m) for m, there in pattern.states().items()]


class RepairFormula(PairFormula):
    """One formula for the whole graph."""

    def __init__(
        self,
        graph_class: GraphClass,
        given: MarkGraph,
        doomed: set[Pair],
        unknown: Collection[Pair] = (),
    ) -> None:
        super().__init__(graph_class, given, doomed, unknown)
        for u, v in sorted(doomed):
            self._mark(u, v)
        self.unchanged += [self.adjacent(u, v) for u, v in sorted(unknown)]

    def value(self, holds: Callable[[int], bool]) -> MarkGraph:
        return self._given.toggled(mark for mark in self.marks if not holds(self.as_given(mark)))

    def _clauses_against(self, graph: MarkGraph) -> Iterator[list[int]]:
        if self._class.forest and (cycle := skeleton_cycle(graph.adjacent)):
            yield [-self.adjacent(u, v) for u, v in zip(cycle, cycle[1:] + cycle[:1], strict=True)]
        found = list(patterns.violations(graph)) if "->" in self._class.edge_marks else []
        yield from map(self._without, found)
        if self._class.essential and not found:
            own = completed(dags.member(graph), self._class.tier_of)
            for v, u in sorted(own.marks - graph.marks):
                if not is_protected(graph, u, v):
                    between = sorted(graph.siblings[u] & graph.parents[v])
                    yield [-self._arc(u, v), *self._protection(u, v, range(graph.n), between)]

    def rule_out(self, graph: MarkGraph) -> bool:
        """Add clauses that the graph breaks. False if it is valid, and there are none."""
        clauses = list(self._clauses_against(graph))
        for clause in clauses:
            self.formula.add(*clause)
        return bool(clauses)


def is_protected(graph: Neighbourhoods, u: int, v: int) -> bool:
    parents, adjacent = graph.parents, graph.adjacent
    return (
        not parents[u] <= adjacent[v]
        or any(w != u and w not in adjacent[u] for w in parents[v])
        or not graph.children[u].isdisjoint(parents[v])
        or any(x not in adjacent[w] for w, x in combinations(graph.siblings[u] & parents[v], 2))
    )
