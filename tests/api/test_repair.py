import random

import pytest
from helpers import CLASSES, graphs_of, mark_patterns, rows, run, run_json, slow
from oracle import poset

import posetdist
from posetdist import Graph


def states(graph):
    found = {frozenset(edge): edge for edge in graph.directed}
    found |= {frozenset(edge): "--" for edge in graph.undirected}
    return [found.get(frozenset((u, v))) for u in "abcd" for v in "abcd" if u < v]


@pytest.mark.parametrize(
    ("graph_class", "count"),
    [("cpdag", 400)]
    + [(name, 120) for name in CLASSES if name not in ("cpdag", "admg")]
    + [slow(name, 4096) for name in CLASSES[3:]],
)
def test_repair_equals_brute_force(graph_class, count):
    truth = poset(graph_class, 4)
    valid = list(map(states, truth.graphs))
    for graph in random.Random(0).sample(list(mark_patterns(4)), count):
        mine = states(graph)
        costs = [sum(x != y for x, y in zip(mine, other, strict=True)) for other in valid]
        result = posetdist.repair(graph, graph_class=graph_class)
        assert (result.changes, result.optimal) == (min(costs), True)
        assert costs[truth.index[result.graph]] == result.changes == len(result.edits)
        assert result.ties == (costs.count(min(costs)) > 1)


@pytest.mark.parametrize("row", rows("learned-invalid"), ids=lambda row: row["id"])
def test_invalid_pc_output_is_repaired_and_measured(row):
    a, b = graphs_of(row)
    result = posetdist.repair(b)
    assert result.optimal and posetdist.validate(result.graph).valid
    shuffled = Graph(b.vertices[::-1], b.directed, b.undirected)
    measured = run_json("distance", a, shuffled, "--repair")
    assert Graph.parse(measured["path"][-1]) == result.graph
    assert any("B was repaired" in note and "proven least" in note for note in measured["notes"])


def test_edges_that_the_class_lacks_count_once():
    assert posetdist.repair("a->b<->c<-d").changes == 2
    assert posetdist.repair("a->b->a").changes == 1
    assert posetdist.repair("a->b<-c", graph_class="ug").graph == Graph.parse("a--b--c")
    assert posetdist.repair("a->b->c->a; a<->c", graph_class="admg").graph.bidirected == {
        ("a", "c")
    }


def test_only_a_graph_with_no_reading_is_repaired():
    assert not any(
        "repaired" in note for note in posetdist.distance("a->b", "a;b", repair=True).notes
    )


def test_the_plain_output_is_a_graph_with_its_changes():
    output = run("repair", "a--b--c--d--a").stdout
    assert output.startswith("# 1 change to make a CPDAG (proven least; other graphs tie)")
    assert posetdist.validate(output).valid


@pytest.mark.parametrize("graph_class", CLASSES[3:])
def test_out_of_time_is_valid_and_not_called_optimal(graph_class):
    graph = graphs_of(rows("learned-invalid")[4])[1]
    answer = run_json("repair", graph, "-c", graph_class, "--time-limit", 0, status=3)
    assert not answer["optimal"]
    assert posetdist.validate(answer["graph"], graph_class=graph_class).valid
