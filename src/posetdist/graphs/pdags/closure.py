"""Meek's (1995) closure: every orientation that all the consistent extensions of a PDAG share."""

from collections.abc import Iterator

from posetdist.graphs.marks import MarkGraph, Pair


def meek_closure(graph: MarkGraph) -> MarkGraph:
    """The MPDAG with the same DAGs. The graph must have a consistent extension.

    Each arc is tried once in each place that it can take in a rule. That is enough: the last arc
    of a rule to be tried finds the others there, and an edge that is undirected always was.
    """
    adjacent = graph.adjacent
    parents, children, siblings = (
        [set(others) for others in table]
        for table in (graph.parents, graph.children, graph.siblings)
    )

    def forced_by(a: int, b: int) -> Iterator[Pair]:
        yield from ((b, c) for c in siblings[b] - adjacent[a])  # rule 1
        yield from ((a, c) for c in siblings[a] & children[b])  # rule 2
        yield from ((c, b) for c in siblings[b] & parents[a])
        if beside := siblings[a] & siblings[b]:
            sources = (parents[b] - adjacent[a] - {a}) | (parents[a] - adjacent[b])  # rules 3, 4
            yield from ((u, b) for u in beside if not siblings[u].isdisjoint(sources))
            targets = children[b] - adjacent[a]  # rule 4, with this as its first arc
            yield from ((u, v) for u in beside for v in siblings[u] & targets)

    untried, lost = list(graph.arcs), []
    while untried:
        for u, v in set(forced_by(*untried.pop())):
            siblings[u].remove(v)
            siblings[v].remove(u)
            children[u].add(v)
            parents[v].add(u)
            untried.append((u, v))
            lost.append((v, u))
    return graph.toggled(lost) if lost else graph
