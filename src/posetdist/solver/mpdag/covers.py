"""The covers above a large MPDAG, area by area. docs/mpdag-covers.md has the proofs."""

from collections.abc import Iterator
from itertools import chain, combinations, islice

from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.mpdag import bucket_of, is_unit_step
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.patterns import meek_violations
from posetdist.graphs.reachability import reachable
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock
from posetdist.solver.mpdag.areas import Areas, Vertices
from posetdist.solver.mpdag.order import is_below
from posetdist.spelling import option

MOST_EXHAUSTIVE_VERTICES = 9  # of one area, as in the native search
_ALWAYS_SEARCHED = 4  # vertices of one area
_MOST_PAIRED = 30  # vertices of a bucket, too large to search, in which each pair is tried
_MOST_AREAS = 20_000  # of one size, in a list that cannot be complete
_MOST_EFFORT = 100  # likewise, in searches on 6 vertices
_EFFORT_PER_VERTEX = 12  # the factor by which a search grows


def undirected_arcs(graph: MarkGraph, clock: Clock) -> Iterator[list[Pair]]:
    """The marks to add for each cover with the same skeleton."""
    for u, v in graph.arcs:
        clock.tick()
        in_v_structure = graph.parents[v] - graph.adjacent[u] != {u}
        if not in_v_structure and not any(meek_violations(graph.toggled([(v, u)]))):
            yield [(v, u)]


def new_parents(graph: MarkGraph, areas: Areas) -> Iterator[list[Pair]]:
    for bucket in areas.buckets:
        later = reachable(bucket, lambda v: graph.children[v] | graph.siblings[v])
        for u in range(graph.n):
            if u not in later and u not in areas.parents[bucket]:
                yield [(u, v) for v in bucket]


def single_edges(graph: MarkGraph, bucket: Vertices, clock: Clock) -> Iterator[list[Pair]]:
    """The covers that add one edge inside the bucket. Only an arc can lie below a new line."""
    order = sorted(bucket)
    part, kind = graph.induced(order), class_named("mpdag")
    for u, v in combinations(range(part.n), 2):
        if v in part.adjacent[u] or part.adjacent[u].isdisjoint(part.adjacent[v]):
            continue  # with no common neighbour, the edge would close a chordless cycle
        clock.tick()
        line = [(u, v), (v, u)]
        found = [[m] for m in line if is_unit_step(part, m) and not kind.fault(part.toggled([m]))]
        upper = part.toggled(line)
        if not found and not kind.fault(upper) and is_below(part, upper, clock):
            found = [line]
        yield from ([(order[tail], order[head]) for tail, head in marks] for marks in found)


def most_leaves(graph: MarkGraph, areas: Areas) -> int:
    """The most siblings of one vertex that have no other neighbour in their bucket."""
    leaves = (
        sum(graph.adjacent[leaf] & bucket == {v} for leaf in graph.siblings[v])
        for bucket in areas.buckets
        for v in bucket
    )
    return max(leaves, default=0)


class CoversAbove:
    """The covers above a graph: all of them if `complete`.

    Otherwise it can lack only those that add edges inside a bucket of more than `searched`
    vertices, which is known once it has been read. `patience` multiplies the work it may do.
    """

    def __init__(self, graph: MarkGraph, most: int, clock: Clock, patience: float = 1) -> None:
        self._graph, self._most, self._clock = graph, most, clock
        self._patience = max(patience, 1)
        self._areas = Areas(graph, clock)
        self._fillings: dict[MarkGraph, list[frozenset[Pair]]] = {}
        self.complete = not self._areas.any_above(MOST_EXHAUSTIVE_VERTICES)
        self.searched = _ALWAYS_SEARCHED

    def __iter__(self) -> Iterator[MarkGraph]:
        graph = self._graph
        direct = chain(undirected_arcs(graph, self._clock), new_parents(graph, self._areas))
        return map(graph.toggled, chain(direct, self._all() if self.complete else self._some()))

    def note(self) -> str:
        """What a list that is not complete lacks."""
        words = (
            "the list of graphs above may be incomplete: covers that add edges inside a bucket "
            f"(an undirected component) of more than {self.searched} vertices were not all searched"
        )
        if self.searched < MOST_EXHAUSTIVE_VERTICES:
            words += f" (to search further, set {option('max_graphs')} ten or more times higher)"
        leaves = most_leaves(self._graph, self._areas)
        if leaves > 2 and leaves ** (leaves - 2) > self._most:
            words += f"; there are at least {leaves}^{leaves - 2} covers above this graph"
        return words

    def _shape(self, area: Vertices) -> tuple[MarkGraph, list[int]]:
        """The area alone, numbered so that most isomorphic areas are equal and share a search."""
        graph = self._graph
        kinds = (graph.siblings, graph.parents, graph.children)
        degrees = {v: [len(kind[v] & area) for kind in kinds] for v in area}

        def colour(v: int) -> object:
            return degrees[v], [sorted(degrees[u] for u in kind[v] & area) for kind in kinds]

        order = sorted(area, key=lambda v: (colour(v), min(graph.siblings[v] | {v}), v))
        return graph.induced(order), order

    def _filled(self, shape: MarkGraph) -> list[frozenset[Pair]]:
        """The new marks of each cover that adds edges and is one bucket."""
        if shape not in self._fillings:
            covers = native.covers(class_named("mpdag"), shape, True, 10**9, self._clock)
            self._fillings[shape] = [
                cover.marks - shape.marks
                for cover in covers
                if cover.skeleton != shape.skeleton and len(bucket_of(cover, 0)) == shape.n
            ]
        return self._fillings[shape]

    def _inside(self, shape: MarkGraph, order: list[int]) -> Iterator[list[Pair]]:
        return ([(order[u], order[v]) for u, v in marks] for marks in self._filled(shape))

    def _distinct(self, size: int) -> Iterator[Vertices]:
        seen: set[Vertices] = set()
        for area in self._areas.up_to(size):
            if area not in seen:
                seen.add(area)
                yield area

    def _all(self) -> Iterator[list[Pair]]:
        for area in self._distinct(MOST_EXHAUSTIVE_VERTICES):
            yield from self._inside(*self._shape(area))

    def _some(self) -> Iterator[list[Pair]]:
        yield from self._cheap_sizes()
        for bucket in self._areas.buckets:
            if self.searched < len(bucket) <= _MOST_PAIRED:
                yield from single_edges(self._graph, bucket, self._clock)

    def _cheap_sizes(self) -> Iterator[list[Pair]]:
        """Whole sizes, while they are cheap. Counts decide that, so that every run agrees."""
        for area in self._distinct(_ALWAYS_SEARCHED):
            yield from self._inside(*self._shape(area))
        room, most_areas = self._most // 4, int(_MOST_AREAS * self._patience)
        for size in range(_ALWAYS_SEARCHED + 1, MOST_EXHAUSTIVE_VERTICES + 1):
            areas = list(islice(self._distinct(size), most_areas + 1))
            if len(areas) > most_areas:
                return
            parts = [self._shape(area) for area in areas if len(area) == size]
            effort = len({shape for shape, _ in parts}) * _EFFORT_PER_VERTEX ** (size - 6)
            if effort > _MOST_EFFORT * self._patience:
                return
            for shape, _ in parts:
                room -= len(self._filled(shape))
                if room < 0:
                    return
            for part in parts:
                yield from self._inside(*part)
            self.searched = size
