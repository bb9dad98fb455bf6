"""The native core, in the terms of the rest of the solver."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.solver import _native
from posetdist.solver.bounds import Bounds, Question, Route, no_common_upper_bound
from posetdist.solver.clock import Clock

_MOST_BRANCHES = 200_000  # beyond this, CP-SAT's cutting planes do better


def kind(graph_class: GraphClass) -> _native.Kind:
    return _native.Kind(causal=graph_class.family == "mpdag", forest=graph_class.forest)


def covers(
    graph_class: GraphClass, graph: MarkGraph, upward: bool, most: int, clock: Clock
) -> Iterator[MarkGraph]:
    return map(graph.toggled, _native.covers(kind(graph_class), graph, upward, most, clock))


def is_below(graph_class: GraphClass, lower: MarkGraph, upper: MarkGraph, clock: Clock) -> bool:
    return _native.is_below(kind(graph_class), lower, upper, clock)


def search(question: Question, bounds: Bounds) -> None:
    graph_class, measure, a, b = question

    def route(steps: list[list[Pair]]) -> Route:
        def graphs() -> Iterator[MarkGraph]:
            graph = a
            yield graph
            for marks in steps:
                graph = graph.toggled(marks)
                yield graph

        return Route(len(steps), graphs)

    def listen(lower: int, steps: list[list[Pair]] | None) -> None:
        bounds.improve(lower, None if steps is None else route(steps))
        bounds.tick()

    if not bounds.exact:
        bounds.tick()
        known = bounds.route.length if bounds.route else -1
        if not _native.search(kind(graph_class), measure, a, b, known, listen, bounds.clock):
            raise no_common_upper_bound(graph_class)


def master(
    cuts: Sequence[Mapping[Pair, int]], floor: int, last: dict[Pair, int], clock: Clock
) -> dict[Pair, int]:
    number: dict[Pair, int] = {}
    terms = [[(number.setdefault(p, len(number)), y + 1) for p, y in cut.items()] for cut in cuts]
    start = [number[item] for item, extra in last.items() for _ in range(extra)]
    spent = _native.hitting_set(terms, floor, start, _MOST_BRANCHES, clock)
    if spent is None:
        from posetdist.solver.budgets.benders import cpsat_master

        return cpsat_master(cuts, floor, last, clock)
    items = list(number)
    return dict(Counter(items[i] for i in sorted(spent)))
