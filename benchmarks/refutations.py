"""Whether a process that writes many proofs grows."""

import gc
from contextlib import suppress
from itertools import combinations

import psutil

from benchmarks.common import in_fresh_process, table
from posetdist.encodings.cnf import Formula
from posetdist.solver.backends.cadical import refute
from posetdist.solver.clock import Clock, OutOfTime

COUNT = 10_000


def _pigeonhole(holes: int) -> Formula:
    formula = Formula()
    pigeons = [formula.variables(holes) for _ in range(holes + 1)]
    for pigeon in pigeons:
        formula.add(*pigeon)
    for first, second in combinations(pigeons, 2):
        for x, y in zip(first, second, strict=True):
            formula.add(-x, -y)
    return formula


def growth(seconds: float | None) -> list[int]:
    """In resident bytes and in descriptors, after a warm-up."""
    formula, process = _pigeonhole(3), psutil.Process()

    def after(count: int) -> tuple[int, int]:
        for _ in range(count):
            with suppress(OutOfTime):
                refute(formula, Clock(seconds))
        gc.collect()
        return process.memory_info().rss, process.num_fds()

    return [late - early for early, late in zip(after(200), after(COUNT), strict=True)]


def refutations() -> None:
    def row(name: str, seconds: float | None) -> list[object]:
        grown, descriptors = in_fresh_process(growth, seconds)
        return [name, f"{grown / 1000:,.0f} kB", descriptors]

    rows = [row("finished", None), row("out of time", 0)]
    table(f"{COUNT:,} refutations", ["refutations", "growth in memory", "descriptors left"], rows)
