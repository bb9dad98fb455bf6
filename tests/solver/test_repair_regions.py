"""Repair around the faults, against one formula for the whole graph and against brute force."""

from itertools import combinations
from random import Random

import pytest
from helpers import Countdown, mark_patterns, slow
from oracle import poset

import posetdist
from posetdist import Graph
from posetdist.encodings.repair import patches
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.tiered import tiered
from posetdist.graphs.graph import edges_by_pair
from posetdist.graphs.hamming import shd1
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.naming import indexed, named
from posetdist.graphs.pdags.tiers import Tiers
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of
from posetdist.solver.pag import repair as pag_repair
from posetdist.solver.repair import pdags

KINDS = ["ug", "dag", "admg", "cpdag", "polytree-cpdag", "mpdag", "polytree-mpdag", "tiers", "pag"]


def spoilt(rng, name, most=11):
    """A member of the class, with a few pairs set at random."""
    n = rng.randint(3, most)
    if name == "tiers":
        of = tuple(rng.randrange(rng.choice([1, 2, 3])) for _ in range(n))
        kind = tiered(Tiers(of, frozenset(t for t in range(3) if rng.random() < 0.2)))
    else:
        kind = class_named(name)
    share = rng.choice([1.2, 2] if kind.forest else [1, 2, 3, 5]) / n
    arcs = frozenset(
        arc for arc in combinations(rng.sample(range(n), n), 2) if rng.random() < share
    )
    edges = {pair(u, v): (u, m, v) for u, m, v in kind.from_dag(MarkGraph(n, arcs), rng).edges()}
    for _ in range(rng.randint(1, 5)):
        u, v = (
            rng.choice(sorted(edges)) if edges and rng.random() < 0.6 else rng.sample(range(n), 2)
        )
        circles = ["o->", "o->", "o-o"] if name == "pag" else []
        edges[pair(u, v)] = v, rng.choice(["->", "->", "->", "--", "--", "<->", None, *circles]), u
    names = [f"v{v:02}" for v in range(n)]
    lines = [f"{names[u]} {m} {names[v]}" for u, m, v in edges.values() if m]
    if rng.random() < 0.2:
        lines.append(" -> ".join(rng.sample(names, 2)))  # perhaps a second edge on a pair
    return kind, Graph.parse("\n".join(names + lines)), names


def repaired(monkeypatch, most, kind, graph, names, clock=None):
    monkeypatch.setattr(pdags, "MOST_FOR_ONE_FORMULA", most)
    monkeypatch.setattr(pag_repair, "MOST_FOR_ONE_FORMULA", most)
    monkeypatch.setattr(pdags, "_MOST_TO_START_AGAIN", 0)
    found = family_of(kind).repair(kind, graph, names, clock or Clock())
    assert not kind.fault(found.graph)
    return found


def damage(given, found):
    old = set(given.arcs)
    colliders = sum(
        w not in found.adjacent[u] and not {(u, v), (w, v)} <= old
        for v in range(found.n)
        for u, w in combinations(found.parents[v], 2)
    )
    moved = (given.skeleton | given.bidirected) ^ found.skeleton
    return len(moved), len(old - set(found.arcs)), colliders


def cost(_, graph, names, found):
    if found.contradictions is not None:
        return found.contradictions
    old, new = edges_by_pair(graph), edges_by_pair(named(found.graph, names))
    return sum(old.get(ends) != new.get(ends) for ends in {*old, *new})


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("rounds", [25, slow(600)])
def test_regions_agree_with_one_formula(monkeypatch, name, rounds):
    for seed in range(rounds):
        case = kind, graph, names = spoilt(Random(seed), name)
        monkeypatch.setattr(patches, "HUB", (24, 3, 0)[seed % 3])
        whole, local = (repaired(monkeypatch, most, *case) for most in (99, 0))
        assert whole[1:] == local[1:], seed
        assert cost(*case, local) == local.lower, seed
        if kind.family == "mpdag":
            given = indexed(graph, names)
            assert damage(given, whole.graph) == damage(given, local.graph), seed


@pytest.mark.parametrize("name", ["dag", "cpdag", "polytree-cpdag", "mpdag"])
def test_regions_agree_with_brute_force(monkeypatch, name):
    monkeypatch.setattr(pdags, "MOST_FOR_ONE_FORMULA", 0)
    valid = [indexed(graph, "abcd").marks for graph in poset(name, 4).graphs]
    for graph in Random(1).sample(list(mark_patterns(4)), 40):
        marks = indexed(graph, "abcd").marks
        costs = [len({pair(*mark) for mark in marks ^ other}) for other in valid]
        result = posetdist.repair(graph, graph_class=name)
        assert (result.changes, result.optimal) == (min(costs), True)
        assert result.ties == (costs.count(min(costs)) > 1)


@pytest.mark.parametrize("name", KINDS)
def test_a_stop_at_any_moment_leaves_a_valid_graph_and_true_bounds(monkeypatch, name):
    for seed in range(6):
        case = spoilt(Random(seed), name)
        exact = repaired(monkeypatch, 99, *case)
        for ticks in (0, 10, 30, 60, 120, 250):
            found = repaired(monkeypatch, 0, *case, Countdown(ticks))
            assert found.lower <= exact.lower <= cost(*case, found)
            assert found.ties in (None, exact.ties)


@pytest.mark.parametrize(("name", "each"), [("cpdag", 2), ("mpdag", 1), ("dag", 1)])
def test_many_cycles_among_many_vertices(name, each):
    cycles = [(f"{i}_{k}", f"{i}_{(k + 1) % 3}") for i in range(20) for k in range(3)]
    result = posetdist.repair(Graph(range(1000), cycles), graph_class=name)
    assert (result.changes, result.optimal, result.ties) == (20 * each, True, True)


def test_a_long_cycle_is_cut_and_then_needs_a_v_structure():
    result = posetdist.repair(Graph(range(30), [(v, (v + 1) % 22) for v in range(22)]))
    assert (result.changes, result.optimal) == (2, True)


def test_a_long_hole_loses_one_edge():
    ring = Graph(range(500), undirected=[(v, (v + 1) % 500) for v in range(500)])
    result = posetdist.repair(ring)
    assert (result.changes, result.optimal) == (1, True)


def test_out_of_time_a_long_cycle_keeps_its_arcs():
    """A cycle may not stay, and nothing compels a bare path, so one vertex has to give way."""
    ring = Graph(range(200), [(v, (v + 1) % 200) for v in range(200)])
    result = posetdist.repair(ring, time_limit=0)
    assert result.changes == 3
    assert posetdist.validate(result.graph).valid


@pytest.mark.parametrize("seed", range(30))
def test_giving_up_a_vertex_is_valid_and_never_worse(seed, monkeypatch):
    rng, n = Random(seed), 40
    arcs = {(rng.randrange(max(0, v - 3), v), v) for v in range(1, n) if rng.random() < 0.95}
    arcs |= {tuple(rng.sample(range(n), 2)) for _ in range(seed % 4)}
    given, kind = MarkGraph(n, frozenset(arcs)), class_named("cpdag")
    if seed % 3 == 0:
        kind = tiered(Tiers(tuple(v // rng.choice([18, 20]) for v in range(n))))
    found = pdags._some_valid_graph(kind, given)
    monkeypatch.setattr(pdags, "_LONG_RUN", n * n)
    assert not kind.fault(found)
    assert shd1(found, given) <= shd1(pdags._some_valid_graph(kind, given), given)
