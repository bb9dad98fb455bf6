"""The order of polytree MPDAGs.

A bucket of a polytree has no parents, so each of its DAGs points away from one root. Two marks
*face* each other when they point towards each other along a path. If G lies below H and has two
marks that face each other inside a bucket of H, then no DAG of G may use both, which is so only
when G has the whole path, both marks included, as undirected edges.
"""

from collections.abc import Iterator

from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.work import spend


def facing(here: MarkGraph, there: MarkGraph, mark: Pair) -> Iterator[Pair]:
    """The marks that face `mark` in a bucket of `here`, on a path not undirected in `there`."""
    u, v = mark
    stack = [(u, v, v in there.siblings[u])] if v in here.siblings[u] else []
    while stack:
        before, at, shared = stack.pop()
        spend(1 + len(here.siblings[at]))
        for following in sorted(here.siblings[at] - {before}):
            still_shared = shared and following in there.siblings[at]
            if not still_shared:
                yield following, at
            stack.append((at, following, still_shared))


def conflicts(a: MarkGraph, b: MarkGraph) -> list[tuple[Pair, Pair]]:
    """Pairs of common marks of which no common lower bound has both."""
    common = a.marks & b.marks
    return sorted(
        {
            (mark, other)
            for here, there in ((a, b), (b, a))
            for mark in common
            for other in facing(here, there, mark)
            if mark < other and other in common
        }
    )


def least_above(a: MarkGraph, b: MarkGraph) -> MarkGraph:
    """The marks that every polytree above both graphs has: an arc into a bucket must join it."""
    union = MarkGraph(a.n, a.marks | b.marks)
    marks = set(union.marks)
    in_bucket = [v for v in range(a.n) if union.siblings[v]]
    for v in in_bucket:
        for u in union.parents[v]:
            if (v, u) not in marks:
                marks.add((v, u))
                in_bucket.append(u)
    return MarkGraph(a.n, frozenset(marks))
