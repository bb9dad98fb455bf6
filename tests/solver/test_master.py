"""The master problem against brute force, and hubs against the second engine."""

from itertools import combinations, product
from random import Random
from types import SimpleNamespace

import pytest
from helpers import graphs_of, random_dag, row_named, rows, slow

import posetdist
from posetdist import Graph
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.pdags.dags import differing_triples
from posetdist.solver.backends.glop import CoveringProgram
from posetdist.solver.bounds import Bounds
from posetdist.solver.budgets import master
from posetdist.solver.budgets.covering import Covering
from posetdist.solver.budgets.hubs import hubs_of
from posetdist.solver.budgets.relaxation import Relaxation
from posetdist.solver.budgets.rough_program import RoughProgram
from posetdist.solver.budgets.stars import packing_bound
from posetdist.solver.clock import Clock

MEASURES = ["model", "down-up", "up-down"]


def reoriented(rng):
    """Two DAGs on one skeleton of 10 edges at most, with hubs that often share their leaves."""
    hubs = rng.randint(1, 3)
    n = hubs + {1: 7, 2: 5, 3: 4}[hubs]
    edges = [(hub, leaf) for hub in range(hubs) for leaf in range(hubs, n) if rng.random() < 0.9]
    edges = list(dict.fromkeys(edges + rng.sample(list(combinations(range(n), 2)), 2)))[:10]
    first = list(range(n)) if rng.random() < 0.5 else rng.sample(range(n), n)
    second = first[::-1] if rng.random() < 0.5 else rng.sample(range(n), n)
    return [
        MarkGraph(n, frozenset(tuple(sorted(edge, key=order.index)) for edge in edges))
        for order in (first, second)
    ]


def problem(seed, measure):
    """Two DAGs, their seed cuts listed, and up to two made-up found cuts."""
    rng = Random(seed)
    a, b = reoriented(rng)

    def spendable(item):
        return measure == "model" or (item in a.skeleton) == (measure == "down-up")

    seeds = [
        dict.fromkeys(filter(spendable, (pair(x, m), pair(y, m), (x, y))), 0)
        for x, m, y in differing_triples(a, b)
    ]
    items = list(filter(spendable, combinations(range(a.n), 2)))
    found = [
        {item: rng.choice([0, 0, 1]) for item in rng.sample(items, 2)} for _ in range(seed % 3)
    ]
    return a, b, seeds, found


def meets(extras, cuts):
    return all(any(extras.get(item, 0) > cut[item] for item in cut) for cut in cuts)


def least_cost(cuts, extras):
    """Every way of meeting the first cut that is missed."""
    missed = next((cut for cut in cuts if not meets(extras, [cut])), None)
    if missed is None:
        return sum(extras.values())
    costs = []
    for item, extra in missed.items():
        if all(cuts):
            costs.append(least_cost(cuts, extras | {item: extra + 1}))
        # The later ways need not spend this much on the item.
        cuts = [{p: y for p, y in cut.items() if p != item or y < extra} for cut in cuts]
    return min(costs, default=99)


def solved(hubs, cuts, measure, natively):
    gap = SimpleNamespace(least_extra=0, most_extra=99)
    search = master.Master(hubs, measure, natively, gap, lambda: None, Bounds(Clock()))
    offers = [extras for extras in search.choices(cuts) if extras is not None]
    return gap.least_extra, offers


@pytest.mark.parametrize("measure", MEASURES)
def test_every_stage_agrees_with_brute_force(measure, monkeypatch):
    monkeypatch.setattr(master, "_MOST_LISTED_LEGS", 0)  # so that hubs count as large
    for seed in range(12):
        a, b, seeds, found = problem(seed, measure)
        hubs, least = hubs_of(a, b), least_cost(seeds + found, {})
        assert packing_bound(hubs, measure, Clock()) <= least_cost(seeds, {})
        for natively in True, False:
            bound, offers = solved(hubs, found, measure, natively)
            assert bound == least == sum(offers[-1].values()), seed
            assert all(meets(extras, seeds + found) for extras in offers), seed


@pytest.mark.parametrize("measure", ["model", "down-up"])
def test_a_wide_master_keeps_its_bound_true_as_cuts_come(measure, monkeypatch):
    monkeypatch.setattr(master, "_MOST_LISTED_LEGS", 0)
    monkeypatch.setattr(master, "_MANY_HUBS", 0)
    monkeypatch.setattr(master, "packing_bound", lambda *_: 0)
    for seed in range(2, 36, 3):
        a, b, seeds, found = problem(seed, measure)
        gap = SimpleNamespace(least_extra=0, most_extra=99)
        search = master.Master(hubs_of(a, b), measure, True, gap, lambda: None, Bounds(Clock()))
        for count in range(len(found)):
            next(search.choices(found[:count]))
        list(search.choices(found))
        assert gap.least_extra == least_cost(seeds + found, {}), seed


