"""Thresholds, transposing, renaming, and the warnings for what had to be assumed."""

import json
import warnings

import networkx
import numpy
import pytest
from helpers import ROOT, run, run_json

import posetdist
from posetdist import Graph, InputWarning
from posetdist.api.reading import cautions

WEIGHTS = ",a,b,c\na,0,0.9,0.3\nb,0,0,0\nc,0,-0.8,0"
ALARM = posetdist.read(ROOT / "examples" / "alarm-true.txt")


def test_a_threshold_drops_weights_up_to_it():
    assert posetdist.read(WEIGHTS, threshold=0.3) == Graph.parse("a -> b <- c")
    assert run_json("distance", "a->b<-c", WEIGHTS, "--threshold-b", 0.3)["distance"] == 0
    notes = run_json("distance", "a->b<-c", WEIGHTS, "--threshold", 0.3)["notes"]
    assert "A has no weights, so --threshold changed nothing" in notes


@pytest.mark.parametrize("threshold", [-1, float("nan"), "0.3", True])
def test_a_threshold_is_a_number_from_zero_up(threshold):
    with pytest.raises(posetdist.UsageError, match="threshold"):
        posetdist.read(WEIGHTS, threshold=threshold)


def test_transposing_reverses_every_edge():
    assert posetdist.read("a->b--c<->d", transpose=True) == Graph.parse("a<-b--c<->d")
    assert run_json("distance", "a->b<-c", "a<-b->c", "--transpose-b")["distance"] == 0
    assert run_json("distance", "a->b<-c", "a<-b->c", "--transpose")["distance"] == 2


def test_renaming_by_name_and_by_position():
    assert posetdist.read("a -> b; c", rename={"a": "b", "b": "a"}) == Graph.parse("b -> a; c")
    assert posetdist.read("[X1][X2|X1]", rename=["u", "v"]) == Graph.parse("u -> v")
    assert posetdist.read(numpy.eye(2, k=1), rename={0: "u", 1: "v"}) == Graph.parse("u -> v")
    for options in (["--rename", "X=a", "--rename", "Y=b"], ["--rename-b", "X=a,Y=b"]):
        assert run_json("distance", "a->b", "X->Y", "-c", "dag", *options)["distance"] == 0


@pytest.mark.parametrize(
    ("rename", "cause"),
    [
        ({"a": "b"}, "both a and b"),
        ({"z": "y"}, "no vertex z"),
        (["x"], "2 distinct"),
        ("xy", "dict"),
    ],
)
def test_renaming_never_merges_or_passes_over_a_name(rename, cause):
    with pytest.raises(posetdist.Error, match=cause):
        posetdist.read("a -> b", rename=rename)


def test_a_list_does_not_rename_shuffled_numbers():
    with pytest.raises(posetdist.ReadError, match="by number or by position"):
        posetdist.read(networkx.DiGraph([(2, 0), (0, 1)]), rename=["x", "y", "z"])


def test_a_shared_renaming_must_be_used_somewhere():
    result = run("distance", "a->b", "a->b", "--rename", "z=y")
    assert (result.exit_code, "no graph has a vertex z" in result.stderr) == (2, True)


def test_a_batch_reads_each_side_its_own_way(tmp_path):
    (tmp_path / "estimate.csv").write_text(",a,B,c\na,0,0,0\nB,0.9,0,0.8\nc,0.1,0,0")
    options = ["--transpose-b", "--threshold-b", "0.2", "--rename", "B=b", "--jobs", "1"]
    result = run("batch", "--truth", "a->b<-c", tmp_path / "estimate.csv", *options)
    assert json.loads(result.stdout)["distance"] == 0


def test_an_empty_class_in_a_batch_is_noted_and_any_letter_case_is_a_class():
    pairs = [{"id": kind, "class": kind, "a": "a->b", "b": "b->a"} for kind in ("", "DAG")]
    empty, upper = sorted(posetdist.batch(pairs, jobs=1).rows, key=lambda row: row.id)
    assert (empty["class"], empty.notes[0]) == (
        "cpdag",
        'its "class" is empty, so it was taken as cpdag',
    )
    assert (upper["class"], upper.distance) == ("dag", 2)
    result = posetdist.distance("a->b", "b->a", graph_class="Dag", proof=True)
    assert (result.graph_class, posetdist.verify(result.certificate).verified) == ("dag", True)
    assert posetdist.verify(posetdist.validate("a--b", graph_class="UG", proof=True).certificate)


def test_names_taken_by_position_are_shown_in_a_warning_at_the_callers_line():
    truth = networkx.DiGraph([("X1", "X3"), ("X2", "X3")])
    with pytest.warns(InputWarning) as caught:
        posetdist.distance(truth, numpy.array([[0, 0, 1], [0, 0, 1], [0, 0, 0]]))
    assert any("X1, X3, X2" in str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}


def test_nothing_is_warned_of_when_nothing_was_assumed():
    with warnings.catch_warnings(action="error"):
        posetdist.distance("a -> b", "a -> b -> c")
        posetdist.distance(posetdist.read(WEIGHTS, "matrix", threshold=0.3), "a -> b <- c")
        posetdist.read(",a,b,c\na,0,0,0\nb,1,0,1\nc,0,0,0", transpose=True)


def test_a_transposed_matrix_is_pointed_out_before_the_search():
    events = []
    transposed = posetdist.convert(ALARM, "pcalg").text
    with cautions.telling(events.append):
        posetdist.distance(ALARM, transposed, progress=lambda _: events.append("searching"))
    assert events[0].startswith("B may be transposed")
    with pytest.warns(InputWarning) as caught:
        posetdist.distance(transposed, ALARM, graph_class="dag")
    assert any("A may be transposed" in str(warning.message) for warning in caught)
    assert run("distance", ALARM, transposed).stderr.count("--transpose-b") == 1
    upright = posetdist.distance(ALARM, posetdist.convert(ALARM, "matrix").text)
    assert not any("transposed" in note for note in upright.notes)
