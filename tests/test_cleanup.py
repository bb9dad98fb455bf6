"""What an exception, a signal or a full temporary disk leaves behind."""

import ctypes
import errno
import gc
import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from itertools import combinations, count, product
from pathlib import Path

import psutil
import pytest
from helpers import COMMAND, DATA, run, wait_for

import posetdist
from posetdist.encodings.cnf import Formula
from posetdist.formats import libgraphviz
from posetdist.service import workers
from posetdist.service.batch.rows import Lasts
from posetdist.solver.backends import cadical, cpsat
from posetdist.solver.backends.trace import Trace
from posetdist.solver.clock import Clock, OutOfTime

KEPT = b"hello world"
WITH_PROOFS = DATA / "certificates" / "distance-cpdag.json"
FULL = "cannot write a temporary file: .*set TMPDIR"


def pigeonhole(holes):
    formula = Formula()
    pigeons = [formula.variables(holes) for _ in range(holes + 1)]
    for pigeon in pigeons:
        formula.add(*pigeon)
    for first, second in combinations(pigeons, 2):
        for x, y in zip(first, second, strict=True):
            formula.add(-x, -y)
    return formula


def descriptors():
    return psutil.Process().num_fds()


def raising_at(number, error):
    calls = count()

    def progress(_):
        if next(calls) == number:
            raise error

    return progress


def refute_pigeons(progress):
    cadical.refute(pigeonhole(6), Clock(progress=progress))


def certify_meets(progress):
    posetdist.certify("meet", 6, graph_class="dag", method="sat", proof=True, progress=progress)


def interrupt_everywhere(name, folder):
    """For a fresh process. Other files take the numbers that were freed, and are never closed."""
    prove, calls, tracebacks = globals()[name], [], []
    prove(calls.append)
    assert len(calls) > 2
    errors = [KeyboardInterrupt, OutOfTime] if prove is refute_pigeons else [KeyboardInterrupt]
    for error, number in product(errors, range(len(calls))):
        before = descriptors()
        with pytest.raises(error) as caught:
            prove(raising_at(number, error))
        tracebacks.append(caught)  # as a notebook does
        assert descriptors() == before
        for _ in range(2):
            os.write(tempfile.mkstemp(dir=folder)[0], KEPT)
    ctypes.CDLL(None).fflush(None)
    assert {path.read_bytes() for path in Path(folder).iterdir()} == {KEPT}


@pytest.mark.parametrize(
    "name", ["refute_pigeons", pytest.param("certify_meets", marks=pytest.mark.slow)]
)
def test_a_proof_cut_short_at_any_progress_call_leaves_other_files_alone(name, tmp_path):
    code = "import sys, test_cleanup; test_cleanup.interrupt_everywhere(*sys.argv[1:])"
    done = subprocess.run(
        [sys.executable, "-c", code, name, tmp_path], cwd=Path(__file__).parent, capture_output=True
    )
    assert (done.returncode, done.stderr.decode()) == (0, "")
    assert {path.read_bytes() for path in tmp_path.iterdir()} == {KEPT}


@contextmanager
def limited(kind, amount):
    earlier = resource.getrlimit(kind)
    resource.setrlimit(kind, (amount, earlier[1]))
    try:
        yield
    finally:
        resource.setrlimit(kind, earlier)


def test_a_proof_is_whole_or_refused_wherever_the_disk_fills():
    formula, refused = pigeonhole(3), []
    whole = cadical.refute(formula, Clock())
    gc.collect()
    before = descriptors()
    for room in range(200):
        try:
            with limited(resource.RLIMIT_FSIZE, room):
                lines = cadical.refute(formula, Clock())
        except posetdist.UsageError:
            refused.append(room)
        else:
            assert lines == whole
    assert 10 < len(refused) < 200 and refused == list(range(len(refused)))
    assert descriptors() <= before


def test_a_disk_that_was_full_for_a_moment_is_noticed():
    trace = Trace()
    solver = cadical.Solver(pigeonhole(5), Clock())
    solver.write_proof_to(trace)
    with limited(resource.RLIMIT_FSIZE, 20), suppress(posetdist.UsageError):
        solver.solve()
    with pytest.raises(posetdist.UsageError, match="a part of the proof was lost"):
        trace.read()
    solver.close()
    trace.close()


@pytest.fixture
def full_disk(monkeypatch):
    if not os.path.exists("/dev/full"):
        pytest.skip("needs /dev/full")
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: open("/dev/full", "r+b", 0))  # noqa: SIM115


