"""The top formula for PAGs: is there a MAG above two others in which given pairs are not adjacent?

Keep only some vertices in every MAG of an up-down path. Equivalent MAGs stay equivalent, so the one
at the top is still above both ends. Its ancestors form a partial order. If u and v are not adjacent
in it, their ancestors separate them, there and so in both ends. And if u is then an ancestor of v,
some vertex lies between them.
"""

from collections.abc import Collection, Iterable
from itertools import combinations, permutations

from posetdist.encodings.cnf import FALSE, TRUE, Formula
from posetdist.graphs.ancestral.completion import member
from posetdist.graphs.marks import MarkGraph, Pair, both_ways
from posetdist.work import spend


class TopAncestry:
    """The ancestors at the top, among `vertices`. The two graphs are MAGs of the ends."""

    def __init__(self, mags: Iterable[MarkGraph], vertices: Collection[int]) -> None:
        formula = self.formula = Formula()
        formula.check_size(len(vertices) ** 3, 3)
        self._vertices = sorted(vertices)
        self._above = {ends: formula.variable() for ends in permutations(self._vertices, 2)}
        above = self._above
        formula.clauses += (
            (-above[u, v], -above[v, u]) for u, v in combinations(self._vertices, 2)
        )
        spend(len(vertices) ** 3)
        formula.clauses += (
            (-above[u, v], -above[v, w], above[u, w]) for u, v, w in permutations(self._vertices, 3)
        )
        self._edges = [self._ways(mag) for mag in mags]

    def _ways(self, mag: MarkGraph) -> list[tuple[int, bool, bool, int]]:
        """Each edge in each direction, with whether it has a head at its start and at its end."""
        return [
            (u, (u, v) not in mag.marks, (v, u) not in mag.marks, v)
            for u, v in self._above
            if (u, v) in mag.marks
            or (v, u) in mag.marks
            or not mag.bidirected.isdisjoint(both_ways([(u, v)]))
        ]

    def keep_apart(self, edge: Pair, guard: int = TRUE) -> None:
        formula, above, (u, v) = self.formula, self._above, edge
        others = [w for w in self._vertices if w not in edge]
        formula.check_size(10 * len(others) + 2 * sum(map(len, self._edges)), 3)
        for x, y in (edge, edge[::-1]):
            between = [formula.both(above[x, w], above[w, y]) for w in others]
            formula.add(-guard, -above[x, y], *between)
        given = {w: formula.either(above[w, u], above[w, v]) for w in others} | {u: FALSE}
        for ways in self._edges:
            # Two literals a vertex, forced if an open walk from u arrives by a tail, or by a head.
            reached = {w: formula.variables(2) for w in others}
            reached |= {u: [TRUE, FALSE], v: [-guard, -guard]}
            for x, head_at_x, head_at_y, y in ways:
                if x != v and y != u:
                    by_tail, by_head = reached[x]
                    formula.add(-by_tail, given[x], reached[y][head_at_y])
                    blocked = -given[x] if head_at_x else given[x]
                    formula.add(-by_head, blocked, reached[y][head_at_y])


def top_formula(
    a: MarkGraph, b: MarkGraph, vertices: Collection[int], apart: Iterable[Pair]
) -> Formula:
    """For PAGs. Unsatisfiable only if the top of every up-down path has one of the pairs."""
    spend(a.n + len(a.marks) + len(b.marks))
    top = TopAncestry((member(a), member(b)), vertices)
    for edge in sorted(apart):
        top.keep_apart(edge)
    return top.formula
