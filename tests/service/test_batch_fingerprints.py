"""A stored row is kept when its graphs read alike, and never on trust."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, run_json

import posetdist
from posetdist.service.batch import fingerprints, plan

pytestmark = pytest.mark.filterwarnings("ignore::posetdist.InputWarning")
PAIR = {"id": 0, "a": "a -> b <- c", "b": "a -- b -- c"}


def stored(path):
    return {row["id"]: row for row in map(json.loads, Path(path).read_text().splitlines())}


def test_a_row_follows_its_graphs_and_not_their_spelling(tmp_path):
    alike = [{"a": "a->b; c->b  # the same"}, {"b": ["a -- b", "b -- c"]}, {"class": "cpdag"}]
    other = [{"a": "a -> b -> c"}, {"class": "mpdag"}, {"a": PAIR["b"], "b": PAIR["a"]}, {"b": "{"}]
    pairs = [PAIR | change | {"id": i} for i, change in enumerate(alike + other)]
    out = tmp_path / "out.jsonl"
    posetdist.batch([PAIR | {"id": pair["id"]} for pair in pairs], out, jobs=1)
    assert posetdist.batch(pairs, out, jobs=1).reused == len(alike)
    assert sorted(stored(f"{out}.superseded")) == [3, 4, 5, 6]
    fresh = posetdist.batch(pairs, jobs=1).rows
    assert [stored(out)[row.id].get("distance") for row in fresh] == [
        row.get("distance") for row in fresh
    ]


def test_another_build_reads_the_graphs_again(tmp_path, monkeypatch):
    out, pairs = tmp_path / "out.jsonl", [PAIR, PAIR | {"id": 1}, PAIR | {"id": 2, "a": "{"}]
    posetdist.batch(pairs, out, jobs=1)
    rows = stored(out)
    rows[1]["fingerprint"] = rows[1]["fingerprint"][:-12] + "0" * 12  # it read other graphs
    out.write_text("".join(json.dumps(row) + "\n" for row in rows.values()))
    monkeypatch.setattr(plan, "build", lambda: "another")
    assert posetdist.batch(pairs, out, jobs=1).reused == 2
    assert list(stored(f"{out}.superseded")) == [1]
    monkeypatch.setattr(fingerprints, "ANSWERS", "corrected")
    assert posetdist.batch(pairs, out, jobs=1).reused == 0


def test_a_reading_option_recomputes_only_the_graphs_that_it_changes(tmp_path):
    (file := tmp_path / "arcs.csv").write_text("from,to\na,b\nc,b\n")
    out, found = tmp_path / "out.jsonl", []
    for reading in ({}, {"format": "arcs"}, {"transpose": True}):
        result = posetdist.batch([file], out, truth=PAIR["a"], reading_b=reading, jobs=1)
        found.append((result.reused, stored(out)[str(file)]["distance"]))
    assert found == [(0, 0), (1, 0), (0, 2)]


@pytest.fixture
def released(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/release/0.2.0/batches", tmp_path / "batches"))


@pytest.mark.parametrize("error", ["its worker died twice", "A is not an MPDAG (Meek's rule 1)"])
def test_a_released_error_is_kept_only_if_it_is_given_again(released, error):
    rows = stored("rows-pairs.jsonl")
    for name in ("text", "invalid"):
        rows[name] = {"id": name, "error": error, "fingerprint": rows[name]["fingerprint"]}
    Path("out").write_text("".join(json.dumps(row) + "\n" for row in rows.values()))
    found = run_json("batch", "pairs.jsonl", "-o", "out", "--proof-dir", "proofs", "--jobs", 1)
    assert (found["reused"], stored("out")["text"]["distance"]) == (2, 2)


def test_released_rows_are_kept_for_native_text_alone(tmp_path):
    """Release 0.1.0 made a fingerprint of any line in this way, however it read the line."""
    changes = [
        {},
        {"a": [["a", "b"], ["c", "b"]]},
        {"a": "from,to\na,b\nc,b"},
        {"a": "a,b\nc,b\n"},
        {"a": ",a,b,c\na,0,1,0\nb,0,0,0\nc,0,1,0"},
        {"a": "a -> b, 0.5\nc -> b, 0.5"},
        {"a": "a.txt", "b": "a.txt"},
        {"class": "mpdag", "knowledge": {"required": [["a", "b"]]}},
    ]
    pairs = [PAIR | change | {"id": i} for i, change in enumerate(changes)]
    asked = {"graph_class": "cpdag", "measure": "model", "engine": "auto", "at_most": None}
    asked |= {"repair": False, "proof": False}
    settings = {"options": asked, "format": None, "path": True, "csv": False}

    def digest(*parts):
        return "f" + fingerprints.of_values(*parts, length=23)

    with open(out := tmp_path / "out.jsonl", "w") as stream:
        for pair in pairs:
            key = digest(digest([settings, "0.1.0"]), pair["id"], json.dumps(pair))
            print(
                json.dumps({"id": pair["id"], "measure": "model", "fingerprint": key}), file=stream
            )
    assert posetdist.batch(pairs, out, jobs=1).reused == 2
    assert sorted(stored(f"{out}.superseded")) == list(range(2, len(pairs)))
