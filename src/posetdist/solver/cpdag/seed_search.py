"""The default engine for CPDAGs: the native fast path, then budgets for the blocks left open."""

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags.walks import Step
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.cpdag import side_by_side
from posetdist.solver.cpdag.blocks import BlockSearch, walk_route


def solve(question: Question, bounds: Bounds) -> None:
    seeded = native.SeedSearch(question.a, question.b, bounds.clock)

    def dags() -> list[MarkGraph]:
        return [MarkGraph(question.a.n, frozenset(arcs)) for arcs in seeded.dags()]

    def walk() -> tuple[MarkGraph, list[Step]]:
        return dags()[0], [Step(*step) for *_, steps in seeded.blocks() for step in steps]

    route = walk_route(seeded.lower, walk, question.graph_class.tier_of) if seeded.solved else None
    bounds.improve(seeded.lower, route)
    if seeded.solved:
        return
    a, b = dags()
    search = BlockSearch(a, b, question, bounds)
    for vertices, least_extra, solved, steps in seeded.blocks():
        part = search.parts[tuple(vertices)] = search.add_part(tuple(vertices), [])
        part.least_extra = least_extra
        if solved:
            part.moves = [Step(*step) for step in steps]
    search.report()
    search.seed()
    side_by_side.solve(search, natively=True)
