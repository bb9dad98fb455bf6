"""The model-based tester on fixed seeds, and on injected faults. `make fuzz` runs fresh seeds."""

import dataclasses
import os
import signal
import time
from collections import Counter
from types import SimpleNamespace

import pytest
from tester import Case, check, checks, large
from tester.__main__ import main
from tester.cases import CLASSES, draw
from tester.registry import CALLS
from tester.shrinking import as_test, report, shrink
from tester.workers import Worker, outcome_of

import posetdist

SHARES, SEEDS_IN_SHARE = 4, 400
PAIR = Case("distance", 4, ("a -> b", "c -> b"), ("a -> b", "b -> c", "c -> d"), proof=True)
real_distance = posetdist.distance


@pytest.mark.parametrize("share", range(SHARES))
def test_fixed_seeds(share):
    answered = 0
    with Worker() as worker:
        for seed in range(share * SEEDS_IN_SHARE, (share + 1) * SEEDS_IN_SHARE):
            outcome = worker.run(draw(seed, CALLS))
            if outcome.failure:
                pytest.fail(report(outcome.failure, worker.run, seconds=20), pytrace=False)
            answered += outcome.answered
    assert answered > 0.8 * SEEDS_IN_SHARE


def test_the_fixed_seeds_reach_every_call_class_and_size():
    cases = [draw(seed, CALLS) for seed in range(SHARES * SEEDS_IN_SHARE)]
    assert cases[7] == draw(7, CALLS)
    assert {case.call for case in cases} == set(CALLS) - {"large"}
    assert {case.graph_class for case in cases if case.call == "distance"} == set(CLASSES)
    assert {1, 2, 40} <= {case.n for case in cases}
    lopsided = Counter(len(case.b) > 4 * len(case.a) + 4 for case in cases)
    assert lopsided[True] > len(cases) / 20


def keep_their_limits(cases):
    with Worker() as worker:
        for case in cases:
            if failure := worker.run(case).failure:
                pytest.fail(report(failure, worker.run, seconds=0), pytrace=False)


def test_every_command_keeps_its_limit_on_large_graphs():
    cases = [large.draw(seed, [1000]) for seed in range(len(large.COMMANDS))]
    quick = {"encode": "ug"}  # the formulas of other classes take all the grace
    keep_their_limits(
        dataclasses.replace(x, graph_class=quick.get(x.command, x.graph_class)) for x in cases
    )


@pytest.mark.slow
@pytest.mark.parametrize("share", range(SHARES))
def test_limits_on_large_graphs_of_many_shapes(share):
    keep_their_limits(map(large.draw, range(100 * share, 100 * (share + 1))))


def test_a_clique_among_many_isolated_vertices_is_drawn_within_the_limit():
    case = Case("large", 1000, graph_class="pag", time_limit=0.1, command="draw-one", seed=98)
    keep_their_limits([case])


def test_a_command_that_is_late_with_its_output_is_found(monkeypatch):
    now, case = Counter(), Case("large", 100, command="validate", time_limit=1)
    clocks = SimpleNamespace(monotonic=lambda: now["s"], process_time=lambda: now["s"])
    monkeypatch.setattr(checks, "time", clocks)
    assert outcome_of(case) == (True, None)
    monkeypatch.setattr("posetdist.cli.common.answer", lambda *_: now.update(s=60))
    assert "the time limit holds" in outcome_of(case).failure.kind


def crashes(result, options):
    raise StopIteration


def errs_in_one_engine(result, options):
    if options["engine"] != "auto":
        result.distance = result.lower = result.upper = result.upper + 2


def shows_a_bound_as_exact(result, options):
    result.lower, result.stopped = 0, "time"


def ends_elsewhere(result, options):
    if options.get("proof"):
        result.path.reverse()


def skips_a_graph(result, options):
    if options.get("proof"):
        result.path[1] = result.path[0]


def overclaims(result, options):
    if result.certificate:
        result.certificate["claim"]["lower"] += 1


def inject(monkeypatch, fault):
    def distance(a, b, **options):
        result = real_distance(a, b, **options)
        if a != b:
            fault(result, options)
        return result

    monkeypatch.setattr(posetdist, "distance", distance)


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (crashes, "StopIteration"),
        (errs_in_one_engine, "the engines agree"),
        (shows_a_bound_as_exact, "only equal bounds are a distance"),
        (ends_elsewhere, "the path joins the graphs"),
        (skips_a_graph, "each step is a cover"),
        (overclaims, "the certificate verifies"),
    ],
)
def test_an_injected_fault_is_found(monkeypatch, fault, kind):
    assert outcome_of(PAIR) == (True, None)
    inject(monkeypatch, fault)
    assert kind in outcome_of(PAIR).failure.kind


