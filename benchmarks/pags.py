"""Distances between PAGs: output of FCI against the truth, and large sparse pairs."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

import posetdist
from benchmarks.batches import Run, measured
from benchmarks.common import (
    COMMAND,
    SUMMARY,
    edited_pair,
    graphs_of,
    in_fresh_process,
    peak_megabytes,
    rows,
    shown,
    summary,
    table,
)
from posetdist import Graph
from posetdist.graphs.ancestral.completion import pag_of
from posetdist.graphs.ancestral.projection import mag_of, without_latents
from posetdist.graphs.naming import indexed, named

_JSON = ["--json", "--no-path", "--time-limit", "2"]


def hidden_pair(rng: Random, n: int) -> tuple[Graph, Graph]:
    """The MAGs of a sparse DAG and of an edited copy, with a twentieth of the vertices hidden."""
    names, hidden = [str(v) for v in range(n)], set(rng.sample(range(n), n // 20))
    observed = [name for v, name in enumerate(names) if v not in hidden]
    a, b = (
        named(mag_of(without_latents(indexed(dag, names), hidden)), observed)
        for dag in edited_pair(rng, n)
    )
    return a, b


def _copies(graph: Graph, count: int) -> Graph:
    """Side by side, with no edge between them."""
    names = sorted(graph.vertices)
    lines = [f"v{copy}_{v}" for copy in range(count) for v in range(len(names))]
    for u, mark, v in sorted(indexed(graph, names).edges()):
        lines += (f"v{copy}_{u} {mark} v{copy}_{v}" for copy in range(count))
    return Graph.parse("\n".join(lines))


def fci_runs(valid: bool, measure: str, copies: int) -> list[object]:
    posetdist.distance("a->b<-c", "a--b--c", graph_class="pag", repair=True)
    options = {"graph_class": "pag", "measure": measure, "repair": True, "time_limit": 120}
    pairs = (
        [_copies(graph, copies) if copies > 1 else graph for graph in graphs_of(row)]
        for row in rows("fci")
        if row["b_is_pag"] == valid
    )
    return [*summary(pairs, **options), peak_megabytes()]


def _fci_rows() -> Iterator[list[object]]:
    for title, valid in (("FCI, a PAG", True), ("FCI, repaired", False)):
        for measure in ("pseudo", "down-up", "up-down"):
            yield [title, measure, *in_fresh_process(fci_runs, valid, measure, 1)]
    yield ["FCI, a PAG, ten copies", "pseudo", *in_fresh_process(fci_runs, True, "pseudo", 10)]


def _command_row(n: int, flags: list[str]) -> list[object]:
    mags = hidden_pair(Random(0), n)
    names = sorted(mags[0].vertices)
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/a.txt", f"{folder}/b.txt"]
        for mag, path in zip(mags, paths, strict=True):
            Path(path).write_text(str(named(pag_of(indexed(mag, names)), names)))
        command = [*COMMAND, "distance", *paths, "--class", "pag", *flags]
        run = Run(*in_fresh_process(measured, command))  # which insists on an exact answer
    words = f"`{' '.join(flags)}`" if flags else "plain"
    return [f"{n:,}", words, shown(run.seconds), run.megabytes]


def pags() -> None:
    table("PAGs", ["pairs", "measure", *SUMMARY, "peak MB"], _fci_rows())
    runs = [(100, _JSON), (1000, _JSON), (1000, []), (10_000, [])]
    header = ["vertices", "output", "time", "peak MB"]
    table("Large PAGs", header, (_command_row(*run) for run in runs))
