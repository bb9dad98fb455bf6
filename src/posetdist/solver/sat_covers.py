"""Covers by SAT, for any class.

A graph of least rank among those strictly above G, and above no cover found so far, is a cover:
anything in between would have a lower rank. Each one found refines the formula.
"""

from collections.abc import Iterator

from posetdist.encodings.families import logic_for
from posetdist.encodings.nonexistence import Wanted, wanted_graph
from posetdist.encodings.symbolic import Logic, Symbolic, fixed
from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock


def require_size(graph_class: GraphClass, n: int) -> None:
    most = logic_for(graph_class).most_vertices
    if n > most:
        raise LimitError(
            f"the SAT encoding of the order of {graph_class.title}s takes {most} vertices at most, "
            f"not {n}; use the default engine"
        )


def find_graph(graph_class: GraphClass, wanted: Wanted, clock: Clock) -> MarkGraph | None:
    logic, graph = wanted_graph(graph_class, wanted, clock.tick)
    solver = Solver(logic.formula, clock)
    return graph.value(solver.model()) if solver.solve() else None


def holds_below(graph_class: GraphClass, lower: MarkGraph, upper: MarkGraph, clock: Clock) -> bool:
    require_size(graph_class, lower.n)
    logic, graph = wanted_graph(graph_class, Wanted(under=[upper]), clock.tick)
    logic.formula.add(logic.equal(graph, fixed(lower)))
    return Solver(logic.formula, clock).solve()


class RankedSearch:
    """One symbolic graph, searched again and again under assumptions."""

    def __init__(self, logic: Logic, graph: Symbolic, clock: Clock) -> None:
        self.logic, self.graph = logic, graph
        self.solver = Solver(logic.formula, clock)
        literals = logic.rank_literals(graph)
        self._reaches = logic.formula.at_least(literals, len(literals) + 2)

    def extreme(self, assumed: list[int], lowest: bool, limit: int) -> MarkGraph | None:
        """A model of least or greatest rank, given that none is past `limit`."""
        rank, best = self.logic.graph_class.rank, None
        tighter: list[int] = []
        while self.solver.solve(assumed + tighter):
            best = self.graph.value(self.solver.model())
            if rank(best) == limit:
                break
            tighter = [-self._reaches[rank(best)] if lowest else self._reaches[rank(best) + 1]]
        return best

    def covers(self, end: MarkGraph, upward: bool) -> Iterator[MarkGraph]:
        logic, rank = self.logic, self.logic.graph_class.rank

        def beyond(graph: MarkGraph) -> list[int]:
            ends = (fixed(graph), self.graph) if upward else (self.graph, fixed(graph))
            return logic.order_conditions(*ends)

        active = logic.formula.variable()
        limit = rank(end) + (1 if upward else -1)
        moved = self._reaches[limit] if upward else -self._reaches[rank(end)]
        assumed = [active, moved, *beyond(end)]
        while True:
            nearest = -self._reaches[limit + 1] if upward else self._reaches[max(limit, 0)]
            if self.solver.solve([*assumed, nearest]):
                cover = self.graph.value(self.solver.model())
            elif found := self.extreme(assumed, upward, limit + (1 if upward else -1)):
                cover, limit = found, rank(found)
            else:
                break
            yield cover
            logic.formula.add(-active, *(-x for x in beyond(cover)))
        logic.formula.add(-active)


class SatCovers:
    def __init__(self, graph_class: GraphClass, n: int, clock: Clock) -> None:
        require_size(graph_class, n)
        self._class, self._n, self._clock = graph_class, n, clock
        self._rising: RankedSearch | None = None

    def _search(self, within: list[MarkGraph]) -> RankedSearch:
        logic = logic_for(self._class, self._clock.tick)
        graph = logic.free(self._n, within=within)
        logic.formula.add(logic.valid(graph))
        return RankedSearch(logic, graph, self._clock)

    def covers(self, graph: MarkGraph, upward: bool) -> Iterator[MarkGraph]:
        if not upward:
            return self._search([graph]).covers(graph, False)
        self._rising = self._rising or self._search([])
        return self._rising.covers(graph, True)
