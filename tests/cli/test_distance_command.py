import json
import os
import pty
import random
import signal
import subprocess

import pytest
from helpers import COMMAND, count_time, random_dag, run, run_json

import posetdist


@pytest.fixture
def hard_pair(tmp_path):
    rng = random.Random(1)
    for name in "ab":
        (tmp_path / name).write_text(str(random_dag(rng, 70, 0.5)))
    return [str(tmp_path / name) for name in "ab"]


def test_the_demo_verifies_alarm():
    result = run("demo")
    assert result.exit_code == 0
    assert "distance 16 " in result.stdout
    assert "verified: the model-oriented distance" in result.stdout


def test_plain_output_leads_with_the_answer_and_tells_the_edits():
    lines = run("distance", "a--b; c", "a->b<-c").stdout.splitlines()
    assert lines[0] == "distance 1 (model-oriented, class cpdag)"
    assert lines[1].endswith("SHD1 2, SHD2 2")
    assert lines[3].strip() == "1. add c -> b; as a result a -- b becomes a -> b"


def test_a_long_path_is_shortened_unless_asked_for():
    names = [f"v{i}" for i in range(40)]
    graphs = ";".join(names), "--".join(names)
    assert "and 29 more steps" in run("distance", *graphs).stdout
    assert "  39. " in run("distance", *graphs, "--full-path").stdout


def test_json_has_the_keys_of_the_interface():
    answer = run_json("distance", "a->b<-c", "a--b--c")
    expected = {"class": "cpdag", "measure": "model", "distance": 2, "lower": 2, "upper": 2}
    assert answer.items() >= (expected | {"shd1": 2, "shd2": 2, "notes": []}).items()
    assert posetdist.Graph.parse(answer["path"][-1]) == posetdist.Graph.parse("a--b--c")
    assert getattr(posetdist.distance("a->b", "a->b"), "class") == "cpdag"


@pytest.mark.parametrize(("limit", "status"), [(1, 1), (2, 0)])
def test_at_most_sets_the_exit_status(limit, status, tmp_path):
    proof = tmp_path / "proof.json"
    answer = run_json(
        "distance", "a->b<-c", "a--b--c", "--at-most", limit, "--proof", proof, status=status
    )
    assert answer["holds"] is (status == 0)
    assert run_json("verify", proof)["claim"]["holds"] is (status == 0)


def test_standard_input():
    assert run("distance", "-", "a--b", stdin="a;b").stdout.startswith("distance 1")


def test_a_time_limit_is_never_a_no(hard_pair, monkeypatch):
    count_time(monkeypatch, 0.005)
    answer = run_json("distance", *hard_pair, "--time-limit", 0.2, status=3)
    assert answer["distance"] is None
    assert answer["lower"] < answer["upper"] == len(answer["path"]) - 1


@pytest.mark.parametrize(("limit", "status"), [(1000, 1), (2000, 0)])
def test_first_bounds_answer_at_most_on_a_hard_pair(hard_pair, limit, status):
    answer = run_json("distance", *hard_pair, "--at-most", limit, "--no-path", status=status)
    assert answer["distance"] is None
    assert 1205 < answer["lower"] < answer["upper"] <= 1791, "the skeletons differ in 1205 pairs"


@pytest.mark.parametrize("engine", ["auto", "sat", "astar"])
def test_live_bounds_on_a_terminal_and_ctrl_c(hard_pair, engine, tmp_path):
    reader, terminal = pty.openpty()
    arguments = ["distance", *hard_pair, "--engine", engine, "--time-limit", "60"]
    process = subprocess.Popen(
        [*COMMAND, *arguments, "--proof", tmp_path / "proof.json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown = b""
    while b"between" not in shown:
        shown += os.read(reader, 1000)
    process.send_signal(signal.SIGINT)
    assert process.communicate()[0].startswith("undecided (interrupted): distance between")
    assert process.returncode == 130
    assert posetdist.verify(tmp_path / "proof.json").verified
    os.close(reader)


@pytest.mark.parametrize(
    ("a", "b", "cause"),
    [
        ("a->b\nb ->", "a->b", "line 2, column 5"),
        ("missing.txt", "a->b", "missing.txt: no such file"),
        ("no/such--file.txt", "a->b", "no such file"),
        ("", "a->b", "empty"),
        ("a->a", "a->b", "self-loop"),
        ("a->b->c->a", "a->b", "directed cycle a -> b -> c -> a"),
        ("a->b->a", "a->b", "directed cycle a -> b -> a"),
        ("a->b; a--b", "a->b", "joined twice"),
        ("a->b--c<-d", "a->b", "no consistent extension"),
        ("a->b", "x->y", "share no vertex name"),
        ("a->b", "a->B", "letter case"),
        (",a,b\na,0,1\nb,0,0", "a->b->c", "lacks c"),
    ],
)
def test_bad_input_exits_2_with_the_cause(a, b, cause):
    result = run("distance", a, b)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    "options",
    [("--at-most", -1), ("--time-limit", "nan"), ("-c", "mag"), ("--proof", "/no/such/folder/p")],
)
def test_bad_options_exit_2(options):
    result = run("distance", "a->b", "a;b", *options)
    assert (result.exit_code, result.stdout) == (2, "")


def test_an_empty_file_is_refused(tmp_path):
    (tmp_path / "g.txt").write_text("# nothing\n")
    assert "no vertices" in run("distance", tmp_path / "g.txt", "a->b").stderr


def test_verify_tells_a_false_certificate_from_no_certificate(tmp_path):
    document = posetdist.distance("a->b", "a;b", proof=True).certificate
    document["claim"].update(lower=0, upper=0)
    (tmp_path / "false.json").write_text(json.dumps(document))
    assert run_json("verify", tmp_path / "false.json", status=1)["verified"] is False
    (tmp_path / "other.json").write_text("[1, 2")
    assert run("verify", tmp_path / "other.json").exit_code == 2


def test_a_failed_write_keeps_the_old_file(tmp_path):
    from posetdist.files import write_atomically

    def failing():
        yield "half"
        raise OSError(28, "No space left on device")

    (tmp_path / "kept").write_text("old")
    with pytest.raises(posetdist.Error, match="No space"):
        write_atomically(tmp_path / "kept", failing())
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("kept", "old")]
