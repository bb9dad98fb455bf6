"""What it costs to tell a path, beyond finding it."""

import time
from collections import deque
from collections.abc import Callable
from itertools import combinations
from random import Random

import posetdist
from posetdist import Graph


def _sparse(n: int) -> tuple[Graph, Graph]:
    rng = Random(0)
    arcs = [(rng.randrange(max(0, v - 20), v), v) for v in range(1, n)]
    return Graph(range(n), arcs), Graph(range(n), [arc for arc in arcs if rng.random() > 0.1])


def _seconds(work: Callable[[], object]) -> str:
    start = time.process_time()
    work()
    return f"{time.process_time() - start:.3f}"


def _row(name: str, a: Graph, b: Graph, graph_class: str) -> None:
    result = posetdist.distance(a, b, graph_class=graph_class, time_limit=3)
    works = (lambda: str(result), lambda: result.regions, lambda: deque(result._each_step(), 0))
    print(f"| {name} | {result.upper} | {' | '.join(map(_seconds, works))} |", flush=True)


def regions() -> None:
    print("| pair | steps | words, CPU s | regions | steps |\n| --- | --- | --- | --- | --- |")
    clique = list(combinations(range(300), 2))
    fewer = sorted(set(clique) - set(Random(0).sample(clique, 10)))
    _row("CPDAGs, 10,000 vertices", *_sparse(10_000), "cpdag")
    _row("PAGs, 1,000 vertices", *_sparse(1_000), "pag")
    _row("a 300-clique less ten edges", Graph((), clique), Graph((), fewer), "cpdag")
