"""The valid graph at the least SHD1."""

import math
from collections.abc import Sequence

from posetdist.encodings.repair.pdags import RepairFormula
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.closure import meek_closure
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.traversal import components, depth_first_order
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.maxsat import CoreGuidedSearch, Repaired
from posetdist.solver.repair.around import LocalRepair, Widespread

MOST_FOR_ONE_FORMULA = 16  # vertices; on so few, regions would soon merge
# A fault that spreads is mended sooner with every way of protecting an arc spelt out, if they fit.
_MOST_TO_START_AGAIN, _ROUNDS = 50, 12
_LONG_RUN = 8  # arcs


def order_following(graph: MarkGraph) -> list[int]:
    """The arcs follow it as far as they can, and the other edges make few v-structures in it."""
    lines = MarkGraph(graph.n, both_ways(graph.lines))
    removed = dags.sinks_first(lines)
    order = sorted(set(range(graph.n)).difference(removed)) + removed[::-1]
    place = {v: i for i, v in enumerate(order)}
    later = ({w for w in lines.siblings[v] if place[w] > place[v]} for v in range(graph.n))
    return depth_first_order([sorted(a | b) for a, b in zip(graph.children, later, strict=True)])


def _spanning(n: int, edges: list[Pair]) -> list[Pair]:
    """The edges that close no cycle with earlier ones."""
    tree, kept = [[v] for v in range(n)], []
    for u, v in edges:
        if tree[u] is not tree[v]:
            kept.append((u, v))
            small, large = sorted((tree[u], tree[v]), key=len)
            large += small
            for w in small:
                tree[w] = large
    return kept


def _anchored(
    graph_class: GraphClass, given: MarkGraph, arcs: frozenset[Pair], cpdag: MarkGraph
) -> MarkGraph:
    """The CPDAG of these arcs, or a nearer one, in which one vertex is given up to compel them.

    That vertex loses its edges, and makes a v-structure near the top of each long run of arcs that
    nothing compels. It has no parent, so it closes no cycle.
    """
    loose = [(u, v) for u, v in arcs if (v, u) in cpdag.marks and (v, u) not in given.marks]
    if len(loose) < _LONG_RUN:
        return cpdag
    runs = [run for run in components(adjacency(given.n, both_ways(loose))) if len(run) > _LONG_RUN]
    if not runs:
        return cpdag
    heads, tier = {v for _, v in loose}, graph_class.tier_of
    anchor = min(
        set[int]().union(*runs) - heads, key=lambda v: (tier[v : v + 1], len(given.adjacent[v]), v)
    )
    inside = set[int]().union(*runs) - {anchor}
    loose = [(u, v) for u, v in loose if u in inside and v in inside]
    heads = {v for _, v in loose}
    added = {(anchor, v) for u, v in loose if u not in heads and graph_class.allows(anchor, v)}
    kept = frozenset(arc for arc in arcs if anchor not in arc)
    other = completed(MarkGraph(given.n, kept | added), tier)
    return min(cpdag, other, key=lambda graph: shd1(graph, given))


def _some_valid_graph(graph_class: GraphClass, given: MarkGraph) -> MarkGraph:
    """Orient every edge by one order, and then free what the class lets be undirected."""
    order = sorted(order_following(given), key=lambda v: graph_class.tier_of[v : v + 1])
    place, edges = {v: i for i, v in enumerate(order)}, sorted(given.skeleton)
    if "->" not in graph_class.edge_marks:
        return MarkGraph(given.n, both_ways(edges))
    edges = _spanning(given.n, edges) if graph_class.forest else edges
    arcs = ((u, v) if place[u] < place[v] else (v, u) for u, v in edges)
    marks = frozenset(arc for arc in arcs if graph_class.allows(*arc))
    if "--" not in graph_class.edge_marks:
        return MarkGraph(given.n, marks, given.bidirected)
    cpdag = completed(MarkGraph(given.n, marks), graph_class.tier_of)
    if graph_class.essential:
        return cpdag if graph_class.forest else _anchored(graph_class, given, marks, cpdag)
    return meek_closure(cpdag.toggled(cpdag.marks - marks - given.marks))


def _start(graph_class: GraphClass, given: MarkGraph, doomed: set[Pair]) -> MarkGraph:
    """Each doomed pair gets an edge that the class allows there, if there is one."""
    if not doomed:
        return given
    if "--" in graph_class.edge_marks:
        marks = {mark for mark in both_ways(doomed) if graph_class.allows(*mark)}
    else:
        place = {v: i for i, v in enumerate(order_following(given))}
        marks = {(u, v) if place[u] < place[v] else (v, u) for u, v in doomed}
    return MarkGraph(given.n, given.marks - both_ways(doomed) | marks, given.bidirected)


def _as_a_whole(
    graph_class: GraphClass, given: MarkGraph, doomed: set[Pair], unknown: set[Pair], clock: Clock
) -> Repaired:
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
    return Repaired(best, search.lower, ties)


def _around_faults(
    graph_class: GraphClass, given: MarkGraph, doomed: set[Pair], unknown: set[Pair], clock: Clock
) -> Repaired:
    start = _start(graph_class, given, doomed)
    search, best, ties = LocalRepair(graph_class, given, start, doomed, unknown, clock), None, None
    try:
        may_start_again = graph_class.essential and given.n <= _MOST_TO_START_AGAIN
        best = search.optimum(_ROUNDS if may_start_again else math.inf)
        best = search.preferred()
        ties = search.has_rival(best)
    except Widespread:
        found = _as_a_whole(graph_class, given, doomed, unknown, clock)
        return found._replace(lower=max(found.lower, search.lower))
    except OutOfTime:
        best = best or _some_valid_graph(graph_class, search.draft.graph())
    return Repaired(best, search.lower, ties)


def _cost(graph: MarkGraph, given: MarkGraph, doomed: set[Pair], unknown: set[Pair]) -> int:
    changed = doomed.union(pair(*mark) for mark in graph.marks ^ given.marks)
    return len(changed - (unknown & graph.skeleton))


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
    solve = _as_a_whole if given.n <= MOST_FOR_ONE_FORMULA else _around_faults
    best, lower, ties, _ = solve(graph_class, given, doomed, unknown, clock)
    if graph_class.forest:  # it has fewer edges than vertices in each component
        lower = max(lower, len(given.skeleton) - given.n + len(components(given.adjacent)))
    return Repaired(best, lower, ties, _cost(best, given, doomed, unknown) if unknown else None)
