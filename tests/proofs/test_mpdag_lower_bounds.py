"""Certificates for lower bounds on the model distance between MPDAGs."""

from contextlib import suppress
from copy import deepcopy
from functools import cache
from itertools import combinations
from random import Random

import oracle
import pytest

import posetdist
from posetdist.graphs.bit_graphs import decode, encode
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.mpdag import balls
from posetdist.solver import hasse_diagrams
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock

MPDAG = class_named("mpdag")
LONG = "a->b->c->d->e; f->g->h->i; j--k", "a; b; c; d; e; f; g; h; i; j; k"
NEAR = "a->b; c->d; e; f", "b->a; d->c; e; f"


@cache
def _certificate(texts, limit):
    return posetdist.distance(*texts, graph_class="mpdag", proof=True, time_limit=limit).certificate


def by_chains():
    return deepcopy(_certificate(LONG, 0))


def by_balls():
    return deepcopy(_certificate(NEAR, None))


def reason(certificate):
    return posetdist.verify(certificate).reason


def test_chains_certify_a_bound_at_any_size():
    certificate = by_chains()
    assert certificate["claim"]["lower"] >= 4 and reason(certificate) is None
    certificate["claim"]["lower"] += 1
    assert reason(certificate)


def test_every_case_is_needed():
    for i, case in enumerate(by_chains()["bound"]["cases"]):
        certificate = by_chains()
        del certificate["bound"]["cases"][i]
        assert "missing" in reason(certificate)
        certificate["bound"]["cases"].append(case | {"obstacles": []})
        assert "too little" in reason(certificate)


def test_repeating_an_obstacle_proves_no_more():
    certificate = by_chains()
    first = certificate["bound"]["cases"][0]
    first["obstacles"] = first["obstacles"][:1] * 50
    assert "too little" in reason(certificate)


@pytest.mark.parametrize(
    ("case", "obstacle", "words"),
    [
        ((1, 0), ["a", "chain", "a", "b"], "need not clear"),
        ((2, 1), ["a", "chain", "a", "b", "c"], "need not clear"),
        ((0, 0), ["a", "chain", "b", "a"], "need not clear"),
        ((0, 0), ["b", "chain", "a", "b"], "need not clear"),
        ((1, 0), ["a", "line", "j", "k"], "need not clear"),
        ((1, 0), ["a", "edge", "j", "k"], "need not clear"),
        ((0, 0), ["a", "line", "a", "b"], "need not clear"),
        ((0, 0), ["a", "collider", "f", "a", "b"], "need not clear"),
        ((0, 0), ["a", "collider", "a", "b"], "need not clear"),
        ((0, 0), ["a", "wall", "a", "b"], "need not clear"),
        ((0, 0), ["c", "chain", "a", "b"], "neither graph"),
        ((0, 0), ["a", "chain", "a"], "too short"),
        ((0, 0), ["a", "chain", "a", "z"], "unknown"),
        ((0, 0), 7, "an obstacle"),
    ],
)
def test_a_false_obstacle_is_rejected(case, obstacle, words):
    certificate = by_chains()
    certificate["bound"]["cases"].append(
        {"falls": case[0], "rises": case[1], "obstacles": [obstacle]}
    )
    assert words in reason(certificate)


def test_balls_certify_an_exact_distance_and_no_more():
    certificate = by_balls()
    assert certificate["bound"] == {"balls": True} and reason(certificate) is None
    assert certificate["claim"]["lower"] == certificate["claim"]["upper"] == 4
    certificate["path"]["steps"] += [{"add": [["e", "f"]]}, {"remove": [["e", "f"]]}]
    certificate["claim"]["upper"] = 6
    assert reason(certificate) is None
    certificate["claim"]["lower"] = 5
    assert "shorter path" in reason(certificate)


def test_the_checker_limits_its_work_and_the_claim_follows(monkeypatch):
    certificate = by_balls()
    monkeypatch.setattr(balls, "ALLOWANCE", 50)
    assert "too large" in reason(certificate)
    found = posetdist.distance(*NEAR, graph_class="mpdag", proof=True)
    assert found.distance == 4 > found.certificate["claim"]["lower"]
    assert reason(found.certificate) is None
    assert any("proves only" in note for note in found.notes)
    assert "at most 8 vertices" in reason(by_chains() | {"bound": {"balls": True}})


def test_the_checkers_covers_and_distances_are_those_of_the_definition():
    poset, near, rng = oracle.poset("mpdag", 4), balls.Neighbourhoods(4), Random(0)
    graphs = [MarkGraph.of_edges(4, edges) for edges in poset.elements]
    for i in poset.representatives():
        code = encode(graphs[i])
        assert set(near.above(code)) == {encode(graphs[j]) for j in poset.above[i]}
        assert set(near.below(code)) == {encode(graphs[j]) for j in poset.below[i]}
    for _ in range(3):
        i, j = rng.choices(range(len(graphs)), k=2)
        assert list(near.lower_bounds(graphs[i], graphs[j])) == [
            *range(1, poset.distances(i)[j] + 1)
        ]


def assert_same_covers(graph):
    near = balls.Neighbourhoods(graph.n)
    for upward, listed in ((True, near.above), (False, near.below)):
        expected = set(native.covers(MPDAG, graph, upward, 10**6, Clock()))
        assert {decode(code, graph.n) for code in listed(encode(graph))} == expected


@pytest.mark.slow
def test_the_checker_finds_every_cover_on_five_vertices():
    diagram = hasse_diagrams.diagram_of(MPDAG, 5, Clock())
    for i, _ in diagram.types:
        assert_same_covers(hasse_diagrams.graph_at(diagram, i, MPDAG, 5))


@pytest.mark.slow
@pytest.mark.parametrize(("n", "graphs"), [(6, 200), (7, 30), (8, 12)])
def test_the_checker_finds_the_covers_of_sampled_graphs(n, graphs):
    rng, compared = Random(n), 0
    for _ in range(graphs):
        arcs = rng.sample(list(combinations(range(n), 2)), rng.randint(n - 2, n + 2))
        with suppress(balls.TooMuchWorkError):
            assert_same_covers(MPDAG.from_dag(MarkGraph(n, frozenset(arcs)), rng))
            compared += 1
    assert compared > graphs // 2
