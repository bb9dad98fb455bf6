"""The checker's own list of the PAGs on a few vertices, from m-separation alone.

An ancestral graph is a skeleton and a partial order: u -> v if u is before v, and u <-> v if
neither is. So a PAG is a skeleton and a set of partial orders, which are all tried at once.

A PAG's heads determine it. Its code holds its marks, and above them its bidirected edges.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from itertools import combinations, product
from operator import or_

from posetdist.graphs import bit_graphs
from posetdist.graphs.bit_graphs import bits
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways
from posetdist.proofs.enumeration import Listing


class PagListing(Listing):
    def __init__(self, graph_class: GraphClass, n: int) -> None:
        self._connections: dict[int, int] = {}
        self._edge_counts: dict[int, int] = {}
        super().__init__(graph_class, n)

    def _vertex_orders(self) -> Iterator[set[Pair]]:
        choices = ([(), ((u, v),), ((v, u),)] for u, v in combinations(range(self.n), 2))
        for chosen in product(*choices):
            order = set[Pair]().union(*chosen)
            if all((u, w) in order for u, v in order for x, w in order if v == x):
                yield order

    def code(self, graph: MarkGraph) -> int:
        links = MarkGraph(self.n, both_ways(graph.bidirected))
        return bit_graphs.encode(graph) | bit_graphs.encode(links) << self.n**2

    def _relabellings(self, code: int, n: int) -> list[int]:
        links, marks = (bit_graphs.relabellings(x, n) for x in divmod(code, 1 << n * n))
        return [x | y << n * n for x, y in zip(marks, links, strict=True)]

    def _rank(self, code: int) -> int:
        return self._edge_counts[code]

    def _connected(self, around: list[set[int]], source: int, given: int) -> list[int]:
        """For each vertex, the orders under which an open walk joins it to `source`."""
        by_head, by_tail, waiting = [0] * self.n, [0] * self.n, {source}
        by_tail[source] = self._all_orders
        while waiting:
            u = waiting.pop()
            # The orders under which a walk may leave u by a tail, and by a head.
            passes, turns = (
                (0, by_head[u]) if given >> u & 1 else (by_head[u] | by_tail[u], by_tail[u])
            )
            for v in around[u]:
                forward, backward = self._before[u, v], self._before[v, u]
                head = by_head[v] | passes & forward | turns & ~(forward | backward)
                tail = by_tail[v] | turns & backward
                if (head, tail) != (by_head[v], by_tail[v]):
                    by_head[v], by_tail[v] = head, tail
                    waiting.add(v)
        return list(map(or_, by_head, by_tail))

    def _graphs(self, edges: list[Pair]) -> Iterable[tuple[int, int]]:
        n, around = self.n, adjacency(self.n, both_ways(edges))
        maximal, facts = self._all_orders, []  # for each u, v and set given: who connects them
        for u in range(n - 1):
            sets = [given for given in range(1 << n) if not given >> u & 1]
            needed = any(v not in around[u] for v in range(u + 1, n))
            reach = {given: self._connected(around, u, given) for given in sets if needed}
            for v in range(u + 1, n):
                tests = [
                    self._all_orders if v in around[u] else reach[given][v]
                    for given in sets
                    if not given >> v & 1
                ]
                facts += tests
                if v not in around[u]:
                    maximal &= reduce(or_, (~test for test in tests))
        for orders in self._split(maximal, set(facts)):
            marks, _ = self._summary(edges, orders)
            links = [(u, v) for u, v in edges if not marks & (1 << u * n + v | 1 << v * n + u)]
            code = marks | self.code(MarkGraph(n, bidirected=frozenset(links)))
            self._connections[code] = sum(1 << i for i, test in enumerate(facts) if test & orders)
            self._edge_counts[code] = len(edges)
            yield code, orders

    @cached_property
    def _with_connection(self) -> dict[int, int]:
        return self._holders(self._connections.__getitem__)

    def up_set(self, code: int) -> int:
        return self._common(self._with_connection[fact] for fact in bits(self._connections[code]))
