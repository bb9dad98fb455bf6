"""The engines beside causal-learn's SHD and gadjid's oset_aid, on the same pairs."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import mean, median
from typing import Any

import posetdist
from benchmarks.common import (
    SUMMARY,
    Row,
    graphs_of,
    in_fresh_process,
    peak_megabytes,
    rows,
    shown,
    summary,
    table,
    timed,
)

FILES = ("learned", "random13", "large", "dense")
TOOLS = ("auto", "sat", "astar", "causal-learn SHD", "gadjid oset_aid")
LIMITS = {"auto": 60, "sat": 60, "astar": 1}  # seconds a pair


def _call(tool: str, row: Row) -> Callable[[], Any]:
    """The work to time, with the graphs already in the form that the tool takes."""
    a, b = graphs_of(row)
    if tool in LIMITS:
        return partial(posetdist.distance, a, b, engine=tool, time_limit=LIMITS[tool])
    cpdags = [posetdist.complete(graph) for graph in (a, b)]
    if tool.startswith("gadjid"):
        from gadjid import oset_aid

        matrices = (graph.to_numpy("gadjid") for graph in cpdags)
        return partial(oset_aid, *matrices, edge_direction="from row to column")
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.graph.SHD import SHD

    theirs = [GeneralGraph([GraphNode(name) for name in graph.vertices]) for graph in cpdags]
    for target, graph in zip(theirs, cpdags, strict=True):
        target.graph = graph.to_numpy("causal-learn").astype(int)
    return lambda: SHD(*theirs).get_shd()


def measure(tool: str, name: str) -> dict[str, Any]:
    _call(tool, rows("learned")[22 if tool != "astar" else 0])()  # imports are not timed
    seconds, solved = [], 0
    for row in rows(name):
        call = _call(tool, row)
        first, result = timed(call)
        # Nothing is cached between calls, so repeating a short one only removes noise.
        seconds.append(median([first, *(timed(call)[0] for _ in range(2 * (first < 0.1)))]))
        if tool in LIMITS:
            assert result.lower <= row["distance"] <= result.upper, row["id"]
        solved += tool not in LIMITS or result.distance is not None
    return {"seconds": seconds, "solved": solved, "megabytes": peak_megabytes()}


def _comparison(name: str) -> Iterator[list[object]]:
    found = {tool: in_fresh_process(measure, tool, name) for tool in TOOLS}
    base = found["causal-learn SHD"]["seconds"]
    for tool, figures in found.items():
        seconds = figures["seconds"]
        by_pair = median(ours / theirs for ours, theirs in zip(seconds, base, strict=True))
        times = (shown(statistic(seconds)) for statistic in (median, mean, max))
        ratios = (f"{ratio:,.2f}" for ratio in (by_pair, sum(seconds) / sum(base)))
        yield [
            name,
            tool,
            f"{figures['solved']}/{len(seconds)}",
            *times,
            *ratios,
            figures["megabytes"],
        ]


def compare() -> None:
    header = [
        "file",
        "tool",
        "solved",
        "median",
        "mean",
        "worst",
        "median ratio to SHD",
        "total ratio",
        "peak MB",
    ]
    table("Engines", header, (line for name in FILES for line in _comparison(name)))


def _certified(name: str) -> list[object]:
    posetdist.verify(posetdist.distance(*graphs_of(rows("learned")[22]), proof=True).certificate)
    seconds = []
    for row in rows(name):
        writing, result = timed(posetdist.distance, *graphs_of(row), proof=True)
        checking, verification = timed(posetdist.verify, result.certificate)
        assert verification.verified and verification.claim["lower"] == row["distance"]
        seconds.append(writing + checking)
    return [name, shown(median(seconds)), shown(max(seconds))]


def certificates() -> None:
    table("Solved, certified and verified", ["file", "median", "worst"], map(_certified, FILES))


def up_down() -> None:
    row = summary(map(graphs_of, rows("learned")), measure="up-down", time_limit=10)
    table("The up-down distance of the learned pairs, 10 s each", SUMMARY, [row])
