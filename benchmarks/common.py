"""Workloads and measuring, shared by the benchmarks."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import median
from typing import Any

from posetdist import Graph, distance

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "posetdist"]
COMPARING = "POSETDIST_COMPARING"  # set in the environment while two builds run side by side
SUMMARY = ("exact", "widest gap", "median", "worst")
Row = dict[str, Any]


def rows(name: str) -> list[Row]:
    with open(ROOT / "tests" / "data" / f"{name}.jsonl") as lines:
        return list(map(json.loads, lines))


def graphs_of(row: Row) -> tuple[Graph, Graph]:
    a, b = (Graph.parse("\n".join(row["vertices"] + row[key])) for key in "ab")
    return a, b


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    result = work(*arguments, **options)
    return time.perf_counter() - started, result


def shown(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def table(title: str, header: Iterable[str], body: Iterable[Iterable[object]]) -> None:
    """In Markdown, a row at a time."""
    names = list(header)
    print(f"\n### {title}\n\n| {' | '.join(names)} |\n|{' --- |' * len(names)}", flush=True)
    for row in body:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def summary(pairs: Iterable[Iterable[Any]], **options: Any) -> list[object]:
    """The cells under SUMMARY. A pair that stays open counts with the time that it took."""
    seconds, gaps = [], []
    for pair in pairs:
        elapsed, result = timed(distance, *pair, **options)
        seconds.append(elapsed)
        gaps.append(1 - result.lower / result.upper if result.distance is None else 0)
    exact, gap = f"{gaps.count(0)} of {len(gaps)}", f"{max(gaps):.1%}" if any(gaps) else ""
    return [exact, gap, shown(median(seconds)), shown(max(seconds))]


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> int:
    if who == resource.RUSAGE_SELF and sys.platform == "linux":
        # There getrusage would report at least the peak of the parent.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10
    return resource.getrusage(who).ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """So that its peak memory and its caches are its own."""
    code = (
        f"import json, sys; from {function.__module__} import {function.__name__} as run;"
        "print(json.dumps(run(*json.loads(sys.argv[1]))))"
    )
    command = [sys.executable, "-c", code, json.dumps(arguments)]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


def random_dag(rng: Random, n: int, p: float) -> Graph:
    order = rng.sample([f"x{i}" for i in range(n)], n)
    return Graph(order, [arc for arc in combinations(order, 2) if rng.random() < p])


def clique_pair() -> tuple[Graph, Graph]:
    """The undirected complete graph on 300 vertices, and a complete DAG less ten arcs."""
    edges = list(combinations(range(300), 2))
    fewer = set(edges).difference(Random(1).sample(edges, 10))
    return Graph(range(300), undirected=edges), Graph(range(300), fewer)


def edited_pair(rng: Random, n: int) -> tuple[Graph, Graph]:
    """A DAG with 1.4 random arcs a vertex, and a copy with a tenth deleted, added or reversed."""
    arcs = sorted({tuple(sorted(rng.sample(range(n), 2))) for _ in range(int(1.4 * n))})
    children: list[set[int]] = [set() for _ in range(n)]
    for u, v in arcs:
        children[u].add(v)

    def add_if_acyclic(u: int, v: int) -> bool:
        seen, stack = {v}, [v]
        while stack:
            fresh = children[stack.pop()] - seen
            seen |= fresh
            stack += fresh
        if u not in seen:
            children[u].add(v)
        return u not in seen

    for number, (u, v) in enumerate(rng.sample(arcs, len(arcs) // 10)):
        if number % 3 == 0:
            add_if_acyclic(*rng.sample(range(n), 2))
            continue
        children[u].discard(v)
        if number % 3 == 1 and not add_if_acyclic(v, u):
            add_if_acyclic(u, v)
    edited = [(u, v) for u in range(n) for v in children[u]]
    return Graph(range(n), arcs), Graph(range(n), edited)
