"""The default engine for CPDAGs: the native fast path, then budgets for the blocks left open."""

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags.walks import Step
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.budgets.master import native_master
from posetdist.solver.cpdag.blocks import BlockSearch, start, walk_route


def solve(question: Question, bounds: Bounds) -> None:
    seeded = native.SeedSearch(question.a, question.b, bounds.clock, True)
    if seeded.cut_short:
        # The full run reports nothing until it ends. First bounds give the user something to
        # watch, and may already answer "is d <= k?".
        start(question, bounds)
        bounds.improve(seeded.lower)
        bounds.tick()
        seeded = native.SeedSearch(question.a, question.b, bounds.clock, False)

    def dags() -> list[MarkGraph]:
        return [MarkGraph(question.a.n, frozenset(arcs)) for arcs in seeded.dags()]

    def walk() -> tuple[MarkGraph, list[Step]]:
        return dags()[0], [Step(*step) for *_, steps in seeded.blocks() for step in steps]

    bounds.improve(seeded.lower, walk_route(seeded.lower, walk) if seeded.solved else None)
    if seeded.solved:
        return
    a, b = dags()
    search = BlockSearch(a, b, question.measure, bounds)
    for vertices, least_extra, solved, steps in seeded.blocks():
        part = search.parts[tuple(vertices)] = search.add_part(tuple(vertices), [])
        part.least_extra = least_extra
        if solved:
            part.moves = [Step(*step) for step in steps]
    search.report()
    search.seed()
    search.solve(native_master, natively=True)
