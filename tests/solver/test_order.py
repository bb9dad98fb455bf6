"""Order and covers in every class, against independent answers."""

import random

import pytest
from helpers import CLASSES, random_member, run, run_json, slow
from oracle import poset

import posetdist


@pytest.mark.parametrize("engine", ["sat", "auto"])
@pytest.mark.parametrize("graph_class", CLASSES)
def test_neighbours_are_those_of_the_hasse_diagram(graph_class, engine):
    truth = poset(graph_class, 3 if graph_class == "admg" else 4)
    for i in truth.representatives():
        found = posetdist.neighbors(truth.graphs[i], graph_class=graph_class, engine=engine)
        for side, expected in ((found.below, truth.below[i]), (found.above, truth.above[i])):
            assert sorted(truth.index[graph] for graph in side) == sorted(expected)


@pytest.mark.parametrize("graph_class", CLASSES)
@pytest.mark.parametrize("stride", [3, slow(1)])
def test_comparisons_are_right_and_certified(graph_class, stride):
    truth, rng = poset(graph_class, 3 if graph_class == "admg" else 4), random.Random(4)
    for i in list(truth.representatives())[::stride]:
        higher = [j for j in range(truth.size) if truth.up[i] >> j & 1]
        marks = truth.graphs[i].directed | truth.graphs[i].undirected
        larger = [j for j, g in enumerate(truth.graphs) if marks <= g.directed | g.undirected]
        for j in truth.above[i] + rng.choices(higher, k=2) + rng.choices(larger, k=3):
            below, above = truth.up[i] >> j & 1, truth.up[j] >> i & 1
            expected = ["incomparable", "below", "above", "equal"][below + 2 * above]
            engine = rng.choice(["sat", "astar", "auto"])
            pair = truth.graphs[i], truth.graphs[j]
            result = posetdist.compare(*pair, graph_class=graph_class, engine=engine, proof=True)
            assert (result.relation, result.cover) == (
                expected,
                j in truth.above[i] + truth.below[i],
            )
            assert posetdist.verify(result.certificate).verified


@pytest.mark.parametrize(
    ("a", "b", "relation", "cover"),
    [
        ("a--c--b", "a--c--b; a->b", "incomparable", False),
        ("a--b; c--d", "a--b--c--d", "incomparable", False),
        ("a; b--c", "a->b; a->c; b--c", "below", True),
        ("a--b--c; z", "a--b--c; z--b; z->c", "below", True),
    ],
)
def test_mpdag_traps(a, b, relation, cover):
    answer = run_json("compare", a, b, "-c", "mpdag")
    assert (answer["relation"], answer["cover"]) == (relation, cover)


def test_the_ball_is_complete_and_has_a_limit():
    truth = poset("mpdag", 4)
    ball = posetdist.neighbors(truth.graphs[50], graph_class="mpdag", radius=3)
    found = {truth.index[g]: d for g, d in zip(ball.graphs, ball.distances, strict=True)}
    assert found == {j: d for j, d in truth.distances(50).items() if d <= 3}
    refused = run("neighbors", "a;b;c;d;e", "--radius", 9, "--max-graphs", 100)
    assert (refused.exit_code, "more than 100 graphs" in refused.stderr) == (2, True)


@pytest.mark.parametrize(("seed", "count"), [(1, 2), *(slow(seed, 6) for seed in range(4))])
def test_long_covers_on_six_vertices_agree_with_sat(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        dag = random_member(rng, "dag", 6, rng.randrange(3, 9))
        graph = rng.choice(posetdist.neighbors(posetdist.complete(dag), graph_class="mpdag").above)
        for centre in (graph, posetdist.complete(dag)):
            by_sat = posetdist.neighbors(centre, graph_class="mpdag", engine="sat")
            assert posetdist.neighbors(centre, graph_class="mpdag") == by_sat
