"""The default engine for CPDAGs: the native fast path, then budgets for the blocks left open."""

from collections.abc import Collection

from posetdist.encodings.orders import elimination_ranks
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.walks import Step
from posetdist.solver import _native
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.cpdag.blocks import BlockSearch, start, walk_route


def solve(question: Question, bounds: Bounds) -> None:
    quick = _native.Quick(question.a, question.b, bounds.clock, True)
    if quick.cut_short:
        # The full run reports nothing until it ends. First bounds give the user something to
        # watch, and may already answer "is d <= k?".
        start(question, bounds)
        bounds.improve(quick.lower)
        bounds.tick()
        quick = _native.Quick(question.a, question.b, bounds.clock, False)

    def dags() -> list[MarkGraph]:
        return [MarkGraph(question.a.n, frozenset(arcs)) for arcs in quick.dags()]

    def walk() -> tuple[MarkGraph, list[Step]]:
        return dags()[0], [Step(*step) for *_, steps in quick.blocks() for step in steps]

    bounds.improve(quick.lower, walk_route(quick.lower, walk) if quick.solved else None)
    if quick.solved:
        return
    a, b = dags()
    search = BlockSearch(a, b, question.measure, bounds)
    for vertices, least_extra, solved, steps in quick.blocks():
        part = search.parts[tuple(vertices)] = search.add_part(tuple(vertices), [])
        part.least_extra = least_extra
        if solved:
            part.moves = [Step(*step) for step in steps]
    search.report()
    search.seed()
    ends = _native.Sparse(a), _native.Sparse(b)

    def scheduler(
        layers: int, movable: Collection[int], pairs: Collection[Pair]
    ) -> _native.Schedule:
        return _native.Schedule(*ends, layers, list(elimination_ranks(sorted(movable), pairs)))

    search.solve(native.master, scheduler)
