"""The median of CPDAGs: an integer program proposes graphs, and their distances add to its cuts.

Each graph that has been measured is left out of the program, which is asked for a better one. When
it has none, the graph in hand is a median. When it has none as good, that is the only median.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from posetdist.encodings.consensus.cpdag import MedianProgram
from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.reachability import reachable, topological_order
from posetdist.graphs.traversal import skeleton_cycle
from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.consensus.central import rival
from posetdist.solver.consensus.cpdag_annealing import Annealing
from posetdist.solver.consensus.cpdag_cuts import KnownCuts, is_listable
from posetdist.solver.consensus.problem import Ensemble, Median, rounded

_RARE = 4  # a pair has no arcs at first unless one in so many members joins it
_FIRST_SIZE, _MOST_SIZE = 3_000, 150_000  # cuts in one program
_FEWEST_GROUPS = 5
_GROUP = 14  # members, at first, if their cuts are few enough
_FIRST_SECONDS = 5.0  # for a stage that may never end
_CUTS_PER_SECOND = 1_500  # that a program is given time for
_HUB = 16  # neighbours
_NEAR = Fraction(19, 20)  # of the total: with a bound so high, no member is worth a try
_MOST_TRIED = 100  # members
_STARTS, _SWEEPS = 8, 10  # of the local search


class Outcome(NamedTuple):
    bound: int  # in units of weight
    graphs: list[MarkGraph]  # the best comes first
    finished: bool


def _acyclic(n: int, arcs: Iterable[Pair], kind: GraphClass, clock: Clock) -> MarkGraph:
    """The CPDAG of the arcs, taken in turn. One that would close a cycle is turned, or left out."""
    heads: list[set[int]] = [set() for _ in range(n)]
    kept, forest = [], kind.forest
    for u, v in arcs:
        clock.tick()
        if u in reachable([v], heads.__getitem__):
            if forest:
                continue
            u, v = v, u
        kept.append((u, v))
        heads[u].add(v)
        if forest:
            heads[v].add(u)
    return completed(MarkGraph(n, frozenset(kept)), kind.tier_of)


class _Search:
    def __init__(self, ensemble: Ensemble, median: Median, clock: Clock) -> None:
        self.ensemble, self.median, self.clock = ensemble, median, clock
        self.kind, self.forest = ensemble.graph_class, ensemble.graph_class.forest
        self.unit, units = rounded(ensemble.weights)
        self.members = [m for m, w in zip(ensemble.members, units, strict=True) if w]
        self.weights = [w for w in units if w]
        self.totals: dict[MarkGraph, Fraction] = {}
        self.rows: dict[MarkGraph, Sequence[int]] = {}  # the distances from the members tried
        self.cycles: list[list[Pair]] = []  # which a forest must not have
        self.support: dict[Pair, int] = {}  # the weight of the members that join each pair
        self.legs: dict[Pair, int] = {}  # the part of `support` that is not rare

    def measure(self, graph: MarkGraph) -> None:
        if graph not in self.totals:
            self.clock.tick(self.median.status)
            self.record(graph, self.ensemble.distances(graph, self.clock))

    def record(self, graph: MarkGraph, distances: Sequence[int]) -> None:
        total = self.totals[graph] = self.ensemble.total(distances)
        self.median.offer(graph, distances, total)

    def raise_lower(self, units: int) -> None:
        """For a bound on the graphs that have not been measured."""
        self.median.raise_lower(min(units * self.unit, *self.totals.values()))
        self.clock.status = self.median.status

    def start(self) -> None:
        """The bound from the skeletons alone, and the graphs that cost least to find."""
        ensemble, whole = self.ensemble, sum(self.weights)
        # It needs no search, so there is an answer however soon the time is up.
        self.record(MarkGraph(ensemble.n), [len(member.skeleton) for member in ensemble.members])
        self.support = self.support_in(range(len(self.members)))
        self.legs = {edge: s for edge, s in self.support.items() if _RARE * s >= whole}
        self.raise_lower(self.skeleton_bound(range(len(self.members))))
        central = sorted(self.members, key=self.skeleton_sum)[:_STARTS]
        if 2 * max(self.weights) >= whole:
            self.settle_by_majority()
        else:
            for graph in self.annealed([self.vote(), *central])[:2]:
                self.measure_or_thin(graph)
            if (member := rival(ensemble, self.median)) is not None:
                clock = self.clock.part(min(_FIRST_SECONDS, self.clock.remaining / 4))
                with suppress(OutOfTime):
                    self.rows[member] = ensemble.distances(member, clock)
                    self.record(member, self.rows[member])

    def settle_by_majority(self) -> None:
        """By the triangle inequality, a member with half of the weight is a median."""
        number = max(range(len(self.ensemble.members)), key=self.ensemble.weights.__getitem__)
        member = self.ensemble.members[number]
        self.measure(member)
        excess = 2 * self.ensemble.weights[number] - sum(self.ensemble.weights)
        if excess >= 0:
            self.median.raise_lower(self.totals[member])
        if excess > 0:
            self.median.tied = False

    def vote(self) -> MarkGraph:
        votes: dict[Pair, int] = defaultdict(int)
        for member, weight in zip(self.members, self.weights, strict=True):
            self.clock.tick()
            for arc in dags.member(member).marks:
                votes[arc] += weight
        whole = sum(self.weights)
        common = [edge for edge, support in self.legs.items() if 2 * support > whole]
        arcs = [max(edge, edge[::-1], key=votes.__getitem__) for edge in common]
        arcs.sort(key=lambda arc: (-votes[arc], arc))
        return _acyclic(self.ensemble.n, arcs, self.kind, self.clock)

    def annealed(self, starts: Sequence[MarkGraph]) -> list[MarkGraph]:
        """What local search makes of each graph, the most promising first."""
        clock = self.clock.part(min(_FIRST_SECONDS, self.clock.remaining / 4))
        estimates: dict[MarkGraph, int] = {}
        with suppress(OutOfTime):
            annealing = Annealing(self.members, self.weights, self.kind, clock)
            for start in starts:
                estimate, graph = annealing.improved(start, self.legs, _SWEEPS)
                estimates[graph] = estimate
        return sorted(estimates, key=estimates.__getitem__) or list(starts[:1])

    def measure_or_thin(self, graph: MarkGraph) -> None:
        """Distances between dense graphs may outlast the clock. Those from a subgraph may not."""
        while graph not in self.totals:
            self.clock.tick(self.median.status)
            try:
                clock = self.clock.part(0.6 * self.clock.remaining)
                self.record(graph, self.ensemble.distances(graph, clock))
            except OutOfTime:
                if len(self.totals) > 1:
                    return
                arcs = sorted(dags.member(graph).marks, key=lambda a: -self.support[pair(*a)])
                half = MarkGraph(graph.n, frozenset(arcs[: len(arcs) // 2]))
                graph = completed(half, self.kind.tier_of)

    def try_members(self) -> None:
        """Where the program is weak, as at a hub, try the vote and the members themselves.

        No graph is nearer to two members together than they are to each other. So pair off the
        members' weights, and add up those distances.
        """
        ensemble, median = self.ensemble, self.median
        if median.total is not None and median.lower >= _NEAR * median.total:
            return
        clock = self.clock.part(min(_FIRST_SECONDS, self.clock.remaining / 3))
        with suppress(OutOfTime):
            for graph in [self.vote(), *sorted(self.members, key=self.skeleton_sum)[:_MOST_TRIED]]:
                if graph not in self.rows:
                    self.rows[graph] = ensemble.distances(graph, clock)
                    self.record(graph, self.rows[graph])
        left = [weight // self.unit for weight in ensemble.weights]
        tried = [(i, self.rows[m]) for i, m in enumerate(ensemble.members) if m in self.rows]
        bound = 0
        for d, i, j in sorted((-d, i, j) for i, row in tried for j, d in enumerate(row) if d):
            share = min(left[i], left[j])
            left[i] -= share
            left[j] -= share
            bound -= d * share
        self.raise_lower(bound)

    def skeleton_sum(self, member: MarkGraph) -> int:
        """The weighted sum of |Δ| from it, less that from the empty graph."""
        whole = sum(self.weights)
        return sum(whole - 2 * self.support[edge] for edge in member.skeleton)

    def graph_of(self, edges: list[Pair], arcs: list[Pair]) -> MarkGraph:
        n = self.ensemble.n
        order, tier = list(topological_order(adjacency(n, arcs))), self.kind.tier_of
        if tier:
            order.sort(key=tier.__getitem__)
        place = {v: i for i, v in enumerate(order)}
        arcs = [(u, v) if place[u] < place[v] else (v, u) for u, v in edges]
        if self.forest and (ring := skeleton_cycle(adjacency(n, both_ways(edges)))):
            self.cycles.append([pair(u, ring[i - 1]) for i, u in enumerate(ring)])
            return _acyclic(n, arcs, self.kind, self.clock)
        return completed(MarkGraph(n, frozenset(arcs)), tier)

    def program(self, cuts: KnownCuts, numbers: Sequence[int]) -> MedianProgram:
        weights = [self.weights[i] for i in numbers]
        program = MedianProgram(
            [self.members[i] for i in numbers], weights, cuts.legs, self.kind.allows
        )
        demands = (list(cuts.demands[i]) for i in numbers)
        program.charge(zip(demands, weights, strict=True), self.clock.tick)
        for cycle in self.cycles:
            program.forbid(cycle)
        return program

    def solve(self, program: MedianProgram, seconds: float, whole: bool) -> Outcome:
        model = program.model
        bounds = [sum(min(0, cost) for cost in model.costs.values())]
        found: list[cpsat.Optimum] = []
        finished = False

        def bounded(bound: int) -> bool:
            bounds.append(bound)
            return False

        try:
            with suppress(OutOfTime):
                best = cpsat.minimise(
                    model, self.clock.part(seconds), found.append, bounded=bounded, linear=True
                )
                if best:
                    found.append(best)
                    bounds.append(best.cost)
                else:
                    assert model.ceiling is not None, "the empty graph is always a solution"
                    bounds.append(model.ceiling + 1)
                finished = True
        finally:
            # What the solver proves under a ceiling says nothing of the solutions above it.
            limit = math.inf if model.ceiling is None else model.ceiling + 1
            bound = program.constant + int(min(max(bounds), limit))
            if whole:
                self.raise_lower(bound)
        graphs = [self.graph_of(*program.read(best.chosen)) for best in reversed(found[-3:])]
        return Outcome(bound, list(dict.fromkeys(graphs)), finished)

    def by_groups(self, cuts: KnownCuts, count: int, seconds: float) -> None:
        """No graph does better on a group of the members than the group's own median."""
        groups = [range(first, len(self.members), count) for first in range(count)]
        bounds = [self.skeleton_bound(group) for group in groups]
        proposed: list[MarkGraph] = []
        for number, group in enumerate(groups):
            share = min(seconds, 0.8 * self.clock.remaining / (count - number))
            outcome = self.solve(self.program(cuts, group), share, whole=False)
            bounds[number] = max(bounds[number], outcome.bound)
            self.raise_lower(sum(bounds))
            proposed += outcome.graphs[:1]
        for graph in self.annealed(proposed[:_STARTS])[:1]:
            self.measure_or_thin(graph)

    def support_in(self, group: Sequence[int]) -> dict[Pair, int]:
        support: dict[Pair, int] = defaultdict(int)
        for i in group:
            self.clock.tick()
            for edge in self.members[i].skeleton:
                support[edge] += self.weights[i]
        return support

    def skeleton_bound(self, group: Sequence[int]) -> int:
        """A graph differs on each pair from the members that join it, or from all the others."""
        whole = sum(self.weights[i] for i in group)
        return sum(min(s, whole - s) for s in self.support_in(group).values())

    def learn(self, cuts: KnownCuts, graph: MarkGraph, seconds: float) -> bool:
        """Measure the graph here, where its cuts are to be had. False if that takes too long."""
        cuts.learn_seeds(graph)
        try:
            distances = cuts.learn_found(graph, self.clock.part(seconds))
        except OutOfTime:
            return False
        if len(distances) == len(self.ensemble.members):
            self.record(graph, distances)
        else:
            self.measure(graph)
        return True

    def close_gap(self, cuts: KnownCuts) -> None:
        median, clock = self.median, self.clock
        seconds = max(_FIRST_SECONDS, cuts.size / _CUTS_PER_SECOND)
        learnt: list[MarkGraph] = []
        fresh = [median.graph]
        while cuts.size <= _MOST_SIZE:
            for graph in fresh:
                if self.learn(cuts, graph, min(seconds, clock.remaining / 3)):
                    learnt.append(graph)
            if self.is_tied():
                break
            assert median.total is not None
            units, cycles = median.total / self.unit, len(self.cycles)
            ceiling = math.floor(units) if median.optimal else math.ceil(units) - 1
            program = self.program(cuts, range(len(self.members)))
            program.exclude(list(filter(is_listable, learnt)))
            program.model.ceiling = ceiling - program.constant
            # A second run starts from nothing, so near the limit one long run proves more.
            # Some time is kept for measuring what it finds.
            is_last = clock.remaining < 4 * seconds
            outcome = self.solve(program, 0.9 * clock.remaining if is_last else seconds, whole=True)
            if outcome.bound > units:
                median.tied = self.is_tied()
                return
            fresh = [graph for graph in outcome.graphs if graph not in learnt]
            if outcome.finished and outcome.graphs and not fresh and len(self.cycles) == cycles:
                break  # the program has nothing new to propose
            if not outcome.finished:
                self.try_members()
            seconds *= 1.2 if outcome.finished else 3
        median.tied = self.is_tied() or None

    def is_tied(self) -> bool:
        return self.median.optimal and list(self.totals.values()).count(self.median.lower) > 1


def search(ensemble: Ensemble, median: Median, clock: Clock) -> None:
    state = _Search(ensemble, median, clock)
    state.start()
    if median.tied is not None:
        return
    if any(len(around) > _HUB for m in state.members[:_STARTS] for around in m.adjacent):
        state.try_members()
    cuts = KnownCuts(ensemble.graph_class, state.members, state.legs, clock)
    # The median of a few members fits them so well that it bounds little.
    size = min(max(_FIRST_SIZE, _GROUP * cuts.size // len(state.members)), 2 * _FIRST_SIZE)
    while size <= _MOST_SIZE and cuts.size >= _FEWEST_GROUPS * size and not median.optimal:
        cuts.learn_seeds(median.graph)
        count = min(len(state.members), cuts.size // size)
        state.by_groups(cuts, count, max(_FIRST_SECONDS, size / _CUTS_PER_SECOND))
        state.try_members()
        size *= 3
    state.close_gap(cuts)
    state.try_members()
    if not median.optimal:
        raise LimitError(
            "the search for a median ended with a gap, because its integer program would be too "
            "large or could not tell the best graphs apart"
        )
