"""The pool of worker processes, and what it says when one fails."""

import errno
import io
import os
import resource
import signal
import sys
from contextlib import closing
from pathlib import Path

import pytest
from helpers import wait_for

from posetdist.files import write_atomically
from posetdist.service import worker, workers
from posetdist.service.batch.results import ResultFile
from posetdist.service.workers import WorkerLost, WorkerPool

CALLS = """
import os, sys, time
def crash(words):
    print(words, file=sys.stderr, flush=True)
    os._exit(7)
def echo(times, data):
    return len(data), data * times
def linger(path):
    open(path, "w").close()
    time.sleep(60)
"""


@pytest.fixture
def pool(tmp_path, monkeypatch):
    (tmp_path / "only_on_this_path.py").write_text(CALLS)
    monkeypatch.syspath_prepend(tmp_path)
    with closing(WorkerPool(1)) as pool:
        yield pool


@pytest.mark.parametrize(
    ("call", "words", "out_of_memory"),
    [
        (("math", "sqrt", "x"), "failed (TypeError: must be real number, not str)", False),
        (("signal", "raise_signal", signal.SIGKILL), "was ended by SIGKILL", False),
        (("only_on_this_path", "crash", "no luck"), "exited with status 7 (no luck)", False),
        (("builtins", "bytes", 1 << 60), "ran out of memory (MemoryError)", True),
    ],
)
def test_a_lost_worker_gives_its_real_error(pool, call, words, out_of_memory):
    error = pool.submit_named(*call).exception()
    assert (type(error), str(error), error.out_of_memory) == (WorkerLost, words, out_of_memory)


def test_streams_and_cancelling(pool, tmp_path):
    running = pool.submit_named("only_on_this_path", "linger", str(tmp_path / "begun"))
    waiting = pool.submit_named("time", "sleep", 60)
    wait_for((tmp_path / "begun").exists)
    pool.cancel(waiting)
    pool.cancel(running)
    assert (waiting.cancelled(), str(running.exception(30))) == (True, "was stopped")
    data, taken = bytes(range(256)) * 2000, io.BytesIO()
    echo = pool.submit_named("only_on_this_path", "echo", 3, streams=(io.BytesIO(data), taken))
    assert (echo.result(30), taken.getvalue()) == (len(data), data * 3)


def test_a_worker_that_cannot_start(pool, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    assert "could not be started" in str(pool.submit_named("os", "getpid").exception())


def test_platform_calls_fall_back(monkeypatch):
    def refuse(*_):
        raise OSError("not here")

    monkeypatch.setattr(os, "sched_getaffinity", refuse, raising=False)
    assert workers.available_cores() == os.cpu_count()
    monkeypatch.setattr(resource, "setrlimit", refuse)
    monkeypatch.setattr(resource, "getrlimit", lambda _: (resource.RLIM_INFINITY,) * 2)
    assert "cannot cap a worker's memory (not here)" in worker.cap_memory(2048)
    monkeypatch.setattr(resource, "getrlimit", lambda _: (1000 << 20,) * 2)
    assert "allows a worker 1000 MB" in worker.cap_memory(2048)


def test_a_disk_without_fsync_chmod_or_locks_is_still_written(monkeypatch, tmp_path):
    def refuse(*_, **__):
        raise OSError(errno.ENOTSUP, "not here")

    (tmp_path / "file").write_text("old")
    monkeypatch.setattr(os, "fsync", refuse)
    monkeypatch.setattr(Path, "chmod", refuse)
    monkeypatch.setattr("fcntl.flock", refuse)
    write_atomically(tmp_path / "file", "new")
    assert (tmp_path / "file").read_text() == "new"
    with pytest.warns(match="cannot be locked"):
        ResultFile(tmp_path / "rows", False).close()
