"""Wide pairs, with many vertices and many arcs each, and dense pairs of a few dozen vertices."""

import time
from collections.abc import Iterator
from random import Random
from statistics import median
from typing import Any
from unittest import mock

import posetdist
from benchmarks.common import (
    graphs_of,
    in_fresh_process,
    peak_megabytes,
    random_dag,
    rows,
    shown,
    table,
)
from posetdist import Graph

SEEDS = 5
SECONDS = 10  # for each pair


def _scale_free(rng: Random, n: int, each: int) -> set[tuple[int, int]]:
    arcs = {(0, v) for v in range(1, each + 1)}
    ends = [end for arc in sorted(arcs) for end in arc]
    for v in range(each + 1, n):
        parents: set[int] = set()
        while len(parents) < each:
            parents.add(rng.choice(ends))
        for u in sorted(parents):
            arcs.add((u, v))
            ends += u, v
    return arcs


def wide_pair(rng: Random, n: int, each: int, hubs: bool) -> tuple[Graph, Graph]:
    """A DAG, and an estimate with 15% of its edges moved and its order blurred by n/10 places."""

    def filled(edges: set[tuple[int, int]], count: int) -> list[tuple[int, int]]:
        while len(edges) < count:
            u, v = sorted(rng.sample(range(n), 2))
            edges.add((u, v))
        return sorted(edges)

    arcs = sorted(_scale_free(rng, n, each)) if hubs else filled(set(), each * n)
    edges = filled({arc for arc in arcs if rng.random() >= 0.15}, len(arcs))
    places = [v + rng.gauss(0, n / 10) for v in range(n)]
    estimate = [(u, v) if places[u] < places[v] else (v, u) for u, v in edges]
    return Graph(range(n), arcs), Graph(range(n), estimate)


def _measured(pairs: Iterator[tuple[Graph, Graph]], limit: float) -> list[Any]:
    posetdist.distance("a->b<-c", "a--b--c")
    seconds, gaps = [], []
    for pair in pairs:
        started = time.process_time()
        with mock.patch("time.monotonic", time.process_time):  # so that other load does not count
            result = posetdist.distance(*pair, time_limit=limit)
        seconds.append(time.process_time() - started)
        gaps.append(1 - result.lower / result.upper if result.upper else 0)
    return [
        f"{gaps.count(0)} of {len(gaps)}",
        f"{max(gaps):.2%}" if any(gaps) else "",
        *map(shown, (median(seconds), max(seconds), sum(seconds))),
        peak_megabytes(),
    ]


def wide_row(n: int, each: int, hubs: bool, limit: float = SECONDS) -> list[Any]:
    return _measured((wide_pair(Random(seed), n, each, hubs) for seed in range(SEEDS)), limit)


def dense_row(n: int, limit: float = SECONDS) -> list[Any]:
    """With no size, the pairs of dense.jsonl."""
    if not n:
        return _measured(map(graphs_of, rows("dense")), limit)
    draws = map(Random, range(SEEDS))
    return _measured(((random_dag(rng, n, 0.5), random_dag(rng, n, 0.5)) for rng in draws), limit)


def _rows() -> Iterator[list[object]]:
    for each in (4, 10):
        for hubs in (False, True):
            for n in (100, 1000):
                name = f"{'scale-free' if hubs else 'uniform'}, {each} arcs each, {n:,} vertices"
                yield [name, *in_fresh_process(wide_row, n, each, hubs)]
    yield ["dense.jsonl", *in_fresh_process(dense_row, 0)]
    for n in (10, 30):  # the second has ten times the arcs
        yield [f"dense, {n} vertices", *in_fresh_process(dense_row, n)]


def wide() -> None:
    table(
        f"Wide and dense pairs, in processor time, with {SECONDS} s for each",
        ["pairs", "exact", "widest gap", "median", "worst", "total", "peak MB"],
        _rows(),
    )
