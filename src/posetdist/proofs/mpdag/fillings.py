"""The candidates for a cover H of G that adds edges inside one bucket of H, the *part*.

G is given on the part alone. Every set of new edges and every way to direct them is tried, unless
one of the facts rules it out that docs/mpdag-bounds.md proves, under "Facts that prune the list".
A candidate too many does no harm, since the caller keeps only the nearest graphs above G.
"""

from collections.abc import Iterable, Iterator
from functools import cache, reduce
from itertools import combinations
from operator import and_, or_

from posetdist.graphs.bit_graphs import bits
from posetdist.proofs.mpdag.small_order import Rows, SmallOrder, is_subset


@cache
def _columns(size: int) -> list[int]:
    """The columns of a truth table on `size` inputs: bit i of column j is bit j of i."""
    if not size:
        return []
    half = 1 << (size - 1)
    last = ((1 << half) - 1) << half
    return [column | (column << half) for column in _columns(size - 1)] + [last]


class _Skeletons:
    """Tests all the skeletons of H at once, of which there may be millions.

    A *gap* is a pair that G does not join. Skeleton i fills gap j if bit j of i is set. A *table*
    is a set of skeletons, as an integer whose bit i is skeleton i. So `&` says "and".
    """

    def __init__(self, order: SmallOrder, lower: int, part: int) -> None:
        self._order, self._lower, self._part = order, lower, part
        self._edges = order.edges(lower)
        closed = self._edges.closed
        self._gaps = [(u, v) for u, v in combinations(bits(part), 2) if not closed[u] & (1 << v)]
        count = 1 << len(self._gaps)
        self._cost = 1 + count // 8192  # of a few operations on tables
        order.spend(40 * self._cost)
        self._every = (1 << count) - 1
        # A vertex counts as joined to itself.
        self._joined = {(u, v): self._every for u in bits(part) for v in bits(closed[u])}
        for (u, v), column in zip(self._gaps, _columns(len(self._gaps)), strict=True):
            self._joined[u, v] = self._joined[v, u] = column
        self._apart = {ends: self._not(table) for ends, table in self._joined.items()}
        self._simplicial_tables: dict[tuple[int, int], int] = {}

    def _not(self, table: int) -> int:
        return self._every ^ table

    def _all(self, tables: Iterable[int]) -> int:
        return reduce(and_, tables, self._every)

    def _dominates(self, u: int, v: int, among: int) -> int:
        """Where u is joined to each of these vertices that v is joined to."""
        return self._all(self._apart[v, w] | self._joined[u, w] for w in bits(among))

    def _simplicial(self, v: int, alive: int) -> int:
        """Where the neighbours of v among these vertices are all adjacent."""
        if (v, alive) not in self._simplicial_tables:
            self._order.spend(self._cost)
            table, others = self._every, alive ^ (1 << v)
            if others:  # settle the pairs that have the first other vertex, and then the rest
                u = next(bits(others))
                table = self._apart[v, u] | self._dominates(u, v, others ^ (1 << u))
                table &= self._simplicial(v, alive ^ (1 << u))
            self._simplicial_tables[v, alive] = table
        return self._simplicial_tables[v, alive]

    def _tails_dominate(self, u: int) -> int:
        """Fact 1: inside a bucket, the tail of an arc has all the neighbours of its head."""
        return self._all(self._dominates(u, v, self._part) for v in bits(self._edges.children[u]))

    def _could_be_new_parent(self, u: int, buckets: list[int]) -> int:
        """Fact 5: u has no lines, and could come before a whole bucket of G in every DAG."""
        children, siblings, closed = self._edges
        if siblings[u]:
            return 0
        with_its_parents = reduce(and_, (row for row in children if row & (1 << u)), self._part)
        tables = (
            self._all(self._dominates(u, v, self._part) for v in bits(bucket))
            for bucket in buckets
            if is_subset(bucket, with_its_parents & ~closed[u])
        )
        return reduce(or_, tables, 0)

    def _could_be_joined_later(self, u: int) -> int:
        """Fact 7: u is a sink of G, is simplicial in H, and is on some new edges but not all."""
        if self._edges.children[u] or self._edges.siblings[u]:
            return 0
        here = reduce(or_, (self._joined[gap] for gap in self._gaps if u in gap), 0)
        elsewhere = reduce(or_, (self._joined[gap] for gap in self._gaps if u not in gap), 0)
        return self._simplicial(u, self._part) & here & elsewhere

    def _extending(self, dag: Rows, table: int) -> int:
        """Fact 2: those of the table that can be taken apart by simplicial sinks of the DAG."""
        reached = {self._part: table}  # for the vertices that are left, where the others can go
        for _ in bits(self._part):
            earlier, reached = reached, {}
            for alive, skeletons in earlier.items():
                self._order.spend(self._cost)
                for v in bits(alive):
                    if not dag[v] & alive and (still := skeletons & self._simplicial(v, alive)):
                        rest = alive ^ (1 << v)
                        reached[rest] = reached.get(rest, 0) | still
        return reached.get(0, 0)

    def new_edges(self, buckets: list[int]) -> Iterator[int]:
        """For each skeleton that the facts leave, the code of its new edges, all undirected."""
        table = self._not(1)  # skeleton 0 is that of G
        for u in bits(self._part):
            table &= self._tails_dominate(u)
            table &= self._not(self._could_be_new_parent(u, buckets))
            table &= self._not(self._could_be_joined_later(u))
        for dag in self._order.dags(self._lower):
            table = self._extending(dag, table)
        self._order.spend(3 * table.bit_count())
        digits, skeleton = f"{table:b}"[::-1], 0  # `bits` would copy the table at each step
        while (skeleton := digits.find("1", skeleton + 1)) != -1:
            yield sum(self._order.line(*self._gaps[j]) for j in bits(skeleton))


