"""Time series: the outputs of PCMCI+, and a long window of many variables."""

from collections.abc import Iterator
from random import Random
from statistics import median
from typing import Any

import numpy as np

import posetdist
from benchmarks.common import Row, rows, shown, table, timed


def _pair(rng: Random, size: int, lags: int, conflicts: int) -> tuple[Any, Any]:
    """Four links a variable, against a copy that lacks a fifth of them and has a tenth more."""

    def links(count: int) -> set[tuple[int, int, int]]:
        now = {(*sorted(rng.sample(range(size), 2)), 0) for _ in range(count // 3)}
        ends = ((rng.randrange(size), rng.randrange(size)) for _ in range(count - count // 3))
        return {(i, j, k) for i, j, k in now} | {(i, j, rng.randint(1, lags)) for i, j in ends}

    true = links(3 * size) | {(i, i, 1) for i in range(size)}
    found = {link for link in sorted(true) if rng.random() < 0.8} | links(4 * size // 10)
    truth, estimate = np.zeros((2, size, size, lags + 1), "<U3")
    for array, some in ((truth, true), (estimate, found)):
        for i, j, lag in some:
            array[i, j, lag] = "-->"
            if not lag:
                array[j, i, 0] = "<--"
    for i, j, _ in rng.sample(sorted(link for link in found if not link[2]), conflicts):
        estimate[i, j, 0] = estimate[j, i, 0] = "x-x"
    return truth, estimate


def _line(name: str, pairs: list[Row]) -> list[object]:
    seconds, exact, repaired = [], 0, 0
    for pair in pairs:
        graphs = pair["truth"], pair["estimate"]
        elapsed, result = timed(posetdist.distance, *graphs, repair=True, time_limit=60)
        seconds.append(elapsed)
        assert pair.get("distance") in (None, result.distance)
        exact += result.distance is not None
        repaired += any("was repaired" in note for note in result.notes)
    return [name, len(pairs), repaired, exact, shown(median(seconds)), shown(max(seconds))]


def _lines() -> Iterator[list[object]]:
    yield _line("PCMCI+, 4 to 20 variables", rows("timeseries"))
    for conflicts in (0, 10):
        pairs = (_pair(Random(seed), 100, 5, conflicts) for seed in range(10))
        name = f"100 variables, 5 lags, {conflicts} conflicts"
        yield _line(name, [{"truth": a, "estimate": b} for a, b in pairs])


def series() -> None:
    table("Time series", ["pairs", "count", "repaired", "exact", "median", "worst"], _lines())
