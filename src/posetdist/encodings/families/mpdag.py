"""MPDAGs.

Order: G is below H when G's marks are among H's and every DAG D of G extends to H. By Dor and
Tarsi that fails exactly when some vertex set S has no possible sink of H[S] that is also a sink
of D[S]. A minimal such S has three or more vertices and is connected by undirected edges of H.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations

from posetdist.encodings.cnf import FALSE, TRUE, constant
from posetdist.encodings.symbolic import Alive, Logic, Symbolic
from posetdist.errors import LimitError
from posetdist.graphs.bit_graphs import bits, dag_codes
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags.patterns import MEEK_RULES, Pattern
from posetdist.graphs.reachability import reachable
from posetdist.work import spend


def meek_closed(logic: Logic, graph: Symbolic) -> Iterator[int]:
    for kind, (size, _, _) in MEEK_RULES.items():
        for vertices in permutations(range(graph.n), size):
            if graph.marks[vertices[0], vertices[1]] != FALSE:
                states = Pattern(kind, vertices).states().items()
                marks = (
                    graph.marks[mark] if there else -graph.marks[mark] for mark, there in states
                )
                yield -logic.formula.all_of(marks)


def _is_bucket(graph: MarkGraph, subset: int) -> bool:
    inside = set(bits(subset))
    return reachable([min(inside)], lambda v: graph.siblings[v] & inside) == inside


@cache
def _sink_table(n: int, v: int, children: int) -> int:
    """A byte for each set of up to 8 vertices. Its bit v says that v is a sink of that set."""
    return sum(1 << 8 * s + v for s in range(1 << n) if s >> v & 1 and not s & children)


class CausalLogic(Logic):
    most_vertices = 8

    def __init__(self, graph_class: GraphClass) -> None:
        super().__init__(graph_class)
        self._sinks: dict[tuple[Symbolic, int], dict[int, int]] = {}
        self._some_sinks: dict[tuple[Symbolic, int, int], int] = {}

    def _validity(self, graph: Symbolic) -> Iterator[int]:
        yield from meek_closed(self, graph)
        yield self.extendable(graph)

    def rank_literals(self, graph: Symbolic) -> list[int]:
        return list(graph.marks.values())

    def _check_vertices(self, n: int) -> None:
        if n > self.most_vertices:
            raise LimitError(
                f"the SAT encoding of the MPDAG order takes {self.most_vertices} vertices at most"
            )

    def _subsets(self, upper: Symbolic) -> list[int]:
        subsets = [s for s in range(1 << upper.n) if s.bit_count() > 2]
        return [s for s in subsets if upper.known is None or _is_bucket(upper.known, s)]

    def _possible_sinks(self, graph: Symbolic, subset: int) -> dict[int, int]:
        if (graph, subset) not in self._sinks:
            inside = [constant(bool(subset >> v & 1)) for v in range(graph.n)]
            self._sinks[graph, subset] = {
                v: self.can_be_sink(graph, v, inside) for v in bits(subset)
            }
        return self._sinks[graph, subset]

    def _some_sink(self, upper: Symbolic, subset: int, among: int) -> int:
        if (key := (upper, subset, among)) not in self._some_sinks:
            self._some_sinks[key] = self.formula.any_of(
                sink for v, sink in self._possible_sinks(upper, subset).items() if among >> v & 1
            )
        return self._some_sinks[key]

    def _all_extend(self, lower: MarkGraph, upper: Symbolic) -> set[int]:
        """A condition depends only on a set and a DAG's sinks in it, which many DAGs share."""
        n, subsets = upper.n, self._subsets(upper)
        conditions: dict[tuple[int, int], int] = {}
        for dag in sorted(dag_codes(lower)):
            spend(n + len(subsets) // 6)
            table = sum(_sink_table(n, v, dag >> v * n & (1 << n) - 1) for v in range(n))
            sinks = table.to_bytes(1 << n, "little")
            fresh = [(s, sinks[s]) for s in subsets if (s, sinks[s]) not in conditions]
            spend(len(fresh))
            for subset, among in fresh:
                conditions[subset, among] = self._some_sink(upper, subset, among)
        return set(conditions.values())

    def _can_block(self, lower: Symbolic, sinks: dict[int, int]) -> int:
        """Whether a DAG of `lower` gives each of these sinks a child among their vertex set.

        Take `lower` apart, sinks first, and let each of them go only after a neighbour in the set.
        """
        f = self.formula

        def may_go(v: int, alive: Alive) -> int:
            children = (f.both(self.adjacent(lower, u, v), -alive[u]) for u in sinks if u != v)
            excused = f.either(-sinks[v], *children) if v in sinks else TRUE
            return FALSE if excused == FALSE else f.both(excused, self.can_be_sink(lower, v, alive))

        return self.peels_away(lower.n, may_go)

    def order_conditions(self, lower: Symbolic, upper: Symbolic) -> list[int]:
        conditions = set(self._contained(lower, upper))
        if FALSE in conditions:
            return [FALSE]
        self._check_vertices(upper.n)  # before up to n! DAGs are listed
        if lower.known:
            conditions |= self._all_extend(lower.known, upper)
        else:
            for subset in self._subsets(upper):
                sinks = self._possible_sinks(upper, subset)
                if set(sinks.values()) != {TRUE}:  # some vertex of the set has no child in it
                    conditions.add(-self._can_block(lower, sinks))
        return sorted(conditions - {TRUE})

    def unit_cover(self, lower: Symbolic, upper: Symbolic) -> int:
        """One more mark, unless it is an arc across u -- w -- v (see `is_unit_step`)."""
        f = self.formula
        across = (
            f.both(
                -self.adjacent(lower, u, v),
                self.adjacent(upper, u, v),
                self.line(lower, u, w),
                self.line(lower, v, w),
            )
            for u, v in combinations(range(lower.n), 2)
            for w in range(lower.n)
            if w not in (u, v)
        )
        _, some, several = self.rises(lower, upper)
        return f.both(*self._contained(lower, upper), some, -several, -f.any_of(across))


LOGIC = CausalLogic
