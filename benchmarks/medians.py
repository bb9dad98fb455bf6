"""The consensus of CPDAGs, with its core: how near its bounds come in a given time."""

from collections.abc import Iterator
from itertools import combinations, starmap
from random import Random

import posetdist
from benchmarks.common import rows, shown, table, timed
from posetdist import Graph
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.naming import indexed, named
from posetdist.graphs.pdags.completion import completed


def noisy(rng: Random, n: int, arcs: list[Pair], count: int) -> list[MarkGraph]:
    """Copies of a DAG that lose and gain arcs, each with three in ten vertices out of place."""

    def some(number: int) -> set[Pair]:
        return {(min(ends), max(ends)) for ends in (rng.sample(range(n), 2) for _ in range(number))}

    chances = {arc: 0.5 * rng.random() ** 2 for arc in sorted(some(n // 2))}
    chances.update((arc, 1 - 0.7 * rng.random() ** 3) for arc in arcs)
    copies = []
    for _ in range(count):
        place = [v + (rng.gauss(0, n / 2) if rng.random() < 0.3 else 0) for v in range(n)]
        kept = {arc for arc, chance in chances.items() if rng.random() < chance} | some(n // 10)
        turned = ((u, v) if place[u] < place[v] else (v, u) for u, v in kept)
        copies.append(completed(MarkGraph(n, frozenset(turned))))
    return copies


def ensembles() -> Iterator[tuple[str, list[MarkGraph], int]]:
    """Each with its name and time limit."""
    for row in rows("ensembles"):
        graphs = (Graph.parse("\n".join(row["vertices"] + edges)) for edges in row["graphs"])
        yield row["id"], [indexed(graph, row["vertices"]) for graph in graphs], 10
    rng = Random(1)

    def arcs(n: int, count: int) -> list[Pair]:
        return rng.sample(list(combinations(range(n), 2)), count)

    yield "many members", noisy(rng, 37, arcs(37, 46), 1000), 50
    yield "many vertices", noisy(rng, 200, arcs(200, 260), 100), 50
    yield "dense", noisy(rng, 20, arcs(20, 95), 30), 10
    yield "a hub", noisy(rng, 61, [(min(v, 30), max(v, 30)) for v in range(61) if v != 30], 30), 10
    yield "two camps", noisy(rng, 30, arcs(30, 45), 20) + noisy(rng, 30, arcs(30, 45), 20), 10
    yield "all different", [noisy(rng, 15, arcs(15, 50), 1)[0] for _ in range(30)], 10


def _line(name: str, members: list[MarkGraph], limit: int) -> list[object]:
    names = [f"v{v}" for v in range(members[0].n)]
    graphs = [named(member, names) for member in members]
    seconds, found = timed(posetdist.consensus, graphs, time_limit=limit, jobs=2)
    sizes = len(names), f"{len(members):,}"
    return [name, *sizes, found.lower, found.total, shown(seconds), "; ".join(found.notes)]


def medians() -> None:
    header = ["ensemble", "vertices", "members", "lower", "total", "time", "notes"]
    table("Consensus of CPDAGs, on two jobs", header, starmap(_line, ensembles()))
