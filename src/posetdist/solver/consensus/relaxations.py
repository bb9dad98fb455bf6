"""Integer programs that bound the sum of pseudo distances from a PAG or an MPDAG G to the members.

A path toggles each part that only one of its ends has. Take a triple that is unshielded at both
ends, a collider in one and *open* in the other. Then the path also spends two more steps on one of
the triple's three pairs. For PAGs any non-collider is open, as in the seed cuts. For MPDAGs only
a -- b -- c is: the first mark to come or the last to go would leave a -> b -- c, which is no MPDAG.

G is variable. Its validity is stated lazily, by the formulas of repair. A pair with no variable is
absent, which costs least, as most of the weight lacks it.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from posetdist.encodings.linear import LinearModel
from posetdist.encodings.pag_repair import PagRepairFormula
from posetdist.encodings.repair import RepairFormula
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.traversal import components
from posetdist.solver.clock import Clock
from posetdist.solver.consensus.steps import Part

Triple = tuple[int, int, int]  # the smaller end, the middle, the other end


class Triples(NamedTuple):
    """Unshielded triples."""

    colliders: frozenset[Triple]
    open: frozenset[Triple]


def triples_of(kind: GraphClass, graph: MarkGraph, legs: Set[Pair], clock: Clock) -> Triples:
    """Those whose two edges are among the `legs`."""
    joined = graph.skeleton | graph.bidirected
    colliders, others = [], []
    for b, around in enumerate(adjacency(graph.n, both_ways(joined & legs))):
        if len(around) > 1:
            clock.tick()
        for a, c in combinations(sorted(around), 2):
            if (a, c) in joined:
                continue
            if graph.marks.isdisjoint([(b, a), (b, c)]):
                colliders.append((a, b, c))
            elif kind.family == "pag" or graph.marks >= {(a, b), (b, a), (b, c), (c, b)}:
                others.append((a, b, c))
    return Triples(frozenset(colliders), frozenset(others))


def sides(triple: Triple) -> tuple[Pair, Pair, Pair]:
    a, b, c = triple
    return pair(a, b), pair(b, c), (a, c)


def _linked(triples: Sequence[Triple]) -> list[list[int]]:
    """The places of the triples, in groups that share no pair."""
    first: dict[Pair, int] = {}
    links = [(first.setdefault(side, i), i) for i, t in enumerate(triples) for side in sides(t)]
    return components(adjacency(len(triples), both_ways(links)))


class Relaxation(ABC):
    """`model()` costs, with the sum for the empty graph added, no more than any graph's sum."""

    formula: LinearModel

    @abstractmethod
    def _parts(self) -> Iterator[tuple[Part, int]]:
        """Each part that has a literal, with it."""

    @abstractmethod
    def adjacent(self, u: int, v: int) -> int: ...

    @abstractmethod
    def value(self, holds: Callable[[int], bool]) -> MarkGraph: ...

    @abstractmethod
    def rule_out(self, graph: MarkGraph) -> bool: ...

    @abstractmethod
    def _status(self, triple: Triple, collider: bool) -> int:
        """That G has the triple unshielded, and as a collider or open."""

    def charge(self, members: Sequence[Triples], weights: Sequence[int], clock: Clock) -> None:
        """Members that agree on a group of triples, linked by their pairs, share its variables."""
        groups: Counter[tuple[tuple[Triple, bool], ...]] = Counter()
        for member, weight in zip(members, weights, strict=True):
            clock.tick()
            cuts = sorted([(t, False) for t in member.colliders] + [(t, True) for t in member.open])
            for group in _linked([triple for triple, _ in cuts]):
                groups[tuple(cuts[i] for i in group)] += weight
        for own, weight in groups.items():
            clock.tick()
            pairs = sorted({side for triple, _ in own for side in sides(triple)})
            paid = dict(zip(pairs, self.formula.variables(len(pairs)), strict=True))
            self.formula.costs.update(dict.fromkeys(paid.values(), 2 * weight))
            for triple, collider in own:
                self.formula.add(-self._status(triple, collider), *(paid[p] for p in sides(triple)))

    def model(self, held: Mapping[Part, int], whole: int) -> LinearModel:
        """`held` is the weight of the members that have a part."""
        self.formula.costs.update((x, whole - 2 * held.get(part, 0)) for part, x in self._parts())
        return self.formula


class MagRelaxation(PagRepairFormula, Relaxation):
    """G is given by a MAG of its class."""

    formula: LinearModel

    def __init__(self, n: int) -> None:
        super().__init__(n, (), None)
        self.formula = LinearModel()

    def _parts(self) -> Iterator[tuple[Part, int]]:
        return (((u, "--", v), x) for (u, v), x in self._adjacent.items())

    def _status(self, triple: Triple, collider: bool) -> int:
        a, b, c = triple
        both, apart = self.formula.both, -self.adjacent(a, c)
        meeting = both(self._head(b, a), self._head(b, c), apart)
        if collider:
            return meeting
        return both(both(self.adjacent(a, b), self.adjacent(b, c), apart), -meeting)


class MpdagRelaxation(RepairFormula, Relaxation):
    formula: LinearModel

    def __init__(self, kind: GraphClass, n: int) -> None:
        super().__init__(kind, MarkGraph(n), set())
        self.formula = LinearModel()

    def _parts(self) -> Iterator[tuple[Part, int]]:
        return (((u, "->", v), x) for (u, v), x in self.marks.items())

    def _status(self, triple: Triple, collider: bool) -> int:
        a, b, c = triple
        sign = -1 if collider else 1
        out = sign * self._mark(b, a), sign * self._mark(b, c)
        return self.formula.both(self._mark(a, b), self._mark(c, b), *out, -self.adjacent(a, c))
