"""The joint distribution of the distance and other quantities, over all pairs of a poset."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from posetdist.graphs.classes import GraphClass
from posetdist.solver.clock import Clock
from posetdist.solver.hasse_diagrams import diagram_of

Counts = NDArray[np.int64]


class Tally(NamedTuple):
    graphs: int
    covers: int
    unlabelled: int
    joint: dict[str, dict[tuple[int, int], int]]  # unordered pairs, by distance and by the quantity


def tally(graph_class: GraphClass, n: int, clock: Clock) -> Tally:
    """Relabelling keeps every quantity, so one graph of each type stands for the rest."""
    diagram = diagram_of(graph_class, n, clock)
    names = ["shd1", "shd2", "down_up", "up_down"]
    if "pseudo" in graph_class.measures:
        names.append("pseudo")
    if graph_class.essential:
        names.append("lower")

    def count(source: int) -> Counts:
        rows = {
            name: np.frombuffer(diagram.row(name, source, Clock()), np.uint8)
            for name in ["d", *names]
        }
        rows["min(down_up, up_down)"] = np.minimum(rows["down_up"], rows["up_down"])
        high = rows.pop("d").astype(np.intp) << 8
        return np.stack([np.bincount(high | row, minlength=32 << 8) for row in rows.values()])

    types = diagram.types
    totals = np.zeros((len(names) + 1, 32 << 8), np.int64)
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        for done, counts in enumerate(pool.map(count, (index for index, _ in types))):
            totals += counts * types[done][1]
            clock.tick(f"{done + 1:,} of {len(types):,} types")
    finally:
        pool.shutdown(cancel_futures=True)
    joint = {
        name: {divmod(int(key), 256): int(total[key]) // 2 for key in np.flatnonzero(total) if key}
        for name, total in zip([*names, "min(down_up, up_down)"], totals, strict=True)
    }
    return Tally(diagram.size, diagram.count_covers, len(types), joint)
