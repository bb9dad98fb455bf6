"""MPDAGs and polytrees."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from random import Random
from statistics import median
from typing import Any

import posetdist
from benchmarks.common import SUMMARY, graphs_of, random_dag, rows, shown, summary, table, timed
from posetdist import Graph
from posetdist.graphs.marks import MarkGraph, adjacency
from posetdist.graphs.pdags import dags
from posetdist.graphs.traversal import strong_components

Pairs = Iterable[tuple[Graph, Graph]]


def _line(title: str, pairs: Pairs, **options: Any) -> list[object]:
    return [title, *summary(pairs, time_limit=10, **options)]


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
    yield _line("MPDAG, any 5-vertex pair", _five_vertex_pairs(rng), graph_class="mpdag")
    for n in (6, 7, 8):
        yield _line(
            f"MPDAG, sparse {n}-vertex pairs five covers apart",
            _near_pairs(rng, n),
            graph_class="mpdag",
        )
    yield _line(
        "polytree CPDAG, 1,000 vertices", _polytrees(rng, 1000), graph_class="polytree-cpdag"
    )
    yield _line("polytree MPDAG, 200 vertices", _polytrees(rng, 200), graph_class="polytree-mpdag")


def classes() -> None:
    table("The model distance in other classes, 10 s each", ["pairs", *SUMMARY], _lines())


def _tiers(a: Graph, b: Graph) -> list[list[str]]:
    """Up to three tiers of like size that a DAG of each graph obeys."""
    names = list(a.vertices)
    number = {name: i for i, name in enumerate(names)}
    arcs = []
    for graph in (a, b):
        edges = [(number[u], "->", number[v]) for u, v in graph.directed]
        edges += [(number[u], "--", number[v]) for u, v in graph.undirected]
        arcs += dags.member(MarkGraph.of_edges(len(names), edges)).arcs
    tiers: list[list[str]] = [[], [], []]
    for block in strong_components(adjacency(len(names), arcs)):
        tiers[3 * sum(map(len, tiers)) // len(names)] += [names[v] for v in block]
    return [tier for tier in tiers if tier]


def _pseudo_lines() -> Iterator[list[object]]:
    for name in ("learned", "large"):
        completed = list(_completed(name, 0, 2000))
        for title, cases in (
            ("completed", [(a, b, None) for a, b in completed]),
            ("as given", [(*graphs_of(row), None) for row in rows(name)]),
            ("completed, with tiers", [(a, b, {"tiers": _tiers(a, b)}) for a, b in completed]),
        ):
            options: dict[str, Any] = {"graph_class": "mpdag", "measure": "pseudo"}
            runs = [timed(posetdist.distance, a, b, knowledge=k, **options) for a, b, k in cases]
            seconds = [elapsed for elapsed, _ in runs]
            yield [f"{name}, {title}", len(runs), shown(median(seconds)), shown(max(seconds))]


def pseudo() -> None:
    posetdist.distance("a->b", "b->a; b--c", graph_class="mpdag", measure="pseudo")  # the imports
    table("Pseudo distance between MPDAGs", ["pairs", "count", "median", "worst"], _pseudo_lines())


def _path_lines() -> Iterator[list[object]]:
    for least, most in ((8, 37), (38, 223)):
        pairs = _completed("learned", least, most)
        runs = [timed(posetdist.distance, a, b, graph_class="mpdag") for a, b in pairs]
        seconds = [elapsed for elapsed, _ in runs]
        saved = [r.pseudo - r.upper for _, r in runs if r.pseudo is not None]
        yield [
            f"learned, {least} to {most} vertices",
            f"{sum(steps >= 0 for steps in saved)}/{len(runs)}",
            sum(steps > 0 for steps in saved),
            max(saved),
            shown(median(seconds)),
            shown(max(seconds)),
        ]


def mpdag_paths() -> None:
    header = ["pairs", "upper ≤ pseudo", "upper < pseudo", "most steps saved", "median", "worst"]
    table("Upper bounds on the MPDAG model distance, by default", header, _path_lines())
