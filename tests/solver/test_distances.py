"""Distances in all seven classes, against independent answers."""

import random
from itertools import pairwise

import pytest
from helpers import CLASSES, count_time, graphs_of, random_member, rows, run, run_json, slow
from oracle import poset, relabelled

import posetdist
from posetdist import Graph

HARD = CLASSES[3:]
MEASURES = {"distance": "model", "down_up": "down-up", "up_down": "up-down", "pseudo": "pseudo"}


def measured(a, b, **options):
    try:
        return posetdist.distance(a, b, **options)
    except posetdist.UsageError as error:
        assert "no common upper bound" in str(error)
        return None


def measures_of(graph_class):
    return ["model", "down-up", "up-down"] + ["pseudo"] * graph_class.endswith("mpdag")


@pytest.mark.parametrize(("stride", "most_for_sat"), [(13, 4), slow(1, 6)])
@pytest.mark.parametrize("engine", ["sat", "astar", "auto"])
@pytest.mark.parametrize("graph_class", HARD)
def test_every_field_of_the_small_pairs(graph_class, engine, stride, most_for_sat):
    options = {"graph_class": graph_class, "engine": engine}
    for row in [row for row in rows("small") if row["class"] == graph_class][::stride]:
        a, b = graphs_of(row)
        costly = engine == "sat" and len(a.vertices) > most_for_sat
        if costly and graph_class == "mpdag":  # one pair on five vertices can take ten seconds
            continue
        for key in MEASURES.keys() & row.keys():
            result = measured(a, b, measure=MEASURES[key], **options)
            assert (result and result.distance) == row[key], (row["id"], key)
        assert posetdist.compare(a, b, **options).relation == row["relation"]
        if costly:
            continue
        near = posetdist.neighbors(a, **options)
        assert (len(near.below), len(near.above)) == (row["a_covers"], row["a_covered_by"])


@pytest.mark.parametrize("stride", [57, slow(1)])
@pytest.mark.parametrize("graph_class", HARD)
def test_the_small_pairs_are_certified(graph_class, stride):
    for row in [row for row in rows("small") if row["class"] == graph_class][::stride]:
        for key in (key for key in MEASURES if row.get(key) is not None):
            options = {"graph_class": graph_class, "measure": MEASURES[key], "proof": True}
            verification = posetdist.verify(
                posetdist.distance(*graphs_of(row), **options).certificate
            )
            assert verification.verified, (row["id"], key, verification.reason)
            assert verification.claim["lower"] == verification.claim["upper"] == row[key]


@pytest.mark.parametrize("engine", ["sat", "astar", "auto"])
@pytest.mark.parametrize("graph_class", CLASSES)
@pytest.mark.parametrize("pairs", [6, slow(20)])
def test_paths_are_real_and_shortest(graph_class, engine, pairs):
    truth, rng = poset(graph_class, 3 if graph_class == "admg" else 4), random.Random(3)
    for _ in range(pairs):
        a, b = rng.choices(truth.graphs, k=2)
        for measure in measures_of(graph_class):
            options = {"graph_class": graph_class, "engine": engine, "measure": measure}
            result = measured(a, b, proof=True, **options)
            assert (result and result.distance) == truth.distance(a, b, measure)
            if result:
                assert truth.is_path(result.path)
                assert (result.path[0], result.path[-1], len(result.path) - 1) == (
                    a,
                    b,
                    result.upper,
                )
                assert posetdist.verify(result.certificate).claim["lower"] == result.distance
                assert posetdist.verify(result.certificate).verified


@pytest.mark.parametrize("graph_class", CLASSES)
def test_metric_axioms_relabelling_and_inequalities(graph_class):
    rng, n = random.Random(graph_class), 5 if graph_class == "mpdag" else 7
    for _ in range(8):
        a, b, c = (random_member(rng, graph_class, n, rng.randrange(12)) for _ in range(3))
        names = rng.sample("stuvwxyz", n)
        for measure in {"model", measures_of(graph_class)[-1]} - {"up-down"}:

            def d(x, y, measure=measure):
                return posetdist.distance(x, y, graph_class=graph_class, measure=measure).distance

            assert d(a, a) == 0
            assert (d(a, b) > 0) == (a != b)
            assert d(a, b) == d(b, a) == d(relabelled(a, names), relabelled(b, names))
            assert d(a, c) <= d(a, b) + d(b, c)
        found = {
            m: measured(a, b, graph_class=graph_class, measure=m) for m in measures_of(graph_class)
        }
        assert all(found["model"].distance <= other.distance for other in found.values() if other)
        assert "pseudo" not in found or found["pseudo"].shd2 <= found["pseudo"].distance


