"""The valid graph at the least SHD1."""

from collections.abc import Sequence

from posetdist.encodings.repair import RepairFormula
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph, Pair, both_ways, pair
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.traversal import strong_components
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.maxsat import CoreGuidedSearch, Repaired


def _some_valid_graph(graph_class: GraphClass, given: MarkGraph) -> MarkGraph:
    """Orient every edge by one order, which the arcs follow as far as they can."""
    order = [v for part in strong_components(given.children) for v in part]
    tiers = graph_class.tiers
    if tiers:
        order.sort(key=tiers.of.__getitem__)
    place, tree, arcs = {v: i for i, v in enumerate(order)}, list(range(given.n)), []
    for u, v in sorted(given.skeleton):
        if graph_class.forest:
            if tree[u] == tree[v]:
                continue
            tree = [tree[u] if t == tree[v] else t for t in tree]
        arcs.append((u, v) if place[u] < place[v] else (v, u))
    if tiers:
        return completed(
            MarkGraph(given.n, frozenset(x for x in arcs if tiers.allow(*x))), tiers.of
        )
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
    unknown: set[Pair] = set()
    if tiers := graph_class.tiers:
        unknown = {ends for ends in doomed if joined[ends] == ["<->"]}
        doomed |= {pair(*mark) for mark in tiers.against(given.marks)}
    problem, best = RepairFormula(graph_class, given, doomed, unknown), None
    search = CoreGuidedSearch(problem, len(doomed - unknown), clock)
    ties = None
    try:
        best = search.optimum()
        if graph_class.family == "mpdag":
            for better in search.breaking_ties(problem.damage()):
                best = better  # one by one, as time may run out
        else:  # a pair that has to change keeps an edge if it can
            best = search.granting(best, [problem.adjacent(*edge) for edge in sorted(doomed)])
        problem.formula.add(*(-x if mark in best.marks else x for mark, x in problem.marks.items()))
        ties = search.valid_graph() is not None
    except OutOfTime:
        best = best or _some_valid_graph(graph_class, given)
    if not unknown:
        return Repaired(best, search.lower, ties)
    changed = doomed.union(pair(*mark) for mark in best.marks ^ given.marks)
    return Repaired(best, search.lower, ties, len(changed - (unknown & best.skeleton)))
