"""What it costs to tell a path, beyond finding it."""

from collections import deque
from random import Random

import posetdist
from benchmarks.common import clique_pair, shown, table, timed
from posetdist import Graph


def _sparse(n: int) -> tuple[Graph, Graph]:
    rng = Random(0)
    arcs = [(rng.randrange(max(0, v - 20), v), v) for v in range(1, n)]
    return Graph(range(n), arcs), Graph(range(n), [arc for arc in arcs if rng.random() > 0.1])


def _row(name: str, a: Graph, b: Graph, graph_class: str) -> list[object]:
    result = posetdist.distance(a, b, graph_class=graph_class, time_limit=3)
    works = (lambda: str(result), lambda: result.regions, lambda: deque(result._each_step(), 0))
    return [name, result.upper, *(shown(timed(work)[0]) for work in works)]


def regions() -> None:
    body = [
        _row("CPDAGs, 10,000 vertices", *_sparse(10_000), "cpdag"),
        _row("PAGs, 1,000 vertices", *_sparse(1_000), "pag"),
        _row("a 300-clique less ten edges", *clique_pair(), "cpdag"),
    ]
    table("Telling a path", ["pair", "length", "words", "regions", "steps"], body)
