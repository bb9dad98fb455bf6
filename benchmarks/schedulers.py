"""Whether the native CDCL solver earns its place: the default engine with it, and with CaDiCaL."""

import time
from collections.abc import Iterator
from typing import Any
from unittest import mock

import posetdist
from benchmarks.common import graphs_of, rows, shown, table
from posetdist.solver.cpdag.native_oracle import NativeEnds
from posetdist.solver.cpdag.schedule_oracle import CadicalScheduler

WORKLOADS = (("learned", "model"), ("learned", "up-down"), ("dense", "model"), ("hard", "model"))


def _cadical(ends: NativeEnds, *shape: Any) -> CadicalScheduler:
    return CadicalScheduler(ends.a, ends.b, ends.measure, *shape)


def compared(name: str, measure: Any, seconds: float = 10, every: int = 1) -> list[object]:
    """Only the pairs that reach the schedule formula can differ."""
    pairs, spent, exact = 0, [0.0, 0.0], [0, 0]
    for row in [row for row in rows(name) if row["class"] == "cpdag"][::every]:
        graphs = graphs_of(row)
        for side, scheduler in enumerate((NativeEnds.scheduler, _cadical)):
            with mock.patch.object(
                NativeEnds, "scheduler", autospec=True, side_effect=scheduler
            ) as asked:
                started = time.process_time()
                result = posetdist.distance(*graphs, measure=measure, time_limit=seconds)
            if not (side or asked.called):
                break
            pairs += side
            spent[side] += time.process_time() - started
            exact[side] += result.distance is not None
    return [f"{name}, {measure}", pairs, exact[0], shown(spent[0]), exact[1], shown(spent[1])]


def _lines() -> Iterator[list[object]]:
    return (compared(*workload) for workload in WORKLOADS)


def schedulers() -> None:
    table(
        "The schedule formula's solver, with 10 s for each pair that needs it",
        ["pairs", "that need it", "native: exact", "CPU time", "CaDiCaL: exact", "CPU time"],
        _lines(),
    )
