"""The valid graph at the least SHD1, by core-guided MaxSAT (OLL; Morgado et al. 2014)."""

from collections.abc import Sequence
from typing import NamedTuple

from posetdist.encodings.repair import RepairFormula
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph, Pair, both_ways, pair
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.traversal import strong_components
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock, OutOfTime


class Repaired(NamedTuple):
    graph: MarkGraph
    lower: int  # no valid graph is nearer than this
    ties: bool | None  # whether another valid graph is as near; None if time ran out


class _Search:
    def __init__(self, problem: RepairFormula, doomed: set[Pair], clock: Clock) -> None:
        self.problem, self._doomed, self._clock = problem, doomed, clock
        self._solver = Solver(problem.formula, clock)
        self.lower = len(doomed)
        self._taken = 0
        # Each assumption says that at most so many of these literals are true.
        self._assumed: dict[int, tuple[list[int], int]] = {}

    def _bound(self, literals: list[int], most: int) -> None:
        if most < len(literals):
            self._assumed[-self.problem.formula.at_least(literals, most + 1)[-1]] = literals, most

    def valid_graph(self, wishes: Sequence[int] = ()) -> MarkGraph | None:
        """A valid graph that costs just the lower bound."""
        problem = self.problem
        while True:
            self._assumed.update((same, ([-same], 0)) for same in problem.unchanged[self._taken :])
            self._taken = len(problem.unchanged)
            if not self._solver.solve([*self._assumed, *wishes]):
                return None
            graph = problem.value(self._solver.model())
            if not problem.rule_out(graph):
                return graph

    def optimum(self) -> MarkGraph:
        while (graph := self.valid_graph()) is None:
            guards = {x: x for x in self._assumed}
            core = self._solver.core(guards)
            core = self._solver.shrink(guards, core) if len(core) < 300 else core
            self.lower += 1
            self._clock.status = f"at least {self.lower} changes"
            for assumption in core:
                literals, most = self._assumed.pop(assumption)
                self._bound(literals, most + 1)
            self._bound([-assumption for assumption in core], 1)
        return graph

    def keeping_edges(self, graph: MarkGraph) -> MarkGraph:
        """Among the optima, a pair that has to change keeps an edge if it can."""
        wishes = [self.problem.adjacent(*edge) for edge in sorted(self._doomed)]
        while wishes and not (found := self.valid_graph(wishes)):
            wishes.remove(self._solver.core({x: x for x in wishes})[-1])
        return found if wishes and found else graph

    def ties(self, graph: MarkGraph) -> bool:
        marks = self.problem.marks
        self.problem.formula.add(*(-x if mark in graph.marks else x for mark, x in marks.items()))
        return self.valid_graph() is not None


def _some_valid_graph(graph_class: GraphClass, given: MarkGraph) -> MarkGraph:
    """Orient every edge by one order, which the arcs follow as far as they can."""
    order = [v for part in strong_components(given.children) for v in part]
    place, tree, arcs = {v: i for i, v in enumerate(order)}, list(range(given.n)), []
    for u, v in sorted(given.skeleton):
        if graph_class.forest:
            if tree[u] == tree[v]:
                continue
            tree = [tree[u] if t == tree[v] else t for t in tree]
        arcs.append((u, v) if place[u] < place[v] else (v, u))
    marks = frozenset(arcs) if "->" in graph_class.edge_marks else both_ways(arcs)
    dag = MarkGraph(given.n, marks, given.bidirected)
    return completed(dag) if graph_class.essential else dag


def repair(graph_class: GraphClass, graph: Graph, names: Sequence[str], clock: Clock) -> Repaired:
    kinds, given, place = (
        graph_class.edge_marks,
        indexed(graph, names),
        {x: i for i, x in enumerate(names)},
    )
    joined: dict[Pair, list[str]] = {}
    for u, mark, v in graph._marked_edges():
        if mark != "<->" or mark not in kinds:
            joined.setdefault(pair(place[u], place[v]), []).append(mark)
    doomed = {p for p, marks in joined.items() if len(marks) > 1 or marks[0] not in kinds}
    if "<->" not in kinds:
        given = MarkGraph(given.n, given.marks | both_ways(given.bidirected - given.skeleton))
    if "->" not in kinds:
        given = MarkGraph(given.n, both_ways(given.marks))
    search, best = _Search(RepairFormula(graph_class, given, doomed), doomed, clock), None
    try:
        best = search.optimum()
        best = search.keeping_edges(best)
        return Repaired(best, search.lower, search.ties(best))
    except OutOfTime:
        return Repaired(best or _some_valid_graph(graph_class, given), search.lower, None)
