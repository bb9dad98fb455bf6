"""Whole posets of PAGs, covers, and the search over classes, against brute force and references."""

import json
from itertools import combinations, permutations
from pathlib import Path
from random import Random

import networkx
import pag_oracle
import pytest

import posetdist
from posetdist.errors import LimitError
from posetdist.graphs.classes import class_named
from posetdist.graphs.hamming import shd1
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.hasse_diagrams import diagram_of, graph_at
from posetdist.solver.pag import astar, covers, long_covers, model_distance, packed
from posetdist.solver.pag.unit_steps import unit_steps

PAG = class_named("pag")
DATA = Path(__file__).parents[2] / "data"


def rows(name):
    return [json.loads(line) for line in (DATA / name).read_text().splitlines()]


def listing(n):
    diagram = diagram_of(PAG, n, Clock())
    return diagram, [graph_at(diagram, index, PAG, n) for index in range(diagram.size)]


def neighbours(graph):
    return {g for upward in (False, True) for g in covers.covers(graph, upward, 10**6, Clock())}


def searched(measure, a, b):
    bounds, question = Bounds(Clock()), Question(PAG, measure, a, b)
    if measure == "model":
        model_distance.solve(question, "auto", bounds)
    else:
        astar.solve(question, bounds)
    path = list(bounds.route.graphs())
    assert bounds.exact and (path[0], path[-1], len(path) - 1) == (a, b, bounds.lower)
    return path


@pytest.mark.parametrize("row", rows("pag-census.jsonl"), ids=lambda row: str(row["n"]))
def test_the_census_matches_the_reference(row):
    found = posetdist.census(row["n"], graph_class="pag").to_json()
    assert {key: json.loads(json.dumps(found[key])) for key in row} == row


def test_the_diagram_matches_brute_force():
    oracle, (diagram, graphs) = pag_oracle.poset(4), listing(4)
    pags = [named(graph, "abcd") for graph in graphs]
    edges = {(pags[i], pags[j]) for i in range(diagram.size) for j in diagram.covers(i, True)}
    assert edges == set(oracle.hasse.edges)
    for i, _ in diagram.types:
        steps = networkx.shortest_path_length(oracle.hasse.to_undirected(), pags[i])
        expected = {
            "d": [steps[pag] for pag in pags],
            "below": [oracle.below(pags[i], pag) for pag in pags],
            "shd1": [shd1(graphs[i], graph) for graph in graphs],
            "shd2": [PAG.shd2(graphs[i], graph) for graph in graphs],
        }
        assert {name: list(diagram.row(name, i, Clock())) for name in expected} == expected


def test_covers_match_the_reference():
    for row in rows("pag-small.jsonl")[::5]:
        found = posetdist.neighbors("\n".join(row["vertices"] + row["a"]), graph_class="pag")
        assert (len(found.below), len(found.above)) == (row["a_covers"], row["a_covered_by"])


@pytest.mark.parametrize("measure", ["pseudo", "down-up", "up-down", "model"])
def test_the_search_matches_the_diagram(measure):
    diagram, rng = diagram_of(PAG, 5, Clock()), Random(measure)
    quantity = "d" if measure == "model" else measure.replace("-", "_")
    for _ in range(60):
        i, j = rng.randrange(diagram.size), rng.randrange(diagram.size)
        path = searched(measure, graph_at(diagram, i, PAG, 5), graph_at(diagram, j, PAG, 5))
        assert len(path) - 1 == diagram.row(quantity, i, Clock())[j]


def test_the_long_cover_is_one_step_of_model_and_five_of_pseudo():
    lower, upper = (covers.relabelled(g, [3, 1, 5, 0, 2, 4]) for g in covers.long_cover())
    assert upper in covers.covers(lower, True, 1000, Clock())
    assert lower in covers.covers(upper, False, 1000, Clock())
    assert [len(searched(m, lower, upper)) - 1 for m in ("model", "pseudo")] == [1, 5]


def test_model_distances_round_the_long_cover_match_breadth_first_search():
    lower, upper = covers.long_cover()
    rng = Random(1)
    for _ in range(6):
        a, b = (
            rng.choice(sorted(neighbours(g), key=lambda x: sorted(x.edges())))
            for g in (lower, upper)
        )
        near = neighbours(a)
        expected = 0 if a == b else 1 if b in near else 2 if near & neighbours(b) else 3
        path = searched("model", a, b)
        assert len(path) - 1 == expected
        assert all(y in neighbours(x) for x, y in zip(path, path[1:], strict=False))


def test_beyond_six_vertices_the_pseudo_distance_is_only_an_upper_bound():
    empty, chain = "a\nb\nc\nd\ne\nf\ng", "a->b\nb->c\nc->d\nd->e\nf\ng"
    result = posetdist.distance(empty, chain, graph_class="pag", measure="model")
    assert (result.lower, result.upper, result.distance) == (2, 4, None)
    assert any("only unit steps" in n for n in posetdist.neighbors(chain, graph_class="pag").notes)


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 300), marks=pytest.mark.slow)])
def test_unit_steps_by_sat_match_those_from_listing_the_class(seeds):
    for rng in map(Random, seeds):
        n = rng.choice([6, 7])
        arcs = frozenset(e for e in combinations(range(n), 2) if rng.random() < 0.45)
        graph = PAG.from_dag(MarkGraph(n, arcs), rng)
        for upward in (False, True):
            listed = native.unit_steps(n, packed.pack(graph), upward, Clock())
            found = list(unit_steps(graph, upward, Clock()))
            assert len(found) == len(listed)
            assert set(found) == {packed.unpack(n, step) for step in listed}


def test_limits_are_stated():
    a, b = MarkGraph(9), PAG.reading(MarkGraph(9, frozenset({(0, 1)})))
    with pytest.raises(LimitError, match="up to 8 vertices"):
        astar.solve(Question(PAG, "pseudo", a, b), Bounds(Clock()))
    with pytest.raises(LimitError, match="limit is 6"):
        long_covers.find(7, Clock())
    with pytest.raises(OutOfTime):
        long_covers.find(6, Clock(0.02))


def test_there_is_no_long_cover_on_five_vertices():
    assert long_covers.find(5, Clock()) is None


@pytest.mark.slow
def test_exhaustive_search_finds_just_the_stated_long_cover():
    (found,) = long_covers.search(6, Clock())
    images = (tuple(covers.relabelled(g, p) for g in found) for p in permutations(range(6)))
    assert covers.long_cover() in images
