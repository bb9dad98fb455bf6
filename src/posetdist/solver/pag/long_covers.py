"""The search for covers that are no unit steps, over every PAG on a few vertices."""

from posetdist.errors import LimitError
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock
from posetdist.solver.pag.packed import unpack

MOST_VERTICES = 6


def search(n: int, clock: Clock, first_only: bool = False) -> list[tuple[MarkGraph, MarkGraph]]:
    """Every long cover up to relabelling, as its lower and its upper PAG."""
    if n > MOST_VERTICES:
        raise LimitError(
            f"there are too many PAGs on {n} vertices to search for long covers; "
            f"the limit is {MOST_VERTICES} vertices"
        )
    clock.tick(f"searching the PAGs on {n} vertices for a long cover")
    found = native.long_covers(n, first_only, clock)
    return [(unpack(n, lower), unpack(n, upper)) for lower, upper in found]


def find(n: int, clock: Clock) -> tuple[MarkGraph, MarkGraph] | None:
    """One long cover. None means that there is none on n vertices."""
    return next(iter(search(n, clock, first_only=True)), None)
