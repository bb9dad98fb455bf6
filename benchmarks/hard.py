"""Transposed matrices and hubs: the hardest sparse pairs."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from itertools import product
from statistics import median
from typing import Any

import posetdist
from benchmarks.common import clique_pair, graphs_of, in_fresh_process, rows, shown, table, timed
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


def stopped_early(name: str, interrupt: bool) -> list[str]:
    """The bounds after 1 s, and how late the run ended."""
    a, b = hard_pair(name)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    timer = threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT])
    started = time.perf_counter()
    try:
        if interrupt:
            timer.start()
        bounds = _bounds(posetdist.distance(a, b, time_limit=LIMIT if interrupt else 1))
        timer.cancel()
    except KeyboardInterrupt:
        bounds = ""
    late = time.perf_counter() - started - 1
    return [bounds, shown(late) if late > 0 else "done"]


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
        early, late = in_fresh_process(stopped_early, name, False)
        _, late_for_ctrl_c = in_fresh_process(stopped_early, name, True)
        yield [name, lower or "", early, late, late_for_ctrl_c, *in_fresh_process(in_full, name)]


def _estimate_row(name: str) -> list[object]:
    runs = [
        timed(posetdist.distance, a, _transposed(b), time_limit=ESTIMATE_LIMIT)
        for a, b in map(graphs_of, rows(name))
    ]
    times = [seconds for seconds, _ in runs]
    exact = sum(result.distance is not None for _, result in runs)
    gap = max(1 - result.lower / result.upper for _, result in runs if result.upper)
    return [name, f"{exact} of {len(runs)}", shown(median(times)), shown(max(times)), f"{gap:.1%}"]


def hard() -> None:
    early = ["pair", "reference lower bound", "after 1 s", "late for the limit", "late for Ctrl-C"]
    full = [f"after {LIMIT} s", "solve", "solve and certify", "verify", "verified lower bound"]
    table("Reversed graphs and hubs, each in a fresh process", early + full, _hard_rows())


def transposed() -> None:
    header = ["file", f"exact in {ESTIMATE_LIMIT} s", "median", "worst", "widest gap"]
    table("Networks against transposed estimates", header, map(_estimate_row, ["learned", "large"]))


def up_down() -> None:
    runs = [
        timed(posetdist.distance, *graphs_of(row), measure="up-down", time_limit=10)
        for row in rows("learned")
    ]
    times = [seconds for seconds, _ in runs]
    exact = sum(result.distance is not None for _, result in runs)
    row = [f"{exact} of {len(runs)}", shown(median(times)), shown(max(times))]
    table("The up-down distance of the learned pairs", ["exact in 10 s", "median", "worst"], [row])