def _orientations(order: SmallOrder, lower: int, new: int, buckets: list[int]) -> Iterator[int]:
    """Directs new edges, by removing marks, in every way until no more can be directed (fact 3).

    Removing a mark only loses DAGs. So if the DAGs of G extend to H, they extend to every graph on
    the way there, and a mark that cannot go now cannot go later.
    """
    dags, closed = order.dags(lower), order.edges(lower | new).closed
    # The mark that must go to leave u -> v, which fact 1 must allow, and the mark that then stays.
    opposite = {
        order.mark(v, u): order.mark(u, v)
        for u, v in order.pairs(new)
        if is_subset(closed[v], closed[u])
    }
    # Fact 4: no vertex becomes a new parent of a whole bucket, so a mark of each of these stays.
    fans = (order.arcs(u, bucket) for bucket in buckets for u in range(order.n))
    guards = [order.transposed(fan) for fan in fans if is_subset(fan, new)]

    def directed(upper: int, marks: list[int], last: int) -> Iterator[int]:
        spare = [m for m in marks if upper & opposite[m] and order.all_extend(dags, upper ^ m)]
        if not spare:
            yield upper
        for mark in spare:
            # Marks go in rising order, so that each set of them is reached once.
            if mark > last and all(guard & (upper ^ mark) for guard in guards):
                yield from directed(upper ^ mark, [m for m in spare if m != mark], mark)

    return directed(lower | new, list(opposite), 0)


def fillings(order: SmallOrder, lower: int, part: int) -> list[int]:
    """Among these is every cover of `lower` that adds edges and has `part` as a bucket."""
    buckets = [bucket for bucket in order.buckets(lower) if bucket & part]
    return [
        upper
        for new in _Skeletons(order, lower, part).new_edges(buckets)
        if all(order.edges(lower | new).siblings[v] for v in bits(part))  # each vertex needs a line
        for upper in _orientations(order, lower, new, buckets)
    ]
