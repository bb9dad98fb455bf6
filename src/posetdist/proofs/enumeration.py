"""The checker's own list of all the graphs of a class, ordered from the definitions.

A set of graphs is an integer with one bit for each. Graphs are numbered from the highest rank down.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import cache, cached_property, reduce
from importlib import import_module
from itertools import combinations, permutations
from operator import and_

from posetdist.graphs.bit_graphs import Diagram, bits, decode, encode, relabellings
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, both_ways
from posetdist.graphs.traversal import skeleton_cycle
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import require
from posetdist.work import allowance, spend

MOST_VERTICES = 5


class Listing(ABC):
    """A DAG is a skeleton and a vertex order, so a graph is a skeleton and a set of orders."""

    def __init__(self, graph_class: GraphClass, n: int) -> None:
        self.graph_class, self.n = graph_class, n
        orders = list(self._vertex_orders())
        self._before = {
            (u, v): sum(1 << i for i, order in enumerate(orders) if (u, v) in order)
            for u, v in permutations(range(n), 2)
        }
        self._all_orders = (1 << len(orders)) - 1
        self._orders = {
            code: given for edges in self._skeletons() for code, given in self._graphs(edges)
        }
        self.codes = sorted(self._orders, key=self._rank, reverse=True)
        self.index = {code: i for i, code in enumerate(self.codes)}

    def _vertex_orders(self) -> Iterator[set[Pair]]:
        """Each as the pairs whose first vertex comes before their second."""
        return (set(combinations(order, 2)) for order in permutations(range(self.n)))

    def code(self, graph: MarkGraph) -> int:
        return encode(graph)

    def _relabellings(self, code: int, n: int) -> list[int]:
        return relabellings(code, n)

    def _rank(self, code: int) -> int:
        return code.bit_count()

    def _skeletons(self) -> Iterator[list[Pair]]:
        pairs = list(combinations(range(self.n), 2))
        for chosen in range(1 << len(pairs)):
            spend()
            edges = [pairs[i] for i in bits(chosen)]
            graph = MarkGraph(self.n, both_ways(edges))
            if not (self.graph_class.forest and skeleton_cycle(graph.adjacent)):
                yield edges

    @abstractmethod
    def _graphs(self, edges: list[Pair]) -> Iterable[tuple[int, int]]:
        """The code and the orders of each graph with this skeleton."""

    @abstractmethod
    def up_set(self, code: int) -> int:
        """The graphs whose models contain this one's."""

    def _split(self, orders: int, tests: Iterable[int]) -> list[int]:
        spend()
        groups = [orders]
        for test in tests:
            groups = [part for group in groups for part in (group & test, group & ~test) if part]
        return groups

    def _summary(self, edges: list[Pair], orders: int) -> tuple[int, int]:
        marks = (mark for u, v in edges for mark in ((u, v), (v, u)) if orders & self._before[mark])
        return sum(1 << u * self.n + v for u, v in marks), orders

    def _classes(self, edges: list[Pair]) -> list[int]:
        """The Markov equivalence classes: the orders, grouped by their v-structures."""
        joined, before = both_ways(edges), self._before
        colliders = (
            before[u, middle] & before[v, middle]
            for u, middle, v in permutations(range(self.n), 3)
            if u < v and (u, middle) in joined and (v, middle) in joined and (u, v) not in joined
        )
        return self._split(self._all_orders, colliders)

    def _dags(self, code: int) -> list[tuple[int, int]]:
        edges = sorted(decode(code, self.n).skeleton)
        groups = self._split(self._orders[code], (self._before[edge] for edge in edges))
        return [self._summary(edges, group) for group in groups]

    def _holders(self, facts: Callable[[int], int]) -> dict[int, int]:
        """For each fact, the graphs that have it. `facts` gives a graph's facts as bits."""
        found = [facts(code) for code in reversed(self.codes)]
        width = max(found).bit_length()
        table = "".join(f"{row:0{width}b}" for row in found)
        return {fact: int(table[width - 1 - fact :: width], 2) for fact in range(width)}

    @cached_property
    def _with_mark(self) -> dict[int, int]:
        return self._holders(lambda code: code)

    def _common(self, sets: Iterable[int]) -> int:
        spend()
        return reduce(and_, sets, (1 << len(self.codes)) - 1)

    def _covers_above(self, code: int) -> list[int]:
        covers = []
        rest = self.up_set(code) ^ 1 << self.index[code]
        while rest:
            covers.append(self.codes[rest.bit_length() - 1])
            rest &= ~self.up_set(covers[-1])
        return covers

    @cached_property
    def diagram(self) -> Diagram:
        return Diagram(self.n, self._covers_above, spend, relabel=self._relabellings)


@cache
def _listing(graph_class: GraphClass, n: int) -> Listing:
    found: Listing = import_module(f"posetdist.proofs.{graph_class.family}.poset").LISTING(
        graph_class, n
    )
    return found


def listing_is_free() -> AbstractContextManager[None]:
    """There are few listings and each is made once, so no certificate can raise their cost."""
    return allowance(math.inf)


def listing(graph_class: GraphClass, n: int, audit: Audit) -> Listing:
    limit = f"it does so on up to {MOST_VERTICES} vertices"
    require(n <= MOST_VERTICES, f"the checker would have to list every graph, and {limit}")
    with listing_is_free():
        found = _listing(graph_class, n)
    audit.note(
        f"the checker's own enumeration of all {len(found.codes):,} {graph_class.title}s "
        f"on {n} vertices ({limit})"
    )
    return found
