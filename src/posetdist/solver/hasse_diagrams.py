"""Whole posets from the native core."""

from posetdist.errors import LimitError
from posetdist.graphs.bit_graphs import bits
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends.native import HasseDiagram, traits
from posetdist.solver.clock import Clock

_BIDIRECTED_ROW = 4
NO_PATH = 255  # in a row of distances
_kept: dict[tuple[str, int], HasseDiagram] = {}


def diagram_of(graph_class: GraphClass, n: int, clock: Clock) -> HasseDiagram:
    if n > graph_class.most_listed:
        raise LimitError(
            f"there are too many {graph_class.title}s on {n} vertices to list; "
            f"the limit is {graph_class.most_listed} vertices"
        )
    if (graph_class.name, n) not in _kept:
        clock.tick(f"listing the {graph_class.title}s on {n} vertices")
        diagram = HasseDiagram(traits(graph_class), n, clock)
        if diagram.size > 200_000:
            return diagram  # too large to hold on to
        _kept[graph_class.name, n] = diagram
    return _kept[graph_class.name, n]


def _pag_of_code(code: int, n: int) -> MarkGraph:
    """The layout is that of native/pag/catalogue.hpp."""
    high, low = divmod(code, 1 << 40)
    tails = frozenset(divmod(bit, 8) for bit in bits(low))
    heads = frozenset(divmod(bit, 5) for bit in bits(high))
    links = frozenset((u, v) for u, v in heads - tails if u < v and (v, u) not in tails)
    return MarkGraph(n, tails, links, tails & heads)


def graph_at(diagram: HasseDiagram, index: int, graph_class: GraphClass, n: int) -> MarkGraph:
    if graph_class.family == "pag":
        return _pag_of_code(diagram.code(index), n)
    cells = [divmod(bit, 8) for bit in bits(diagram.code(index))]
    rows = _BIDIRECTED_ROW if "<->" in graph_class.edge_marks else n
    links = frozenset((u - rows, v) for u, v in cells if 0 <= u - rows < v)
    return MarkGraph(n, frozenset((u, v) for u, v in cells if u < rows), links)
