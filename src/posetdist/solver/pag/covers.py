"""The covers of a PAG.

Lemma. On up to five vertices every cover is a unit step. On six, every other cover is a relabelling
of `long_cover()`. The tests prove this again by `long_covers.search`, which does not use it.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations

from posetdist.graphs.ancestral.completion import pag_of
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock
from posetdist.solver.pag import packed

ALL_KNOWN = 6  # the most vertices on which the lemma gives every cover

_LOWER = "a->b a<->c a->d a->f b->d b->e b<->f c->f e->d d<->f"
_UPPER = "a<->b c->a a->d a<->e a<->f c->b b<->d e->b b->f c<->e c->f e->d d<->f"


@cache
def long_cover() -> tuple[MarkGraph, MarkGraph]:
    def read(text: str) -> MarkGraph:
        edges = (("abcdef".index(e[0]), e[1:-1], "abcdef".index(e[-1])) for e in text.split())
        return pag_of(MarkGraph.of_edges(ALL_KNOWN, edges))

    return read(_LOWER), read(_UPPER)


def relabelled(graph: MarkGraph, labels: Sequence[int]) -> MarkGraph:
    return MarkGraph.of_edges(graph.n, ((labels[u], e, labels[v]) for u, e, v in graph.edges()))


def _long_covers(graph: MarkGraph, upward: bool) -> list[MarkGraph]:
    near, far = long_cover() if upward else long_cover()[::-1]
    if graph.n != near.n or len(pairs_of(graph)) != len(pairs_of(near)):
        return []
    fitting = (p for p in permutations(range(graph.n)) if relabelled(near, p) == graph)
    return list(dict.fromkeys(relabelled(far, labels) for labels in fitting))


def covers(graph: MarkGraph, upward: bool, most: int, clock: Clock) -> Iterator[MarkGraph]:
    """All the covers on one side. Beyond six vertices, only the unit steps."""
    if graph.n > ALL_KNOWN:
        # A class may by now have millions of members, too many to list.
        from posetdist.solver.pag.unit_steps import unit_steps

        return unit_steps(graph, upward, clock)
    steps = native.unit_steps(graph.n, packed.pack(graph), upward, clock)
    return iter([packed.unpack(graph.n, step) for step in steps] + _long_covers(graph, upward))


def notes(n: int) -> list[str]:
    if n <= ALL_KNOWN:
        return []
    return [
        "only unit steps, which add or delete one edge of a MAG, are listed and counted; "
        f"on more than {ALL_KNOWN} vertices a PAG may have other neighbours too"
    ]
