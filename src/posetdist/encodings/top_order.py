"""The top formula: is there a DAG above two CPDAGs in which given pairs are not adjacent?

Take a DAG at the top of an up-down path, and one of its orders. If u comes before v and they are
not adjacent, the other vertices before v separate them. Then they do so in both graphs below, where
no open walk may join u and v. A walk that is open in an induced subgraph is open in the graph.
Under tiers the DAG obeys them, so it has an order that takes them one by one.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from posetdist.encodings.cnf import TRUE, Formula, constant
from posetdist.encodings.orders import Orders
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags import dags


class TopOrder:
    """One order of `vertices`. The graphs are CPDAGs or DAGs of them."""

    def __init__(
        self, a: MarkGraph, b: MarkGraph, vertices: Collection[int], tiers: Sequence[int] = ()
    ) -> None:
        self.formula = Formula()
        self._place = {v: i for i, v in enumerate(sorted(vertices))}
        self._tiers = [tiers[v] if tiers else 0 for v in self._place]
        # Equivalent DAGs induce equivalent DAGs, so it does not matter which are taken.
        self._dags = [dags.member(end.induced(list(self._place))) for end in (a, b)]
        self._orders = Orders(self.formula, {i: i for i in self._place.values()}, 1)
        self._walks: dict[int, list[Mapping[int, Sequence[int]]]] = {}

    def _before(self, u: int, v: int) -> int:
        if self._tiers[u] != self._tiers[v]:
            return constant(self._tiers[u] < self._tiers[v])
        return self._orders.before(u, v)[0]

    def _open_walks(self, dag: MarkGraph, source: int) -> Mapping[int, Sequence[int]]:
        """Two literals a vertex, forced if an open walk gets there from a child, or a parent."""
        add = self.formula.add
        reached = {v: self.formula.variables(2) for v in range(dag.n) if v != source}
        reached[source] = [TRUE, TRUE]
        for v, (rising, falling) in reached.items():
            given = -TRUE if v == source else self._before(v, source)
            for parent in sorted(dag.parents[v]):
                add(given, -rising, reached[parent][0])
                add(-given, -falling, reached[parent][0])
            for child in sorted(dag.children[v]):
                add(given, -rising, reached[child][1])
                add(given, -falling, reached[child][1])
        return reached

    def keep_apart(self, edge: Pair, guard: int = TRUE) -> None:
        ends = self._place[edge[0]], self._place[edge[1]]
        for u, v in (ends, ends[::-1]):
            if v not in self._walks:
                self._walks[v] = [self._open_walks(dag, v) for dag in self._dags]
            for reached in self._walks[v]:
                for arrival in reached[u]:
                    self.formula.add(-guard, -self._before(u, v), -arrival)


def top_formula(
    a: MarkGraph,
    b: MarkGraph,
    vertices: Collection[int],
    apart: Iterable[Pair],
    tiers: Sequence[int] = (),
) -> Formula:
    """Unsatisfiable only if the top of every up-down path has one of the pairs as an edge."""
    top = TopOrder(a, b, vertices, tiers)
    for edge in sorted(apart):
        top.keep_apart(edge)
    return top.formula
