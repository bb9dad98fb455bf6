"""What each call does at its time limit. Work is counted by a clock that moves when it is read."""

import itertools
import json
import os
import pty
import subprocess
import time
from types import SimpleNamespace

import pytest
from helpers import COMMAND, run

import posetdist
from posetdist import LimitError
from posetdist.errors import TimeLimitError
from posetdist.options.declaration import checked
from posetdist.options.many_graphs import BatchOptions
from posetdist.service.answers import answer
from posetdist.solver import clock
from posetdist.solver.clock import Clock
from posetdist.work import spend

A = "\n".join(f"v{i} -> v{i + 1}" for i in range(60))
B = "\n".join(f"v{i}" for i in range(61))


@pytest.fixture
def slow_work(monkeypatch):
    """Past the limit, each look at the processor's clock finds that a second has gone."""

    def start():
        seconds = itertools.count()
        fake = SimpleNamespace(monotonic=lambda: 0.0, thread_time=lambda: next(seconds))
        monkeypatch.setattr(clock, "time", fake)

    return start


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("compare", (A, B)),
        ("validate", (A,)),
        ("complete", (A,)),
        ("convert", (A,)),
        ("neighbors", ("x -- y; z",)),
        ("census", (4,)),
    ],
)
def test_a_call_without_bounds_is_undecided_at_its_limit(name, arguments):
    function = getattr(posetdist, name)
    with pytest.raises(LimitError, match=r"time ran out before .*; raise time_limit"):
        function(*arguments, time_limit=0)
    assert str(function(*arguments, time_limit=600)) == str(function(*arguments))


@pytest.mark.parametrize("words", [("compare", A, B), ("validate", A), ("neighbors", A)])
def test_a_time_out_has_the_status_of_undecided_and_not_of_no(words):
    done = run(*words, "--time-limit", 0)
    assert (done.exit_code, done.stdout) == (3, "")
    assert done.stderr.startswith("undecided: time ran out")


def test_a_time_out_is_not_the_fault_of_a_request():
    body = json.dumps({"a": A, "b": B, "time_limit": 0}).encode()
    status, reply = answer("compare", "application/json", 30, 2048, body)
    assert status == 503
    assert "time ran out" in json.loads(reply)["error"]


def test_a_search_for_a_witness_that_ran_out_of_time_does_not_deny_that_there_is_one():
    with pytest.raises(LimitError, match="undecided"):
        posetdist.draw(witness="graded", n=5, graph_class="mpdag", time_limit=0)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("distance", (A, B)), ("consensus", ([A, B],)), ("draw", (A, B)), ("repair", (A,))],
)
def test_reading_may_pass_the_limit_but_only_by_its_grace(slow_work, name, arguments):
    function = getattr(posetdist, name)
    assert str(function(*arguments, time_limit=0))
    slow_work()
    with pytest.raises(LimitError, match="time ran out"):
        function(*arguments, time_limit=0)


def test_waiting_for_the_input_does_not_use_up_the_grace(monkeypatch):
    hours = itertools.count(step=3600)
    fake = SimpleNamespace(monotonic=lambda: -next(hours), thread_time=time.thread_time)
    monkeypatch.setattr(clock, "time", fake)
    with clock.Clock(0).reading():
        assert len(posetdist.read(A).directed) == 60


def test_the_search_and_the_certificate_share_one_limit(monkeypatch):
    from posetdist.solver import distance_proof, engines

    now, allowed, search = [time.monotonic()], [], engines.run
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now[0]))

    def uses_all_its_time(question, engine, bounds, notes):
        stopped = search(question, engine, bounds, notes)
        allowed.append(bounds.clock.remaining)
        now[0] += bounds.clock.remaining
        return stopped

    monkeypatch.setattr(engines, "run", uses_all_its_time)
    monkeypatch.setattr(distance_proof, "certify", lambda *x: allowed.append(x[4].remaining))
    posetdist.distance(A, B, time_limit=1000, proof=True)
    assert allowed == pytest.approx([750, 250])


