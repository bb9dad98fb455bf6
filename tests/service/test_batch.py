import csv
import json
import signal
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack

import pytest
from helpers import COMMAND, DATA, row_named, rows, run, run_json, run_process, slow, wait_for

import posetdist


def write_pairs(path, pairs):
    path.write_text("".join((p if isinstance(p, str) else json.dumps(p)) + "\n" for p in pairs))
    return path


def results(path):
    found = [json.loads(line) for line in path.read_text().splitlines()]
    assert max(Counter(row["id"] for row in found).values()) == 1
    return {row["id"]: row for row in found}


def many(count):
    return [rows("random13")[i % 200] | {"id": i} for i in range(count)]


def assert_all_right(path, pairs):
    assert {key: row["distance"] for key, row in results(path).items()} == {
        p["id"]: p["distance"] for p in pairs
    }


@pytest.mark.parametrize("stride", [23, slow(6)])
def test_reference_pairs_give_the_same_rows_on_any_number_of_cores(tmp_path, stride):
    pairs = write_pairs(tmp_path / "pairs.jsonl", rows("small")[::stride])
    for jobs in (1, 2):
        assert run("batch", pairs, "-o", tmp_path / f"{jobs}.jsonl", "--jobs", jobs).exit_code == 0
    assert_all_right(tmp_path / "1.jsonl", rows("small")[::stride])
    assert results(tmp_path / "1.jsonl") == results(tmp_path / "2.jsonl")


def test_bad_pairs_become_error_rows(tmp_path):
    good = {"id": "good", "a": "a->b<-c", "b": [["a", "b"], "b -> c"]}
    bad = [
        "{not json",
        "[1]",
        {"id": "cycle", "a": "a->b->c->a", "b": "a->b"},
        {"id": "class", "class": ["x"], "a": "a->b", "b": "a->b"},
        {"id": "file", "a": str(DATA / "files" / "reference.txt"), "b": "Mek -> Raf"},
        {"id": "stray", "vertices": ["a"], "a": "a->b", "b": []},
        {"id": "half", "a": "a->b"},
        good,
    ]
    summary = posetdist.batch(
        write_pairs(tmp_path / "p.jsonl", [good, *bad]), tmp_path / "out.jsonl"
    )
    found = results(tmp_path / "out.jsonl")
    assert (summary.pairs, summary.errors, found.pop("good")["distance"]) == (9, 8, 2)
    assert all(
        "error" in row and "distance" not in row and "report it" not in row["error"]
        for row in found.values()
    )


def test_a_second_run_after_sigkill_gives_every_id_once(tmp_path):
    pairs, out = many(1500), tmp_path / "out.jsonl"
    arguments = ["batch", write_pairs(tmp_path / "pairs.jsonl", pairs), "-o", out]
    process = subprocess.Popen(COMMAND + arguments)
    wait_for(lambda: out.exists() and out.stat().st_size > 200_000)
    process.send_signal(signal.SIGKILL)
    process.wait()
    out.write_bytes(out.read_bytes()[:-17])
    assert 0 < run_json(*arguments)["reused"] < len(pairs)
    assert_all_right(out, pairs)
    assert not (tmp_path / "out.jsonl.superseded").exists()


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
def test_changed_input_or_options_are_not_reused(name, tmp_path):
    pairs, out = [{"id": i, "a": "a->b", "b": "b->a"} for i in range(3)], tmp_path / name
    assert posetdist.batch(pairs, out).reused == 0
    assert posetdist.batch(pairs, out, time_limit=5).reused == 3
    pairs[1]["b"] = "a; b"
    assert posetdist.batch(pairs, out).reused == 2
    assert len((tmp_path / f"{name}.superseded").read_text().splitlines()) == 1
    assert posetdist.batch(pairs, out, graph_class="dag").reused == 0
    assert len(out.read_text().splitlines()) == 3 + name.endswith("csv")


def test_undecided_rows_are_redone_with_more_time(tmp_path):
    pairs = write_pairs(tmp_path / "p.jsonl", [row_named("dense", "random-n20-p0.5-0")])
    arguments = ("batch", pairs, "-o", tmp_path / "out.jsonl")
    assert run_json(*arguments, "--time-limit", 0, status=3)["undecided"] == 1
    assert run_json(*arguments, "--time-limit", 0, status=3)["reused"] == 1
    assert run_json(*arguments)["reused"] == 0
    assert results(tmp_path / "out.jsonl")["random-n20-p0.5-0"]["distance"] == 124


