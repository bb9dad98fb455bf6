"""Transposed matrices and hubs: the hardest sparse pairs."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import posetdist
from benchmarks.common import (
    SUMMARY,
    clique_pair,
    graphs_of,
    in_fresh_process,
    rows,
    shown,
    summary,
    table,
    timed,
)
from posetdist import Graph
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags.dags import member

LIMIT, PROOF_LIMIT, ESTIMATE_LIMIT = 60, 30, 5  # seconds
CLIQUE = "300-clique less ten edges"
FANS = {  # leaves, hubs, and edges among the leaves
    "star of 2,000": (2000, 1, 0),
    "star of 10,000": (10_000, 1, 0),
    "star of 2,000, 5 edges among the leaves": (2000, 1, 5),
    "two hubs share 2,000": (2000, 2, 0),
    "two hubs share 2,000, 5 edges among them": (2000, 2, 5),
}


def _transposed(graph: Graph) -> Graph:
    """A DAG of the CPDAG with every arc reversed. A reversed CPDAG may stand for no DAG."""
    names = sorted(graph.vertices)
    return Graph(names, [(names[v], names[u]) for u, v in member(indexed(graph, names)).arcs])


def hard_pair(name: str) -> tuple[Graph, Graph]:
    if name == CLIQUE:
        return clique_pair()
    if name not in FANS:
        return graphs_of(next(row for row in rows("hard") if row["id"] == name))
    leaves, hubs, among = FANS[name]
    spokes = list(product(range(-hubs, 0), range(leaves)))
    rim = [(2 * i, 2 * i + 1) for i in range(among)]
    vertices = range(-hubs, leaves)
    return Graph(vertices, spokes + rim), Graph(vertices, [arc[::-1] for arc in spokes] + rim)


def _bounds(result: Any) -> str:
    return f"{result.lower} to {result.upper}" if result.distance is None else str(result.distance)


def in_full(name: str) -> list[str]:
    a, b = hard_pair(name)
    seconds, result = timed(posetdist.distance, a, b, time_limit=LIMIT)
    if result.distance is None:
        return [_bounds(result), shown(seconds), "", "", ""]
    again, proved = timed(posetdist.distance, a, b, time_limit=seconds + PROOF_LIMIT, proof=True)
    verifying, verdict = timed(posetdist.verify, proved.certificate)
    assert verdict.verified
    times = map(shown, (seconds, again, verifying))
    return [_bounds(result), *times, str(verdict.claim["lower"])]


def _hard_rows() -> Iterator[list[object]]:
    references = {row["id"]: row["lower"] for row in rows("hard")}
    for name, lower in (references | dict.fromkeys([*FANS, CLIQUE])).items():
        yield [name, lower or "", *in_fresh_process(in_full, name)]


def _estimate_row(name: str) -> list[object]:
    pairs = ((a, _transposed(b)) for a, b in map(graphs_of, rows(name)))
    return [name, *summary(pairs, time_limit=ESTIMATE_LIMIT)]


def hard() -> None:
    header = ["pair", "reference lower bound", f"after {LIMIT} s", "solve", "solve and certify"]
    title = "Reversed graphs and hubs, each in a fresh process"
    table(title, [*header, "verify", "verified lower bound"], _hard_rows())
    title = f"Networks against transposed estimates, {ESTIMATE_LIMIT} s each"
    table(title, ["file", *SUMMARY], map(_estimate_row, ["learned", "large"]))
