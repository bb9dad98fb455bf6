"""Distances between polytree CPDAGs, by a dynamic program over their common edges.

Two adjacent edges that are a collider in only one graph cannot both stay. The distance is the
number of differing edges, plus two for each common edge that has to go and come back.
"""

from posetdist.graphs import faults
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.walks import Step
from posetdist.solver.bounds import Bounds, Cut, Question, no_common_upper_bound
from posetdist.solver.cpdag.blocks import walk_route

_INTO_NEITHER, _INTO_BOTH = (False, False), (True, True)


def _compatible(a: MarkGraph, b: MarkGraph, v: int, fixed: list[int], free: list[int]) -> list[int]:
    """The most neighbours in `free` whose edges to v can stay, beside those in `fixed`.

    Either every edge into v comes in in both DAGs, or each DAG has at most one coming in.
    """

    def kind(u: int) -> tuple[bool, bool]:
        return u in a.parents[v], u in b.parents[v]

    candidates = fixed + free
    outgoing = [u for u in candidates if kind(u) == _INTO_NEITHER]
    shared = [u for u in candidates if kind(u) == _INTO_BOTH]
    single = {
        kind(u): u for u in reversed(candidates) if kind(u) not in (_INTO_NEITHER, _INTO_BOTH)
    }
    options = [outgoing + incoming for incoming in (shared, list(single.values()))]
    best = max((option for option in options if set(fixed) <= set(option)), key=len)
    return [u for u in best if u not in fixed]


def _staying(a: MarkGraph, b: MarkGraph) -> set[Pair]:
    """A largest set of common edges that can stay.

    Keeping the edge up to a vertex's parent costs its subtree at most one edge. So that edge is
    worth keeping only where it is *free*, that is, costs nothing.
    """
    common = adjacency(a.n, sorted(both_ways(a.skeleton & b.skeleton)))
    parent: dict[int, int] = {}
    for root in range(a.n):
        queue = [] if root in parent else [root]
        parent.setdefault(root, root)
        for v in queue:
            for child in sorted(common[v] - {parent[v]}):
                parent[child] = v
                queue.append(child)
    free: list[list[int]] = [[] for _ in range(a.n)]
    for v, above in reversed(parent.items()):
        alone = len(_compatible(a, b, v, [], free[v]))
        if above != v and len(_compatible(a, b, v, [above], free[v])) == alone:
            free[above].append(v)
    staying: set[Pair] = set()
    for v, above in parent.items():
        fixed = [above] if pair(v, above) in staying else []
        staying.update(pair(v, child) for child in _compatible(a, b, v, fixed, free[v]))
    return staying


def down_up(question: Question, bounds: Bounds) -> None:
    a, b = dags.member(question.a), dags.member(question.b)
    staying = _staying(a, b)
    down = [Step((), arc, False) for arc in a.arcs if pair(*arc) not in staying]
    up = [Step((), arc, True) for arc in b.arcs if pair(*arc) not in staying]
    if up:
        turned = tuple(arc for arc in a.arcs if pair(*arc) in staying and arc not in b.marks)
        up[0] = up[0]._replace(reverse=turned)
    steps = down + up
    bounds.improve(len(steps), walk_route(len(steps), lambda: (a, steps)))


def up_down(question: Question, bounds: Bounds) -> None:
    """A common upper bound stays one without the edges of neither graph, so it needs no extras."""
    from posetdist.solver.cpdag.schedule_oracle import ScheduleOracle

    a, b = dags.member(question.a), dags.member(question.b)
    if faults.not_a_forest(MarkGraph(a.n, a.marks | b.marks)):
        raise no_common_upper_bound(question.graph_class)
    steps = ScheduleOracle(a, b, "up-down", range(a.n), bounds.clock).check({})
    if isinstance(steps, Cut):
        raise no_common_upper_bound(question.graph_class)
    bounds.improve(len(steps), walk_route(len(steps), lambda: (a, steps)))
