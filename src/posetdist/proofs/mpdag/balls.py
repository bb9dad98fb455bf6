"""The checker's own covers of MPDAGs on a few vertices, and the balls that they span.

Graphs are integers, as in `bit_graphs`. Candidates are dropped only for the reasons in
docs/mpdag-bounds.md, each of which names a graph in between. An allowance limits all work.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache, reduce
from itertools import combinations, count
from operator import and_, or_

from posetdist.graphs.bit_graphs import bits, dag_codes, decode, encode
from posetdist.graphs.classes.mpdag import bucket_of
from posetdist.graphs.marks import MarkGraph
from posetdist.work import spend

MOST_VERTICES = 8
ALLOWANCE = 5_000_000  # in tests of one DAG against one graph, or work of about that size


Rows = tuple[int, ...]
_MEMBERS = [list(bits(part)) for part in range(1 << MOST_VERTICES)]


class TooMuchWorkError(Exception):
    pass


def _sinks(children: Rows, alive: int) -> int:
    return sum(1 << v for v in _MEMBERS[alive] if not children[v] & alive)


@cache
def _columns(size: int) -> list[int]:
    """For each of `size` things, the subsets that have it. Subset i is bit i of a big number."""
    if not size:
        return []
    half = 1 << size - 1
    return [column | column << half for column in _columns(size - 1)] + [(1 << half) - 1 << half]


def _subsets(things: list[int]) -> Iterator[int]:
    """The unions of one or more of these disjoint masks, the smallest first."""
    for size in range(1, len(things) + 1):
        yield from map(sum, combinations(things, size))


class Neighbourhoods:
    def __init__(self, n: int, tick: Callable[[], None] = lambda: None) -> None:
        self.n, self._tick, self._left = n, tick, ALLOWANCE
        self._dags = cache(self._list_dags)
        self._rows = lru_cache(1 << 14)(self._list_rows)
        self._sinks = lru_cache(1 << 17)(_sinks)
        self._fillings = cache(self._list_fillings)
        self._thinnings = cache(self._list_thinnings)
        self._mirrors = [
            [sum(1 << v * n + u for v in bits(row)) for row in range(1 << n)] for u in range(n)
        ]

    def _spend(self, work: int) -> None:
        self._tick()
        spend(work)
        self._left -= work
        if self._left < 0:
            raise TooMuchWorkError

    def _split(self, code: int) -> Rows:
        row = (1 << self.n) - 1
        return tuple([code >> start & row for start in range(0, self.n**2, self.n)])

    def _mirror(self, code: int) -> int:
        return sum(map(list.__getitem__, self._mirrors, self._split(code)))

    def _edge(self, u: int, v: int) -> int:
        return 1 << u * self.n + v | 1 << v * self.n + u

    def _square(self, part: int) -> int:
        return sum(part << u * self.n for u in bits(part))

    def _list_rows(self, code: int) -> tuple[Rows, Rows, list[int]]:
        """Each vertex's children, its siblings, and itself with all its neighbours."""
        back = self._mirror(code)
        closed = [row | 1 << v for v, row in enumerate(self._split(code | back))]
        return self._split(code & ~back), self._split(code & back), closed

    def _buckets(self, code: int) -> list[int]:
        graph = decode(code, self.n)
        return sorted({sum(1 << u for u in bucket_of(graph, v)) for v in range(self.n)})

    def _list_dags(self, code: int) -> list[Rows]:
        """The DAGs of an MPDAG as rows of children, and none for any other graph."""
        self._spend(1)
        children, siblings, closed = self._rows(code)
        if any(siblings[v] & ~closed[u] for u in range(self.n) for v in bits(children[u])):
            return []  # Meek's first rule applies
        dags = dag_codes(decode(code, self.n))
        self._spend(10 + len(dags))
        return list(map(self._split, sorted(dags))) if reduce(or_, dags, 0) == code else []

    def _holds(self, upper: int, dags: list[Rows]) -> bool:
        """Whether each DAG, all of whose marks `upper` has, extends: by taking off sinks."""
        children, siblings, closed = self._rows(upper)
        self._spend(3)
        allowed: dict[int, int] = {}
        for dag in dags:
            self._left -= 1
            alive = (1 << self.n) - 1
            while alive:
                if alive not in allowed:
                    allowed[alive] = 0
                    for v in _MEMBERS[self._sinks(children, alive)]:
                        around = closed[v] & alive
                        for u in _MEMBERS[siblings[v] & alive]:
                            if around & ~closed[u]:
                                break
                        else:
                            allowed[alive] |= 1 << v
                if not (gone := allowed[alive] & self._sinks(dag, alive)):
                    return False
                alive ^= gone
        return True

    def _is_below(self, lower: int, upper: int) -> bool:
        if lower & ~upper or not self._dags(lower):
            return False
        return self._holds(upper, self._dags(lower)) and bool(self._dags(upper))

    def _skeletons(self, code: int, part: int, buckets: list[int]) -> Iterator[int]:
        """The sets of new edges that could make this part one bucket. All are tried at once."""
        children, siblings, closed = self._rows(code)
        gaps = [(u, v) for u, v in combinations(bits(part), 2) if not closed[u] >> v & 1]
        cost = 1 + (1 << len(gaps) >> 13)
        self._spend(40 * cost)
        every = (1 << (1 << len(gaps))) - 1
        joined = {(u, v): every for u in bits(part) for v in bits(closed[u])}
        for (u, v), column in zip(gaps, _columns(len(gaps)), strict=True):
            joined[u, v] = joined[v, u] = column
        apart = {ends: every ^ column for ends, column in joined.items()}

        @cache
        def simplicial(v: int, alive: int) -> int:
            self._spend(cost)
            others = list(bits(alive ^ 1 << v))
            if not others:
                return every
            u, found = others[0], simplicial(v, alive ^ 1 << others[0])
            near = reduce(and_, (apart[v, w] | joined[u, w] for w in others[1:]), every)
            return found & (apart[v, u] | near)

        def dominates(u: int, v: int) -> int:
            return reduce(and_, (apart[v, w] | joined[u, w] for w in bits(part)))

        possible = every ^ 1
        for u in bits(part):
            for v in bits(children[u]):  # inside a bucket, a parent has all its child's neighbours
                possible &= dominates(u, v)
            shared = reduce(and_, (row for row in children if row >> u & 1), part) & ~closed[u]
            for bucket in buckets:  # u could always come before this bucket, as its new parent
                if not siblings[u] and bucket & shared == bucket:
                    possible &= every ^ reduce(and_, (dominates(u, v) for v in bits(bucket)))
            if not children[u] | siblings[u]:  # a sink is not simplicial, or is on all new edges
                elsewhere = reduce(or_, (joined[gap] for gap in gaps if u not in gap), 0)
                here = reduce(or_, (joined[gap] for gap in gaps if u in gap), 0)
                possible &= every ^ (simplicial(u, part) & elsewhere & here)
        for dag in self._dags(code):
            reached = {part: possible}
            for _ in bits(part):
                earlier, reached = reached, {}
                for alive, skeletons in earlier.items():
                    self._spend(cost)
                    for v in bits(alive):
                        if not dag[v] & alive and (still := skeletons & simplicial(v, alive)):
                            reached[alive ^ 1 << v] = reached.get(alive ^ 1 << v, 0) | still
            possible = reached.get(0, 0)
        self._spend(3 * possible.bit_count())
        digits, at = bin(possible)[:1:-1], 0
        while (at := digits.find("1", at + 1)) > 0:
            yield sum(self._edge(*gaps[i]) for i in bits(at))

    def _orientations(self, code: int, new: int, buckets: list[int]) -> Iterator[int]:
        """The graphs with these new edges that hold `code`, and have no mark to spare."""
        dags, closed = self._dags(code), self._rows(code | new)[2]
        edges = [divmod(mark, self.n) for mark in bits(new)]
        spare = [1 << v * self.n + u for u, v in edges if not closed[v] & ~closed[u]]
        parents = [bucket << u * self.n for bucket in buckets for u in range(self.n)]
        # For each possible new parent of a whole old bucket, the marks that keep it from being one.
        guards = [self._mirror(arcs) for arcs in parents if arcs & new == arcs]

        def without(upper: int, marks: list[int], after: int) -> Iterator[int]:
            # A mark that is needed stays needed when others go.
            marks = [m for m in marks if upper & back[m] and self._holds(upper ^ m, dags)]
            if not marks:
                yield upper
            for mark in marks:
                if mark > after and all(guard & (upper ^ mark) for guard in guards):
                    yield from without(upper ^ mark, [m for m in marks if m != mark], mark)

        back = {mark: self._mirror(mark) for mark in spare}
        return without(code | new, spare, 0)

    def _list_fillings(self, code: int, part: int) -> list[int]:
        """Among these is every cover of `code`, a graph on `part`, that has `part` as a bucket."""
        buckets = [bucket for bucket in self._buckets(code) if bucket & part]
        return [
            upper
            for new in self._skeletons(code, part, buckets)
            if all(self._rows(code | new)[1][v] for v in bits(part))
            for upper in self._orientations(code, new, buckets)
        ]

    def _list_thinnings(self, code: int) -> list[int]:
        """The greatest graphs below one bucket that only lack some of its edges."""
        edges = sorted({code & self._edge(*divmod(mark, self.n)) for mark in bits(code)})
        self._spend(1 << len(edges))
        return self._nearest(code, [code ^ gone for gone in _subsets(edges)], upward=False)

    def _nearest(self, code: int, candidates: list[int], upward: bool) -> list[int]:
        def beyond(near: int, far: int) -> bool:
            return self._is_below(near, far) if upward else self._is_below(far, near)

        found: list[int] = []
        for other in sorted(set(candidates), key=lambda other: (other ^ code).bit_count()):
            self._spend(1 + len(found) // 16)
            if beyond(code, other) and not any(beyond(near, other) for near in found):
                found.append(other)
        return found

    def above(self, code: int) -> list[int]:
        n, buckets = self.n, self._buckets(code)
        children, siblings, closed = self._rows(code)
        found = [code | 1 << v * n + u for u in range(n) for v in bits(children[u])]
        found += [code | new << u * n for u in range(n) for new in buckets if not closed[u] & new]
        # Edges are added inside a bucket only if an old bucket there is no undirected clique.
        loose = sum(b for b in buckets if any(siblings[v] | 1 << v != b for v in bits(b)))
        for part in _subsets(buckets):
            outside = (children[u] & part for u in range(n) if not part >> u & 1)
            if part & loose and all(heads in (0, part) for heads in outside):
                found += [code | new for new in self._fillings(code & self._square(part), part)]
        return self._nearest(code, found, upward=True)

    def below(self, code: int) -> list[int]:
        n, children = self.n, self._rows(code)[0]
        found = [code ^ 1 << mark for mark in bits(code & self._mirror(code))]
        for part in self._buckets(code):
            found += [code ^ part << u * n for u in range(n) if children[u] & part == part]
            inside = code & self._square(part)
            found += [code ^ inside | kept for kept in self._thinnings(inside)]
        return self._nearest(code, found, upward=False)

    def _adjacent(self, first: int, second: int) -> bool:
        lower, upper = sorted((first, second))
        if not self._is_below(lower, upper):
            return False
        for some in _subsets([1 << mark for mark in bits(upper ^ lower)]):
            self._spend(1)
            middle = lower | some
            if middle != upper and self._is_below(lower, middle) and self._is_below(middle, upper):
                return False
        return True

    def lower_bounds(self, a: MarkGraph, b: MarkGraph) -> Iterator[int]:
        """The numbers from 1 to the distance. The last step of a path is tested, not listed."""
        near, far = {encode(a)}, {encode(b)}
        seen = near | far
        if a == b:
            return
        yield 1
        for length in count(2):
            self._spend(len(near) * len(far) // 64)
            if any(self._adjacent(x, y) for x in near for y in far if x & y in (x, y)):
                return
            yield length
            near, far = sorted((near, far), key=len)
            near = {y for x in sorted(near) for y in (*self.above(x), *self.below(x))} - seen
            seen |= near