def test_other_files_are_never_overwritten(tmp_path):
    pairs = write_pairs(tmp_path / "pairs.jsonl", many(2))
    for out in (
        pairs,
        write_pairs(tmp_path / "other.jsonl", many(1)),
        write_pairs(tmp_path / "t.csv", ["a,b"]),
    ):
        before = out.read_text()
        assert run("batch", pairs, "-o", out).exit_code == 2
        assert out.read_text() == before


def test_csv_and_certificates_keep_ids_as_text(tmp_path):
    pairs = [{"id": name, "a": "a->b<-c", "b": "a--b--c"} for name in ("=SUM(A1)", "../../escape")]
    posetdist.batch(pairs, tmp_path / "out.csv", proof_dir=tmp_path / "proofs", jobs=1)
    found = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [(row["id"], row["distance"]) for row in found] == [
        ("'=SUM(A1)", "2"),
        ("../../escape", "2"),
    ]
    certificates = sorted((tmp_path / "proofs").iterdir())
    assert [posetdist.verify(path).verified for path in certificates] == [True, True]
    certificates[0].unlink()
    assert posetdist.batch(pairs, tmp_path / "out.csv", proof_dir=tmp_path / "proofs").reused == 1


def test_truth_and_all_pairs(tmp_path):
    for name, graph in {"x": "a;b;c", "y": "a--b;c", "z": "a--b--c"}.items():
        (tmp_path / name).write_text(graph)
    files = [str(tmp_path / name) for name in "xyz"]
    printed = run("batch", "--truth", "a->b<-c", *files, tmp_path / "absent").stdout
    found = {row["id"]: row.get("distance") for row in map(json.loads, printed.splitlines())}
    assert found == dict(zip([*files, str(tmp_path / "absent")], [2, 1, 2, None], strict=True))
    for _ in range(2):
        answer = run_json("batch", "--all-pairs", *files, "-o", tmp_path / "all.csv")
        assert (answer["matrix"], answer["medoid"]) == ([[0, 1, 2], [1, 0, 1], [2, 1, 0]], files[1])
    assert posetdist.batch([*files, tmp_path / "absent"], all_pairs=True).medoid is None


def test_pairs_saved_on_windows(tmp_path):
    text = "".join(json.dumps(pair) + "\r\n\r\n" for pair in many(2))
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "p.jsonl").write_bytes(text.encode(encoding))
        found = posetdist.batch(tmp_path / "p.jsonl", jobs=1).rows
        assert [row.distance for row in found] == [pair["distance"] for pair in many(2)]


def test_a_dask_cluster(tmp_path):
    from distributed import LocalCluster

    pairs, out = many(30), tmp_path / "out.jsonl"
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        source = write_pairs(tmp_path / "p.jsonl", pairs)
        done = run("batch", source, "-o", out, "--scheduler", cluster.scheduler_address)
    assert done.exit_code == 0, done.output
    assert_all_right(out, pairs)


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    dask, address_file = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        address_file,
    ]
    pairs, out = many(3000), tmp_path / "out.jsonl"
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(arguments, stderr=subprocess.DEVNULL, cwd=tmp_path)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        start(*dask, "scheduler", "--port", "0", *local)
        workers = [
            start(*dask, "worker", "--nthreads", "1", "--no-nanny", *local) for _ in range(2)
        ]
        wait_for(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        address = json.loads(address_file.read_text())["address"]
        client = start(
            *COMMAND,
            "batch",
            write_pairs(tmp_path / "p.jsonl", pairs),
            "-o",
            out,
            "--scheduler",
            address,
        )
        wait_for(
            lambda: client.poll() is not None or (out.exists() and out.stat().st_size > 600_000)
        )
        assert client.poll() is None
        workers[0].kill()
        assert client.wait(120) == 0
    assert_all_right(out, pairs)


def test_a_malformed_scheduler_address_is_bad_input(tmp_path):
    done = run_process(
        "batch", write_pairs(tmp_path / "p.jsonl", many(1)), "--scheduler", "nonsense://127.0.0.1:1"
    )
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
