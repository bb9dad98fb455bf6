"""How promptly each engine stops, at a time limit and at Ctrl-C."""

import os
import signal
import threading
from collections.abc import Iterator
from random import Random
from typing import Any

import posetdist
from benchmarks.common import random_dag, shown, table, timed

SECONDS = (0.3, 1.0, 3.0)


def _interrupted(after: float, *graphs: posetdist.Graph, **options: Any) -> None:
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        posetdist.distance(*graphs, **options)
    except posetdist.Interrupted:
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


def limits() -> None:
    table(
        "Worst delay in stopping after 0.3, 1 and 3 s",
        ["pair", "engine", "time limit", "Ctrl-C"],
        _lines(),
    )
