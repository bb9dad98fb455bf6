"""A study of 10,000 runs of ALARM's size, as a whole command."""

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


def _rows(folder: Path) -> Iterator[list[object]]:
    runs, rows, out = (folder / name for name in ("runs.jsonl", "rows.jsonl", "out.json"))
    _write_runs(runs)
    flags = ["--by", "method", "--jobs", 2, "--rows", rows, "-o", out]
    for title in ("first run", "resumed, with every row stored"):
        figures = _measured(list(map(str, [*COMMAND, "study", runs, *flags])))
        summary = json.loads(out.read_text())["summary"]
        assert sum(group["distance_count"] for group in summary) == RUNS
        yield [title, *figures]


def studies() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = [f"{RUNS:,} runs", "seconds", "CPU seconds", "MB, all processes"]
        table("Studies", header, _rows(Path(folder)))


def verified_study() -> None:
    """1,000 runs with their certificates, and the check of their table."""
    with tempfile.TemporaryDirectory() as folder:
        runs, proofs, out = (Path(folder, name) for name in ("runs.jsonl", "proofs", "out.json"))
        _write_runs(runs, 1000, 50)
        commands = [
            ["study", runs, "--by", "method", "--proof-dir", proofs, "-o", out],
            ["verify", proofs, "--table", out],
        ]
        rows = ([x[0], *_measured(list(map(str, [*COMMAND, *x, "--jobs", 2])))] for x in commands)
        table(
            "A verified study", ["1,000 runs", "seconds", "CPU seconds", "MB, all processes"], rows
        )
