"""Batches against a plain Python loop, and output that is too large to hold."""

import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, islice
from pathlib import Path
from random import Random
from statistics import median
from typing import Any, NamedTuple

import posetdist
from benchmarks.common import (
    COMMAND,
    ROOT,
    edited_pair,
    in_fresh_process,
    peak_megabytes,
    random_dag,
    shown,
    table,
)
from posetdist import Graph

REPEATS = 3
# What a user would write instead of a batch. Each prints the sum of its distances.
_LOOP = "import itertools, json, sys, posetdist as p\n{}\nprint(sum(r.distance for r in found))"
_READ = "graphs = list(map(p.read, sys.argv[1:]))\n"
ALL_PAIRS = _READ + "found = (p.distance(a, b) for a, b in itertools.combinations(graphs, 2))"
TRUTH = _READ + "found = (p.distance(graphs[0], b) for b in graphs[1:])"
LINES = "found = (p.distance(x['a'], x['b']) for x in map(json.loads, open(sys.argv[1])))"


class Run(NamedTuple):
    seconds: float
    first_byte: float
    cpu_seconds: float  # of all its processes
    megabytes: int  # the peak of the largest
    size: int
    end: str  # of what it printed


def measured(command: list[str]) -> Run:
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        end = process.stdout.read(1)
        first_byte = time.perf_counter() - started
        size = len(end)
        while piece := process.stdout.read(1 << 20):
            size, end = size + len(piece), (end + piece[-200:])[-200:]
    assert process.returncode == 0, command[:3]
    seconds, usage = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = peak_megabytes(resource.RUSAGE_CHILDREN)
    return Run(seconds, first_byte, usage.ru_utime + usage.ru_stime, peak, size, end.decode())


def _run(command: Sequence[object]) -> Run:
    return Run(*in_fresh_process(measured, list(map(str, command))))


def alarm_like(count: int) -> Iterator[Graph]:
    """ALARM with six edits each: two arcs added, two deleted and two reversed, cycles allowing."""
    rng, alarm = Random(0), posetdist.read(ROOT / "examples" / "alarm-true.txt")
    for _ in range(count):
        parents = {v: {u for u, head in alarm.directed if head == v} for v in alarm.vertices}
        edited = rng.sample(sorted(alarm.directed), 4)
        for u, v in edited:
            parents[v].remove(u)
        for v, u in [*edited[:2], *(rng.sample(alarm.vertices, 2) for _ in range(2))]:
            with suppress(CycleError):
                TopologicalSorter(parents | {v: parents[v] | {u}}).prepare()
                parents[v].add(u)
        yield Graph(alarm.vertices, [(u, v) for v in parents for u in parents[v]])


def _files(folder: Path, count: int) -> list[str]:
    for number, graph in enumerate(alarm_like(count)):
        (folder / f"{number}.txt").write_text(str(graph))
    return [str(folder / f"{number}.txt") for number in range(count)]


def _pairs_file(path: Path, pairs: Iterator[Sequence[Graph]]) -> Path:
    with open(path, "w") as stream:
        for number, (a, b) in enumerate(pairs):
            print(json.dumps({"id": number, "a": str(a), "b": str(b)}), file=stream)
    return path


def _total(out: Path) -> int:
    with open(out) as lines:
        found: Any = csv.DictReader(lines) if out.suffix == ".csv" else map(json.loads, lines)
        return sum(int(row["distance"]) for row in found)


def _against_loop(
    title: str, loop: str, flags: list[str], inputs: Sequence[object], out: Path | None
) -> list[object]:
    loops, runs = [], []
    for _ in range(REPEATS):
        loops.append(_run([sys.executable, "-c", _LOOP.format(loop), *inputs]))
        output = ["-o", out] if out else []
        runs.append(_run([*COMMAND, "batch", "--jobs", 2, *output, *flags, *inputs]))
        assert " 0 errors" in runs[-1].end
        if out:
            assert _total(out) == int(loops[-1].end), "the batch and the loop disagree"
            out.unlink()
    slow, fast = (median(run.seconds for run in some) for some in (loops, runs))
    cpu = (shown(median(run.cpu_seconds for run in some)) for some in (loops, runs))
    return [title, shown(slow), shown(fast), f"{slow / fast:.2f}", *cpu, runs[0].megabytes]


def _comparisons(folder: Path) -> Iterator[list[object]]:
    files, out, rng = _files(folder, 1500), folder / "out.csv", Random(0)
    title = "`--all-pairs`, 100 graphs"
    yield _against_loop(title, ALL_PAIRS, ["--all-pairs"], files[:100], None)
    yield _against_loop(f"{title}, to CSV", ALL_PAIRS, ["--all-pairs"], files[:100], out)
    yield _against_loop("`--truth`, 1,499 graphs", TRUTH, ["--truth"], files, out)
    pairs = _pairs_file(folder / "pairs", islice(combinations(alarm_like(100), 2), 2000))
    yield _against_loop("2,000 lines, of 100 graphs", LINES, [], [pairs], out)
    _pairs_file(pairs, ([random_dag(rng, 13, 0.2) for _ in "ab"] for _ in range(3000)))
    title = "3,000 lines like random13"
    yield _against_loop(f"{title}, to CSV", LINES, [], [pairs], out)
    out = folder / "out.jsonl"
    yield _against_loop(
        f"{title}, `--no-path`, with steps (the loop makes none)",
        LINES,
        ["--no-path"],
        [pairs],
        out,
    )
    yield _against_loop(f"{title}, with paths (the loop makes none)", LINES, [], [pairs], out)


def batches() -> None:
    header = ["batch", "loop", "two jobs", "ratio", "CPU, loop", "CPU, batch", "peak MB"]
    with tempfile.TemporaryDirectory() as scratch:
        title = f"Batches and plain loops, both with start-up: the median of {REPEATS}"
        table(title, header, _comparisons(Path(scratch)))
        run = _run([*COMMAND, "batch", "--all-pairs", "--jobs", 2, *_files(Path(scratch), 1000)])
    assert " 0 errors" in run.end
    row = [shown(run.seconds), shown(run.cpu_seconds), run.megabytes]
    table("All pairs of 1,000 graphs, on two jobs", ["time", "CPU", "peak MB of a process"], [row])


def json_path() -> None:
    def body(a: Path, b: Path) -> Iterator[list[object]]:
        for flags in ([], ["--full-path"], ["--json", "--no-path"], ["--json"], ["--truth"]):
            words = ["batch" if "--truth" in flags else "distance", *flags]
            run = _run([*COMMAND, *words, a, b])
            times = shown(run.first_byte), shown(run.seconds)
            yield [f"`{' '.join(words)}`", *times, f"{run.size / 1e6:.3g}", run.megabytes]

    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch, "a.txt"), Path(scratch, "b.txt")
        for file, graph in zip(files, edited_pair(Random(0), 10_000), strict=True):
            file.write_text(str(graph))
        header = ["command", "first byte", "time", "MB printed", "peak MB"]
        table("Output for a sparse pair of 10,000 vertices", header, body(*files))
