"""What three tiers cost, on the learned pairs."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from statistics import median
from time import perf_counter

import posetdist
from benchmarks.common import Row, graphs_of, rows, shown, table
from posetdist import Graph
from posetdist.api.reading import knowledge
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


def _seconds(a: Graph, b: Graph, measure: str, tiers: list[list[str]]) -> list[float]:
    """Without tiers, with tiers that must be read, and with the same again. Each is a best time."""
    times: list[list[float]] = []
    while len(times) < 15 and sum(map(sum, times)) < 0.5:
        for cached in (knowledge.constraints, knowledge._of_text, knowledge._checked_text):
            cached.cache_clear()
        times.append([])
        for known in (None, {"tiers": tiers}, {"tiers": tiers}):
            started = perf_counter()
            assert posetdist.distance(a, b, measure=measure, knowledge=known).distance is not None
            times[-1].append(perf_counter() - started)
    return [min(column) for column in zip(*times, strict=True)]


def _rows() -> Iterator[list[object]]:
    pairs = list(map(tiered_pair, rows("learned")))
    for measure in ("model", "down-up", "up-down"):
        plain, *columns = zip(*(_seconds(a, b, measure, t) for a, b, t in pairs), strict=True)
        for kind, times in zip(("new", "as in the last call"), columns, strict=True):
            ratios = [x / y for x, y in zip(times, plain, strict=True)]
            figures = (f"{x:.2f}" for x in (sum(times) / sum(plain), median(ratios), max(ratios)))
            yield [measure, kind, shown(sum(plain)), shown(sum(times)), *figures]


def tiers() -> None:
    header = ["measure", "tiers", "without", "with", "total ratio", "median ratio", "worst ratio"]
    table("The learned pairs under three tiers", header, _rows())
