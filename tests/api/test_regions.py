"""`normalized`, `steps` and `regions`, against what the graphs of the path say by themselves."""

import json
import pickle
from itertools import pairwise, product
from random import Random

import networkx as nx
import pytest
from helpers import CLASSES, random_member, run

import posetdist
from posetdist import Graph
from posetdist.columns import width
from posetdist.graphs.declarations import DECLARATIONS
from posetdist.service.batch import results, solving


def edges(graph):
    return {line for line in str(graph).splitlines() if " " in line}


def ends(edge):
    return frozenset(edge.split()[::2])


@pytest.mark.parametrize("graph_class", [*CLASSES, "pag"])
def test_steps_replay_the_path_and_regions_add_up(graph_class):
    rng = Random(graph_class)
    for measure, _ in product(DECLARATIONS[graph_class].measures, range(2)):
        a, b = (random_member(rng, graph_class, 4, 2 if measure == "up-down" else 4) for _ in "ab")
        if measure == "up-down":
            b = Graph(a.vertices)  # so that they have an upper bound
        result = posetdist.distance(a, b, graph_class=graph_class, measure=measure)
        touched = nx.Graph()
        for step, (old, new) in zip(result.steps, pairwise(result.path), strict=True):
            turned = set(map(ends, step.reoriented))
            kept = {edge for edge in edges(old) - set(step.removed) if ends(edge) not in turned}
            assert kept.union(step.added, step.reoriented) == edges(new)
            assert {*step.added, *step.reoriented} == edges(new) - edges(old)
            own = step.added + step.removed or step.reoriented
            nx.add_path(touched, [v for edge in own for v in ends(edge)])
        parts = sorted(map(sorted, nx.connected_components(touched)))
        assert sorted(region.vertices for region in result.regions) == parts
        spent = [region.distance for region in result.regions]
        assert (sum(spent), spent) == (result.upper, sorted(spent, reverse=True))
        twin = pickle.loads(pickle.dumps(result))
        del twin._ranks  # as in a released pickle
        assert twin.to_json() == result.to_json()


@pytest.mark.parametrize("graph_class", [*CLASSES, "pag"])
def test_normalized_is_a_metric_between_0_and_1(graph_class):
    rng = Random(graph_class)
    measure = "pseudo" if graph_class == "mpdag" else None
    graphs = {random_member(rng, graph_class, 4, steps) for steps in range(5)}
    d = {
        pair: posetdist.distance(*pair, graph_class=graph_class, measure=measure).normalized
        for pair in product(graphs, repeat=2)
    }
    for a, b, c in product(graphs, repeat=3):
        assert 0 <= d[a, b] == d[b, a] <= min(1, d[a, c] + d[c, b] + 1e-12)
        assert (d[a, b] == 0) == (a == b)


def test_normalized_is_jaccards_and_needs_unit_steps():
    assert posetdist.distance("a--b--c", "b--c--a", graph_class="ug").normalized == 2 / 3
    for graph_class in ("mpdag", "pag"):
        result = posetdist.distance("a--b", "a; b", graph_class=graph_class, measure="model")
        assert result.normalized is None


@pytest.mark.parametrize("stem", ["v", "long_" * 9, "名" * 70, "a b " * 40])
def test_a_long_path_is_told_by_region_within_100_columns(stem):
    names = [f"{stem}{i:02}" for i in range(40)]
    arcs = [(names[i], names[i + 1]) for i in range(39) if i not in (1, 4, 8, 13, 19, 26)]
    result = posetdist.distance(Graph(names), Graph(names, arcs))
    lines = str(result).splitlines()
    assert max(map(width, lines + result.describe(full_path=True).splitlines())) <= 100
    assert [int(line.split()[0]) for line in lines if " among" in line] == [12, 6, 5, 4, 3]
    assert lines[-2] == "and 3 steps in 2 more regions"


def test_an_edge_keeps_its_ends_in_order():
    assert str(posetdist.distance("b->a<-c", "b--a; c")).endswith("b -> a becomes b -- a")
    assert str(posetdist.distance("b--a; c", "b->a<-c")).endswith("b -- a becomes b -> a")


def test_the_demo_explains_shd_and_names_no_file():
    words = " ".join(run("demo").stdout.split())
    assert "says 27: 8 edges that only one graph has, and 19 " in words
    assert "file" not in words


@pytest.mark.parametrize("path", [True, False])
@pytest.mark.parametrize("longest", [10, 10_000])
def test_batch_rows_hold_steps_and_regions_and_resume(path, longest, monkeypatch, tmp_path):
    monkeypatch.setattr(solving, "LONGEST_PATH", longest)
    monkeypatch.setattr(results, "PIECE", 7)
    pair, output = ("a->b<-c; d", "a--b--c--d"), tmp_path / "rows.jsonl"
    posetdist.batch([pair], output=output, path=path, jobs=1)
    expected = posetdist.distance(*pair).to_json(path=path)
    assert json.loads(output.read_text()).items() >= expected.items()
    assert posetdist.batch([pair], output=output, path=path, jobs=1).reused == 1


def test_an_up_down_route_between_pags_is_pickled_unlisted():
    names = range(60)
    a, b = (Graph(names, nondirected=pairwise(order)) for order in (names, [1, 0, *names[2:]]))
    options = {"graph_class": "pag", "measure": "up-down", "engine": "sat", "at_most": 10_000}
    result = posetdist.distance(a, b, **options)
    stored = pickle.dumps(result)
    assert len(stored) < 3 * result.upper
    assert sum(region.distance for region in pickle.loads(stored).regions) == result.upper
