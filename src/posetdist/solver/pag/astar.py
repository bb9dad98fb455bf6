"""Iterative-deepening A* over equivalence classes, for PAGs on a few vertices."""

from posetdist.errors import LimitError
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question, listed
from posetdist.solver.pag import packed
from posetdist.spelling import option


def solve(
    question: Question, bounds: Bounds, long_cover: tuple[MarkGraph, MarkGraph] | None = None
) -> None:
    """Steps are unit steps, and the relabellings of `long_cover` if there is one.

    The search takes no bound from `bounds`, so that it can be held against the other engine.
    """
    _, measure, a, b = question
    if a.n > packed.MOST_VERTICES:
        if bounds.exact:
            return
        raise LimitError(
            f"the astar engine takes PAGs on up to {packed.MOST_VERTICES} vertices, and these "
            f"have {a.n}; use {option('engine', 'auto')}"
        )
    start, target = packed.pack(a), packed.pack(b)
    shortcut = [packed.pack(graph) for graph in long_cover or ()]
    # Every step toggles an odd number of pairs, so all paths have lengths of one parity.
    assert not long_cover or len(pairs_of(long_cover[0]) ^ pairs_of(long_cover[1])) % 2 == 1
    steps = len(pairs_of(a) ^ pairs_of(b)) % 2
    while not (
        path := native.class_path(a.n, measure, start, target, shortcut, steps, bounds.clock)
    ):
        steps += 2
        bounds.improve(steps)
        bounds.tick()
    assert len(path) == steps + 1
    bounds.improve(steps, listed([packed.unpack(a.n, mag) for mag in path]))
