"""Paths of unit steps between PAGs, as edits of a MAG."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from posetdist.graphs.ancestral.completion import member
from posetdist.graphs.ancestral.mags import Ancestry
from posetdist.graphs.ancestral.order import deletions, pairs_of
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.trails import Change, Trail
from posetdist.graphs.traversal import components
from posetdist.solver.backends import native
from posetdist.solver.clock import MeterClock
from posetdist.solver.cpdag.blocks import member_near
from posetdist.work import spend

Edge = tuple[int, str, int]


class UnitStep(NamedTuple):
    """Change to an equivalent MAG, then add or remove an edge. Pickles name this class.

    That MAG is given whole, or by the edges that are `reoriented`.
    """

    equivalent: MarkGraph | None
    edge: Edge
    add: bool
    reoriented: Sequence[Edge] = ()


@dataclass(frozen=True)
class Walk:
    """Called, it yields the PAGs on the way, so it serves as the graphs of a route."""

    start: MarkGraph
    steps: Sequence[UnitStep]

    def __call__(self) -> Iterator[MarkGraph]:
        return self.trail()()

    def toggled_pairs(self) -> Iterator[list[Pair]]:
        return ([_ends(step.edge)] for step in self.steps)

    def edits(self) -> Iterator[tuple[Sequence[Edge], Edge, bool]]:
        """Each step as the edges that it reorients, its own edge, and whether it adds that."""
        edges = {_ends(edge): edge for edge in _edges(self.start)}
        for equivalent, edge, add, reoriented in self.steps:
            if equivalent:
                reoriented = sorted(e for e in _edges(equivalent) if edges[_ends(e)] != e)
            yield reoriented, edge, add
            edges.update((_ends(e), e) for e in (*reoriented, edge))

    def trail(self, only: Collection[int] | None = None) -> Trail:
        """It can be followed once. A step costs what it can change, not the whole graph.

        With `only`, just those steps are told apart. Others may leave their change to a later one.
        """
        completion, clock = native.PagCompletion(self.start.n), MeterClock()
        for edge in _edges(self.start):
            completion.put(*edge)
        first = MarkGraph(self.start.n, *map(frozenset, completion.update(clock)))

        def changes() -> Iterator[Change]:
            for number, (reoriented, edge, add) in enumerate(self.edits()):
                clock.tick()
                for changed in (*reoriented, edge):
                    completion.put(*changed)
                if not add:
                    completion.remove(*_ends(edge))
                is_due = only is None or number in only or number + 1 in only
                yield Change(*completion.update(clock)) if is_due else Change()

        return Trail(first, changes())

    def storable(self) -> "Walk":
        """`replace` drops what a graph has cached."""
        steps = self.steps
        if isinstance(steps, UpAndDown):
            steps = replace(steps, first=replace(steps.first), last=replace(steps.last))
        else:
            steps = list(steps)
        return Walk(replace(self.start), steps)


@dataclass(frozen=True)
class UpAndDown(Sequence[UnitStep]):
    """Up until each part is complete, and down again. Pickles name this class.

    The path may be far longer than the graphs are large, so its steps are made when looked at.
    """

    first: MarkGraph
    last: MarkGraph
    parts: list[list[int]]
    length: int

    def __iter__(self) -> Iterator[UnitStep]:
        top = _filled(self.first, self.parts)
        yield from steps_through(self.first, top)
        yield from steps_through(top, _filled(self.last, self.parts), self.last)

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]


def _ends(edge: Edge) -> Pair:
    return pair(edge[0], edge[2])


def _edges(mag: MarkGraph) -> Iterator[Edge]:
    yield from ((u, "->", v) for u, v in mag.marks)
    yield from ((u, "<->", v) for u, v in mag.bidirected)


def common_part(first: MarkGraph, last: MarkGraph) -> MarkGraph:
    """Of two MAGs it is a MAG: both join the ends of its inducing paths by a bidirected edge."""
    return MarkGraph(first.n, first.marks & last.marks, first.bidirected & last.bidirected)


def union(first: MarkGraph, last: MarkGraph) -> MarkGraph:
    return MarkGraph(first.n, first.marks | last.marks, first.bidirected | last.bidirected)


def steps_through(*mags: MarkGraph) -> Iterator[UnitStep]:
    """Each MAG is a subgraph of the next, or has it as one, or is equivalent to it."""
    equivalent = None
    for here, there in pairwise(mags):
        gain = len(pairs_of(there)) - len(pairs_of(here))
        if not gain:
            equivalent = equivalent if here == there else there
            continue
        for edge in list(deletions(there, here))[::-1] if gain > 0 else deletions(here, there):
            yield UnitStep(equivalent, edge, gain > 0)
            equivalent = None


def agreeing_members(a: MarkGraph, b: MarkGraph) -> tuple[MarkGraph, MarkGraph]:
    """A MAG of each PAG, chosen so that they have many edges in common."""
    first = member_near(a, member(b))
    return first, member_near(b, first)


def _filled(mag: MarkGraph, parts: list[list[int]]) -> MarkGraph:
    """The MAG with the same ancestors in which each part is complete."""
    is_ancestor = Ancestry(mag).is_ancestor
    arcs, links = set[Pair](), set[Pair]()
    for part in parts:
        for u, v in combinations(part, 2):
            spend(0)  # there may be millions, and a path is told without a clock
            if is_ancestor(u, v):
                arcs.add((u, v))
            elif is_ancestor(v, u):
                arcs.add((v, u))
            else:
                links.add((u, v))
    return MarkGraph(mag.n, frozenset(arcs), frozenset(links))


def plain_steps(first: MarkGraph, last: MarkGraph, measure: str) -> Sequence[UnitStep]:
    """Down through the edges that both MAGs have, or up until each component is complete."""
    if measure != "up-down":
        return list(steps_through(first, common_part(first, last), last))
    ends = pairs_of(first), pairs_of(last)
    parts = components(adjacency(first.n, both_ways(ends[0] | ends[1])))
    length = sum(len(part) * (len(part) - 1) for part in parts) - sum(map(len, ends))
    return UpAndDown(first, last, parts, length)
