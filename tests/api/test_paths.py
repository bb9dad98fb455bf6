"""A path is streamed and pickled as its steps, and is the same path as when built whole."""

import copy
import json
import pickle
from itertools import accumulate
from random import Random

import pytest
from helpers import CLASSES, random_dag, random_member, run, served

import posetdist
from posetdist import Graph
from posetdist.formats.interchange import paths
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.trails import trail_through
from posetdist.service import answers
from posetdist.solver.routes import trail_of

A, B = "a -> b <- c; d", "a -- b -- c -- d"


@pytest.mark.parametrize("engine", ["auto", "sat", "astar"])
@pytest.mark.parametrize("graph_class", [*CLASSES, "pag"])
def test_texts_copies_and_pickles_give_the_path(graph_class, engine):
    rng = Random(graph_class + engine)
    a, b = (random_member(rng, graph_class, 4, 4) for _ in "ab")
    result = posetdist.distance(a, b, graph_class=graph_class, engine=engine)
    twins = [pickle.loads(pickle.dumps(result)), copy.copy(result), copy.deepcopy(result)]
    twins.append(pickle.loads(pickle.dumps(twins[0])))
    assert not any("path" in vars(one) for one in (result, *twins))
    assert (result.path[0], result.path[-1], len(result.path)) == (a, b, result.upper + 1)
    for one in (result, *twins):
        assert one.to_json()["path"] == list(map(str, result.path))
        assert one.path == result.path
        assert one.describe(full_path=True) == result.describe(full_path=True)


@pytest.mark.parametrize("graph_class", ["cpdag", "dag", "mpdag", "pag"])
def test_a_pickle_grows_with_the_steps_and_not_with_the_path(graph_class):
    def size(n):
        a = Graph(range(n), [(v, v + 1) for v in range(0, n, 2)])
        a = posetdist.complete(a, graph_class=graph_class)
        result = posetdist.distance(a, Graph(range(n)), graph_class=graph_class, at_most=200)
        assert len(result.path) > n / 2
        return len(pickle.dumps(result))

    assert size(100) < 2.3 * size(50)


def test_an_interrupt_can_cross_processes():
    interrupt = posetdist.Interrupted(posetdist.distance(A, B))
    assert pickle.loads(pickle.dumps(interrupt)).result.path == interrupt.result.path


def test_texts_of_any_marks_and_awkward_names():
    rng = Random(0)
    names = sorted(["a", "a b", "a.b", "B", '"', "é", "10", "9", "a\n"])
    marks = ["->", "<-", "--", "<->", "o->", "<-o", "o-o"]

    def graph():
        pairs = {tuple(sorted(rng.sample(range(9), 2))) for _ in range(rng.randrange(12))}
        return MarkGraph.of_edges(9, [(u, rng.choice(marks), v) for u, v in pairs])

    graphs = [graph() for _ in range(200)]
    assert list(trail_through(graphs).texts(names)) == [str(named(g, names)) for g in graphs]
    assert list(trail_through(graphs)()) == graphs


@pytest.mark.parametrize("measure", ["model", "down-up", "up-down"])
def test_relabelling_agrees_with_completing_each_dag(measure):
    rng = Random(measure)
    for _ in range(25):
        a, b = (random_dag(rng, 9, rng.choice([0.15, 0.4, 0.8])) for _ in "ab")
        route = posetdist.distance(a, b, measure=measure, at_most=200)._route
        dag, steps = route.walk()
        dags = accumulate((step.toggles for step in steps), MarkGraph.toggled, initial=dag)
        assert list(trail_of(route)()) == list(map(completed, dags))


def test_the_command_streams_the_same_json_and_notes_a_large_path(monkeypatch):
    expected = json.dumps(posetdist.distance(A, B, at_most=9).to_json()) + "\n"
    done = run("distance", A, B, "--at-most", 9, "--json")
    assert (done.stdout, "--no-path" in done.stderr) == (expected, False)
    monkeypatch.setattr(paths, "LARGE_PATH", 20)
    done = run("distance", A, B, "--at-most", 9, "--json")
    assert (done.stdout, done.stderr.count("--no-path")) == (expected, 1)


def test_the_service_leaves_out_a_path_that_is_too_large(monkeypatch):
    monkeypatch.setattr(answers, "LARGEST_PATH", 20)
    status, body = served("distance", a=A, b=B)
    reply = json.loads(body)
    assert (status, reply["distance"], reply["path"]) == (200, 3, None)
    assert '"path": false' in reply["notes"][-1]
