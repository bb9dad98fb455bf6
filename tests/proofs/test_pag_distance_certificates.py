"""Each part of a certificate for a distance between PAGs is checked."""

from copy import deepcopy
from functools import cache
from itertools import combinations

import pytest

import posetdist
from posetdist.encodings.ancestral import schedule
from posetdist.errors import LimitError
from posetdist.graphs.marks import MarkGraph

LONG_COVER = (
    "a->b; a<->c; a->d; a->f; b->d; b->e; b<->f; c->f; e->d; d<->f",
    "a<->b; c->a; a->d; a<->e; a<->f; c->b; b<->d; e->b; b->f; c<->e; c->f; e->d; d<->f",
)
COLLIDER = ("a -> b <- c; d", "a -> b -> c; d")
INDUCING = "a <-> b; b <-> c; c <-> d; b -> d; c -> a"


@cache
def _made(graphs):
    return posetdist.distance(*graphs, graph_class="pag", proof=True).certificate


def certificate(graphs):
    assert not posetdist.verify(_made(graphs)).reason
    return deepcopy(_made(graphs))


def edges(text):
    return [edge.split() for edge in text.split(";")]


def found_cut(document):
    return next(cut for cut in document["bound"]["cuts"] if "drup" in cut)


@pytest.mark.parametrize(
    ("start", "reason"),
    [
        ("a -> b; b -> c; c -> a", "not ancestral"),
        ("a -> b; b -> c; c <-> a", "not ancestral"),
        (INDUCING, "not maximal"),
        ("a -> b; b -> c", "does not start"),
        ("a -> b; a <-> b", "twice"),
        ("a o-> b", "an edge is not"),
    ],
)
def test_a_wrong_start(start, reason):
    document = certificate(COLLIDER)
    document["path"]["start"] = edges(start)
    assert reason in posetdist.verify(document).reason


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([{"reorient": edges("b -> c"), "remove": ["a", "->", "b"]}], "equivalence class"),
        ([{"reorient": edges("a -> d"), "remove": ["a", "->", "b"]}], "reorients an edge"),
        ([{"remove": ["a", "<->", "b"]}], "removes an edge that is not there"),
        ([{"add": ["a", "<->", "b"]}], "adds an edge that is there"),
        ([{"add": ["b", "->", "d"]}, {"add": ["d", "<->", "a"]}], "not ancestral"),
        ([{"add": ["a", "->", "d"], "remove": ["a", "->", "b"]}], "one edge"),
        ([{"remove": ["a", "->", "b"]}, {"add": ["a", "->", "b"]}], "does not end"),
    ],
)
def test_a_wrong_step(steps, reason):
    document = certificate(COLLIDER)
    document["path"] = {"start": edges("a -> b; c -> b"), "steps": steps}
    assert reason in posetdist.verify(document).reason


def test_a_path_of_the_wrong_shape():
    result = posetdist.distance(*COLLIDER, graph_class="pag", measure="down-up", proof=True)
    document = result.certificate
    document["claim"]["measure"] = "up-down"
    assert "not up-down" in posetdist.verify(document).reason


def test_a_triple_that_is_no_cut():
    document = certificate(COLLIDER)
    document["bound"]["cuts"][0]["triple"] = ["a", "b", "d"]
    assert "not unshielded" in posetdist.verify(document).reason


@pytest.mark.parametrize(
    ("obstruction", "reason"),
    [
        ({"arcs": ["ab", "bc"], "bidirected": []}, "no cycle"),
        ({"arcs": ["ab", "cb"], "bidirected": ["ac"]}, "no cycle"),
        ({"arcs": ["bd", "ca"], "bidirected": ["ab", "bc", "cd"]}, "no inducing path"),
        ({"arcs": ["bd"], "bidirected": ["ab", "bc", "cd"], "apart": ["a", "d"]}, "no inducing"),
        ({"arcs": [], "bidirected": ["ab"], "apart": ["a", "b"]}, "repeats a pair"),
    ],
)
def test_an_obstruction_that_some_mag_has(obstruction, reason):
    document = certificate(LONG_COVER)
    pairs = {key: list(map(list, obstruction[key])) for key in ("arcs", "bidirected")}
    found_cut(document)["obstructions"].append(obstruction | pairs)
    assert reason in posetdist.verify(document).reason


@pytest.mark.parametrize("key", ["pairs", "drup"])
def test_a_cut_with_its_pairs_or_its_proof_cut_short(key):
    document = certificate(LONG_COVER)
    cut = found_cut(document)
    cut[key] = cut[key][:1] if key == "pairs" else []
    assert "cut-" in posetdist.verify(document).reason


def test_a_bound_without_its_cuts():
    document = certificate(LONG_COVER)
    document["bound"]["cuts"] = []
    assert posetdist.verify(document).reason


def test_a_huge_formula_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.delattr(schedule, "MagSchedule")
    empty = schedule.outline(MarkGraph(20))
    with pytest.raises(LimitError):
        schedule.cut_formula(
            empty, empty, "model", dict.fromkeys(combinations(range(20), 2), 1), []
        )


def test_a_cut_that_rests_on_maximality_fails_without_its_obstructions():
    graphs = "a--b; a--d; a--e; b--d; d--e", "a <-> b; a <-> d; e o-> b; e o-> d"
    result = posetdist.distance(*graphs, graph_class="pag", measure="down-up", proof=True)
    assert not posetdist.verify(result.certificate).reason
    for cut in result.certificate["bound"]["cuts"]:
        cut["obstructions"] = []
    assert "cut-" in posetdist.verify(result.certificate).reason
