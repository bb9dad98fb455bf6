"""CPDAGs.

Validity: an MPDAG in which every arc is strongly protected (Andersson, Madigan and Perlman 1997).
Under tiers, an edge between two tiers points forwards and needs no protection.
Order: the lower graph must imply that each vertex of the upper one is independent of its
predecessors given its parents. Any DAG of each graph will do, so each gets the one that peeling
sinks in a fixed order gives.
"""

from collections.abc import Iterator
from itertools import combinations

from posetdist.encodings.cnf import FALSE, TRUE
from posetdist.encodings.families.mpdag import meek_closed
from posetdist.encodings.symbolic import Logic, Symbolic
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, pair


def protected(logic: Logic, graph: Symbolic, u: int, v: int) -> int:
    """Whether reversing u -> v would change the v-structures or close a cycle."""
    f = logic.formula
    others = [w for w in range(graph.n) if w not in (u, v)]
    reasons = []
    for w in others:
        reasons += [
            f.both(logic.arc(graph, w, u), -logic.adjacent(graph, w, v)),
            f.both(logic.arc(graph, w, v), -logic.adjacent(graph, w, u)),
            f.both(logic.arc(graph, u, w), logic.arc(graph, w, v)),
        ]
    between = {w: f.both(logic.line(graph, u, w), logic.arc(graph, w, v)) for w in others}
    for w, x in combinations(others, 2):
        reasons.append(f.both(between[w], between[x], -logic.adjacent(graph, w, x)))
    return f.any_of(reasons)


class EquivalenceLogic(Logic):
    most_vertices = 13

    def __init__(self, graph_class: GraphClass) -> None:
        super().__init__(graph_class)
        self._orders: dict[Symbolic, dict[Pair, int]] = {}

    def may_lie_under(self, upper: MarkGraph, mark: Pair) -> bool:
        return pair(*mark) in upper.skeleton

    def _validity(self, graph: Symbolic) -> Iterator[int]:
        yield from meek_closed(self, graph)
        yield self.extendable(graph)
        tiers = self.graph_class.tiers
        for u, v in graph.marks:
            if tiers and not tiers.allow(u, v):
                yield -graph.marks[u, v]
            elif tiers and not tiers.allow(v, u):
                continue
            elif (arc := self.arc(graph, u, v)) != FALSE:
                yield self.formula.either(-arc, protected(self, graph, u, v))

    def rank_literals(self, graph: Symbolic) -> list[int]:
        return [self.adjacent(graph, u, v) for u, v in combinations(range(graph.n), 2)]

    def _before(self, graph: Symbolic) -> dict[Pair, int]:
        """A topological order of one DAG."""
        if graph not in self._orders:
            self._orders[graph] = self.peeling_order(
                graph.n, lambda v, alive: self.can_be_sink(graph, v, alive)
            )
        return self._orders[graph]

    def _dag(self, graph: Symbolic) -> dict[Pair, int]:
        before = self._before(graph)
        return {mark: self.formula.both(x, before[mark]) for mark, x in graph.marks.items()}

    def _connected(
        self, dag: dict[Pair, int], source: int, given: dict[int, int]
    ) -> dict[int, int]:
        """Bayes ball. It has two states at each other vertex, which bounds the rounds."""
        f = self.formula
        rising = {v: dag[v, source] for v in given}
        falling = {v: dag[source, v] for v in given}
        for _ in range(2 * len(given) - 1):
            for v in given:
                up = {
                    u: f.either(f.both(rising[u], -z), f.both(falling[u], z))
                    for u, z in given.items()
                    if u != v and dag[v, u] != FALSE
                }
                down = {
                    u: f.both(f.either(rising[u], falling[u]), -z)
                    for u, z in given.items()
                    if u != v and dag[u, v] != FALSE
                }
                rising[v] = f.either(rising[v], *(f.both(x, dag[v, u]) for u, x in up.items()))
                falling[v] = f.either(falling[v], *(f.both(x, dag[u, v]) for u, x in down.items()))
        return {v: f.either(rising[v], falling[v]) for v in given}

    def order_conditions(self, lower: Symbolic, upper: Symbolic) -> list[int]:
        conditions = self._contained(lower, upper)
        if FALSE in conditions:
            return [FALSE]
        small, large, before = self._dag(lower), self._dag(upper), self._before(upper)
        for v in range(upper.n):
            parents = {u: large[u, v] for u in range(upper.n) if u != v}
            apart = {u: self.formula.both(before[u, v], -x) for u, x in parents.items()}
            if set(apart.values()) != {FALSE}:
                connected = self._connected(small, v, parents)
                conditions += [self.formula.either(-apart[u], -connected[u]) for u in apart]
        return [x for x in conditions if x != TRUE]


LOGIC = EquivalenceLogic
