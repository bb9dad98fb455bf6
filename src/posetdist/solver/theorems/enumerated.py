"""Decides a property on the whole poset. Types come lowest rank first, so witnesses are small."""

from collections.abc import Callable
from itertools import combinations

from posetdist.graphs.classes import GraphClass, all_classes
from posetdist.graphs.marks import MarkGraph
from posetdist.solver import hasse_diagrams
from posetdist.solver.clock import Clock
from posetdist.solver.theorems.witness import Witness, two_chains


def most_vertices(graph_class: GraphClass) -> int:
    return min(factor.most_listed for factor in _factors(graph_class))


def _factors(graph_class: GraphClass) -> list[GraphClass]:
    return [all_classes()[name] for name in graph_class.factors] or [graph_class]


class _Poset:
    def __init__(self, graph_class: GraphClass, n: int, clock: Clock) -> None:
        self._class, self._n, self._clock = graph_class, n, clock
        self._diagram = hasse_diagrams.diagram_of(graph_class, n, clock)

    def _graphs(self, indices: list[int]) -> list[MarkGraph]:
        return [hasse_diagrams.graph_at(self._diagram, i, self._class, self._n) for i in indices]

    def least(self) -> Witness | None:
        stray = self._diagram.row("below", 0, self._clock).find(0)
        return Witness("not-above-empty", self._graphs([stray])) if stray >= 0 else None

    def greatest(self) -> Witness | None:
        maximal = [
            member
            for index, count in self._diagram.types
            if not self._diagram.covers(index, True)
            for member in range(index, index + min(count, 2))
        ]
        return Witness("two-maximal", self._graphs(maximal[:2])) if len(maximal) > 1 else None

    def graded(self) -> Witness | None:
        diagram = self._diagram
        heights: list[int] = []

        def height(index: int) -> int:
            return heights[diagram.type_of(index)]

        def chain(top: int, last: int) -> list[MarkGraph]:
            indices = [top, last]
            while indices[-1]:
                indices.append(min(diagram.covers(indices[-1], False)))
            return self._graphs(indices[::-1])

        for index, _ in diagram.types:
            below = sorted(diagram.covers(index, False), key=height)
            if below and height(below[0]) != height(below[-1]):
                return two_chains(chain(index, below[0]), chain(index, below[-1]))
            heights.append(height(below[0]) + 1 if below else 0)
        return None

    def semilattice(self, meets: bool) -> Witness | None:
        found = self._diagram.unjoined(meets, self._clock)
        return (
            Witness("no-meet" if len(found) > 2 else "unbounded", self._graphs(found))
            if found
            else None
        )

    def semimodular(self, upward: bool) -> Witness | None:
        for index, _ in self._diagram.types:
            self._clock.tick()
            beyond = {
                c: set(self._diagram.covers(c, upward)) for c in self._diagram.covers(index, upward)
            }
            for a, b in combinations(sorted(beyond), 2):
                if beyond[a].isdisjoint(beyond[b]):
                    return Witness(
                        "open-above" if upward else "open-below", self._graphs([index, a, b])
                    )
        return None


_SEARCHES: dict[str, Callable[[_Poset], Witness | None]] = {
    "least": _Poset.least,
    "greatest": _Poset.greatest,
    "graded": _Poset.graded,
    "meet-semilattice": lambda poset: poset.semilattice(meets=True),
    "join-semilattice": lambda poset: poset.semilattice(meets=False),
    "lower-semimodular": lambda poset: poset.semimodular(upward=False),
    "upper-semimodular": lambda poset: poset.semimodular(upward=True),
}


def counterexample(graph_class: GraphClass, name: str, n: int, clock: Clock) -> Witness | None:
    """A product of posets has each of these properties exactly when its factors do."""
    factors = _factors(graph_class) if n > graph_class.most_listed else [graph_class]
    for factor in factors:
        if witness := _SEARCHES[name](_Poset(factor, n, clock)):
            if factor is not graph_class and witness.kind == "two-maximal":
                links = frozenset(combinations(range(n), 2))
                return witness._replace(
                    graphs=[g.toggled(bidirected=links) for g in witness.graphs]
                )
            return witness
    return None
