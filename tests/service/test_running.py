"""The runner on real workers, and `score` when they are killed."""

import os
import signal
import time
from contextlib import closing
from itertools import count, islice
from random import Random

import pytest
from helpers import random_dag, run_json

import posetdist
from posetdist.service.running import runner
from posetdist.service.running.runner import Failed, Runner, Work

TOY = """
import os, signal, time

def start(settings, document, watch):
    def run(task):
        if task.get("fatal"):
            os.kill(os.getpid(), signal.SIGKILL)
        end = time.monotonic() + task.get("seconds", 0)
        while time.monotonic() < end:
            watch("waiting")
            time.sleep(0.005)
        return [settings // task["n"], os.getpid(), *map(document, task.get("documents", ()))]
    return run
"""
WORK = Work("toy_work:start", 10**6, "sum", lambda number: f"text {number}")


@pytest.fixture
def start(tmp_path, monkeypatch):
    (tmp_path / "toy_work.py").write_text(TOY)
    monkeypatch.syspath_prepend(tmp_path)
    return __import__("toy_work").start


def by_number(results):
    found = [(task["n"], result) for done in results for task, result in done]
    assert len(dict(found)) == len(found)
    return dict(found)


def test_each_task_once_and_only_the_guilty_fail(start):
    tasks = [{"n": n, "documents": [n % 3]} for n in range(300)]
    tasks[150]["fatal"], tasks[40]["seconds"] = True, 0.3
    with closing(Runner(2)) as pool:
        found = by_number(pool.results(WORK, iter(tasks)))
    killed, raised = found.pop(150), found.pop(0)
    assert isinstance(killed, Failed) and "SIGKILL, perhaps out of memory" in killed.message
    assert isinstance(raised, Failed) and "this sum (ZeroDivisionError" in raised.message
    expected = {n: [10**6 // n, f"text {n % 3}"] for n in range(1, 300) if n != 150}
    assert {n: result[::2] for n, result in found.items()} == expected


def test_endless_tasks_a_deadline_and_a_second_run(start):
    numbers = count(1)
    with closing(Runner(1)) as pool:
        with closing(pool.results(WORK, ({"n": n} for n in numbers))) as results:
            taken = len(by_number(islice(results, 20)))
        assert 20 <= taken < next(numbers) <= taken + 2 * runner._MOST_TASKS + 1
        tasks = [{"n": 1}, {"n": 2, "seconds": 600}, {"n": 3}]
        assert list(by_number(pool.results(WORK, tasks, here=start, seconds=0.2))) == [1]
        assert by_number(pool.results(WORK, tasks[1:2], seconds=0.5)) == {}
        # The only worker is free again.
        assert list(by_number(pool.results(WORK, tasks[2:], seconds=60))) == [3]


@pytest.mark.parametrize(
    ("jobs", "slow", "here"), [(2, 2, [1]), (2, 3, [1, 2, 3]), (1, 2, [1, 2, 3])]
)
def test_slow_work_is_handed_over_if_that_can_help(start, monkeypatch, jobs, slow, here):
    clock = count(0, 0.05)  # twenty readings to the second
    monkeypatch.setattr(runner, "time", type("Time", (), {"monotonic": clock.__next__}))

    def slowly(settings, document, watch):
        def run(task):
            for _ in range(50 if task["n"] == slow else 0):
                watch("")
            return start(settings, document, watch)(task)

        return run

    with closing(Runner(jobs)) as pool:
        found = by_number(pool.results(WORK, [{"n": n} for n in (1, 2, 3)], here=slowly))
    assert sorted(found) == [1, 2, 3]
    assert [n for n in found if found[n][1] == os.getpid()] == here


def graphs(number):
    rng = Random(0)
    return random_dag(rng, 8, 0.3), [random_dag(rng, 8, 0.3) for _ in range(number)]


def test_a_killed_worker_loses_no_row_of_score(monkeypatch):
    truth, estimates = graphs(40)
    expected = posetdist.score(truth, estimates, jobs=1).to_json()
    monkeypatch.setattr(runner, "_ALONE_SECONDS", 0)
    submit, killed = runner.LocalWorkers.submit, []

    def submit_and_kill(self, chunk):
        future = submit(self, chunk)
        if not killed:
            call = self._pool._calls[future]
            while not call.process:
                time.sleep(0.001)
            os.kill(call.process._child.pid, signal.SIGKILL)
            killed.append(future)
        return future

    monkeypatch.setattr(runner.LocalWorkers, "submit", submit_and_kill)
    assert posetdist.score(truth, estimates, jobs=2).to_json() == expected
    assert killed[0].exception().killed


def test_an_estimate_whose_workers_all_die_is_named(monkeypatch):
    def result(_, future):
        raise runner.WorkerLost("was ended by SIGSEGV")

    monkeypatch.setattr(runner, "_ALONE_SECONDS", 0)
    monkeypatch.setattr(runner.LocalWorkers, "result", result)
    found = posetdist.score("a -- b", {"x": "a; b", "y": "a -- b", "unread": "{"}, jobs=2)
    assert found.rows[0] == {"id": "x", "error": "its worker was ended by SIGSEGV"}
    assert found.notes[0].startswith("x; y: a worker failed")


@pytest.mark.slow
def test_score_on_a_cluster_that_loses_a_worker(tmp_path):
    from distributed import LocalCluster

    truth, estimates = graphs(400)
    expected = posetdist.score(truth, estimates, jobs=1).to_json()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        address, killed = cluster.scheduler_address, []

        def kill(status):
            busy = [w for w in cluster.scheduler.workers.values() if w.processing]
            if busy and not killed and not status.startswith("0 "):
                killed.append(busy[0].pid)
                os.kill(busy[0].pid, signal.SIGKILL)

        found = posetdist.score(truth, estimates, scheduler=address, progress=kill)
        assert killed and found.to_json() == expected
        reply = run_json("score", "a->b", "a;b", "--scheduler", address, "--proof-dir", tmp_path)
        assert posetdist.verify(tmp_path / reply["rows"][0]["distance_certificate"]).verified
        with pytest.raises(posetdist.InvalidGraphError, match="the truth"):
            posetdist.score("a->b->c->a", ["a;b;c"] * 2, scheduler=address)