def test_a_near_pair_with_large_buckets_gets_a_path_of_long_covers():
    a = "0->3; 4->3; 7->3; 1--2; 1--7; 2--6; 2--7; 4--5; 4--7"
    b = "0->3; 0->6; 4->3; 7->3; 0--1; 0--4; 1--2; 1--4; 1--6; 2--7; 4--5"
    result = posetdist.distance(a, b, graph_class="mpdag")
    assert result.distance == 5
    for old, new in pairwise(result.path):
        assert posetdist.compare(old, new, graph_class="mpdag", engine="sat").cover


@pytest.mark.parametrize("row", [r for r in rows("learned") if len(r["vertices"]) <= 20][::2])
def test_pseudo_distances_of_learned_networks_are_certified(row):
    a, b = map(posetdist.complete, graphs_of(row))
    result = posetdist.distance(a, b, graph_class="mpdag", measure="pseudo", proof=True)
    verification = posetdist.verify(result.certificate)
    assert verification.verified
    assert verification.claim["lower"] == verification.claim["upper"] == result.distance


@pytest.mark.parametrize("graph_class", ["polytree-cpdag", "polytree-mpdag"])
def test_large_polytrees_are_certified(graph_class):
    rng = random.Random(2)
    edges = [(f"v{rng.randrange(max(0, v - 4), v)}", f"v{v}") for v in range(1, 120)]
    names = [f"v{v}" for v in range(120)]
    a, b = (
        posetdist.complete(
            Graph(names, [e[:: rng.choice(flips)] for e in edges if rng.random() < 0.9])
        )
        for flips in ([1] * 9 + [-1], [1, -1])
    )
    result = posetdist.distance(a, b, graph_class=graph_class, proof=True)
    verification = posetdist.verify(result.certificate)
    assert verification.verified
    assert verification.claim["lower"] == verification.claim["upper"] == result.distance


def test_out_of_reach_gives_bounds_and_points_to_pseudo(monkeypatch):
    count_time(monkeypatch, 0.005)
    a, b = (str(posetdist.complete(graph)) for graph in graphs_of(rows("learned")[9]))
    answer = run_json("distance", a, b, "-c", "mpdag", "--time-limit", 1, status=3)
    assert (answer["measure"], answer["distance"]) == ("model", None)
    assert any("--measure pseudo" in note for note in answer["notes"])
    for old, new in pairwise(answer["path"]):
        assert posetdist.compare(old, new, graph_class="mpdag").cover


def test_the_memory_cap_ends_a_search_with_true_bounds():
    row = rows("dense")[3]
    result = posetdist.distance(*graphs_of(row), engine="astar", memory_limit=1)
    assert (result.stopped, result.distance) == ("limit", None)
    assert result.lower <= row["distance"] <= result.upper


def test_a_size_past_the_bit_sets_is_stated():
    spare = ";".join(f"v{i}" for i in range(2100))
    # First bounds leave this pair open, so A* is needed.
    a, b = "a->x<-b;a->y<-b;a->z<-b", "x->a<-y;x->b<-y;z->a;z->b"
    result = posetdist.distance(f"{a};{spare}", f"{b};{spare}", engine="astar")
    assert result.stopped == "limit"
    assert any("2048 vertices" in note for note in result.notes)


def test_measures_that_do_not_exist_say_why():
    assert "MPDAGs" in run("distance", "a->b", "a;b", "--measure", "pseudo").stderr
    result = run("distance", "a->b", "b->a", "-c", "dag", "--measure", "up-down")
    assert (result.exit_code, "no common upper bound" in result.stderr) == (2, True)
