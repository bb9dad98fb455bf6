"""Between graphs with named vertices, which users hold, and those with numbered ones."""

from collections.abc import Iterable, Iterator, Sequence

from posetdist.graphs.graph import Graph, Origin
from posetdist.graphs.marks import MarkGraph


def indexed(graph: Graph, names: Sequence[str]) -> MarkGraph:
    """Number the vertices by their place in `names`. The graph must pass `clash`."""
    place = {name: i for i, name in enumerate(names)}
    edges = ((place[u], mark, place[v]) for mark, kind in graph._kinds() for u, v in kind)
    return MarkGraph.of_edges(len(names), edges)


def named(graph: MarkGraph, names: Sequence[str]) -> Graph:
    """The inverse of `indexed`, for `names` in sorted order."""
    if graph.circles:
        return Graph._of_edges(names, ((names[u], mark, names[v]) for u, mark, v in graph.edges()))
    marks = graph.marks  # `arcs` and `lines` would sort them, which costs more than all the rest
    arcs = ((u, v) for u, v in marks if (v, u) not in marks)
    lines = ((u, v) for u, v in marks if u < v and (v, u) in marks)
    kinds = (arcs, lines, graph.bidirected)
    edges = (frozenset((names[u], names[v]) for u, v in kind) for kind in kinds)
    return Graph._of(tuple(names), *edges, Origin())


def named_path(graphs: Iterable[MarkGraph], names: Sequence[str]) -> Iterator[Graph]:
    """`named` for graphs that differ little from one to the next."""
    vertices, last = tuple(names), MarkGraph(len(names))
    arcs, lines = set[tuple[str, str]](), set[tuple[str, str]]()
    for graph in graphs:
        if graph.circles:
            yield named(graph, names)
            continue
        for u, v in graph.marks ^ last.marks:
            for tail, head in ((u, v), (v, u)):
                edge, there, back = (
                    (names[tail], names[head]),
                    (tail, head) in graph.marks,
                    (head, tail) in graph.marks,
                )
                (arcs.add if there and not back else arcs.discard)(edge)
                (lines.add if there and back and tail < head else lines.discard)(edge)
        links = frozenset((names[u], names[v]) for u, v in graph.bidirected)
        yield Graph._of(vertices, frozenset(arcs), frozenset(lines), links, Origin())
        last = graph


def letters(n: int) -> tuple[str, ...]:
    """Names, in sorted order, for the vertices of graphs that posetdist makes up itself."""
    if n <= 26:
        return tuple("abcdefghijklmnopqrstuvwxyz"[:n])
    return tuple(f"v{i:0{len(str(n))}}" for i in range(1, n + 1))


def last_letters(n: int) -> tuple[str, ...]:
    """`letters` for the graphs of a claim, which are themselves called a, b and c."""
    assert n <= 23
    return letters(26)[26 - n :]
