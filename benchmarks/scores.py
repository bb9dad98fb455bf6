"""Whole rows of scores: the distance, the discoveries and the customary figures."""

import gc
import time
from collections.abc import Iterator

import posetdist
from benchmarks.common import graphs_of, rows, shown, table

_SECONDS = 2  # for each pair


def _lines() -> Iterator[list[object]]:
    for name, graph_class in (("learned", "cpdag"), ("large", "cpdag"), ("learned", "mpdag")):
        seconds, found = [], []
        for row in rows(name):
            pair = [posetdist.complete(graph) for graph in graphs_of(row)]
            gc.collect()  # a full collection takes longer than any pair, and could fall on any
            started = time.process_time()
            found += posetdist.score(*pair, graph_class=graph_class, time_limit=_SECONDS).rows
            seconds.append(time.process_time() - started)
        exact = (sum(row[key] is not None for row in found) for key in ("distance", "missed"))
        yield [name, graph_class, len(found), *exact, shown(sum(seconds)), shown(max(seconds))]


def scores() -> None:
    header = ["pairs", "class", "count", "exact distances", "exact discoveries", "all", "slowest"]
    table(f"Scores, in CPU time, with a limit of {_SECONDS} s a pair", header, _lines())
