"""Whole posets from the native core."""

from posetdist.errors import LimitError
from posetdist.graphs.bit_graphs import bits
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.solver._native import Atlas
from posetdist.solver.clock import Clock

# One vertex more means 2 million undirected graphs, 3.8 million DAGs or 30 million ADMGs.
MOST_VERTICES = {"ug": 6, "dag": 5, "admg": 4, "mpdag": 5}
_MOST_BY_DEFAULT = 6
_BIDIRECTED_ROW = 4
NO_PATH = 255  # in a row of distances
_kept: dict[tuple[str, int], Atlas] = {}


def most_vertices(graph_class: GraphClass) -> int:
    return MOST_VERTICES.get(graph_class.name, _MOST_BY_DEFAULT)


def atlas_of(graph_class: GraphClass, n: int, clock: Clock) -> Atlas:
    if n > most_vertices(graph_class):
        raise LimitError(
            f"there are too many {graph_class.title}s on {n} vertices to list; "
            f"the limit is {most_vertices(graph_class)} vertices"
        )
    if (graph_class.name, n) not in _kept:
        clock.tick(f"listing the {graph_class.title}s on {n} vertices")
        atlas = Atlas(graph_class.name, n, clock)
        if atlas.size > 200_000:
            return atlas  # too large to hold on to
        _kept[graph_class.name, n] = atlas
    return _kept[graph_class.name, n]


def graph_at(atlas: Atlas, index: int, graph_class: GraphClass, n: int) -> MarkGraph:
    cells = [divmod(bit, 8) for bit in bits(atlas.code(index))]
    rows = _BIDIRECTED_ROW if "<->" in graph_class.edge_marks else n
    links = frozenset((u - rows, v) for u, v in cells if 0 <= u - rows < v)
    return MarkGraph(n, frozenset((u, v) for u, v in cells if u < rows), links)
