"""The *areas* of an MPDAG: the unions of its buckets that new edges could make one bucket of.

docs/mpdag-covers.md proves that each condition here is necessary.
"""

from collections.abc import Iterator
from itertools import combinations

from posetdist.graphs.classes.mpdag import bucket_of
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.reachability import topological_order
from posetdist.solver.clock import Clock

Vertices = frozenset[int]


class Areas:
    def __init__(self, graph: MarkGraph, clock: Clock) -> None:
        self._graph, self._clock = graph, clock
        self._bucket: dict[int, Vertices] = {}
        for v in range(graph.n):
            if v not in self._bucket:
                bucket = frozenset(bucket_of(graph, v))
                self._bucket |= dict.fromkeys(bucket, bucket)
        between = [graph.children[v] - self._bucket[v] for v in range(graph.n)]
        # A bucket's vertices have the same parents, but not the same children.
        heads: list[set[int]] = [set() for _ in range(graph.n)]
        for v, children in enumerate(between):
            heads[min(self._bucket[v])] |= {min(self._bucket[w]) for w in children}
        order = [v for v in topological_order(heads) if v == min(self._bucket[v])]
        self.buckets = [self._bucket[v] for v in order]  # parents first
        self.parents = {b: frozenset(graph.parents[min(b)] - b) for b in self.buckets}

    def any_above(self, size: int) -> bool:
        return any(len(area) > size for area in self.up_to(self._graph.n))

    def up_to(self, size: int) -> Iterator[Vertices]:
        """The areas of at most this many vertices. One with several sink buckets is repeated."""
        siblings = self._graph.siblings
        for sink in self.buckets:
            if all(len(siblings[v]) == len(sink) - 1 for v in sink):
                continue
            for outside in dict.fromkeys(self.parents.values()):
                if outside <= self.parents[sink]:
                    yield from self._around(sink, outside, size)

    def _around(self, sink: Vertices, outside: Vertices, size: int) -> Iterator[Vertices]:
        """Those with this sink bucket, and these parents outside them."""
        needed = {sink} | {self._bucket[p] for p in self.parents[sink] - outside}
        least = frozenset().union(*needed)
        if least & outside or not all(self._fits(b, least, outside) for b in needed):
            return
        rest = [b for b in self.buckets if b not in needed and outside <= self.parents[b]]
        stack = [(least, 0)] if len(least) <= size else []
        while stack:
            area, start = stack.pop()
            self._clock.tick()
            if not self._always_holds_sink(sink, area):
                continue  # nor does it in any larger area
            if any(v not in self._graph.adjacent[u] for u, v in combinations(area, 2)):
                yield area
            for i in range(start, len(rest)):
                if len(area) + len(rest[i]) <= size and self._fits(rest[i], area, outside):
                    stack.append((area | rest[i], i + 1))

    def _fits(self, bucket: Vertices, area: Vertices, outside: Vertices) -> bool:
        """Its parents are `outside` and some of the area, and its grandparents are among them."""
        parents = self.parents[bucket]
        inner = parents - outside
        return (
            outside <= parents
            and inner <= area
            and all(self._graph.parents[p] <= parents for p in inner)
        )

    def _always_holds_sink(self, bucket: Vertices, area: Vertices) -> bool:
        """It fails if the bucket can be ordered from the end by vertices that have a child."""
        graph, left = self._graph, set(bucket)

        def can_go(v: int) -> bool:
            around = graph.adjacent[v] & left
            return (
                graph.children[v].isdisjoint(left)
                and any(w in area and w not in left for w in graph.children[v] | graph.siblings[v])
                and all(around - graph.adjacent[u] == {u} for u in graph.siblings[v] & left)
            )

        while going := [v for v in left if can_go(v)]:
            left.remove(going[0])
        return bool(left)
