"""Several jobs give the answers of one, and leave nothing running."""

import threading
import time
from itertools import count
from random import Random

import pytest
from helpers import graphs_of, random_dag, row_named, run_json, slow, wait_for

import posetdist
from posetdist import Graph
from posetdist.solver.bound_proofs.evidence import BoundProver
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.cpdag import side_by_side
from posetdist.solver.jobs import crew
from posetdist.solver.jobs.crew import MAIN, Crew


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(crew, "ALONE_SECONDS", 0)


def hard(name):
    return graphs_of(row_named("hard", f"{name}-reversed"))


def forever(clock):
    while True:
        clock.tick()
        time.sleep(0.001)
    yield


def no_threads_left(before):
    wait_for(lambda: set(threading.enumerate()) <= before)


def unlike_pair(rng):
    """Some pieces, each against another DAG or its own reverse, with arcs from piece to piece."""
    names, sides = [], ([], [])
    for piece in range(rng.randint(1, 3)):
        n, p = rng.randint(4, 7), rng.uniform(0.3, 0.7)
        first = random_dag(rng, n, p)
        turned = [(v, u) for u, v in first.directed]
        second = rng.choice([turned, random_dag(rng, n, p).directed])
        own = [f"{piece}{v}" for v in sorted(first.vertices)]
        for side, arcs in zip(sides, (first.directed, second), strict=True):
            side += [(f"{piece}{u}", f"{piece}{v}") for u, v in sorted(arcs)]
            side += [(u, v) for u in names for v in own if rng.random() < 0.05]
        names += own
    return [Graph(names, side) for side in sides]


@pytest.mark.parametrize("rounds", [15, slow(1000)])
def test_any_number_of_jobs_gives_the_same_certified_distance(rounds, at_once):
    rng = Random(rounds)
    for _ in range(rounds):
        a, b = unlike_pair(rng)
        options = {"measure": rng.choice(["model", "model", "down-up", "up-down"])}
        expected = posetdist.distance(a, b, **options).distance
        options |= {"engine": rng.choice(["auto", "auto", "sat"]), "jobs": rng.choice([2, 3, 8])}
        assert posetdist.distance(a, b, **options).distance == expected
        most = rng.randint(max(0, expected - 2), expected)
        assert posetdist.distance(a, b, at_most=most, **options).holds is (most == expected)
        verdict = posetdist.verify(posetdist.distance(a, b, proof=True, **options).certificate)
        assert verdict.verified
        assert verdict.claim["lower"] == verdict.claim["upper"] == expected


def test_spare_jobs_alone_settle_a_pair_and_their_proof_is_reused(at_once, monkeypatch):
    monkeypatch.setattr(side_by_side, "narrowing", lambda *given: forever(given[4].clock))
    monkeypatch.delattr(BoundProver, "from_hubs")
    result = posetdist.distance(*hard("win95pts"), jobs=2, proof=True)
    verdict = posetdist.verify(result.certificate)
    assert verdict.verified and result.distance == verdict.claim["lower"] == 128


def test_a_quick_search_starts_no_helper(monkeypatch):
    monkeypatch.setattr(crew, "ALONE_SECONDS", 3600)
    monkeypatch.delattr(Crew, "_help")
    assert posetdist.distance(*hard("hailfinder"), jobs=4).distance == 82


def test_the_workers_of_a_batch_have_one_job_each(monkeypatch):
    monkeypatch.delattr(side_by_side, "Crew")
    monkeypatch.setattr("posetdist.service.running.runner._ALONE_SECONDS", 3600)
    a, b = hard("hailfinder")
    assert posetdist.batch([(a, b)], jobs=2).rows[0].distance == 82
    assert posetdist.score(a, [b], jobs=2).rows[0]["distance"] == 82


def test_ctrl_c_stops_every_job_and_keeps_the_bounds(at_once):
    before, callers, calls = set(threading.enumerate()), set(), count()

    def progress(_):
        callers.add(threading.current_thread())
        if threading.active_count() > len(before) and next(calls) == 20:
            raise KeyboardInterrupt

    with pytest.raises(posetdist.Interrupted) as stop:
        posetdist.distance(*hard("hepar2"), jobs=3, progress=progress)
    assert stop.value.result.lower <= 184 <= stop.value.result.upper
    assert callers == {threading.current_thread()}
    no_threads_left(before)


def test_the_command_takes_jobs():
    assert run_json("distance", "x->y<-z", "x--y--z", "--jobs", "2")["distance"] == 2
    with pytest.raises(posetdist.UsageError, match="jobs"):
        posetdist.distance("x", "x", jobs=0)


def test_a_time_limit_stops_every_task(at_once):
    before, team = set(threading.enumerate()), Crew(3, Clock(0.05), lambda: False)
    for _ in range(3):
        team.add(MAIN, forever, lambda: True)
    with pytest.raises(OutOfTime):
        team.run()
    assert set(threading.enumerate()) <= before


def test_a_failure_in_a_helper_reaches_the_caller(at_once):
    def failing(clock):
        if threading.current_thread() is not caller:
            raise ZeroDivisionError
        yield from forever(clock)

    caller, team = threading.current_thread(), Crew(2, Clock(), lambda: False)
    for _ in range(2):
        team.add(MAIN, failing, lambda: True)
    with pytest.raises(ZeroDivisionError):
        team.run()


def test_as_many_turns_run_at_once_as_there_are_jobs(at_once):
    together, workers = threading.Barrier(3, timeout=60), set()

    def meeting(_):
        workers.add(threading.current_thread())
        together.wait()
        yield

    team = Crew(3, Clock(), lambda: False)
    for _ in range(9):
        team.add(MAIN, meeting, lambda: True)
    team.run()
    assert len(workers) == 3


def test_it_goes_on_alone_if_no_thread_can_start(at_once, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    def working(_):
        yield done.append(True)

    monkeypatch.setattr(threading.Thread, "start", refuse)
    done, team = [], Crew(2, Clock(), lambda: False)
    for _ in range(2):
        team.add(MAIN, working, lambda: True)
    team.run()
    assert len(done) == 2
