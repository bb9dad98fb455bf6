"""A partially directed graph under repair, and its faults near what has changed."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice, pairwise
from typing import TypeVar

from posetdist.encodings.repair.patches import Fact, Loop, Unprotected, spelt_out
from posetdist.encodings.repair.pdags import is_protected
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.pdags import dags, patterns
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.graphs.reachability import Adjacency, reachable
from posetdist.graphs.traversal import shortest_path, strong_components
from posetdist.solver.clock import Clock

Found = TypeVar("Found")
_FAULTS_PER_VERTEX = 6  # at a hub there may be thousands, and one change mends them all
LONG = 20  # vertices of a cycle
_SWEEPS = 16  # how often a round may go over a tangle in search of more cycles or holes


def cycles_from(starts: Iterable[int], children: Adjacency, clock: Clock) -> Iterator[list[int]]:
    """Some short directed cycles with no arc in common; one at least if the starts lead to any."""
    below = sorted(reachable(starts, children.__getitem__))
    place = {v: i for i, v in enumerate(below)}
    for part in strong_components([[place[w] for w in children[v]] for v in below]):
        if len(part) > 1:
            tangle = {below[i] for i in part}
            yield from _packing(
                {v: sorted(tangle.intersection(children[v])) for v in sorted(tangle)}, clock
            )


def _packing(heads: dict[int, list[int]], clock: Clock) -> Iterator[list[int]]:
    steps = _SWEEPS * len(heads)

    def onward(v: int) -> list[int]:
        nonlocal steps
        steps -= 1
        return heads[v]

    for v in heads:
        clock.tick()
        if steps < 0:
            return
        if cycle := shortest_path(heads[v], v.__eq__, onward):
            for tail, head in pairwise([v, *cycle]):
                heads[tail].remove(head)
            yield cycle


class Sketch:
    """A graph that is edited in place, and the places that have to be looked at again."""

    def __init__(self, start: MarkGraph) -> None:
        self.marks = set(start.marks)
        self.parents, self.children, self.siblings, self.adjacent = (
            [set(others) for others in table]
            for table in (start.parents, start.children, start.siblings, start.adjacent)
        )
        # Every small fault has its centre among the first, and every cycle meets the second.
        self._centres, self._suspects = set(range(start.n)), set(range(start.n))

    def adopt(self, pairs: Iterable[Pair], marks: Collection[Pair]) -> None:
        """These pairs, each of which is given in both orders, get just these marks."""
        for u, v in pairs:
            if ((u, v) in marks) != ((u, v) in self.marks):
                self.marks ^= {(u, v)}
                self._join(u, v)
                self._join(v, u)
                self._centres |= {u, v} | (self.adjacent[u] & self.adjacent[v])
                self._suspects |= {u, v}

    def _join(self, u: int, v: int) -> None:
        out, back = (u, v) in self.marks, (v, u) in self.marks
        for table, holds in (
            (self.parents, back and not out),
            (self.children, out and not back),
            (self.siblings, out and back),
            (self.adjacent, out or back),
        ):
            (table[u].add if holds else table[u].discard)(v)

    def _small_faults(self, at: Callable[[int, set[int]], Iterator[Found]]) -> list[Found]:
        """`at` gives the faults at one of the centres."""
        found: list[Found] = []
        centres, self._centres = self._centres, set()
        for u in sorted(centres):
            if faults := list(islice(at(u, centres), _FAULTS_PER_VERTEX)):
                found += faults
                self._centres.add(u)
        return found


class Draft(Sketch):
    def __init__(
        self, graph_class: GraphClass, given: MarkGraph, start: MarkGraph, clock: Clock
    ) -> None:
        super().__init__(start)
        self._class, self._given, self._clock = graph_class, given, clock

    def graph(self) -> MarkGraph:
        return MarkGraph(self._given.n, frozenset(self.marks), self._given.bidirected)

    def faults(self, small: bool = False) -> list[Fact]:
        """One at least, unless the graph is valid or only the `small` ones are asked for."""
        if "->" not in self._class.edge_marks:
            return []
        if (found := self._small_faults(self._faults_at)) or small:
            return found
        cycles = [*cycles_from(self._suspects, self.children, self._clock)]
        found = [Pattern("cycle", tuple(cycle)) for cycle in cycles]
        for cycle in cycles if "--" in self._class.edge_marks else ():
            if len(cycle) > LONG * len(cycles):  # many cycles narrow the choice by themselves
                found += self._along(cycle)
        found += self._loops() if self._class.forest else () if cycles else self._holes()
        if not found:
            self._suspects = set()
        return found

    def _faults_at(self, centre: int, centres: set[int]) -> Iterator[Fact]:
        self._clock.tick()
        for v in sorted(self.siblings[centre]):
            self._clock.tick()
            yield from islice(patterns.rules_forcing(self, centre, v), _FAULTS_PER_VERTEX // 2)
        if not self._class.essential:
            return
        arcs = [(centre, v) for v in self.children[centre]]
        arcs += [(u, centre) for u in self.parents[centre] - centres]
        for u, v in sorted(arcs):
            if not is_protected(self, u, v):
                yield from self._protection(u, v)

    def _protection(self, u: int, v: int) -> Iterator[Unprotected]:
        tier = self._class.tier_of
        if self._class.essential and (not tier or tier[u] == tier[v]):
            near = (self._near(u) | self._near(v)) - {u, v}
            yield Unprotected((u, v), sorted(near), sorted(self.siblings[u] & self.parents[v]))

    def _near(self, v: int) -> set[int]:
        return self.parents[v] | spelt_out(self._given, v)

    def _along(self, cycle: list[int]) -> Iterator[Fact]:
        """A change to a long cycle has its effects, or else it would be tried at every arc."""
        ring = cycle + cycle[:2]
        for u, v, w in zip(ring, ring[1:], ring[2:], strict=False):
            yield Pattern("meek1", (v, w, u))
            yield from self._protection(u, v)

    def _induced(self, vertices: list[int]) -> MarkGraph:
        place = {v: i for i, v in enumerate(vertices)}
        inside = ((u, v) for u in vertices for v in self.adjacent[u] if v in place)
        marks = frozenset((place[u], place[v]) for u, v in inside if (u, v) in self.marks)
        return MarkGraph(len(vertices), marks)

    def _buckets(self) -> Iterator[list[int]]:
        seen = set[int]()
        for v in sorted(self._suspects):
            if v not in seen and self.siblings[v]:
                bucket = reachable([v], self.siblings.__getitem__)
                seen |= bucket
                yield sorted(bucket)

    def _holes(self) -> Iterator[Pattern]:
        """For a graph that has no other fault."""
        for rest in self._buckets():
            for _ in range(_SWEEPS if len(rest) > 3 else 0):
                self._clock.tick()
                gone = set(dags.sinks_first(self._induced(rest)))
                rest = [v for i, v in enumerate(rest) if i not in gone]
                hole = patterns.hole(self._induced(rest), self._clock.tick)
                if hole is None:
                    break
                yield Pattern("hole", tuple(rest[i] for i in hole.vertices))
                taken = set(hole.vertices)
                rest = [v for i, v in enumerate(rest) if i not in taken]

    def _loops(self) -> Iterator[Loop]:
        """The cycles that edges close in a breadth-first forest, as far as they share no edge."""
        parent, depth, used = dict[int, int](), dict[int, int](), set[Pair]()
        for root in sorted(self._suspects):
            queue = [] if root in depth else [root]
            depth.setdefault(root, 0)
            for u in queue:
                self._clock.tick()
                for v in sorted(self.adjacent[u]):
                    if v not in depth:
                        parent[v], depth[v] = u, depth[u] + 1
                        queue.append(v)
                    elif u < v and parent.get(u) != v and parent.get(v) != u:
                        ring = _ring(u, v, parent.__getitem__, depth.__getitem__)
                        edges = {pair(*ends) for ends in pairwise(ring)}
                        if used.isdisjoint(edges):
                            used |= edges
                            yield Loop(ring)


def _ring(u: int, v: int, parent: Callable[[int], int], depth: Callable[[int], int]) -> list[int]:
    """The path from u to v in a rooted tree."""
    left, right = [u], [v]
    while left[-1] != right[-1]:
        deeper = left if depth(left[-1]) >= depth(right[-1]) else right
        deeper.append(parent(deeper[-1]))
    return left + right[-2::-1]
