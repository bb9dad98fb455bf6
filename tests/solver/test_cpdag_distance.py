import random

import pytest
from helpers import graphs_of, row_id, rows, slow
from oracle import poset

import posetdist

ENGINES = ["sat", "auto"]
HARDEST = {
    "random-n20-p0.5-0",
    "random-n20-p0.5-1",
    "random-n20-p0.7-1",
    "random-n24-p0.5-0",
    "random-n30-p0.5-0",
    "random-n50-p0.2-0",
    "reoriented-n30-p0.3-0",
}
DENSE = [slow(row) if row["id"] in HARDEST else row for row in rows("dense")]


def certified(a, b, **options):
    result = posetdist.distance(a, b, proof=True, **options)
    claim = result.certificate["claim"]
    assert (claim["lower"], claim["upper"]) == (result.lower, result.upper)
    verification = posetdist.verify(result.certificate)
    assert verification.verified, verification.reason
    return result


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", ["learned", "large", "random13"])
def test_reference_distances_are_found_and_certified(name, engine):
    for row in rows(name):
        assert certified(*graphs_of(row), engine=engine).distance == row["distance"], row["id"]


@pytest.mark.parametrize("row", DENSE, ids=row_id)
def test_dense_pairs_by_sat(row):
    assert posetdist.distance(*graphs_of(row), engine="sat").distance == row["distance"]


@pytest.mark.parametrize("row", DENSE, ids=row_id)
def test_dense_pairs_are_certified(row):
    assert certified(*graphs_of(row)).distance == row["distance"]


@pytest.mark.parametrize(("engine", "stride"), [("auto", 1), ("sat", 5), slow("sat", 1)])
def test_all_pairs_on_four_vertices(engine, stride):
    truth = poset("cpdag", 4)
    for i in truth.representatives():
        for j, b in list(enumerate(truth.graphs))[i % stride :: stride]:
            result = posetdist.distance(truth.graphs[i], b, engine=engine)
            assert result.distance == truth.distances(i)[j] == len(result.path) - 1
            assert truth.is_path(result.path)
            assert (result.path[0], result.path[-1]) == (truth.graphs[i], b)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("measure", ["model", "down-up", "up-down"])
@pytest.mark.parametrize("sources", [3, slow(10)])
def test_a_sample_on_five_vertices(engine, measure, sources):
    truth, rng = poset("cpdag", 5), random.Random(5)
    for a in rng.sample(truth.graphs, sources):
        for b in rng.sample(truth.graphs, 12):
            result = certified(a, b, engine=engine, measure=measure)
            assert result.distance == truth.distance(a, b, measure)
            assert truth.is_path(result.path)


def test_the_zigzag_beats_both_one_turn_paths():
    a, b = "a->b, a->d, a--e, c->b, b--d, c->d", "b->a, c->a, d->a, b->c, d->c, e->c"
    found = [certified(a, b, measure=m).distance for m in ("model", "down-up", "up-down")]
    assert found == [4, 8, 8]


@pytest.mark.parametrize("engine", ENGINES)
def test_at_most_is_certified_either_way(engine):
    for row in rows("learned")[20:30]:
        for k in (max(0, row["distance"] - 1), row["distance"], row["distance"] + 6):
            result = certified(*graphs_of(row), at_most=k, engine=engine)
            assert result.holds is result.certificate["claim"]["holds"] is (row["distance"] <= k)
            assert result.lower <= row["distance"] <= result.upper
            assert result.distance in (None, row["distance"])


@pytest.mark.parametrize("engine", ENGINES)
def test_no_time_gives_true_bounds_and_a_real_path(engine):
    row = rows("dense")[17]
    result = posetdist.distance(
        *graphs_of(row), proof=True, time_limit=0, at_most=row["distance"], engine=engine
    )
    assert posetdist.verify(result.certificate).verified
    claim = result.certificate["claim"]  # with no time, it may prove less than the search knew
    assert claim["lower"] <= result.lower and claim["upper"] == result.upper
    assert (result.distance, result.holds, result.stopped) == (None, None, "time")
    assert result.lower <= row["distance"] <= result.upper == len(result.path) - 1


@pytest.mark.parametrize("engine", [*ENGINES, "astar"])
def test_a_block_that_the_first_greedy_attempt_solves(engine):
    sparse = "d->a; d->c; b; e; f; g; h"
    full = "a->c; b->d; c->d; e->c; e->d; f->d; g->c; g->d; h->d"
    assert certified(sparse, full, measure="down-up", engine=engine).distance == 9
    [row] = posetdist.score(sparse, [full]).rows
    assert row["false_discoveries"] + row["missed"] == 9
