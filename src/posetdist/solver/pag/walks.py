"""Paths of unit steps between PAGs, as edits of a MAG."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice, pairwise
from typing import Any, NamedTuple

from posetdist.graphs.ancestral.completion import member, pag_of
from posetdist.graphs.ancestral.mags import Ancestry
from posetdist.graphs.ancestral.order import deletions, pairs_of
from posetdist.graphs.classes.subgraph import toggle
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.traversal import components
from posetdist.solver.cpdag.blocks import member_near


class UnitStep(NamedTuple):
    """Change to the `equivalent` MAG if there is one, then add or remove an edge."""

    equivalent: MarkGraph | None
    edge: tuple[int, str, int]
    add: bool


@dataclass(frozen=True)
class Walk:
    """Called, it yields the PAGs on the way, so it serves as the graphs of a route."""

    start: MarkGraph
    steps: Sequence[UnitStep]

    def __call__(self) -> Iterator[MarkGraph]:
        mag = self.start
        yield pag_of(mag)
        for step in self.steps:
            mag = toggle(step.equivalent or mag, step.edge)
            yield pag_of(mag)

    def toggled_pairs(self) -> Iterator[list[Pair]]:
        return ([pair(step.edge[0], step.edge[2])] for step in self.steps)

    def around(self, numbers: Collection[int]) -> Iterator[tuple[MarkGraph, MarkGraph]]:
        """The PAGs before and after each of these steps, in order. No other is completed."""
        mag, pag = self.start, None
        for number, step in enumerate(islice(self.steps, max(numbers, default=-1) + 1)):
            old, mag = mag, toggle(step.equivalent or mag, step.edge)
            if number in numbers:
                before, pag = pag or pag_of(old), pag_of(mag)
                yield before, pag
            else:
                pag = None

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
    pairs = [edge for part in parts for edge in combinations(part, 2)]
    arcs = frozenset(arc for arc in both_ways(pairs) if is_ancestor(*arc))
    links = frozenset(edge for edge in pairs if edge not in arcs and edge[::-1] not in arcs)
    return MarkGraph(mag.n, arcs, links)


def plain_steps(first: MarkGraph, last: MarkGraph, measure: str) -> Sequence[UnitStep]:
    """Down through the edges that both MAGs have, or up until each component is complete."""
    if measure != "up-down":
        return list(steps_through(first, common_part(first, last), last))
    ends = pairs_of(first), pairs_of(last)
    parts = components(adjacency(first.n, both_ways(ends[0] | ends[1])))
    length = sum(len(part) * (len(part) - 1) for part in parts) - sum(map(len, ends))
    return UpAndDown(first, last, parts, length)
