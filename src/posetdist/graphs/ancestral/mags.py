"""Maximal ancestral graphs, from their definitions (Richardson and Spirtes 2002).

A graph of arcs and bidirected edges is *ancestral* if no edge has a head at an ancestor of its
other end. It is *maximal* if no two non-adjacent vertices are joined by an *inducing path*: one
whose inner vertices are all colliders, and all ancestors of one of its ends.

A set of vertices is an integer with one bit for each.
"""

from collections.abc import Iterator
from functools import cached_property

from posetdist.graphs.bit_graphs import bits
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.reachability import reachable, topological_order
from posetdist.graphs.traversal import shortest_path
from posetdist.work import spend


class Ancestry:
    """Ancestors and m-separation in a graph with no directed cycle and no undirected edge."""

    def __init__(self, graph: MarkGraph) -> None:
        self.graph = graph
        self.spouses = adjacency(graph.n, sorted(both_ways(graph.bidirected)))
        self._order = topological_order(graph.children)
        assert len(self._order) == graph.n, "the graph has a directed cycle"

    def _closure(self, order: list[int], earlier: list[set[int]]) -> list[int]:
        spend((self.graph.n + len(self.graph.marks)) * (1 + self.graph.n // 2048))
        found = [1 << v for v in range(self.graph.n)]
        for v in order:
            for u in earlier[v]:
                found[v] |= found[u]
        return found

    @cached_property
    def ancestors(self) -> list[int]:
        """Each vertex is among its own ancestors, and its own descendants."""
        return self._closure(self._order, self.graph.parents)

    @cached_property
    def descendants(self) -> list[int]:
        return self._closure(self._order[::-1], self.graph.children)

    def is_ancestor(self, u: int, v: int) -> bool:
        return bool(self.ancestors[v] >> u & 1)

    def district(self, v: int, within: int) -> set[int]:
        """The vertices that bidirected edges join to v inside a set."""
        return reachable([v], lambda u: (w for w in self.spouses[u] if within >> w & 1))

    def almost_directed_cycle(self) -> list[int] | None:
        """A directed path whose ends are also joined by a bidirected edge."""
        for u, v in sorted(both_ways(self.graph.bidirected)):
            if self.is_ancestor(u, v):
                return self.directed_path(u, v)
        return None

    def directed_path(self, u: int, v: int) -> list[int]:
        path = shortest_path([u], lambda w: w == v, lambda w: sorted(self.graph.children[w]))
        assert path
        return path

    def bidirected_path(self, u: int, v: int) -> list[int] | None:
        """One whose vertices are all ancestors of u or of v."""
        within = self.ancestors[u] | self.ancestors[v]
        return shortest_path(
            [u], lambda w: w == v, lambda w: (x for x in sorted(self.spouses[w]) if within >> x & 1)
        )

    def confounded_pairs(self) -> Iterator[Pair]:
        """The pairs that an inducing path joins, though neither is an ancestor of the other.

        Such a path has a head at both ends, so it is bidirected. Where it first leaves the
        ancestors of one end, it is at an ancestor of the other, which leaves few pairs to try.
        """
        beyond = [0] * self.graph.n
        for v in range(self.graph.n):
            for u in self.district(v, self.ancestors[v]) if self.spouses[v] else ():
                spend(1 + len(self.spouses[u]) // 2)
                for w in self.spouses[u]:
                    if not self.is_ancestor(w, v):
                        beyond[v] |= self.descendants[w]
        for v, others in enumerate(beyond):
            for u in bits(others & ~self.ancestors[v] & ~self.descendants[v] & (1 << v) - 1):
                spend()
                if beyond[u] >> v & 1 and (u in self.spouses[v] or self.bidirected_path(u, v)):
                    yield u, v

    def inducing_paths(self) -> Iterator[list[int]]:
        """In an ancestral graph, one for each non-adjacent pair that has any."""
        for u, v in self.confounded_pairs():
            if pair(u, v) not in self.graph.bidirected:
                path = self.bidirected_path(u, v)
                assert path
                yield path

    def m_connected(self, source: int, given: int) -> set[int]:
        """The vertices outside `given` that an open walk joins to `source`.

        A walk is open if its colliders are in `given` and its other inner vertices are not.
        """
        graph = self.graph

        def step(state: tuple[int, bool]) -> Iterator[tuple[int, bool]]:
            v, came_by_head = state
            is_given = bool(given >> v & 1)
            if not is_given:
                yield from ((child, True) for child in graph.children[v])
            if is_given == came_by_head:
                yield from ((parent, False) for parent in graph.parents[v])
                yield from ((spouse, True) for spouse in self.spouses[v])

        found = reachable([(source, False)], step)
        spend(2 * len(found))
        return {v for v, _ in found if v != source and not given >> v & 1}


def is_mag(graph: MarkGraph) -> bool:
    if graph.circles or graph.lines or len(topological_order(graph.children)) < graph.n:
        return False
    ancestry = Ancestry(graph)
    return not ancestry.almost_directed_cycle() and not any(ancestry.inducing_paths())
