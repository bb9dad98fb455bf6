"""An integer program whose optimum bounds the least sum of distances from a CPDAG to many.

The distance from G to a member is |Δ| + 2 · extras, and cuts bound the extras from below. Here G is
a variable DAG, so each cut comes with a `Pattern`: what G must look like for the cut to hold.
Any cut may be left out, and any pair may go without arcs. That only lowers the optimum.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from posetdist.encodings.linear import LinearModel
from posetdist.graphs.marks import MarkGraph, Pair, pair

Triple = tuple[int, int, int]  # the middle vertex is in the middle, and the smaller end first
Item = tuple[Pair, int]  # "the path spends more than this extra on this pair"


class Pattern(NamedTuple):
    """Unshielded triples with whether each is a collider, and other pairs with whether joined."""

    triples: tuple[tuple[Triple, bool], ...]
    pairs: tuple[tuple[Pair, bool], ...] = ()


class Demand(NamedTuple):
    """So many of the items are paid, less one for each of the patterns that G lacks."""

    patterns: tuple[Pattern, ...]
    items: tuple[Item, ...]
    least: int = 1


def sides(triple: Triple) -> tuple[Pair, Pair, Pair]:
    """The two legs, and the shield."""
    a, b, c = triple
    return pair(a, b), pair(b, c), (a, c)


def unshielded(graph: MarkGraph, legs: Set[Pair]) -> Iterator[tuple[Triple, bool]]:
    """The unshielded triples whose legs are among these pairs, and whether each is a collider."""
    for b, around in enumerate(graph.adjacent):
        for a, c in combinations(sorted(v for v in around if pair(v, b) in legs), 2):
            if c not in graph.adjacent[a]:
                yield (a, b, c), graph.is_collider(a, b, c)


def _without_dominated(demands: Sequence[Demand]) -> list[Demand]:
    """An item that serves one cut alone is no better than a first extra on another of its pairs."""
    uses = Counter(edge for demand in demands if demand.least == 1 for edge, _ in demand.items)
    dropped: set[Pair] = set()
    for demand in demands:
        first = [edge for edge, extra in demand.items if extra == 0]
        if demand.least == 1 and first:
            kept = max(first, key=uses.__getitem__)
            dropped.update(edge for edge, _ in demand.items if uses[edge] == 1 and edge != kept)
    return [d._replace(items=tuple(x for x in d.items if x[0] not in dropped)) for d in demands]


def _independent(demands: Sequence[Demand]) -> Iterator[tuple[Demand, ...]]:
    """Groups that share no pair."""
    at: dict[Pair, list[int]] = defaultdict(list)
    for number, demand in enumerate(demands):
        for edge, _ in demand.items:
            at[edge].append(number)
    seen: set[int] = set()
    for start in range(len(demands)):
        if start not in seen:
            seen.add(start)
            group = [start]
            for number in group:
                for edge, _ in demands[number].items:
                    fresh = [other for other in at.pop(edge, ()) if other not in seen]
                    seen.update(fresh)
                    group += fresh
            yield tuple(demands[number] for number in sorted(group))


class MedianProgram:
    """`constant` plus the model's cost is at most the weighted sum of G's distances."""

    def __init__(
        self,
        members: Sequence[MarkGraph],
        weights: Sequence[int],
        legs: Collection[Pair],
        allows: Callable[[int, int], bool] = lambda u, v: True,
    ) -> None:
        """Only the `legs` have arcs. They include the legs of every pattern's triples.

        G has only arcs that `allows` takes.
        """
        self._allows = allows
        self.model = LinearModel()
        self._whole = sum(weights)
        self._support: Counter[Pair] = Counter()
        for member, weight in zip(members, weights, strict=True):
            for edge in member.skeleton:
                self._support[edge] += weight
        self.constant = sum(self._support.values())  # the sum for the empty graph
        self.edges: dict[Pair, int] = {}
        self.arcs: dict[Pair, int] = {}
        self._statuses: dict[Triple, tuple[int, int]] = {}
        self._patterns: dict[Pattern, int] = {}
        # So a pair that never gets a variable is one that it costs more to join than to leave.
        for edge in sorted(e for e, support in self._support.items() if 2 * support >= self._whole):
            self.edge(edge)
        for u, v in sorted(legs):
            joined = self.edge((u, v))
            forth, back = self.arcs[u, v], self.arcs[v, u] = self.model.variables(2)
            self.model.add(-joined, forth, back)
            self.model.exclusive.append([-joined, forth, back])
            self.model.precedences += (forth, u, v), (back, v, u)
            for arc in ((u, v), (v, u)):
                if not allows(*arc):
                    self.model.add(-self.arcs[arc])

    def _price(self, edge: Pair) -> int:
        return self._whole - 2 * self._support[edge]

    def edge(self, edge: Pair) -> int:
        if edge not in self.edges:
            self.edges[edge] = self.model.variable()
            self.model.costs[self.edges[edge]] = self._price(edge)
            if not (self._allows(*edge) or self._allows(*edge[::-1])):
                self.model.add(-self.edges[edge])
        return self.edges[edge]

    def _status(self, triple: Triple, collider: bool) -> int:
        """A variable that is forced when G has the triple unshielded, with this status."""
        if triple not in self._statuses:
            a, b, c = triple
            left, right, shield = map(self.edge, sides(triple))
            other, meeting = self.model.variables(2)
            self.model.add(-self.arcs[a, b], -self.arcs[c, b], shield, meeting)
            self.model.add(-self.arcs[b, a], -right, shield, other)
            self.model.add(-left, -self.arcs[b, c], shield, other)
            # Implied, but without it the linear program escapes by half of each arc.
            self.model.add(-left, -right, shield, meeting, other)
            self._statuses[triple] = other, meeting
        return self._statuses[triple][collider]

    def _literals(self, pattern: Pattern) -> list[int]:
        return [self._status(*status) for status in pattern.triples] + [
            self.edge(edge) if joined else -self.edge(edge) for edge, joined in pattern.pairs
        ]

    def _holds(self, pattern: Pattern) -> int:
        if pattern not in self._patterns:
            literals = self._literals(pattern)
            if len(literals) > 1:
                gate = self.model.variable()
                self.model.add(gate, *(-x for x in literals))
                literals = [gate]
            self._patterns[pattern] = literals[0]
        return self._patterns[pattern]

    def charge(
        self, members: Iterable[tuple[Sequence[Demand], int]], tick: Callable[[], None]
    ) -> None:
        """Add each member's demands, with its weight. Members share the groups they agree on."""
        groups: Counter[tuple[Demand, ...]] = Counter()
        for demands, weight in members:
            tick()
            for group in _independent(_without_dominated(demands)):
                groups[group] += weight
        for group, weight in groups.items():
            tick()
            self._charge_group(group, 2 * weight)

    def _charge_group(self, demands: Sequence[Demand], price: int) -> None:
        model = self.model
        paid: dict[Item, int] = {}

        def above(edge: Pair, extra: int) -> int:
            if (edge, extra) not in paid:
                paid[edge, extra] = model.variable()
                model.costs[paid[edge, extra]] = price
                if extra:
                    model.add(-paid[edge, extra], above(edge, extra - 1))
            return paid[edge, extra]

        for patterns, items, least in demands:
            escapes = [-self._holds(pattern) for pattern in patterns]
            literals = [above(*item) for item in items] + escapes
            if least == 1:
                model.add(*literals)
            else:
                model.rows.append((dict.fromkeys(literals, 1), least))

    def forbid(self, edges: Iterable[Pair]) -> None:
        self.model.add(*(-self.edge(edge) for edge in edges))

    def exclude(self, graphs: Collection[MarkGraph]) -> None:
        """Leave out these CPDAGs, whose edges are legs. This must be the last thing added."""
        if not graphs:
            return
        statuses = [
            [self._status(*status) for status in unshielded(graph, graph.skeleton)]
            for graph in graphs
        ]
        # A graph can also differ from them by a pair that has no variable, and pays for that.
        elsewhere = self.model.variable()
        prices = (self._price(edge) for edge in self._support if edge not in self.edges)
        self.model.costs[elsewhere] = min(prices, default=self._whole)
        for graph, same in zip(graphs, statuses, strict=True):
            differs = (-x if edge in graph.skeleton else x for edge, x in self.edges.items())
            self.model.add(elsewhere, *differs, *(-x for x in same))

    def read(self, chosen: Set[int]) -> tuple[list[Pair], list[Pair]]:
        """The pairs that a solution joins, and its arcs. Not every such pair has an arc."""

        def true(variables: Mapping[Pair, int]) -> list[Pair]:
            return [key for key, x in variables.items() if x in chosen]

        return true(self.edges), true(self.arcs)
