"""The PAG of a MAG that contradicts the fewest statements of a graph."""

from collections.abc import Sequence
from contextlib import suppress

from posetdist.encodings.pag_repair import PagRepairFormula, contradictions
from posetdist.graphs.ancestral.completion import pag_of
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.maxsat import CoreGuidedSearch, Repaired
from posetdist.solver.repair.mags import LocalMagRepair
from posetdist.solver.repair.pdags import order_following

MOST_FOR_ONE_FORMULA = 16  # vertices


def _some_mag(n: int, edges: list[tuple[int, str, int]]) -> MarkGraph:
    """A DAG with all the edges, whose order follows the one-headed ones as far as it can."""
    place = {v: i for i, v in enumerate(order_following(MarkGraph.of_edges(n, edges)))}
    return MarkGraph(n, frozenset((u, v) if place[u] < place[v] else (v, u) for u, _, v in edges))


def _class_of(mag: MarkGraph, clock: Clock) -> MarkGraph:
    found = native.read_pag(mag, clock)
    assert found, "the repair is no MAG"
    return found[0]


def _around_faults(n: int, edges: list[tuple[int, str, int]], clock: Clock) -> Repaired:
    dag = _some_mag(n, edges)
    search, best, pag, ties = LocalMagRepair(dag, edges, clock), dag, None, None
    with suppress(OutOfTime):
        best = search.optimum()
        pag = _class_of(best, clock)
        ties = search.has_rival(pag)
    return Repaired(pag or pag_of(best), search.lower, ties, contradictions(best, edges))


def repair(graph: Graph, names: Sequence[str], clock: Clock) -> Repaired:
    place = {name: i for i, name in enumerate(names)}
    # A CPDAG's undirected edge says only that the direction is open, as o-o does.
    edges = [
        (place[u], "o-o" if mark == "--" else mark, place[v])
        for u, mark, v in graph._marked_edges()
    ]
    if len(names) > MOST_FOR_ONE_FORMULA:
        return _around_faults(len(names), edges, clock)
    problem = PagRepairFormula(len(names), edges, clock.tick)
    search, best, ties = CoreGuidedSearch(problem, 0, clock), None, None
    try:
        problem.state()
        best = search.optimum()
        # FCI's adjacencies are more reliable than its marks, so among the optima they stay.
        pairs = sorted({pair(u, v) for u, _, v in edges})
        best = search.granting(best, [problem.adjacent(*edge) for edge in pairs] + problem.apart())
        problem.exclude(pag_of(best))
        ties = search.valid_graph() is not None
    except OutOfTime:
        best = best or _some_mag(len(names), edges)
    return Repaired(pag_of(best), search.lower, ties, contradictions(best, edges))
