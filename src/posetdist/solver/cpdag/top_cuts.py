"""Cuts for up-down paths from one order at the top, which needs no layers."""

from collections.abc import Collection, Set
from itertools import combinations

from posetdist.encodings.top_order import TopOrder
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock


def top_cut(
    a: MarkGraph,
    b: MarkGraph,
    block: Set[int],
    vertices: Collection[int],
    extras: Extras,
    clock: Clock,
) -> Cut | None:
    """A minimal cut among the block's pairs in `vertices`, or None if the extras suffice there."""
    top, guards = TopOrder(a, b, vertices), {}
    for edge in combinations(sorted(vertices), 2):
        may_be_present = edge in a.skeleton or edge in b.skeleton or extras.get(edge)
        if not (may_be_present or block.isdisjoint(edge)):
            clock.tick()
            guards[edge] = top.formula.variable()
            top.keep_apart(edge, guards[edge])
    solver = Solver(top.formula, clock)
    if solver.solve(guards.values()):
        return None
    core = solver.shrink(guards, solver.core(guards))
    return Cut(dict.fromkeys(sorted(core), 0), frozenset(vertices))
