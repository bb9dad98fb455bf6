"""What three tiers cost, on the learned pairs."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from statistics import median
from time import process_time
from typing import Any

import posetdist
from benchmarks.common import Row, graphs_of, rows, shown, table
from posetdist import Graph
from posetdist.graphs.naming import indexed, named
from posetdist.graphs.pdags import dags


def tiered_pair(row: Row) -> tuple[Graph, Graph, list[list[str]]]:
    """The tiers are the thirds of an order of the truth. The estimate's arcs are turned to obey."""
    truth, estimate = graphs_of(row)
    names = sorted(truth.vertices)
    parents = {v: sorted(u for u, head in truth.directed if head == v) for v in names}
    order = list(TopologicalSorter(parents).static_order())
    tier = {v: 3 * place // len(order) for place, v in enumerate(order)}
    arcs = named(dags.member(indexed(estimate, names)), names).directed
    turned = Graph(names, [(u, v) if tier[u] <= tier[v] else (v, u) for u, v in arcs])
    return truth, turned, [[v for v in order if tier[v] == number] for number in range(3)]


def _seconds(a: Graph, b: Graph, **options: Any) -> float:
    times = []
    while len(times) < 9 and sum(times) < 0.2:
        started = process_time()
        assert posetdist.distance(a, b, **options).distance is not None
        times.append(process_time() - started)
    return min(times)


def _rows() -> Iterator[list[object]]:
    pairs = list(map(tiered_pair, rows("learned")))
    for measure in ("model", "down-up", "up-down"):
        times = [
            [_seconds(a, b, measure=measure, knowledge=known) for known in (None, {"tiers": tiers})]
            for a, b, tiers in pairs
        ]
        without, under = (sum(column) for column in zip(*times, strict=True))
        ratios = [slower / plain for plain, slower in times]
        figures = (under / without, median(ratios), max(ratios))
        yield [measure, shown(without), shown(under), *(f"{x:.2f}" for x in figures)]


def tiers() -> None:
    header = ["measure", "without", "three tiers", "total ratio", "median ratio", "worst ratio"]
    table("The learned pairs under tiers, in CPU time", header, _rows())