def test_a_fault_that_all_engines_share_is_found_by_brute_force(monkeypatch):
    def up_down_only(a, b, **options):
        return real_distance(a, b, **options | {"measure": "up-down"})

    case = Case("distance", 4, ("a -> b", "c -> b", "d -> b"), ("a -> b", "b -> c", "b -> d"))
    monkeypatch.setattr(posetdist, "distance", up_down_only)
    assert "brute force agrees" in outcome_of(case).failure.kind


@pytest.mark.parametrize(
    ("waited", "worked", "is_late"),
    [(60, 60, True), (60, 0, False), (0, 60, False)],
    ids=["overrun", "starved", "threads"],
)
def test_an_overrun_time_limit_is_told_from_a_busy_machine(monkeypatch, waited, worked, is_late):
    now = Counter()
    clocks = SimpleNamespace(monotonic=lambda: now["wall"], process_time=lambda: now["cpu"])
    monkeypatch.setattr(checks, "time", clocks)
    inject(monkeypatch, lambda *_: now.update(wall=waited, cpu=worked))
    failure = outcome_of(dataclasses.replace(PAIR, time_limit=1)).failure
    assert "the time limit holds" in failure.kind if is_late else failure is None


@pytest.mark.parametrize(
    ("name", "other"), [("certify", "least"), ("census", 3), ("search", "d < 1")]
)
def test_the_answer_to_another_question_about_a_class_is_found(monkeypatch, name, other):
    real, case = getattr(posetdist, name), Case(name, 2, graph_class="dag", time_limit=60, seed=2)
    assert outcome_of(case) == (True, None)
    monkeypatch.setattr(posetdist, name, lambda _, *rest, **options: real(other, *rest, **options))
    assert outcome_of(case).failure.kind.startswith(f"{name}: expected")


def misbehaves(case):
    if case.seed == 1:
        os.kill(os.getpid(), signal.SIGKILL)
    if case.seed == 2:
        sum(range(10**15))  # in C, where no Python handler runs
    if case.seed == 3:
        time.sleep(1000)
    return True


@pytest.mark.parametrize(
    ("seed", "limits", "kind"),
    [(1, {}, "crash"), (2, {"busy": 0.2}, "hang"), (3, {"idle": 0.2}, "hang")],
)
def test_a_dead_or_hung_worker_is_reported_with_its_seed(seed, limits, kind):
    with Worker(misbehaves, **limits) as worker:
        failure = worker.run(dataclasses.replace(PAIR, seed=seed)).failure
        assert report(failure, worker.run, seconds=0).startswith(f"seed {seed}: distance: {kind}")
        if "idle" not in limits:  # which a start on a busy machine would exceed
            assert worker.run(PAIR) == (True, None)


def test_a_failure_shrinks_to_a_test_that_fails_until_the_fault_is_mended(monkeypatch):
    def crashes_at_three_steps(result, options):
        if result.lower >= 3:
            raise StopIteration

    chain = tuple(f"{u} -> {v}" for u, v in zip("abcdefgh", "bcdefghi", strict=True))
    large = Case("distance", 12, chain, ("k -> l",), "dag", engine="sat", proof=True, seed=5)
    inject(monkeypatch, crashes_at_three_steps)
    small = shrink(outcome_of(large).failure, outcome_of).case
    assert len(small.a + small.b) == 3
    assert {name for edge in small.a + small.b for name in edge.split()[::2]} == set(small.names)
    assert (small.graph_class, small.engine, small.proof) == ("cpdag", "auto", False)
    written = {}
    exec(as_test(small, 5), written)
    with pytest.raises(StopIteration):
        written["test_seed_5"]()
    monkeypatch.undo()
    written["test_seed_5"]()
    assert check(large)


def test_the_command_counts_calls_and_tells_each_failure_once(monkeypatch, capsys):
    def run(_, case):
        return outcome_of(case, lambda case: 1 / (case.seed % 2) > 0)

    monkeypatch.setattr(Worker, "run", run)
    assert main(["--seed", "1", "--cases", "1"]) == 0
    assert main(["--seed", "10", "--cases", "6", "--jobs", "2", "--shrink", "0"]) == 1
    printed = capsys.readouterr().out
    assert printed.count("def test_seed_") == 1
    assert "6 cases; distinct failures: 1\n     3 x ZeroDivisionError" in printed
