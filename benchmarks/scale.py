"""Growth with the number of vertices, for sparse pairs."""

import os
from random import Random
from statistics import median
from typing import TYPE_CHECKING

import posetdist
from benchmarks.common import (
    COMPARING,
    ROOT,
    edited_pair,
    in_fresh_process,
    peak_megabytes,
    shown,
    table,
    timed,
)

if TYPE_CHECKING:  # loading it would count in the peak memory
    from matplotlib.figure import Figure

SIZES = (100, 300, 1000, 3000, 10_000)


def sparse(n: int) -> tuple[float, float, int]:
    posetdist.distance("a->b<-c", "a--b--c")
    runs = [
        timed(posetdist.distance, *edited_pair(Random(seed), n), time_limit=60) for seed in range(5)
    ]
    assert all(result.distance is not None for _, result in runs)
    seconds = [elapsed for elapsed, _ in runs]
    return median(seconds), max(seconds), peak_megabytes()


def _growth_figure(seconds: list[float]) -> "Figure":
    from matplotlib.figure import Figure

    from posetdist.pictures.charts.style import COLUMN_INCHES

    figure = Figure(figsize=(COLUMN_INCHES, 2.3), layout="constrained")
    axes = figure.subplots()
    axes.loglog(SIZES, seconds, "o-", color="#0072B2", label="median of five pairs")
    linear = [seconds[0] * n / SIZES[0] for n in SIZES]
    axes.loglog(SIZES, linear, "--", color="#8A8A8A", label="linear growth")
    axes.set(xlabel="vertices", ylabel="seconds", title="Sparse pairs, a tenth of the edges edited")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,g}")
        axis.set_minor_formatter("")
    axes.legend()
    return figure


def growth() -> None:
    found = [in_fresh_process(sparse, n) for n in SIZES]
    body = (
        [f"{n:,}", shown(mid), shown(worst), mb]
        for n, (mid, worst, mb) in zip(SIZES, found, strict=True)
    )
    table("Growth", ["vertices", "median", "worst", "peak MB"], body)
    if COMPARING not in os.environ:
        from posetdist.pictures.charts.style import save_chart

        medians = [figures[0] for figures in found]
        save_chart(lambda: _growth_figure(medians), ROOT / "docs" / "growth.png")
