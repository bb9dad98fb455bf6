"""Batches under faults that pass, full disks, compression and limits."""

import gzip
import json
import os
import resource
import shutil
import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path

import pytest
from helpers import DATA, run, run_json, run_process

import posetdist
from posetdist.service.batch import solving
from posetdist.service.running import runner
from posetdist.service.workers import WorkerLost
from posetdist.solver.backends import _native

PAIRS = [{"id": i, "a": "a->b<-c", "b": "a--b--c"} for i in range(6)]


@pytest.fixture(autouse=True)
def in_process(monkeypatch):
    def submit(_, chunk):
        future = Future()
        try:
            future.set_result(runner.run_chunk(chunk))
        except WorkerLost as error:
            future.set_exception(error)
        return future

    monkeypatch.setattr(runner.LocalWorkers, "submit", submit)
    monkeypatch.setattr(runner.LocalWorkers, "warm_up", lambda *_: None)


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
@pytest.mark.parametrize(
    ("place", "error", "words"),
    [
        ("answer", MemoryError(), "ran out of memory"),
        ("answer", KeyError("oops"), "KeyError('oops')"),
        ("run_chunk", WorkerLost("was ended by SIGSEGV"), "its worker was ended by SIGSEGV"),
    ],
)
def test_a_passing_fault_is_told_and_tried_again(tmp_path, monkeypatch, name, place, error, words):
    with monkeypatch.context() as patch:
        patch.setattr(solving if place == "answer" else runner, place, raising(error))
        assert posetdist.batch(PAIRS, tmp_path / name).errors == 6
    text = (tmp_path / name).read_text()
    assert text.count(words) == 6 and "perhaps" not in text
    again = posetdist.batch(PAIRS, tmp_path / name)
    assert (again.reused, again.to_pandas()["distance"].tolist()) == (0, [2] * 6)
    assert again.notes == ["6 pairs had failed for a temporary reason, and ran again"]


def test_a_file_that_comes_back_is_read(tmp_path):
    graph, out = tmp_path / "late.txt", tmp_path / "out.csv"
    assert posetdist.batch([graph], out, truth="a->b<-c").errors == 1
    graph.write_text("a--b--c")
    assert posetdist.batch([graph], out, truth="a->b<-c").errors == 0


@pytest.mark.parametrize("name", ["out.jsonl.gz", "out.CSV.GZ"])
def test_gzip_resumes_from_any_cut(tmp_path, name):
    out = tmp_path / name
    posetdist.batch(PAIRS, out)
    data, kept = out.read_bytes(), []
    lines = sorted(gzip.decompress(data).splitlines())
    assert lines[-1].startswith(b"id,class" if "CSV" in name else b'{"id": 5')
    for cut in [1, 5, *range(30, len(data), len(data) // 9), len(data) - 1, len(data)]:
        out.write_bytes(data[:cut])
        kept.append(posetdist.batch(PAIRS, out).reused)
        assert sorted(gzip.decompress(out.read_bytes()).splitlines()) == lines
    assert kept == sorted(kept) and (kept[0], kept[-1]) == (0, 6) and len(set(kept)) > 2
    fewer = posetdist.batch(PAIRS[:2], out)
    assert (fewer.reused, len(fewer.to_pandas())) == (2, 2)


def test_plain_rows_under_a_gzip_name_are_kept_and_compressed(tmp_path):
    posetdist.batch(PAIRS, tmp_path / "out")
    text, out = (tmp_path / "out").read_bytes(), (tmp_path / "out").rename(tmp_path / "out.gz")
    assert posetdist.batch(PAIRS, out).reused == 6
    assert gzip.decompress(out.read_bytes()) == text
    (tmp_path / "out.csv.gz").write_bytes(text)
    with pytest.raises(posetdist.UsageError, match="rename it to end in .jsonl"):
        posetdist.batch(PAIRS, tmp_path / "out.csv.gz")


def test_other_gzip_files_are_left_alone(tmp_path):
    out, data = tmp_path / "out.gz", gzip.compress(b"a -> b\n" * 9)
    for content in (data, data[:-3], data + data[:9], data + b"junk"):
        out.write_bytes(content)
        with pytest.raises(posetdist.UsageError):
            posetdist.batch(PAIRS, out)
        assert out.read_bytes() == content


def test_the_memory_limit_reaches_each_pair_and_undecided_rows(tmp_path, monkeypatch):
    seen, answer = [], solving.answer
    monkeypatch.setattr(
        solving, "answer", lambda *x: seen.append(x[1].options["memory_limit"]) or answer(*x)
    )
    hard = json.loads((DATA / "dense.jsonl").read_text().splitlines()[-1]) | {"id": "hard"}
    (tmp_path / "p").write_text(f"{json.dumps(hard)}\n")
    command = ("batch", tmp_path / "p", "-o", tmp_path / "out", "--time-limit", 0)
    kept = [run_json(*command, "--memory-limit", n, status=3)["reused"] for n in (7, 7, 9)]
    assert (kept, seen) == ([0, 1, 0], [7, 9])
    assert run(*command, "--memory-limit", 0).exit_code == 2


@pytest.mark.parametrize("name", ["out.jsonl", "out.jsonl.gz"])
def test_a_disk_that_fills_keeps_whole_rows(tmp_path, name):
    out, before = tmp_path / name, resource.getrlimit(resource.RLIMIT_FSIZE)
    posetdist.batch(PAIRS[:3], out)
    data = out.read_bytes()
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(data) + 50, before[1]))
    try:
        with pytest.raises(posetdist.UsageError, match="too large; the rows so far are kept"):
            posetdist.batch(PAIRS, out)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert out.read_bytes() == data
    assert posetdist.batch(PAIRS, out).reused == 3


@pytest.mark.slow
def test_no_room_for_the_list_of_pairs(tmp_path):
    lines = (json.dumps({"id": i, "a": "a" * 999, "b": "b"}) for i in range(9000))
    (tmp_path / "p").write_text("\n".join(lines))
    done = run_process(
        "batch",
        tmp_path / "p",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 16, 1 << 16)),
    )
    assert (done.returncode, "temporary list of pairs" in done.stderr) == (2, True), done.stderr


@pytest.mark.slow
def test_workers_find_posetdist_through_sys_path_alone(tmp_path):
    """The bare interpreter under the environment has neither posetdist nor its libraries."""
    # An editable install keeps the compiled core apart from the sources.
    package = shutil.copytree(Path(posetdist.__file__).parent, tmp_path / "found/posetdist")
    shutil.copy(_native.__file__, package / "solver/backends")
    libraries = os.path.dirname(os.path.dirname(pytest.__file__))
    script = f"""
import sys; sys.path[:0] = [{str(package.parent)!r}, {libraries!r}]
import posetdist, posetdist.service.running.runner as runner
runner._ALONE_SECONDS = 0
print(posetdist.batch([("a->b<-c", "a--b--c")]).rows[0].distance)
print(posetdist.score("a->b<-c", ["a--b--c"] * 2, jobs=2).rows[1]["distance"])
"""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    command = [tmp_path / "bare/bin/python", "-I", "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.stdout.split() == ["2", "2"], done.stderr
