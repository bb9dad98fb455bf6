"""The checker's own covers of MPDAGs on a few vertices, and the balls that they span.

A lower bound is sound if no cover is missed. Every cover is of one of three kinds, as
docs/mpdag-covers.md proves: it turns an arc into a line, gives a bucket a new parent, or adds
edges inside a bucket of the larger graph. So the candidates of each kind are listed, and the
covers are those with no other in between. Graphs and sets of vertices are as in `small_order`.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import combinations, count

from posetdist.graphs.bit_graphs import bits, encode
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.mpdag.fillings import fillings
from posetdist.proofs.mpdag.small_order import (
    MOST_VERTICES,
    SmallOrder,
    TooMuchWorkError,
    is_subset,
)

__all__ = ["ALLOWANCE", "MOST_VERTICES", "Neighbourhoods", "TooMuchWorkError"]

ALLOWANCE = 5_000_000  # in tests of one DAG against one graph, or work of about that size


def _unions(masks: list[int]) -> Iterator[int]:
    """The unions of one or more of these disjoint masks, those of the fewest first."""
    for size in range(1, len(masks) + 1):
        yield from map(sum, combinations(masks, size))


class Neighbourhoods:
    """Raises `TooMuchWorkError` once its calls have used up the allowance."""

    def __init__(self, n: int, tick: Callable[[], None] = lambda: None) -> None:
        self._order = SmallOrder(n, ALLOWANCE, tick)
        # Both depend on one bucket alone, which many graphs of a ball share.
        self._fillings = cache(partial(fillings, self._order))
        self._thinnings = cache(self._list_thinnings)

    def above(self, code: int) -> list[int]:
        order = self._order
        buckets, (children, _, closed) = order.buckets(code), order.edges(code)
        vertices = range(order.n)
        candidates = [code | order.mark(v, u) for u in vertices for v in bits(children[u])]
        for u in vertices:
            candidates += [code | order.arcs(u, part) for part in buckets if not closed[u] & part]
        for part in self._parts_to_fill(code, buckets):
            inside = order.induced(code, part)
            candidates += [code | filled for filled in self._fillings(inside, part)]
        return self._nearest(code, candidates, upward=True)

    def below(self, code: int) -> list[int]:
        order = self._order
        children = order.edges(code).children
        lines = code & order.transposed(code)
        candidates = [code ^ order.mark(u, v) for u, v in order.pairs(lines)]
        for bucket in order.buckets(code):
            parents = [u for u in range(order.n) if is_subset(bucket, children[u])]
            candidates += [code ^ order.arcs(u, bucket) for u in parents]
            inside = order.induced(code, bucket)
            candidates += [(code ^ inside) | kept for kept in self._thinnings(inside)]
        return self._nearest(code, candidates, upward=False)

    def _parts_to_fill(self, code: int, buckets: list[int]) -> Iterator[int]:
        """The unions of buckets that new edges could make into one bucket of a cover.

        The vertices of a bucket have the same parents outside it. And by fact 6 of
        docs/mpdag-bounds.md, one of the old buckets is no undirected clique.
        """
        children, siblings, _ = self._order.edges(code)
        in_no_clique = sum(
            bucket
            for bucket in buckets
            if any(siblings[v] | (1 << v) != bucket for v in bits(bucket))
        )
        for part in _unions(buckets):
            outside = (u for u in range(self._order.n) if not part & (1 << u))
            if part & in_no_clique and all(children[u] & part in (0, part) for u in outside):
                yield part

    def _list_thinnings(self, bucket: int) -> list[int]:
        """The greatest graphs below the graph of one bucket that only lack some of its edges."""
        order = self._order
        edges = sorted({bucket & order.line(u, v) for u, v in order.pairs(bucket)})
        order.spend(2 ** len(edges))
        return self._nearest(bucket, [bucket ^ gone for gone in _unions(edges)], upward=False)

    def _nearest(self, code: int, candidates: list[int], upward: bool) -> list[int]:
        """The candidates on that side of the graph that have no other candidate in between.

        One in between would differ from the graph in fewer marks, and so has been seen before.
        """

        def beyond(near: int, far: int) -> bool:
            return self._order.is_below(near, far) if upward else self._order.is_below(far, near)

        found: list[int] = []
        for other in sorted(set(candidates), key=lambda other: (other ^ code).bit_count()):
            self._order.spend(1 + len(found) // 16)
            if beyond(code, other) and not any(beyond(near, other) for near in found):
                found.append(other)
        return found

    def _are_neighbours(self, first: int, second: int) -> bool:
        """From the definition: a graph in between would have some of the marks that differ."""
        order = self._order
        lower, upper = sorted((first, second))  # a subset of marks is the smaller number
        if not order.is_below(lower, upper):
            return False
        for some in _unions([1 << bit for bit in bits(upper ^ lower)]):
            order.spend(1)
            middle = lower | some
            if middle != upper and order.is_below(lower, middle) and order.is_below(middle, upper):
                return False
        return True

    def lower_bounds(self, a: MarkGraph, b: MarkGraph) -> Iterator[int]:
        """The numbers from 1 to the distance, by breadth-first search from both ends.

        `near` and `far` hold the graphs at distance r from one end and s from the other, and the
        distance is known to be over r + s. It is r + s + 1 just if two of them are neighbours.
        """
        if a == b:
            return
        yield 1
        near, far = {encode(a)}, {encode(b)}
        seen = near | far
        for length in count(2):  # r + s + 2
            self._order.spend(len(near) * len(far) // 64)
            nested = ((x, y) for x in near for y in far if x & y in (x, y))
            if any(self._are_neighbours(x, y) for x, y in nested):
                return
            yield length
            near, far = sorted((near, far), key=len)
            near = {y for x in sorted(near) for y in (*self.above(x), *self.below(x))} - seen
            seen |= near
