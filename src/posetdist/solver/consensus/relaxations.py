"""Integer programs that bound the sum of pseudo distances from a PAG or an MPDAG G to the members.

A path toggles each part that only one of its ends has. If its ends have *rival* shapes on three
vertices, it also spends two more steps on one of their three pairs. That is a cut.

G is variable. Its validity is stated lazily, by the formulas of repair. A pair with no variable is
absent, which costs least, as most of the weight lacks it.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from functools import cache
from itertools import permutations

from posetdist.encodings.linear import LinearModel
from posetdist.encodings.pag_repair import PagRepairFormula
from posetdist.encodings.repair.pdags import RepairFormula
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.reachability import reachable
from posetdist.graphs.traversal import components
from posetdist.solver.clock import Clock
from posetdist.solver.consensus.steps import Part, steps_adding

Triple = tuple[int, int, int]
Shape = tuple[Triple, int]  # what a graph has on three vertices, in the class's own code


def sides(triple: Triple) -> tuple[Pair, Pair, Pair]:
    a, b, c = triple
    return pair(a, b), pair(b, c), pair(a, c)


def _linked(shapes: Sequence[Shape]) -> Iterator[tuple[Shape, ...]]:
    """Groups that share no pair."""
    first: dict[Pair, int] = {}
    links = [(first.setdefault(p, i), i) for i, shape in enumerate(shapes) for p in sides(shape[0])]
    for group in components(adjacency(len(shapes), both_ways(links))):
        yield tuple(shapes[i] for i in group)


def _paths(n: int, pairs: Set[Pair], clock: Clock) -> Iterator[Triple]:
    for b, around in enumerate(adjacency(n, both_ways(pairs))):
        ends = sorted(around)
        for place, a in enumerate(ends[:-1], 1):
            clock.tick()  # a hub has millions of them
            yield from ((a, b, c) for c in ends[place:])


class Relaxation(ABC):
    """The cost of `model`, with the sum for the empty graph added, is at most G's sum."""

    formula: LinearModel

    @abstractmethod
    def shapes(self, graph: MarkGraph, clock: Clock) -> frozenset[Shape]:
        """Those that are worth a cut. Any cut may be left out."""

    @abstractmethod
    def rivals(self, shape: Shape) -> Iterator[Shape]: ...

    @abstractmethod
    def _has(self, shape: Shape) -> int:
        """The literal that says G has it."""

    @abstractmethod
    def _parts(self) -> Iterator[tuple[Part, int]]:
        """Each part that has a literal, with it."""

    @abstractmethod
    def value(self, holds: Callable[[int], bool]) -> MarkGraph: ...

    @abstractmethod
    def rule_out(self, graph: MarkGraph) -> bool: ...

    def charge(self, members: Sequence[Set[Shape]], weights: Sequence[int], clock: Clock) -> None:
        """Members that agree on a group of shapes share its variables."""
        formula = self.formula
        groups: Counter[tuple[Shape, ...]] = Counter()
        for shapes, weight in zip(members, weights, strict=True):
            clock.tick()
            groups.update(dict.fromkeys(_linked(sorted(shapes)), weight))
        opposed = cache(lambda shape: formula.any_of(map(self._has, self.rivals(shape))))
        for group, weight in groups.items():
            clock.tick()
            pairs = sorted({side for triple, _ in group for side in sides(triple)})
            paid = dict(zip(pairs, formula.variables(len(pairs)), strict=True))
            formula.costs.update(dict.fromkeys(paid.values(), 2 * weight))
            for shape in group:
                formula.add(-opposed(shape), *(paid[side] for side in sides(shape[0])))

    def model(self, held: Mapping[Part, int], whole: int) -> LinearModel:
        """`held` is the weight of the members that have a part."""
        self.formula.costs.update((x, whole - 2 * held.get(part, 0)) for part, x in self._parts())
        return self.formula


