"""A good graph and a lower bound for PAGs and MPDAGs, under the pseudo distance.

Graphs come from the relaxation, from the members, and from unit steps. Each is first given a
*floor*, a bound on its sum that needs no search. Only exact distances ever make a total.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate

from posetdist.graphs.ancestral.completion import pag_of
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.naming import letters, named
from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.consensus import relaxations, steps
from posetdist.solver.consensus.problem import Ensemble, Median, rounded
from posetdist.solver.family import family_of

_RARE = 0.15  # of the weight: a pair that less of it joins is in no cut, and no step adds it
_MOST_CUTS = 20_000  # in the relaxation
_SECONDS = 20.0  # for the relaxation, and at most half of the time that is left
_TRIES = 12  # unit steps from one graph
_NO_MEDOID = "the search stopped before it had shown that no member has a smaller sum"


class _Search:
    def __init__(self, ensemble: Ensemble, median: Median, clock: Clock) -> None:
        self._ensemble, self._median, self._clock = ensemble, median, clock
        self._kind = kind = ensemble.graph_class
        self._unit, self._units = rounded(ensemble.weights)
        self._whole = sum(self._units)
        self._held: Counter[steps.Part] = Counter()
        joined: Counter[Pair] = Counter()
        for member, weight in zip(ensemble.members, self._units, strict=True):
            clock.tick()
            self._held.update(dict.fromkeys(steps.parts_of(kind, member), weight))
            joined.update(dict.fromkeys(member.skeleton | member.bidirected, weight))
        self._legs = {edge for edge, weight in joined.items() if weight >= _RARE * self._whole}
        self._program: relaxations.Relaxation = (
            relaxations.MagRelaxation(ensemble.n, self._legs)
            if kind.family == "pag"
            else relaxations.MpdagRelaxation(kind, ensemble.n, self._legs, clock)
        )
        self._shapes = [self._program.shapes(member, clock) for member in ensemble.members]
        self.totals: dict[MarkGraph, Fraction] = {}
        median.raise_lower(steps.least_differences(ensemble, steps.votes(ensemble, clock)))

    def rough_floor(self, graph: MarkGraph) -> Fraction:
        """The parts that differ."""
        prices = (self._whole - 2 * self._held[part] for part in steps.parts_of(self._kind, graph))
        return (self._held.total() + sum(prices)) * self._unit

    def floor(self, graph: MarkGraph) -> Fraction:
        """Also two steps for each of some cuts that share no pair."""
        program, extra = self._program, 0
        own = program.shapes(graph, self._clock)
        rivals = {rival for shape in own for rival in program.rivals(shape)}
        for shapes, weight in zip(self._shapes, self._units, strict=True):
            used: set[Pair] = set()
            for triple, _ in sorted(rivals & shapes):
                if used.isdisjoint(relaxations.sides(triple)):
                    used.update(relaxations.sides(triple))
                    extra += 2 * weight
        return self.rough_floor(graph) + extra * self._unit

    def measure(self, graph: MarkGraph) -> bool:
        """Whether it beats the graph in hand."""
        median = self._median
        self._clock.tick(median.status)
        assert median.total is not None
        floors = (floor(graph) for floor in (self.rough_floor, self.floor))
        if graph in self.totals or any(floor >= median.total for floor in floors):
            return False
        distances = self._ensemble.distances(graph, self._clock)
        self.totals[graph] = self._ensemble.total(distances)
        return median.offer(graph, distances, self.totals[graph])

    def _repaired(self, graph: MarkGraph) -> MarkGraph:
        names = letters(graph.n)
        clock = self._clock.part(min(_SECONDS, self._clock.remaining / 2) / 4)
        return family_of(self._kind).repair(self._kind, named(graph, names), names, clock).graph

    def relax(self) -> None:
        """Raise the lower bound, and measure the graph that the relaxation likes best."""
        clock = self._clock.part(min(_SECONDS, self._clock.remaining / 2))
        program, is_pag = self._program, self._kind.family == "pag"
        # The cuts of further members are left out, which only lowers the bound.
        heaviest = sorted(range(len(self._units)), key=lambda i: -self._units[i])
        sizes = accumulate(len(self._shapes[i]) for i in heaviest)
        charged = [i for i, size in zip(heaviest, sizes, strict=True) if size <= _MOST_CUTS]
        found: list[MarkGraph] = []
        bounds = []

        def improved(solution: cpsat.Optimum) -> None:
            found.append(program.value(solution.chosen.__contains__))

        def bounded(bound: int) -> bool:
            bounds.append(bound)
            return False

        is_valid = False
        try:
            with suppress(OutOfTime):
                shapes = [self._shapes[i] for i in charged]
                program.charge(shapes, [self._units[i] for i in charged], clock)
                while not is_valid:
                    model = program.model(self._held, self._whole)
                    optimum = cpsat.minimise(model, clock, improved, bounded=bounded)
                    assert optimum, "the empty graph is a solution"
                    bounds.append(optimum.cost)
                    improved(optimum)
                    is_valid = not program.rule_out(found[-1])
        finally:
            if bounds:
                self._median.raise_lower((self._held.total() + max(bounds)) * self._unit)
        if found and is_valid:
            self.measure(pag_of(found[-1]) if is_pag else found[-1])
        elif found:
            self.measure(self._repaired(found[-1]))

    def _neighbours(self, graph: MarkGraph) -> Iterator[MarkGraph]:
        present = steps.parts_of(self._kind, graph)
        for part in sorted(present):
            yield from steps.steps_removing(self._kind, graph, part, self._clock)
        for part in sorted(self._held.keys() - present):
            if pair(part[0], part[2]) in self._legs:
                yield from steps.steps_adding(self._kind, graph, part, self._clock)

    def descend(self) -> None:
        """Take unit steps that lower the sum, the lowest floor first."""
        while not self._median.optimal:
            near = sorted(self._neighbours(self._median.graph), key=self.floor)
            if not any(map(self.measure, near[:_TRIES])):
                return


def search(ensemble: Ensemble, median: Median, clock: Clock) -> None:
    # Its distances need no search, so there is an answer however soon the time is up.
    ranks = [ensemble.graph_class.rank(member) for member in ensemble.members]
    median.offer(MarkGraph(ensemble.n), ranks, ensemble.total(ranks))
    median.notes.append(_NO_MEDOID)
    state = _Search(ensemble, median, clock)
    members = sorted(ensemble.members, key=state.rough_floor)
    state.measure(members[0])
    if not median.optimal:
        state.relax()
    for member in members:
        if not median.optimal:
            state.measure(member)
    median.notes.remove(_NO_MEDOID)
    state.descend()
    if median.optimal and list(state.totals.values()).count(median.lower) > 1:
        median.tied = True
