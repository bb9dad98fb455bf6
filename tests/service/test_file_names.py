"""A line of a batch and a request hold graphs, and say so when they are given a file's name."""

import json
import os

import pytest
from helpers import run

import posetdist
from posetdist.service.answers import answer


def ask(route, **body):
    status, reply = answer(route, "application/json", 10, 1000, json.dumps(body).encode())
    return status, json.loads(reply)


@pytest.mark.parametrize(
    "name",
    ["truth.txt", "runs/pc-1.csv.gz", "my graph.DOT", "~/g", "./g", r"C:\runs\g.csv", ["g.txt"]],
)
def test_the_service_says_so_without_looking_for_the_file(name, monkeypatch):
    looked_for, stat = [], os.stat
    monkeypatch.setattr(os, "stat", lambda path, **k: looked_for.append(path) or stat(path, **k))
    status, reply = ask("distance", a=name, b=name)
    assert status == 422 and "send the file's text" in reply["error"]
    assert name not in looked_for
    [row] = ask("score", truth="a -> b", estimates=[name])[1]["rows"]
    assert "looks like the name of a file" in row["error"]


@pytest.mark.parametrize("text", ["a.com -- b.net", "a.com <- b.net", '"b.net"', "a.com; b.net"])
def test_vertices_may_be_named_like_files(text):
    assert ask("distance", a=text, b=text)[1]["distance"] == 0
    assert ask("distance", a="b.net", b=text, vertices=["a.com", "b.net"])[0] == 200


def test_the_remedies_of_a_batch_work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "truth.txt").write_text("a -> b <- c")
    (tmp_path / "learned.txt").write_text("a -- b -- c")
    pair = {"a": "truth.txt", "b": "learned.txt"}
    (tmp_path / "pairs.jsonl").write_text(json.dumps(pair))
    error = json.loads(run("batch", "pairs.jsonl", "--jobs", 1).stdout)["error"]
    assert '"truth.txt" looks like the name of a file' in error and "--truth" in error
    followed = run("batch", "learned.txt", "--truth", "truth.txt", "--jobs", 1)
    assert json.loads(followed.stdout)["distance"] == 2
    refused, as_tuple = posetdist.batch([pair, tuple(pair.values())], jobs=1).rows
    assert "tuple" in refused["error"] and as_tuple["distance"] == 2