@pytest.fixture
def slow_path(monkeypatch, slow_work):
    from posetdist.api import distances

    def answer_for(*arguments, real=distances.answer_for):
        result = real(*arguments)
        slow_work()
        return result

    monkeypatch.setattr(distances, "answer_for", answer_for)


def test_a_path_that_is_written_in_time_is_the_same():
    limited, free = (run("distance", A, B, "--json", *x) for x in (["--time-limit", 600], []))
    assert limited.stdout == free.stdout
    assert len(json.loads(free.stdout)["path"]) == 61


def test_a_list_that_time_would_cut_short_is_null(slow_path):
    found = json.loads(run("distance", A, B, "--json", "--time-limit", 0, "-c", "dag").stdout)
    assert (found["distance"], found["steps"], found["path"]) == (60, None, None)
    assert "time ran out before the whole path was written" in found["notes"][-1]


def test_words_that_time_cuts_short_say_so(slow_path):
    done = run("distance", A, B, "--full-path", "--time-limit", 0, "-c", "dag")
    assert done.stdout.startswith("distance 60")
    assert "60. " not in done.stdout
    assert "time ran out before the whole path was written" in done.stderr


def test_progress_shows_while_a_command_reads_and_is_erased_before_its_answer():
    reader, terminal = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "validate", "-"], stdin=subprocess.PIPE, stdout=terminal, stderr=terminal
    ) as process:
        os.close(terminal)
        shown = b""
        while b" s: working" not in shown:
            shown += os.read(reader, 1000)
        process.stdin.write(b"x -- y")
        process.stdin.close()
        while b"\n" not in shown:
            shown += os.read(reader, 1000)
    os.close(reader)
    assert shown.rpartition(b"\r\x1b[K")[2].startswith(b"valid: ")


def test_an_invalid_truth_is_told_once_and_fails_no_pairs():
    cycle, estimates = "x -> y -> z -> x", ["x -- y; z", "x; y; z"]
    done = run("batch", *estimates, "--truth", cycle, "--jobs", 1)
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.startswith("error: the truth ")
    assert done.stderr.count("cycle") == 1
    assert posetdist.batch(estimates, truth=cycle, repair=True, jobs=1).errors == 0
    assert posetdist.batch([cycle], truth=estimates[0], jobs=1).errors == 1


def test_a_row_leaves_out_a_path_that_it_could_not_write_in_time(monkeypatch):
    from posetdist.service.batch import solving
    from posetdist.service.batch.plan import Plan

    def row(**given):
        settings = Plan([], None, checked(BatchOptions, {"graph_class": "dag"} | given)).settings()
        solve = solving.Solver(settings | {"rows": True, "limits": ""}, None, lambda _: None)
        line = json.dumps({"a": A, "b": B})
        task = {"number": 0, "id": 0, "fingerprint": "", "line": line}
        return json.loads("".join(solve(task).pieces()))

    monkeypatch.setattr(solving, "LONGEST_PATH", 10_000)
    monkeypatch.setattr(solving, "_CHARACTERS_A_SECOND", 1000)
    assert len(row()["path"]) == len(row(time_limit=600)["path"]) == 61
    late = row(time_limit=0)
    assert (late["distance"], len(late["steps"]), late["path"]) == (60, 60, None)
    assert "time ran out" in late["notes"][-1]


@pytest.mark.parametrize(("outer_limit", "stopped_at"), [(0, 5), (4, 9)])
def test_the_graces_of_nested_stages_do_not_add_up(outer_limit, stopped_at, monkeypatch):
    now = SimpleNamespace(seconds=0)
    fake = SimpleNamespace(monotonic=lambda: now.seconds, thread_time=lambda: now.seconds)
    for module in ("posetdist.work", "posetdist.solver.clock"):
        monkeypatch.setattr(f"{module}.time", fake)

    def work_for(seconds):
        for _ in range(seconds):
            spend()
            now.seconds += 1

    whole = Clock(outer_limit).all_or_nothing("the whole", 5)
    with pytest.raises(TimeLimitError, match="the whole"), whole:
        with Clock(0).all_or_nothing("a stage", 5):
            work_for(4)
        work_for(20)
    assert now.seconds == stopped_at
