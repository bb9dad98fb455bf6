"""The stable core in every class, and the medians of all but CPDAGs, against whole posets."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise
from random import Random

import networkx
import numpy
import oracle
import pag_oracle
import pytest
from helpers import Countdown

from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed
from posetdist.solver.clock import Clock
from posetdist.solver.consensus.core import stable_core
from posetdist.solver.consensus.problem import Ensemble, distance_between, find_median
from posetdist.solver.consensus.steps import parts_of, steps_adding, steps_removing
from posetdist.solver.discoveries import Discoveries
from posetdist.solver.hasse_diagrams import diagram_of, graph_at

EXACT = ["ug", "dag", "admg"]
BOUNDED = ["pag", "mpdag", "polytree-mpdag"]
CLASSES = [*EXACT, *BOUNDED, "cpdag", "polytree-cpdag"]


class Steps:
    """A whole poset from the definitions, with its unit steps."""

    def __init__(self, name, n):
        self.kind, self.n = class_named(name), n
        if name == "pag":
            covers = list(pag_oracle.poset(n).hasse.edges)
        else:
            poset = oracle.poset(name, n)
            covers = [(g, poset.graphs[j]) for g, up in zip(poset.graphs, poset.above) for j in up]  # noqa: B905
        marks = cache(lambda graph: indexed(graph, sorted(graph.vertices)))
        covers = [(marks(low), marks(high)) for low, high in covers]
        rank = self.kind.rank
        self.up = networkx.DiGraph((a, b) for a, b in covers if rank(b) == rank(a) + 1)
        self.both = self.up.to_undirected()
        self.graphs = sorted(self.up, key=lambda graph: sorted(graph.edges()))
        self.distances = cache(lambda graph: networkx.shortest_path_length(self.both, graph))
        self.below = cache(lambda graph: networkx.ancestors(self.up, graph) | {graph})

    def discoveries(self, a, b):
        return max(map(self.kind.rank, self.below(a) & self.below(b)))

    def ensemble(self, rng):
        """Walks from one graph, or graphs from anywhere, with weights of three kinds."""
        centre, length, members = rng.choice(self.graphs), rng.choice([1, 2, 3, 30]), {}
        for _ in range(rng.randint(1, 7)):
            graph = centre
            for _ in range(length):
                graph = rng.choice(sorted(self.both[graph], key=lambda g: sorted(g.edges())))
            members[graph] = None
        draw = rng.choice([lambda: 1, lambda: rng.randint(0, 4), rng.random])
        return Ensemble.of(self.kind, list(members), [1, *(draw() for _ in list(members)[1:])])

    def totals(self, ensemble):
        rows = [self.distances(member) for member in ensemble.members]
        return {graph: ensemble.total([row[graph] for row in rows]) for graph in self.graphs}


steps_of = cache(Steps)


def sizes(names):
    """Listing the ADMGs on 4 vertices takes long."""
    return [(name, 3 if name == "admg" else 4) for name in names]


def share(ensemble, discoveries, low, high):
    [part] = parts_of(ensemble.graph_class, high) - parts_of(ensemble.graph_class, low)
    return sum(
        weight
        for member, weight in zip(ensemble.members, ensemble.weights, strict=True)
        if part in parts_of(ensemble.graph_class, member)
        and discoveries(high, member) > discoveries(low, member)
    ) / sum(ensemble.weights)


def check_steps(ensemble, core, support, discoveries):
    graphs = [MarkGraph(ensemble.n), *(step.graph for step in core.steps)]
    for (low, high), step in zip(pairwise(graphs), core.steps, strict=True):
        assert step.share == share(ensemble, discoveries, low, high) >= support
    return graphs


@pytest.mark.parametrize(
    ("name", "n"), [*sizes(CLASSES), pytest.param("cpdag", 5, marks=pytest.mark.slow)]
)
def test_the_core_takes_shared_steps_until_there_is_none(name, n):
    poset, rng, taken = steps_of(name, n), Random(n), 0
    for _ in range(25):
        ensemble, support = poset.ensemble(rng), Fraction(rng.choice([2, 5, 6, 8, 10]), 10)
        core = stable_core(ensemble, support, Clock())
        graphs = check_steps(ensemble, core, support, poset.discoveries)
        assert core.finished
        assert networkx.is_path(poset.up, graphs)
        for above in poset.up[core.graph]:
            assert share(ensemble, poset.discoveries, core.graph, above) < support
        taken += len(core.steps)
    assert taken > 25


@pytest.mark.parametrize("name", CLASSES)
def test_steps_by_one_part_are_all_the_unit_steps(name):
    poset = steps_of(name, 3 if name == "admg" else 4)
    every = set().union(*(parts_of(poset.kind, graph) for graph in poset.graphs))
    for graph in Random(0).sample(poset.graphs, 15):
        own = parts_of(poset.kind, graph)
        above = {g for p in every - own for g in steps_adding(poset.kind, graph, p, Clock())}
        assert above == set(poset.up[graph])
        if name in BOUNDED:
            below = {g for p in own for g in steps_removing(poset.kind, graph, p, Clock())}
            assert below == set(poset.up.pred[graph])


def noisy_ensemble(name, n, count, rng):
    """Each member has most edges of one DAG and a few more, by an order that is a little off."""
    kind = class_named(name)
    pairs = list(combinations(range(n), 2))
    truth, members = rng.sample(pairs, n + 2), Counter()
    for _ in range(count):
        place = [v + rng.gauss(0, 1.5) for v in range(n)]
        kept = [p for p in truth if rng.random() < 0.85] + rng.sample(pairs, 1)
        dag = MarkGraph(n, frozenset(tuple(sorted(p, key=place.__getitem__)) for p in kept))
        members[kind.from_dag(dag, rng)] += 1
    return Ensemble.of(kind, list(members), list(members.values()))


@pytest.mark.parametrize(("name", "count"), [("cpdag", 12), ("pag", 2)])
def test_shares_by_pieces_equal_those_between_whole_graphs(name, count):
    for seed in range(count):
        ensemble = noisy_ensemble(name, 7 + seed % 4, 5, Random(seed))

        @cache
        def discoveries(a, b, kind=ensemble.graph_class):
            return Discoveries(kind, a, b, Clock(), []).count

        core = stable_core(ensemble, 0.4, Clock())
        assert len(check_steps(ensemble, core, Fraction(2, 5), discoveries)) > 4


@pytest.mark.parametrize("name", ["dag", "cpdag", "mpdag", "pag"])
def test_a_stopped_core_is_the_start_of_the_whole(name):
    ensemble, clock = noisy_ensemble(name, 6, 4, Random(1)), Countdown(10**6)
    whole = stable_core(ensemble, 0.5, clock)
    needed = 10**6 - clock.ticks
    cores = [stable_core(ensemble, 0.5, Countdown(needed * k // 4)) for k in range(4)]
    for core in cores:
        assert (core.stopped, core.finished) == ("time", False)
        assert core.steps == whole.steps[: len(core.steps)]
    assert cores[-1].steps


@pytest.mark.parametrize(("name", "n"), sizes(EXACT))
def test_exact_medians_and_their_ties(name, n):
    poset, rng = steps_of(name, n), Random(n)
    for _ in range(25):
        ensemble = poset.ensemble(rng)
        totals, median = poset.totals(ensemble), find_median(ensemble, Clock())
        assert median.total == median.lower == totals[median.graph] == min(totals.values())
        assert median.tied == (list(totals.values()).count(median.total) > 1)


def tournaments(n, count, rng, weights):
    orders = {tuple(rng.sample(range(n), n)) for _ in range(count)}
    members = [MarkGraph(n, frozenset(combinations(order, 2))) for order in sorted(orders)]
    return Ensemble.of(class_named("dag"), members, [weights() for _ in members])


def least_sums_over_orders(ensemble):
    """For members that are complete DAGs, by a dynamic program over sets of vertices."""
    against = Counter()
    for member, weight in zip(ensemble.members, ensemble.weights, strict=True):
        against.update({(v, u): weight for u, v in member.marks})
    whole = sum(ensemble.weights)

    @cache
    def best(vertices):
        if not vertices:
            return Fraction()
        return min(
            best(vertices - {v})
            + sum(min(2 * against[u, v], whole) for u in vertices - {v})  # the arc, or none
            for v in vertices
        )

    return best(frozenset(range(ensemble.n)))


def test_a_majority_with_cycles():
    rng, with_cycles = Random(0), 0
    for seed in range(24):
        weights = rng.random if seed % 2 else lambda: 1
        ensemble = tournaments(4 + seed % 5, 5, rng, weights)
        median = find_median(ensemble, Clock())
        assert ensemble.graph_class.fault(median.graph) is None
        assert median.total == median.lower == least_sums_over_orders(ensemble)
        with_cycles += len(median.graph.marks) < ensemble.n * (ensemble.n - 1) // 2
    assert with_cycles > 8


@pytest.mark.parametrize(("nudge", "tied"), [(0, True), (1e-14, False)])
def test_weights_that_differ_below_the_solvers_precision(nudge, tied):
    paths = ([(0, 1), (1, 2)], [(1, 2), (2, 0)], [(2, 0), (0, 1)])
    members = [MarkGraph(3, frozenset(arcs)) for arcs in paths]
    median = find_median(Ensemble.of(class_named("dag"), members, [1, 1 + nudge, 1]), Clock())
    assert (median.optimal, median.tied) == (True, tied)
    assert tied or median.graph == members[1]


@pytest.mark.parametrize(("name", "n"), sizes(BOUNDED))
def test_bounded_medians_enclose_the_optimum(name, n):
    poset, rng, proved = steps_of(name, n), Random(n), 0
    for _ in range(12):
        ensemble = poset.ensemble(rng)
        totals, median = poset.totals(ensemble), find_median(ensemble, Clock())
        assert median.distances == [poset.distances(m)[median.graph] for m in ensemble.members]
        assert median.lower <= min(totals.values())
        assert median.total == totals[median.graph] <= min(map(totals.get, ensemble.members))
        assert not median.tied or list(totals.values()).count(median.lower) > 1
        assert (median.stopped, median.notes) == (None, [])
        proved += median.optimal
    assert proved >= 6


@pytest.mark.slow
@pytest.mark.parametrize("name", EXACT + BOUNDED)
def test_medians_in_the_largest_listed_posets(name):
    kind, n, rng = class_named(name), 4 if name == "admg" else 5, Random(5)
    diagram = diagram_of(kind, n, Clock())
    for _ in range(12):
        centre, length, found = rng.randrange(diagram.size), rng.choice([2, 4, 20]), set()
        for _ in range(rng.randint(2, 7)):
            at = centre
            for _ in range(length):
                at = rng.choice(diagram.covers(at, True) + diagram.covers(at, False))
            found.add(at)
        weights = [rng.randint(1, 4) for _ in found]
        rows = [numpy.frombuffer(diagram.row("pseudo", at, Clock()), "uint8") for at in found]
        totals = numpy.array(weights) @ numpy.array(rows, int)
        members = [graph_at(diagram, at, kind, n) for at in found]
        median, least = find_median(Ensemble.of(kind, members, weights), Clock()), int(min(totals))
        assert median.lower <= least <= median.total <= int(min(totals[list(found)]))
        if name in EXACT:
            assert (median.optimal, median.tied) == (True, sum(totals == least) > 1)


@pytest.mark.parametrize("name", ["dag", "mpdag", "pag"])
def test_a_stopped_median_has_exact_distances_and_a_sound_bound(name):
    rng, clock = Random(3), Countdown(10**6)
    is_dag = name == "dag"
    ensemble = tournaments(7, 5, rng, lambda: 1) if is_dag else noisy_ensemble(name, 5, 4, rng)
    whole, kind = find_median(ensemble, clock), ensemble.graph_class
    for k in range(3):
        median = find_median(ensemble, Countdown((10**6 - clock.ticks) * k // 3))
        assert median.stopped == "time" or median.optimal
        assert kind.fault(median.graph) is None
        exact = [distance_between(kind, median.graph, m, Clock()) for m in ensemble.members]
        assert median.distances == exact
        assert median.lower <= whole.total <= median.total
