"""Distances between polytree MPDAGs. The class is graded and lower semimodular, so the model,
pseudo and down-up distances are all the way down to a largest common lower bound and up again.
"""

from collections.abc import Callable

from posetdist.encodings.polytree import Keeps, common_lower_bound
from posetdist.graphs import faults
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags import forests
from posetdist.graphs.reachability import topological_order
from posetdist.graphs.traversal import components
from posetdist.solver.backends import cpsat
from posetdist.solver.bounds import Bounds, Question, no_common_upper_bound
from posetdist.solver.mpdag import order
from posetdist.solver.mpdag.pseudo import mark_route


def _descent(upper: MarkGraph, oriented: MarkGraph, lower: MarkGraph) -> list[Pair]:
    """Orient the buckets from their leaves inwards, and then delete arcs."""
    place = {v: i for i, v in enumerate(topological_order(oriented.children))}
    outward = sorted(upper.marks - oriented.marks, key=lambda mark: -place[mark[0]])
    return outward + sorted(oriented.marks - lower.marks)


def down_up(question: Question, bounds: Bounds) -> None:
    a, b = question.a, question.b
    model, *keeps = common_lower_bound(a, b)

    def offer(solution: cpsat.Optimum) -> None:
        def kept(keep: Keeps) -> MarkGraph:
            return MarkGraph(a.n, frozenset(m for m, x in keep.items() if x in solution.chosen))

        first, second = map(kept, keeps)
        bottom = MarkGraph(a.n, first.marks & second.marks)
        marks = _descent(a, first, bottom) + _descent(b, second, bottom)[::-1]
        bounds.improve(route=mark_route(a, marks))

    optimum = cpsat.minimise(model, bounds.clock, offer)
    assert optimum
    offer(optimum)
    bounds.improve(len(a.marks ^ b.marks) + 2 * optimum.cost)


def _oriented_towards(upper: MarkGraph, lower: MarkGraph) -> MarkGraph:
    """`upper`, with each bucket pointing away from the core of `lower`, or from a root of it."""
    backwards = []
    for bucket in components(upper.siblings):
        cores = [v for v in bucket if lower.siblings[v]]
        root = cores[0] if cores else _root(bucket[0], upper, lower.marks.__contains__)
        stack = [(root, root)]
        for before, at in stack:
            for following in upper.siblings[at] - {before}:
                stack.append((at, following))
                if following not in lower.siblings[at]:
                    backwards.append((following, at))
    return upper.toggled(backwards)


def _root(start: int, upper: MarkGraph, has: Callable[[Pair], bool]) -> int:
    """The far end of the farthest arc that points towards `start`. All arcs point away from it."""
    root, queue = start, [(start, start)]
    for before, at in queue:
        for following in upper.siblings[at] - {before}:
            queue.append((at, following))
            root = following if has((following, at)) else root
    return root


def up_down(question: Question, bounds: Bounds) -> None:
    """More marks only make a graph harder to lie below, so the least candidate decides."""
    a, b = question.a, question.b
    top = forests.least_above(a, b)
    if faults.not_a_forest(top) or not all(
        order.is_below(end, top, bounds.clock) for end in (a, b)
    ):
        raise no_common_upper_bound(question.graph_class)
    up, down = (_descent(top, _oriented_towards(top, end), end) for end in (a, b))
    bounds.improve(len(up) + len(down), mark_route(a, up[::-1] + down))
