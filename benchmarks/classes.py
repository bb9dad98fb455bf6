"""MPDAGs and polytrees."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from random import Random
from statistics import median
from typing import Any

import posetdist
from benchmarks.common import graphs_of, random_dag, rows, shown, table, timed
from posetdist import Graph

Pairs = Iterable[tuple[Graph, Graph]]


def _line(title: str, pairs: Pairs, limit: float, **options: Any) -> list[object]:
    runs = [timed(posetdist.distance, a, b, time_limit=limit, **options) for a, b in pairs]
    seconds = [elapsed for elapsed, result in runs if result.distance is not None]
    return [
        title,
        f"{len(seconds)}/{len(runs)} in {limit} s",
        shown(median(seconds)),
        shown(max(seconds)),
    ]


def _stepped(rng: Random, graph: Graph, steps: int) -> Graph:
    """After some random covers, so at most that far away."""
    for _ in range(steps):
        near = posetdist.neighbors(graph, graph_class="mpdag")
        graph = rng.choice(rng.choice([side for side in (near.above, near.below) if side]))
    return graph


def _five_vertex_pairs(rng: Random) -> Pairs:
    for _ in range(100):
        a, b = (
            _stepped(rng, posetdist.complete(random_dag(rng, 5, rng.random())), 2) for _ in range(2)
        )
        yield a, b


def _near_pairs(rng: Random, n: int) -> Pairs:
    for _ in range(100):
        order = rng.sample(range(n), n)
        a = posetdist.complete(
            Graph(range(n), rng.sample(list(combinations(order, 2)), rng.randint(n - 2, n + 1)))
        )
        yield a, _stepped(rng, a, 5)


def _polytrees(rng: Random, n: int) -> Pairs:
    for reach in (1, 4, n):
        edges = [(rng.randrange(max(0, v - reach), v), v) for v in range(1, n)]
        for turned in ((0, 0), (0, 0.5), (0.1, 0.1), (0.5, 0.5)):
            arcs = (
                [e[:: -1 if rng.random() < p else 1] for e in edges if rng.random() < 0.97]
                for p in turned
            )
            a, b = (posetdist.complete(Graph(range(n), kept)) for kept in arcs)
            yield a, b


def _completed(name: str, least: int, most: int) -> Pairs:
    for row in rows(name):
        if least <= len(row["vertices"]) <= most:
            a, b = map(posetdist.complete, graphs_of(row))
            yield a, b


def _lines() -> Iterator[list[object]]:
    rng = Random(0)
    yield _line("MPDAG, any 5-vertex pair", _five_vertex_pairs(rng), 10, graph_class="mpdag")
    for n in (6, 7, 8):
        yield _line(
            f"MPDAG, sparse {n}-vertex pairs five covers apart",
            _near_pairs(rng, n),
            10,
            graph_class="mpdag",
        )
    for name, least, most in (("learned", 0, 37), ("learned", 38, 223), ("large", 0, 2000)):
        title = f"pseudo, {name}" + (
            f", {least or 8} to {most} vertices" if name == "learned" else ""
        )
        yield _line(title, _completed(name, least, most), 30, graph_class="mpdag", measure="pseudo")
    yield _line(
        "polytree CPDAG, 1,000 vertices", _polytrees(rng, 1000), 10, graph_class="polytree-cpdag"
    )
    yield _line(
        "polytree MPDAG, 200 vertices", _polytrees(rng, 200), 10, graph_class="polytree-mpdag"
    )


def classes() -> None:
    table("Other classes", ["pairs", "solved", "median", "worst solved"], _lines())
