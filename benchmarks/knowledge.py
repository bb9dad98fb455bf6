"""Cutting the class of a large DAG down by tiers."""

from collections.abc import Iterator
from random import Random
from time import process_time

import posetdist
from benchmarks.common import shown, table


def _rows() -> Iterator[list[object]]:
    posetdist.complete("a -- b", graph_class="mpdag", knowledge={})
    for n in (1_000, 10_000):
        rng, names = Random(n), [f"v{i}" for i in range(n)]
        shapes = {
            "star": [(0, v) for v in range(1, n)],
            "tree": [(rng.randrange(v), v) for v in range(1, n)],
            "band of width 3": [(u, v) for v in range(n) for u in range(max(v - 3, 0), v)],
        }
        for shape, arcs in shapes.items():
            dag = posetdist.Graph(names, [(names[u], names[v]) for u, v in arcs])
            seconds = []
            for size in (n // 2, 1):
                tiers = [names[i : i + size] for i in range(0, n, size)]
                started = process_time()
                posetdist.complete(dag, graph_class="mpdag", knowledge={"tiers": tiers})
                seconds.append(shown(process_time() - started))
            yield [shape, f"{n:,}", *seconds]


def knowledge() -> None:
    table("Tiers, in CPU time", ["DAG", "vertices", "two tiers", "a tier each"], _rows())
