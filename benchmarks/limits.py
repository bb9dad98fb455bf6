"""How promptly each engine stops, at a time limit and at Ctrl-C."""

import os
import signal
import threading
from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Any

import posetdist
from benchmarks.common import clique_pair, graphs_of, random_dag, rows, shown, table, timed
from posetdist import Graph

SECONDS = (0.3, 1.0, 3.0)


def _interrupted(after: float, *graphs: posetdist.Graph, **options: Any) -> None:
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        posetdist.distance(*graphs, **options)
    except KeyboardInterrupt:  # a plain one if the graphs are still being read
        return
    timer.cancel()


def _lines() -> Iterator[list[str]]:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for graph_class, measure, n in (
        ("cpdag", "model", 60),
        ("mpdag", "pseudo", 30),
        ("mpdag", "model", 8),
    ):
        rng = Random(1)
        graphs = [posetdist.complete(random_dag(rng, n, 0.5)) for _ in range(2)]
        for engine in ("auto", "sat", "astar"):
            options: dict[str, Any] = {
                "graph_class": graph_class,
                "measure": measure,
                "engine": engine,
            }
            late = max(
                timed(posetdist.distance, *graphs, time_limit=s, **options)[0] - s for s in SECONDS
            )
            slow = max(timed(_interrupted, s, *graphs, **options)[0] - s for s in SECONDS)
            yield [
                f"{graph_class}, {measure}, {n} vertices",
                engine,
                *(shown(x) if x > 0 else "solved first" for x in (late, slow)),
            ]


def _large_pairs() -> Iterator[tuple[str, list[tuple[Graph, Graph]]]]:
    yield "hard.jsonl", list(map(graphs_of, rows("hard")))
    for leaves in (2_000, 10_000):
        legs = [(v, 0) for v in range(1, leaves + 1)]
        star = Graph(range(leaves + 1), undirected=legs), Graph(range(leaves + 1), legs)
        yield f"star of {leaves:,} leaves", [star]
    yield "300-clique less ten edges", [clique_pair()]


def _delays(pair: tuple[Graph, Graph], seconds: float, **options: Any) -> list[float]:
    """Under so short a limit, a certificate may take it again."""
    delays = []
    for proof in (False, True):
        limited = timed(posetdist.distance, *pair, time_limit=seconds, proof=proof, **options)[0]
        interrupted = timed(_interrupted, seconds, *pair, proof=proof, **options)[0]
        delays += [limited - seconds * (1 + proof), interrupted - seconds]
    return delays


def _large_lines() -> Iterator[list[str]]:
    for (name, pairs), engine in product(_large_pairs(), ("auto", "sat", "astar")):
        delays = [
            _delays(pair, SECONDS[0], measure=measure, engine=engine)
            for pair, measure in product(pairs, ("model", "down-up", "up-down"))
        ]
        worst = map(max, zip(*delays, strict=True))
        yield [name, engine, *(shown(x) if x > 0 else "solved first" for x in worst)]


def limits() -> None:
    table(
        "Worst delay in stopping after 0.3, 1 and 3 s",
        ["pair", "engine", "time limit", "Ctrl-C"],
        _lines(),
    )
    table(
        "Worst delay in stopping after 0.3 s, over the three measures of CPDAGs",
        ["pairs", "engine", "time limit", "Ctrl-C", "time limit, proof", "Ctrl-C, proof"],
        _large_lines(),
    )