class MagRelaxation(PagRepairFormula, Relaxation):
    """G is given by a MAG. A shape is an unshielded triple, and 1 if it is a collider.

    The two shapes of a triple are rivals, as in the seed cuts.
    """

    formula: LinearModel

    def __init__(self, n: int, legs: Set[Pair]) -> None:
        super().__init__(n, (), None)
        self.formula, self._legs = LinearModel(), legs
        for edge in sorted(legs):
            self.adjacent(*edge)

    def shapes(self, graph: MarkGraph, clock: Clock) -> frozenset[Shape]:
        joined = graph.skeleton | graph.bidirected
        return frozenset(
            ((a, b, c), int(graph.marks.isdisjoint([(b, a), (b, c)])))
            for a, b, c in _paths(graph.n, joined & self._legs, clock)
            if (a, c) not in joined
        )

    def rivals(self, shape: Shape) -> Iterator[Shape]:
        yield shape[0], 1 - shape[1]

    def _has(self, shape: Shape) -> int:
        (a, b, c), collider = shape
        both, apart = self.formula.both, -self.adjacent(a, c)
        meeting = both(self._head(b, a), self._head(b, c), apart)
        if collider:
            return meeting
        return both(both(self.adjacent(a, b), self.adjacent(b, c), apart), -meeting)

    def _parts(self) -> Iterator[tuple[Part, int]]:
        return (((u, "--", v), x) for (u, v), x in self._adjacent.items())


def _code(graph: MarkGraph, triple: Triple) -> int:
    return sum(1 << i for i, mark in enumerate(permutations(triple, 2)) if mark in graph.marks)


@cache
def _rivals_on_three() -> dict[int, list[int]]:
    """For each MPDAG, those that no path reaches by toggling just the marks that differ, once."""
    kind, triple = class_named("mpdag"), (0, 1, 2)
    near: dict[int, set[int]] = {0: set()}

    def climb(graph: MarkGraph) -> Iterator[MarkGraph]:
        for u, v in set(permutations(triple, 2)) - graph.marks:
            for above in steps_adding(kind, graph, (u, "->", v), Clock()):
                low, high = _code(graph, triple), _code(above, triple)
                near[low].add(high)
                near.setdefault(high, set()).add(low)
                yield above

    def rivals(start: int) -> list[int]:
        def away(code: int) -> Iterator[int]:
            return (other for other in near[code] if other ^ start > code ^ start)

        return sorted(near.keys() - reachable([start], away))

    reachable([MarkGraph(3)], climb)
    return {code: rivals(code) for code in near}


class MpdagRelaxation(RepairFormula, Relaxation):
    """A shape is the MPDAG on three vertices, with a bit for each mark.

    A unit step restricts to a unit step or to none, so the rivals on three vertices alone are
    rivals in any graph.
    """

    formula: LinearModel

    def __init__(self, kind: GraphClass, n: int, legs: Set[Pair], clock: Clock) -> None:
        super().__init__(kind, MarkGraph(n), set())
        self.formula = LinearModel()
        for edge in sorted(legs):
            clock.tick()
            self.adjacent(*edge)
        self._triples: dict[Pair, set[Triple]] = {}  # at each pair, those that two legs join
        for path in _paths(n, legs, clock):
            a, b, c = sorted(path)
            for side in sides(path):
                self._triples.setdefault(side, set()).add((a, b, c))

    def shapes(self, graph: MarkGraph, clock: Clock) -> frozenset[Shape]:
        clock.tick()
        triples = {triple for edge in graph.skeleton for triple in self._triples.get(edge, ())}
        found = ((triple, _code(graph, triple)) for triple in triples)
        return frozenset(shape for shape in found if _rivals_on_three()[shape[1]])

    def rivals(self, shape: Shape) -> Iterator[Shape]:
        return ((shape[0], code) for code in _rivals_on_three()[shape[1]])

    def _has(self, shape: Shape) -> int:
        triple, code = shape
        marks = enumerate(self._mark(*mark) for mark in permutations(triple, 2))
        return self.formula.all_of(x if code >> i & 1 else -x for i, x in marks)

    def _parts(self) -> Iterator[tuple[Part, int]]:
        return (((u, "->", v), x) for (u, v), x in self.marks.items())
