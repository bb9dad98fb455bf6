"""The time to read a large graph from a file, in each format that posetdist writes."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from random import Random

import posetdist
from benchmarks.common import edited_pair, shown, table, timed

VERTICES = 10_000


def _rows() -> Iterator[list[object]]:
    numbered, _ = edited_pair(Random(0), VERTICES)
    graph = posetdist.read(numbered, rename={v: f"x{v}" for v in numbered.vertices})
    for format in ("native", "dot", "matrix", "tetrad", "dagitty", "graphml"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "graph"
            path.write_text(posetdist.convert(graph, format).text)
            with warnings.catch_warnings(action="ignore", category=posetdist.InputWarning):
                seconds, found = timed(posetdist.read, path)
            assert found == graph
            yield [format, f"{path.stat().st_size / 1e6:.1f}", shown(seconds)]


def reading() -> None:
    table(f"Reading {VERTICES:,} vertices", ["format", "MB", "time"], _rows())
