"""Ancestors, m-separation and the order of MAGs, as circuits."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, permutations

from posetdist.encodings.cnf import FALSE, Formula
from posetdist.graphs.marks import Pair, pair


class MagCircuit:
    """A graph with a literal for each arc, and for each bidirected edge."""

    def __init__(
        self, formula: Formula, n: int, arcs: dict[Pair, int], bidirected: dict[Pair, int]
    ) -> None:
        self.formula, self.n, self.arcs, self.bidirected = formula, n, arcs, bidirected

    def others(self, *excluded: int) -> list[int]:
        return [v for v in range(self.n) if v not in excluded]

    def head(self, u: int, v: int) -> int:
        """Whether u and v are joined, with a head at u."""
        return self.formula.either(self.arcs[v, u], self.bidirected[pair(u, v)])

    def adjacent(self, u: int, v: int) -> int:
        return self.formula.either(self.arcs[u, v], self.arcs[v, u], self.bidirected[pair(u, v)])

    @cached_property
    def _leads_to(self) -> dict[Pair, int]:
        """Warshall's closure of the arcs."""
        f, leads = self.formula, dict(self.arcs)
        for w in range(self.n):
            for u, v in permutations(self.others(w), 2):
                leads[u, v] = f.either(leads[u, v], f.both(leads[u, w], leads[w, v]))
        return leads

    def _ancestors(self, u: int, v: int) -> dict[int, int]:
        leads = self._leads_to
        return {w: self.formula.either(leads[w, u], leads[w, v]) for w in self.others(u, v)}

    def _has_inducing_path(self, u: int, v: int) -> int:
        """In an ancestral graph, one between non-adjacent vertices is all bidirected."""
        f, links, inner = self.formula, self.bidirected, self._ancestors(u, v)
        reached = {w: f.both(x, links[pair(u, w)]) for w, x in inner.items()}
        for _ in range(len(inner) - 1):
            for w in inner:
                steps = (f.both(reached[x], links[pair(x, w)]) for x in inner if x != w)
                reached[w] = f.either(reached[w], f.both(inner[w], f.any_of(steps)))
        return f.any_of(f.both(x, links[pair(w, v)]) for w, x in reached.items())

    def validity(self) -> Iterator[int]:
        """No head is at an ancestor of its edge's other end, and the graph is maximal."""
        f = self.formula
        for u, v in self.arcs:
            yield -f.both(self._leads_to[u, v], self.head(u, v))
        for u, v in combinations(range(self.n), 2):
            yield f.either(self.adjacent(u, v), -self._has_inducing_path(u, v))

    def _connected(self, source: int, target: int, given: dict[int, int]) -> int:
        """Whether an open walk of two or more edges joins the two vertices.

        It reaches each inner vertex by a head or by a tail, and need do neither twice.
        """
        f = self.formula
        by_head = {v: self.head(v, source) for v in given}
        by_tail = {v: self.arcs[v, source] for v in given}

        def arrivals(v: int) -> tuple[int, int]:
            heads, tails = [], []
            for u, is_given in given.items():
                if u != v and self.adjacent(u, v) != FALSE:
                    passes = f.both(f.either(by_head[u], by_tail[u]), -is_given)
                    turns = f.either(f.both(by_head[u], is_given), f.both(by_tail[u], -is_given))
                    heads.append(f.both(passes, self.arcs[u, v]))
                    heads.append(f.both(turns, self.bidirected[pair(u, v)]))
                    tails.append(f.both(turns, self.arcs[v, u]))
            return f.any_of(heads), f.any_of(tails)

        for _ in range(2 * len(given) - 1):
            before = by_head.copy(), by_tail.copy()
            for v in given:
                head, tail = arrivals(v)
                by_head[v], by_tail[v] = f.either(by_head[v], head), f.either(by_tail[v], tail)
            if before == (by_head, by_tail):
                break
        return f.either(*arrivals(target))

    def keeps_separations(self, upper: "MagCircuit") -> Iterator[int]:
        """For a MAG within the skeleton of `upper`, that it is below: see `lost_separation`."""
        for u, v in combinations(range(self.n), 2):
            if (apart := -upper.adjacent(u, v)) != FALSE:
                yield -self.formula.both(apart, self._connected(u, v, upper._ancestors(u, v)))