def test_the_rough_program_comes_near_the_simplex_method():
    for seed in range(10):
        rng = Random(seed)
        rough, exact = RoughProgram(Clock()), CoveringProgram(lambda _: True, Clock())
        for number in range(60):
            factors = {item: rng.randint(1, 2) for item in rng.sample(range(40), rng.randint(3, 6))}
            need = rng.randint(1, 3)
            rough.add_row(factors, need)
            exact.set_row(number, factors, need)
            if number % 20 == 19:
                assert rough.solve().cost == pytest.approx(exact.solve({}, ()).cost, abs=0.1), seed


def test_the_exact_stage_finds_the_cuts_of_large_hubs_itself(monkeypatch):
    monkeypatch.setattr(master, "_MOST_LISTED_LEGS", 0)
    monkeypatch.setattr(master, "packing_bound", lambda *_: 0)
    monkeypatch.setattr(master.Master, "_tighten", lambda *_: False)
    for seed, many in product(range(5), [0, 60]):
        monkeypatch.setattr(master, "MANY_CUTS", many)  # CP-SAT, and then SCIP
        a, b, seeds, found = problem(seed, "model")
        bound, offers = solved(hubs_of(a, b), found, "model", False)
        assert bound == least_cost(seeds + found, {}) == sum(offers[-1].values()), seed
        assert meets(offers[-1], seeds + found)


def fan(leaves, hubs=1, among_leaves=0):
    """All arcs out of the hubs, against all arcs into them."""
    spokes = list(product(range(-hubs, 0), range(leaves)))
    rim = [(2 * i, 2 * i + 1) for i in range(among_leaves)]
    vertices = range(-hubs, leaves)
    return Graph(vertices, spokes + rim), Graph(vertices, [arc[::-1] for arc in spokes] + rim)


def test_stars_close_the_gap_that_seed_cuts_leave():
    inward = MarkGraph(9, frozenset((leaf, 0) for leaf in range(1, 9)))
    outward = MarkGraph(9, frozenset((0, leaf) for leaf in range(1, 9)))
    covering = Covering(hubs_of(inward, outward), [], "model", Clock())
    relaxation = Relaxation(covering, Clock())
    while relaxation.tighten(99):
        pass
    assert len(covering.fixed) + relaxation.bound == 7


@pytest.mark.parametrize("shape", [(4, 1, 0), (4, 1, 1), (3, 2, 0), (4, 2, 1)])
@pytest.mark.parametrize("measure", MEASURES)
def test_small_hubs_agree_with_astar(shape, measure):
    found = {
        posetdist.distance(*fan(*shape), measure=measure, engine=engine).distance
        for engine in ("auto", "sat", "astar")
    }
    assert len(found) == 1 and None not in found


@pytest.mark.parametrize(
    ("shape", "expected"), [((2000, 1, 0), 3998), ((500, 1, 5), 996), ((500, 2, 0), 1996)]
)
def test_large_hubs(shape, expected):
    assert posetdist.distance(*fan(*shape)).distance == expected


@pytest.mark.parametrize("engine", ["auto", "sat", "astar"])
@pytest.mark.parametrize("measure", MEASURES)
def test_a_run_with_no_time_has_the_packing_bound(engine, measure):
    a, b = graphs_of(row_named("hard", "hepar2-reversed"))
    result = posetdist.distance(a, b, measure=measure, engine=engine, time_limit=0)
    assert 150 <= result.lower <= result.upper


QUICK = {"hailfinder-reversed", "diabetes-reversed", "er2-n100-reversed"}


@pytest.mark.parametrize(
    "name",
    [r["id"] if r["id"] in QUICK else slow(r["id"]) for r in rows("hard") if r["distance"]],
)
def test_reversed_networks(name):
    row = row_named("hard", name)
    assert posetdist.distance(*graphs_of(row)).distance == row["distance"]


@pytest.mark.parametrize("seed", [0, 1, *map(slow, range(2, 60))])
def test_reversed_graphs_agree_between_engines(seed):
    a = random_dag(Random(seed), 14, 0.3)
    b = Graph(a.vertices, [arc[::-1] for arc in a.directed])
    first, second = (posetdist.distance(a, b, engine=e).distance for e in ("auto", "sat"))
    assert first == second is not None
