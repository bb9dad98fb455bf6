"""The median of CPDAGs, against every graph of the class."""

import json
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path
from random import Random

import oracle
import pytest

from posetdist import Graph
from posetdist.encodings.consensus.cpdag import MedianProgram
from posetdist.graphs.classes import class_named
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags import dags
from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock
from posetdist.solver.consensus import cpdag, cpdag_cuts
from posetdist.solver.consensus.problem import Ensemble, find_median

WEIGHTS = {
    "equal": lambda rng: 1,
    "counts": lambda rng: rng.randrange(4),
    "decimals": lambda rng: rng.randrange(1, 4) / 10,
    "floats": lambda rng: rng.random(),
    "nearly equal": lambda rng: 1 + rng.randrange(3) * 1e-13,
    "far apart": lambda rng: rng.choice([1e-300, 1e300]),
}


@cache
def marked(name, n):
    graphs = oracle.poset(name, n).graphs
    return [indexed(graph, graphs[0].vertices) for graph in graphs]


@cache
def row(name, n, source):
    return oracle.poset(name, n).distances(source)


def drawn(name, n, seed, weigh):
    """An ensemble, and the true sum of every graph."""
    rng, graphs = Random(seed), marked(name, n)
    # The graphs are listed from small models to large ones, so this draws dense ones too.
    pool = range(rng.choice([0, len(graphs) // 2]), len(graphs))
    numbers = rng.sample(pool, rng.randint(1, 7))
    weights = [weigh(rng) for _ in numbers]
    weights[0] = weights[0] or 1
    ensemble = Ensemble.of(class_named(name), [graphs[i] for i in numbers], weights)
    rows = [row(name, n, i) for i in numbers]
    return ensemble, {graph: [r[i] for r in rows] for i, graph in enumerate(graphs)}


def checked(ensemble, distances, clock):
    median = find_median(ensemble, clock)
    totals = list(map(ensemble.total, distances.values()))
    assert list(median.distances) == distances[median.graph]
    assert median.lower <= min(totals) <= median.total == ensemble.total(median.distances)
    assert median.tied is None or median.tied == (totals.count(min(totals)) > 1)
    return median


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize(
    ("name", "n", "seeds"),
    [
        ("cpdag", 4, range(6)),
        ("polytree-cpdag", 4, range(3)),
        ("cpdag", 5, range(1)),
        pytest.param("cpdag", 4, range(6, 40), marks=pytest.mark.slow),
        pytest.param("cpdag", 5, range(1, 8), marks=pytest.mark.slow),
        pytest.param("polytree-cpdag", 5, range(4), marks=pytest.mark.slow),
    ],
)
def test_the_median_is_the_best_of_all_graphs(name, n, seeds, weights):
    for seed in seeds:
        median = checked(*drawn(name, n, f"{weights}{seed}", WEIGHTS[weights]), Clock())
        assert median.optimal and median.tied is not None and not median.stopped, seed


@pytest.mark.parametrize("seed", range(8))
def test_the_program_finds_the_median_without_local_search(seed, monkeypatch):
    monkeypatch.setattr(cpdag._Search, "annealed", lambda *_: [])
    assert checked(*drawn("cpdag", 4, seed, WEIGHTS["equal"]), Clock()).optimal


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_holds_in_groups_and_with_cuts_left_out(seed, monkeypatch):
    monkeypatch.setattr(cpdag._Search, "annealed", lambda *_: [])
    monkeypatch.setattr(cpdag, "_FIRST_SIZE", 1)
    monkeypatch.setattr(cpdag, "_FEWEST_GROUPS", 2)
    monkeypatch.setattr(cpdag, "_MOST_SIZE", 8)
    monkeypatch.setattr(cpdag_cuts, "_MOST_DEMANDS", 10)
    median = checked(*drawn("cpdag", 4, seed, WEIGHTS["floats"]), Clock())
    assert median.optimal or median.stopped == "limit"


@pytest.mark.parametrize("ticks", [1, 10, 100, 400])
def test_an_interrupt_leaves_a_measured_graph_and_a_bound(ticks):
    left = iter(range(ticks, -1, -1))

    def interrupt(_):
        if next(left, None) == 1:
            raise KeyboardInterrupt

    ensemble, distances = drawn("cpdag", 4, 5, WEIGHTS["equal"])
    assert checked(ensemble, distances, Clock(None, interrupt)).stopped == "interrupt"


def test_no_time_leaves_a_measured_graph():
    median = checked(*drawn("cpdag", 4, 5, WEIGHTS["equal"]), Clock(0))
    assert (median.stopped, median.lower, median.tied) == ("time", Fraction(), None)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 4))]
)
def test_cuts_found_for_one_graph_hold_for_the_others(seed):
    """With its arcs fixed, the program bounds any graph's sum, and meets that of a learnt one."""
    rng, graphs, clock = Random(seed), marked("cpdag", 5), Clock()
    numbers = rng.sample(range(len(graphs)), 6)
    members = [graphs[i] for i in numbers]
    legs = dict.fromkeys(combinations(range(5), 2), 1)
    cuts = cpdag_cuts.KnownCuts(class_named("cpdag"), members, legs, clock)
    learnt = rng.sample(range(len(graphs)), 30)
    for i in learnt:
        cuts.learn_seeds(graphs[i])
        cuts.learn_found(graphs[i], clock)
    assert any(len(demand.items) > 3 and demand.least == 1 for d in cuts.demands for demand in d)
    for i in learnt[:15] + [rng.choice(oracle.poset("cpdag", 5).below[i]) for i in learnt]:
        program = MedianProgram(members, [1] * len(members), legs)
        program.charge([(list(demands), 1) for demands in cuts.demands], clock.tick)
        arcs = dags.member(graphs[i]).marks
        for arc, x in program.arcs.items():
            program.model.add(x if arc in arcs else -x)
        bound = program.constant + cpsat.minimise(program.model, clock).cost
        total = sum(row("cpdag", 5, number)[i] for number in numbers)
        assert bound == total if i in learnt else bound <= total


@pytest.mark.parametrize("seed", range(6))
def test_the_members_alone_give_the_medoid_and_a_bound(seed, monkeypatch):
    monkeypatch.setattr(cpdag._Search, "annealed", lambda *_: [])
    monkeypatch.setattr(cpdag, "_MOST_SIZE", -1)
    monkeypatch.setattr(cpdag, "_NEAR", 1)
    ensemble, distances = drawn("cpdag", 4, seed, WEIGHTS["decimals"])
    median = checked(ensemble, distances, Clock())
    assert median.total <= min(ensemble.total(distances[m]) for m in ensemble.members)


def test_a_learned_ensemble_whose_seed_cuts_leave_a_gap():
    """The seed cuts alone prove 264 here."""
    lines = (Path(__file__).parents[1] / "data" / "ensembles.jsonl").read_text().splitlines()
    given = next(r for r in map(json.loads, lines) if r["id"] == "child-hc-n1000-s1")
    graphs = (Graph.parse("\n".join(given["vertices"] + edges)) for edges in given["graphs"])
    counts = Counter(indexed(graph, given["vertices"]) for graph in graphs)
    ensemble = Ensemble.of(class_named("cpdag"), list(counts), list(counts.values()))
    median = find_median(ensemble, Clock())
    assert median.lower == median.total == given["upper"] == 284
