"""Distances between PAGs: output of FCI against the truth, and large sparse pairs."""

from collections.abc import Iterator
from random import Random
from statistics import median

import posetdist
from benchmarks.common import edited_pair, graphs_of, rows, shown, table, timed
from posetdist import Graph
from posetdist.graphs.ancestral.projection import mag_of, without_latents
from posetdist.graphs.naming import indexed, named

Pairs = list[tuple[Graph, Graph]]


def hidden_pair(rng: Random, n: int) -> tuple[Graph, Graph]:
    """The MAGs of a sparse DAG and of an edited copy, with a twentieth of the vertices hidden."""
    names, hidden = [str(v) for v in range(n)], set(rng.sample(range(n), n // 20))
    observed = [name for v, name in enumerate(names) if v not in hidden]
    a, b = (
        named(mag_of(without_latents(indexed(dag, names), hidden)), observed)
        for dag in edited_pair(rng, n)
    )
    return a, b


def _row(title: str, pairs: Pairs, measure: str) -> list[object]:
    options = {"graph_class": "pag", "measure": measure, "repair": True, "time_limit": 60}
    runs = [timed(posetdist.distance, *graphs, **options) for graphs in pairs]
    seconds = [elapsed for elapsed, _ in runs]
    exact = sum(result.distance is not None for _, result in runs)
    return [title, measure, f"{exact} of {len(runs)}", shown(median(seconds)), shown(max(seconds))]


def _rows() -> Iterator[list[object]]:
    posetdist.distance("a->b<-c", "a--b--c", graph_class="pag")
    for title, valid in (("FCI, a PAG", True), ("FCI, repaired", False)):
        pairs = [graphs_of(row) for row in rows("fci") if row["b_is_pag"] == valid]
        for measure in ("pseudo", "down-up"):
            yield _row(title, pairs, measure)
    large = [hidden_pair(Random(seed), 1000) for seed in range(3)]
    yield _row("1,000 vertices, 50 hidden", large, "pseudo")


def pags() -> None:
    table("PAGs", ["pairs", "measure", "exact", "median", "worst"], _rows())
