"""Membership of each class, against the definitions."""

import pytest
from helpers import CLASSES, mark_patterns, run_json
from oracle import poset

import posetdist


@pytest.mark.parametrize("graph_class", CLASSES)
def test_validity_of_every_four_vertex_pattern(graph_class):
    truth = poset("dag" if graph_class == "admg" else graph_class, 4)
    for graph in mark_patterns(4):
        result = posetdist.validate(graph, graph_class=graph_class)
        assert result.valid == (graph in truth.index), graph
        assert bool(result.reason) == bool(result.vertices) == (not result.valid)


@pytest.mark.parametrize(
    ("graph_class", "graph", "words", "vertices"),
    [
        ("cpdag", "a->b; c", "nothing compels a -> b", "ab"),
        ("cpdag", "a--b--c--d--a; d--e", "no chord", "abcd"),
        ("cpdag", "a->b<-c; b--d", "rule 1", "abd"),
        ("mpdag", "a->b->c; a--c", "rule 2", "abc"),
        ("mpdag", "a--b; a--c->b; a--d->b", "rule 3", "abcd"),
        ("mpdag", "a--b; a--c; a--d->c->b", "rule 4", "abcd"),
        ("polytree-cpdag", "a--b--c--a; c--d", "skeleton has the cycle", "abc"),
        ("admg", "a->b->c->a; a<->d", "directed cycle", "abc"),
        ("dag", "a->b<->c", "bidirected edge b <-> c", "bc"),
        ("ug", "a--b->c", "directed edge b -> c", "bc"),
    ],
)
def test_the_offending_structure_is_named(graph_class, graph, words, vertices):
    answer = run_json("validate", graph, "-c", graph_class, status=1)
    assert words in answer["reason"]
    assert sorted(answer["vertices"]) == list(vertices)
