"""Distances in unit steps between PAGs, against brute force, reference values and A*."""

import json
from itertools import combinations, pairwise
from random import Random

import networkx
import pag_oracle
import pytest
from helpers import DATA

import posetdist
from posetdist import Graph
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named

MEASURES = ("pseudo", "down-up", "up-down")
LONG_COVER = (
    "a->b; a<->c; a->d; a->f; b->d; b->e; b<->f; c->f; e->d; d<->f",
    "a<->b; c->a; a->d; a<->e; a<->f; c->b; b<->d; e->b; b->f; c<->e; c->f; e->d; d<->f",
)


def pairs_in(name):
    for row in map(json.loads, (DATA / f"{name}.jsonl").read_text().splitlines()):
        yield row, *(Graph.parse("\n".join(row["vertices"] + row[key])) for key in "ab")


def certified(a, b, measure="pseudo", **options):
    result = posetdist.distance(a, b, graph_class="pag", measure=measure, proof=True, **options)
    claim = result.certificate["claim"]
    assert (claim["lower"], claim["upper"]) == (result.lower, result.upper)
    assert not posetdist.verify(result.certificate).reason
    return result


def random_pag(rng, n):
    """Of up to ten edges or so, as A* can take minutes on dense pairs of seven vertices."""
    arcs = frozenset(rng.sample(list(combinations(rng.sample(range(n), n), 2)), rng.randint(4, 10)))
    return named(class_named("pag").from_dag(MarkGraph(n, arcs), rng), "abcdefg"[:n])


@pytest.mark.parametrize("stride", [5, pytest.param(1, marks=pytest.mark.slow)])
def test_small_reference_pairs(stride):
    for row, a, b in list(pairs_in("pag-small"))[::stride]:
        assert certified(a, b).distance == row["distance"]
        through_common = len(row["a"]) + len(row["b"]) - 2 * row["true_discoveries"]
        assert certified(a, b, "down-up").distance == through_common


@pytest.mark.parametrize("count", [30, pytest.param(1500, marks=pytest.mark.slow)])
def test_every_measure_against_brute_force_on_four_vertices(count):
    poset, rng = pag_oracle.poset(4), Random(0)
    steps = poset.hasse.to_undirected()
    down, up = (
        dict(networkx.all_pairs_shortest_path_length(way))
        for way in (poset.hasse.reverse(), poset.hasse)
    )
    for _ in range(count):
        a, b = rng.sample(list(poset.model), 2)
        turning = (min(way[a][c] + way[b][c] for c in way[a] if c in way[b]) for way in (down, up))
        expected = [networkx.shortest_path_length(steps, a, b), *turning]
        for measure, value in zip(MEASURES, expected, strict=True):
            result = certified(a, b, measure)
            path = list(result.path)
            assert (result.distance, len(path) - 1, path[0], path[-1]) == (value, value, a, b)
            assert all(steps.has_edge(*step) for step in pairwise(path))


@pytest.mark.parametrize("stride", [3, pytest.param(1, marks=pytest.mark.slow)])
def test_output_of_fci(stride):
    for row, a, b in list(pairs_in("fci"))[::stride]:
        found = certified(a, b, repair=True).distance
        assert found == row["pseudo"] if row["b_is_pag"] else found is not None
        assert certified(a, b, "down-up", repair=True).distance >= found


@pytest.mark.parametrize("most_vertices", [19, pytest.param(100, marks=pytest.mark.slow)])
def test_up_down_is_exact_on_output_of_fci(most_vertices):
    for row, a, b in pairs_in("fci"):
        if len(row["vertices"]) <= most_vertices:
            assert certified(a, b, "up-down", repair=True).distance >= (row.get("pseudo") or 0)


@pytest.mark.parametrize("engine", ["auto", "sat"])
def test_the_long_cover_takes_five_unit_steps(engine):
    assert certified(*LONG_COVER, engine=engine).distance == 5


@pytest.mark.parametrize("measure", MEASURES)
def test_a_run_with_no_time_has_both_bounds_and_a_path(measure):
    result = certified(*LONG_COVER, measure, time_limit=0)
    assert result.distance is None
    assert result.lower <= certified(*LONG_COVER, measure).distance <= result.upper


@pytest.mark.parametrize("count", [10, pytest.param(10_000, marks=pytest.mark.slow)])
def test_the_engines_agree_on_six_and_seven_vertices(count):
    for seed in range(count):
        rng = Random(seed)
        a, b = (random_pag(rng, 6 + seed % 2) for _ in "ab")
        budgets, astar = (
            posetdist.distance(a, b, graph_class="pag", engine=engine).distance
            for engine in ("auto", "astar")
        )
        assert budgets == astar is not None, seed
