"""Faults on a Dask cluster, which each test starts for itself on loopback."""

import json
import signal
import subprocess
from random import Random

import pytest
from helpers import COMMAND, random_dag, wait_for

import posetdist

pytestmark = pytest.mark.slow
EASY = [{"id": i, "a": "a->b<-c", "b": "a--b--c"} for i in range(3)]
HARD = {key: str(random_dag(Random(key), 70, 0.5)) for key in "ab"} | {"id": "hard"}


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    started = LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **options
    )
    yield started
    if started.scheduler.status.name != "running":
        # Closing would wait to hear from the scheduler that a test has ended.
        started.status = type(started.status).closed
    started.close()


def solving(cluster):
    return any(worker.active_threads for worker in cluster.workers.values())


@pytest.fixture
def running(cluster, tmp_path):
    """A batch that has written its easy rows, and is well into its hard pair."""
    pairs, out = tmp_path / "pairs", tmp_path / "out"
    posetdist.batch(EASY, out, scheduler=cluster.scheduler_address)
    pairs.write_text("\n".join(map(json.dumps, [*EASY, HARD])))
    command = [*COMMAND, "batch", pairs, "-o", out, "--scheduler", cluster.scheduler_address]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            wait_for(lambda: solving(cluster))
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(2)
            assert solving(cluster)
            yield process
        finally:
            process.kill()
    assert len(out.read_text().splitlines()) == len(EASY)


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_the_running_pair_stops_with_its_batch(cluster, running, sent, status):
    running.send_signal(sent)
    assert running.wait(30) == status
    wait_for(lambda: not solving(cluster))


def test_a_lost_scheduler_is_named(cluster, running):
    cluster.sync(cluster.scheduler.close)
    words = running.communicate(timeout=60)[1]
    assert running.returncode == 2
    assert "was lost" in words and "Traceback" not in words, words


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("__version__ = '0.0.9'", "another build of posetdist 0.0.9"),
        ("import absent_library", "no working posetdist.*absent_library"),
    ],
)
def test_a_late_worker_with_another_posetdist_computes_no_row(cluster, tmp_path, source, words):
    address, out = cluster.scheduler_address, tmp_path / "out"
    posetdist.batch(EASY[:1], out, scheduler=address)
    cluster.scale(0)
    wait_for(lambda: not cluster.scheduler.workers)
    script = f"""
import asyncio, distributed, sys, types
sys.meta_path[:] = [f for f in sys.meta_path if "editable" not in type(f).__module__]
sys.path.insert(0, {str(tmp_path)!r})
async def work():
    async with distributed.Worker(
        {address!r}, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as worker:
        await worker.finished()
asyncio.run(work())
"""
    for folder in ("posetdist", "posetdist/service", "posetdist/service/batch"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "__init__.py").write_text(source)
    joined = []

    def join(_):
        if cluster.scheduler.tasks and not joined:
            joined.append(subprocess.Popen([COMMAND[0], "-c", script]))

    try:
        with pytest.raises(posetdist.UsageError, match=f"worker at tcp://127.0.0.1.* has {words}"):
            posetdist.batch(EASY, out, scheduler=address, progress=join)
    finally:
        for process in joined:
            process.kill()
            process.wait()
    assert len(out.read_text().splitlines()) == 1
