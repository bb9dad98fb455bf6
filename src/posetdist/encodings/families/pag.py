"""PAGs.

`MagLogic` lets any of its MAGs stand for a PAG. That is all a search needs, and it is small.
`PagLogic` has variables for the PAG's own marks, and so one model for each PAG. They are valid if
the member that they give (Zhang 2008) is a MAG, whose PAG has just those marks.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, permutations

from posetdist.encodings.ancestral.circuits import MagCircuit
from posetdist.encodings.ancestral.completion import circles_of
from posetdist.encodings.cnf import FALSE, TRUE, constant
from posetdist.encodings.symbolic import Alive, Logic, Symbolic, fixed
from posetdist.graphs.ancestral.completion import member, pag_of
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.naming import letters
from posetdist.graphs.text import quote

# By the lemma of solver/pag/covers.py. Only `encode` relies on these, and the checker never does.
_ALL_COVERS_UNIT = 5
_ONE_EDGE_COVERS_UNIT = 6


class _SymbolicMag(Symbolic):
    def value(self, holds: Callable[[int], bool]) -> MarkGraph:
        return pag_of(super().value(holds))


@dataclass(frozen=True, eq=False)
class _SymbolicPag(Symbolic):
    circles: dict[Pair, int] = field(default_factory=dict)

    def literals(self) -> list[int]:
        return [*super().literals(), *self.circles.values()]

    def value(self, holds: Callable[[int], bool]) -> MarkGraph:
        graph = super().value(holds)
        circles = frozenset(end for end, x in self.circles.items() if holds(x))
        return MarkGraph(self.n, graph.marks, graph.bidirected, circles)


class MagLogic(Logic):
    most_vertices = most_for_validity = 8
    by_members = True

    def __init__(self, graph_class: GraphClass) -> None:
        super().__init__(graph_class)
        self._circuits: dict[Symbolic, MagCircuit] = {}

    def _variables(
        self, words: str, ends: Iterator[Pair], names: Sequence[str], within: Sequence[MarkGraph]
    ) -> dict[Pair, int]:
        skeletons = list(map(pairs_of, within))
        return {
            (u, v): self.formula.variable(words.format(quote(names[u]), quote(names[v])))
            if all(pair(u, v) in skeleton for skeleton in skeletons)
            else FALSE
            for u, v in ends
        }

    def free(
        self, n: int, label: str = "G", names: Sequence[str] = (), within: Sequence[MarkGraph] = ()
    ) -> Symbolic:
        names = names or letters(n)
        arcs = self._variables(label + " has {} -> {}", permutations(range(n), 2), names, within)
        links = self._variables(label + " has {} <-> {}", combinations(range(n), 2), names, within)
        return _SymbolicMag(n, arcs, links)

    def _member_arcs(self, graph: Symbolic) -> dict[Pair, int]:
        return fixed(member(graph.known)).marks if graph.known else graph.marks

    def _mag(self, graph: Symbolic) -> MagCircuit:
        if graph not in self._circuits:
            arcs = self._member_arcs(graph)
            self._circuits[graph] = MagCircuit(self.formula, graph.n, arcs, graph.bidirected)
        return self._circuits[graph]

    def adjacent(self, graph: Symbolic, u: int, v: int) -> int:
        link = graph.bidirected[pair(u, v)]
        return self.formula.either(graph.marks[u, v], graph.marks[v, u], link)

    def _validity(self, graph: Symbolic) -> Iterator[int]:
        if graph.known:
            yield constant(self.graph_class.fault(graph.known) is None)
        else:
            yield from self._mag(graph).validity()

    def rank_literals(self, graph: Symbolic) -> list[int]:
        return [self.adjacent(graph, u, v) for u, v in combinations(range(graph.n), 2)]

    def order_conditions(self, lower: Symbolic, upper: Symbolic) -> list[int]:
        conditions = self._contained(lower, upper)
        if FALSE in conditions:
            return [FALSE]
        conditions += self._mag(lower).keeps_separations(self._mag(upper))
        return [x for x in conditions if x != TRUE]

    def equivalent(self, one: Symbolic, other: Symbolic) -> int:
        """MAGs in order with one skeleton are equivalent."""
        return self.formula.both(self.below(one, other), *self._contained(other, one))

    def equal(self, one: Symbolic, other: Symbolic) -> int:
        return self.equivalent(one, other)


class PagLogic(MagLogic):
    by_members = False

    def __init__(self, graph_class: GraphClass) -> None:
        super().__init__(graph_class)
        self._names: Sequence[str] = ()
        self._steps = 0

    def free(
        self, n: int, label: str = "G", names: Sequence[str] = (), within: Sequence[MarkGraph] = ()
    ) -> Symbolic:
        names = self._names = names or letters(n)
        marks, circles = (
            self._variables(
                f"{label} has {end} at {{}} on an edge to {{}}",
                permutations(range(n), 2),
                names,
                within,
            )
            for end in ("a tail or a circle", "a circle")
        )
        links = self._variables(label + " has {} <-> {}", combinations(range(n), 2), names, within)
        return _SymbolicPag(n, marks, links, circles=circles)

    def _member_arcs(self, graph: Symbolic) -> dict[Pair, int]:
        """Each o-> becomes ->, and the o-o edges a DAG with no v-structure."""
        if not isinstance(graph, _SymbolicPag):
            return super()._member_arcs(graph)
        f, marks = self.formula, graph.marks
        lines = {(u, v): f.both(x, marks[v, u]) for (u, v), x in marks.items()}

        def is_simplicial(v: int, alive: Alive) -> int:
            around = {u: f.both(x, lines[u, v]) for u, x in enumerate(alive) if u != v}
            pairs = combinations(around, 2)
            return -f.any_of(f.both(around[u], around[w], -lines[u, w]) for u, w in pairs)

        before = self.peeling_order(graph.n, is_simplicial)
        return {end: f.both(x, f.either(-lines[end], before[end])) for end, x in marks.items()}

    def _validity(self, graph: Symbolic) -> Iterator[int]:
        yield from super()._validity(graph)
        if isinstance(graph, _SymbolicPag):
            f, mag = self.formula, self._mag(graph)
            for end, circle in circles_of(mag).items():
                yield -f.differ(graph.circles[end], circle)
                yield -f.differ(graph.marks[end], f.either(circle, mag.arcs[end]))
                yield -f.both(graph.marks[end], graph.bidirected[pair(*end)])

    def equal(self, one: Symbolic, other: Symbolic) -> int:
        """Mark by mark, so it also serves for a given graph that is no PAG."""

        def with_circles(graph: Symbolic) -> Symbolic:
            if not graph.known:
                return graph
            circles = {end: constant(end in graph.known.circles) for end in graph.marks}
            return _SymbolicPag(graph.n, graph.marks, graph.bidirected, circles=circles)

        return -self.formula.any_of(self.differences(with_circles(one), with_circles(other)))

    def counts_unit_steps(self, measure: str, n: int) -> bool:
        return measure != "model" or n <= _ALL_COVERS_UNIT

    def unit_cover(self, lower: Symbolic, upper: Symbolic) -> int:
        """A MAG of `upper` is a MAG of `lower` with one more edge.

        On a few vertices, every cover that adds one edge is known to be such a step. On more,
        the literal needs the two MAGs of the step to be chosen, so it may not be negated.
        """
        one_edge = super().unit_cover(lower, upper)
        if lower.n <= _ONE_EDGE_COVERS_UNIT:
            return one_edge
        self._steps += 1
        f, label = self.formula, f"the {{}} MAG of step {self._steps}"
        small, large = (
            MagLogic.free(self, lower.n, label.format(side), self._names)
            for side in ("smaller", "larger")
        )
        nested = (f.either(-x, y) for x, y in zip(small.literals(), large.literals(), strict=True))
        members = self.equivalent(small, lower), self.equivalent(large, upper)
        return f.both(one_edge, self.valid(small), self.valid(large), *members, *nested)


LOGIC, CANONICAL_LOGIC = MagLogic, PagLogic
