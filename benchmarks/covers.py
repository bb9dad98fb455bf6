"""The covers above the CPDAGs of the learned networks, read as MPDAGs."""

import re
from collections.abc import Iterator

import posetdist
from benchmarks.common import graphs_of, rows, shown, table, timed


def _lines() -> Iterator[list[object]]:
    networks = {row["id"].split("-")[0]: row for row in rows("learned")}
    for name, row in networks.items():
        if len(row["vertices"]) <= 76:
            graph = posetdist.complete(graphs_of(row)[0])
            seconds, near = timed(posetdist.neighbors, graph, graph_class="mpdag")
            extent = (
                "all"
                if near.complete
                else f"up to {re.findall(r'more than (.)', near.notes[-1])[0]}"
            )
            yield [name, len(row["vertices"]), len(near.above), shown(seconds), extent]


def mpdag_covers() -> None:
    header = ["network", "vertices", "covers above", "time", "buckets"]
    table("Covers above an MPDAG", header, _lines())
