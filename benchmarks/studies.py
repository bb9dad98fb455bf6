"""Studies of runs of ALARM's size, and the check of one, as whole commands."""

import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.batches import alarm_like
from benchmarks.common import COMMAND, shown, table

RUNS, TRUTHS = 10_000, 500


def _write_runs(path: Path, runs: int = RUNS, count: int = TRUTHS) -> None:
    """The runs of one truth lie far apart, as when each method is run in turn."""
    graphs = map(str, alarm_like(count + runs))
    truths = [next(graphs) for _ in range(count)]
    with open(path, "w") as stream:
        for number, estimate in enumerate(graphs):
            method, seed = divmod(number, count)
            run = {"method": method, "seed": seed, "truth": truths[seed], "estimate": estimate}
            print(json.dumps(run), file=stream)


def _measured(command: list[str]) -> list[object]:
    """Memory is the peak of the sum over all its processes."""
    started, peak, cpu = time.perf_counter(), 0, {}
    with psutil.Popen(command, stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                cpu |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
            time.sleep(0.1)
    assert process.returncode == 0
    return [shown(time.perf_counter() - started), shown(sum(cpu.values())), round(peak / 1e6)]


def _posetdist(*words: object) -> list[object]:
    return _measured(list(map(str, [*COMMAND, *words, "--jobs", 2])))


def _rows(folder: Path) -> Iterator[list[object]]:
    runs, rows, out, proofs = (
        folder / x for x in ("runs.jsonl", "rows.jsonl", "out.json", "proofs")
    )
    study = ["study", runs, "--by", "method", "-o", out]
    _write_runs(runs)
    for title in (f"`study`, {RUNS:,} runs", "the same, resumed with every row stored"):
        figures = _posetdist(*study, "--rows", rows)
        summary = json.loads(out.read_text())["summary"]
        assert sum(group["distance_count"] for group in summary) == RUNS
        yield [title, *figures]
    _write_runs(runs, 1000, 50)
    yield ["`study --proof-dir`, 1,000 runs", *_posetdist(*study, "--proof-dir", proofs)]
    yield ["`verify --table` on that folder", *_posetdist("verify", proofs, "--table", out)]


def studies() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = ["command", "time", "CPU time", "peak MB of all processes"]
        table("Studies, on two jobs", header, _rows(Path(folder)))
