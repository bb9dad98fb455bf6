"""Wide pairs, with many vertices and many arcs each, and dense pairs of a few dozen vertices."""

from collections.abc import Iterable
from itertools import product
from random import Random

import posetdist
from benchmarks.common import SUMMARY, in_fresh_process, peak_megabytes, random_dag, summary, table
from posetdist import Graph

SEEDS = range(5)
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


def _measured(pairs: Iterable[tuple[Graph, Graph]]) -> list[object]:
    posetdist.distance("a->b<-c", "a--b--c")
    return [*summary(pairs, time_limit=SECONDS), peak_megabytes()]


def wide_row(each: int, hubs: bool, n: int) -> list[object]:
    name = f"{'scale-free' if hubs else 'uniform'}, {each} arcs a vertex"
    return [name, f"{n:,}", *_measured(wide_pair(Random(seed), n, each, hubs) for seed in SEEDS)]


def dense_row(n: int) -> list[object]:
    pairs = ((random_dag(rng, n, 0.5), random_dag(rng, n, 0.5)) for rng in map(Random, SEEDS))
    return [n, *_measured(pairs)]


def wide() -> None:
    cases = product((4, 10), (False, True), (100, 1000))
    body = (in_fresh_process(wide_row, *case) for case in cases)
    table(f"Wide pairs, {SECONDS} s each", ["pairs", "vertices", *SUMMARY, "peak MB"], body)


def dense() -> None:
    body = (in_fresh_process(dense_row, n) for n in (10, 30, 35, 40))
    title = f"Independent DAGs of edge probability 0.5, {SECONDS} s each"
    table(title, ["vertices", *SUMMARY, "peak MB"], body)
