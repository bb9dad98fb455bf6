"""The PAGs that are a unit step from a given one, by SAT, at any size.

For each pair, a formula holds a member of the class and the same graph with that pair toggled. It
learns why a graph is no MAG when a model shows it, and excludes each class that it has found.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations

from posetdist.encodings.cnf import FALSE, TRUE, Formula, constant
from posetdist.encodings.pag_repair import PagRepairFormula
from posetdist.graphs.ancestral.completion import pag_of
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.marks import MarkGraph, Pair, both_ways, pair
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock


class _Orientations(PagRepairFormula):
    """The MAGs of one skeleton. `arcs` has a literal for each direction of each of its edges."""

    def __init__(self, formula: Formula, n: int, arcs: dict[Pair, int]) -> None:
        super().__init__(n, (), None)
        self.formula, self._arcs = formula, arcs
        self._adjacent = {pair(*arc): TRUE for arc in arcs}

    def adjacent(self, u: int, v: int) -> int:
        return constant((u, v) in self._arcs)

    def require(self, pag: MarkGraph) -> None:
        for statement in self._literals(pag.edges()):
            self.formula.add(statement)


def _toggling(pag: MarkGraph, toggled: Pair, clock: Clock) -> Iterator[MarkGraph]:
    formula, pairs = Formula(), pairs_of(pag)
    arcs = {}
    for end in sorted(both_ways(pairs | {toggled})):
        if end in pag.circles or pair(*end) not in pairs:
            arcs[end] = formula.variable()
        else:
            arcs[end] = TRUE if end in pag.marks else FALSE
    for u, v in sorted(pairs | {toggled}):
        formula.add(-arcs[u, v], -arcs[v, u])
    before, after = (
        _Orientations(formula, pag.n, {end: arcs[end] for end in sorted(both_ways(skeleton))})
        for skeleton in (pairs, pairs ^ {toggled})
    )
    before.require(pag)
    solver = Solver(formula, clock)
    while solver.solve():
        model = solver.model()
        member, result = before.value(model), after.value(model)
        if not before.rule_out(member) and not after.rule_out(result):
            found = pag_of(result)
            yield found
            after.exclude(found)


def steps_toggling(pag: MarkGraph, pairs: Iterable[Pair], clock: Clock) -> Iterator[MarkGraph]:
    for toggled in pairs:
        yield from _toggling(pag, toggled, clock)


def unit_steps(pag: MarkGraph, upward: bool, clock: Clock) -> Iterator[MarkGraph]:
    pairs = pairs_of(pag)
    absent = (edge for edge in combinations(range(pag.n), 2) if edge not in pairs)
    return steps_toggling(pag, absent if upward else sorted(pairs), clock)