def test_a_full_disk_gives_one_message_and_no_certificate(full_disk, tmp_path):
    question = ["meet", "-c", "dag", "-n", 6, "--method", "sat"]
    result = run("certify", *question, "--proof", tmp_path / "proof.json")
    assert (result.exit_code, result.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert result.stderr == (
        f"error: cannot write a temporary file: {os.strerror(errno.ENOSPC)}; "
        "free some space, or set TMPDIR to another folder\n"
    )


def test_a_batch_tries_a_pair_again_that_met_a_full_disk(full_disk):
    with pytest.raises(posetdist.UsageError) as caught:
        refute_pigeons(None)
    assert Lasts.of(caught.value) is Lasts.NEVER


def test_a_missing_temporary_folder_is_explained(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(posetdist.UsageError, match=FULL):
        refute_pigeons(None)
    with pytest.raises(posetdist.UsageError, match=FULL):
        posetdist.verify(WITH_PROOFS, checker="true")


def test_an_outside_checker_on_a_full_disk_leaves_no_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    posetdist.verify(WITH_PROOFS, checker="true")  # imports write files too
    with pytest.raises(posetdist.UsageError, match=FULL), limited(resource.RLIMIT_FSIZE, 10):
        posetdist.verify(WITH_PROOFS, checker="true")
    assert not list(tmp_path.iterdir())


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_ctrl_c_ends_an_outside_checker_and_removes_its_files(tmp_path, monkeypatch):
    (program := tmp_path / "checker").write_text("#!/bin/sh\nsleep 600 & wait\n")
    program.chmod(0o755)
    family, wait = [], subprocess.Popen.wait

    def interrupted_wait(process, _):
        monkeypatch.setattr(subprocess.Popen, "wait", wait)
        script = psutil.Process(process.pid)
        wait_for(script.children)
        family.extend([script, *script.children()])
        raise KeyboardInterrupt

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(subprocess.Popen, "wait", interrupted_wait)
    with pytest.raises(KeyboardInterrupt):
        posetdist.verify(WITH_PROOFS, checker=program)
    wait_for(lambda: all(map(has_ended, family)))
    assert len(family) == 2 and list(tmp_path.iterdir()) == [program]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_the_command_with_its_outside_checker_and_files(number, tmp_path):
    (program := tmp_path / "checker").write_text("#!/bin/sh\nsleep 600 & wait\n")
    program.chmod(0o755)
    with subprocess.Popen(
        [*COMMAND, "verify", WITH_PROOFS, "--checker", program],
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        preexec_fn=partial(signal.signal, number, signal.SIG_DFL),  # the tests may run under nohup
    ) as command:
        descendants = partial(psutil.Process(command.pid).children, recursive=True)
        wait_for(lambda: "sleep" in [process.name() for process in descendants()])
        family = descendants()
        command.send_signal(number)
        assert command.wait(120) == -number
        wait_for(lambda: all(map(has_ended, family)))
        assert command.stderr.read() == b"interrupted\n"
    assert list(tmp_path.iterdir()) == [program]


SIGNALLED_IN_A_WRITE = """
import os, pathlib, signal
from posetdist.cli.main import main

def hang_up(*_):
    signal.raise_signal(signal.SIGHUP)

signal.signal(signal.SIGHUP, signal.{action})
unlink = pathlib.Path.unlink
os.fsync = hang_up
pathlib.Path.unlink = lambda path, **options: hang_up() or unlink(path, **options)
main()
"""


@pytest.mark.parametrize(("action", "status"), [("SIG_DFL", -signal.SIGHUP), ("SIG_IGN", 0)])
def test_a_repeated_signal_leaves_no_draft_and_an_ignored_one_stays_so(action, status, tmp_path):
    (output := tmp_path / "graph.txt").write_bytes(KEPT)
    code = SIGNALLED_IN_A_WRITE.format(action=action)
    done = subprocess.run([sys.executable, "-c", code, "repair", "a->b", "-o", output])
    assert (done.returncode, list(tmp_path.iterdir())) == (status, [output])
    assert (output.read_bytes() == KEPT) == (status != 0)


def test_drawing_needs_no_temporary_file(full_disk):
    assert b"<svg" in libgraphviz.render("digraph { a -> b }", "dot", "svg")


@pytest.mark.parametrize(
    "job",
    [("digraph {", "dot", "svg"), ("digraph {a}", "none", "svg"), ("digraph {a}", "dot", "none")],
)
def test_graphviz_works_after_a_failure_at_each_stage(job):
    with pytest.raises(posetdist.UsageError, match="could not draw"):
        libgraphviz.render(*job)
    assert list(libgraphviz.parse("digraph { a -> b }", set()).nodes) == ["a", "b"]


def test_a_signal_that_is_due_when_a_solver_is_deleted_is_not_lost():
    def interrupt(*_):
        raise KeyboardInterrupt

    class Pending:
        """Sends the signal from C, so that the next Python code to run gets it."""

        __del__ = staticmethod(partial(ctypes.CDLL(None).kill, os.getpid(), int(signal.SIGUSR1)))

    earlier = signal.signal(signal.SIGUSR1, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            both = [cadical.Solver(pigeonhole(2), Clock()), Pending()]  # freed from the end
            del both
            time.sleep(0)
    finally:
        signal.signal(signal.SIGUSR1, earlier)


def test_ctrl_c_while_a_thread_starts_stops_its_work(monkeypatch):
    working, stopped, start = threading.Event(), threading.Event(), threading.Thread.start

    def interrupted_start(thread):
        monkeypatch.undo()
        start(thread)
        working.wait()
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", interrupted_start)
    with pytest.raises(KeyboardInterrupt):
        cpsat.watched(lambda: working.set() or stopped.wait(30), Clock(), stopped.set)
    assert stopped.wait(20)


def no_thread(_):
    raise RuntimeError("can't start new thread")


def test_work_is_stopped_even_with_no_thread_to_spare(monkeypatch):
    working, stopped = threading.Event(), threading.Event()

    def progress(_):
        working.wait()
        monkeypatch.setattr(threading.Thread, "start", no_thread)

    with pytest.raises(OutOfTime):
        cpsat.watched(lambda: working.set() or stopped.wait(30), Clock(0, progress), stopped.set)
    assert stopped.is_set()


def test_a_worker_that_gets_no_listener_is_ended(monkeypatch):
    children, popen = [], subprocess.Popen

    def recorded(*arguments, **options):
        children.append(popen(*arguments, **options))
        return children[-1]

    monkeypatch.setattr(subprocess, "Popen", recorded)
    monkeypatch.setattr(threading.Thread, "start", no_thread)
    with pytest.raises(RuntimeError):
        workers._Process(0)
    (child,) = children
    assert child.returncode is not None
    assert child.stdin.closed and child.stdout.closed and child.stderr.closed
