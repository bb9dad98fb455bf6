"""Cuts about the top of an up-down path."""

import copy
import json
from itertools import combinations, permutations
from random import Random

import pytest
from helpers import DATA, graphs_of, row_named

import posetdist
from posetdist.encodings.top_order import top_formula
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.pdags.dags import d_connected
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock

STORED = DATA / "certificates" / "distance-cpdag-top.json"


def random_dag(rng, n):
    arcs = combinations(rng.sample(range(n), n), 2)
    return MarkGraph(n, frozenset(arc for arc in arcs if rng.random() < 0.4))


def least_top(dags, order):
    return {
        pair(u, v)
        for i, v in enumerate(order)
        for u in order[:i]
        if any(u in d_connected(dag, v, set(order[:i]) - {u}) for dag in dags)
    }


def test_the_formula_agrees_with_trying_every_order():
    rng, seen = Random(0), set()
    for _ in range(25):
        dags = random_dag(rng, 5), random_dag(rng, 5)
        tops = [least_top(dags, order) for order in permutations(range(5))]
        absent = sorted(set(combinations(range(5), 2)) - dags[0].skeleton - dags[1].skeleton)
        for size in (5, 5, 5, 4):
            within = sorted(rng.sample(range(5), size))
            apart = [p for p in absent if set(p) <= set(within) and rng.random() < 0.7]
            formula = top_formula(*map(completed, dags), within, apart)
            has_model = Solver(formula, Clock()).solve()
            has_top = any(top.isdisjoint(apart) for top in tops)
            assert has_model == has_top or (size < 5 and has_model)
            seen.add(has_model)
    assert seen == {True, False}


@pytest.mark.parametrize("count", [8, pytest.param(300, marks=pytest.mark.slow)])
def test_top_cuts_agree_with_the_schedule_formula_and_are_certified(count):
    rng, used = Random(count), 0
    for _ in range(count):
        graphs = [posetdist.Graph(range(7), random_dag(rng, 7).arcs) for _ in "ab"]
        result = posetdist.distance(*graphs, measure="up-down", proof=True)
        other = posetdist.distance(*graphs, measure="up-down", engine="sat")
        verdict = posetdist.verify(result.certificate)
        assert verdict.verified and verdict.claim["lower"] == result.distance == other.distance
        used += any("within" in cut for cut in result.certificate["bound"]["cuts"])
    assert used


def test_a_top_cut_is_accepted_only_where_it_is_sound():
    document = json.loads(STORED.read_text())
    assert posetdist.verify(document).verified

    def reason(change):
        forged = copy.deepcopy(document)
        change(forged, next(cut for cut in forged["bound"]["cuts"] if "within" in cut))
        verdict = posetdist.verify(forged)
        assert not verdict.verified
        return verdict.reason

    edge = sorted(document["path"]["start"][0])
    everything = posetdist.Graph.parse(document["claim"]["a"]).vertices
    assert "has a top" in reason(lambda d, _: d["claim"].update(measure="model"))
    assert "not within" in reason(lambda _, cut: cut["within"].remove(cut["pairs"][0][0]))
    assert "at the top" in reason(lambda _, cut: cut["pairs"][0].__setitem__(2, 1))
    assert "at the top" in reason(
        lambda _, cut: cut.update(pairs=[[*edge, 0]], within=sorted(everything))
    )
    assert "cut-" in reason(lambda _, cut: cut["pairs"].pop())
    assert "cut-" in reason(lambda d, _: d.update(version=1))


@pytest.mark.slow
def test_the_hardest_learned_pair():
    graphs = graphs_of(row_named("learned", "hepar2-pc-n500-s1"))
    assert posetdist.distance(*graphs, measure="up-down").distance == 205
