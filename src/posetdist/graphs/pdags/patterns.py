"""The structures that no MPDAG contains.

A graph is an MPDAG exactly when it has no directed cycle, no chordless undirected cycle, and no
induced subgraph on which one of Meek's four rules fires.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

from posetdist.graphs.marks import MarkGraph, Neighbourhoods, Pair, both_ways
from posetdist.graphs.pdags.dags import sinks_first
from posetdist.graphs.traversal import components, directed_cycle, shortest_path
from posetdist.work import spend

# Each rule forces 0 -> 1, which is left undirected: its size, its arcs, its undirected edges.
MEEK_RULES: dict[str, tuple[int, list[Pair], list[Pair]]] = {
    "meek1": (3, [(2, 0)], [(0, 1)]),
    "meek2": (3, [(0, 2), (2, 1)], [(0, 1)]),
    "meek3": (4, [(2, 1), (3, 1)], [(0, 1), (0, 2), (0, 3)]),
    "meek4": (4, [(3, 2), (2, 1)], [(0, 1), (0, 2), (0, 3)]),
}


class Pattern(NamedTuple):
    kind: str  # a key of MEEK_RULES, "cycle" or "hole"
    vertices: tuple[int, ...]

    def is_well_formed(self) -> bool:
        size = len(self.vertices)
        if len(set(self.vertices)) != size:
            return False
        if self.kind in MEEK_RULES:
            return size == MEEK_RULES[self.kind][0]
        return (self.kind == "cycle" and size >= 3) or (self.kind == "hole" and size >= 4)

    def states(self) -> dict[Pair, bool]:
        """Which marks are present and which absent wherever the pattern occurs."""
        at = self.vertices
        spend(len(at) ** (1 if self.kind == "cycle" else 2))
        ring = list(zip(at, at[1:] + at[:1], strict=True))
        if self.kind == "cycle":
            # The closing edge may be undirected: no DAG could then use that mark.
            return dict.fromkeys(ring, True) | {(v, u): False for u, v in ring[:-1]}
        if self.kind == "hole":
            present = both_ways(ring)
        else:
            _, arcs, lines = MEEK_RULES[self.kind]
            present = frozenset((at[u], at[v]) for u, v in both_ways(lines).union(arcs))
        return {(u, v): (u, v) in present for u in at for v in at if u != v}


def meek_violations(graph: MarkGraph) -> Iterator[Pattern]:
    for u, v in sorted(both_ways(graph.lines)):
        yield from rules_forcing(graph, u, v)


def rules_forcing(graph: Neighbourhoods, u: int, v: int) -> Iterator[Pattern]:
    """The rules that direct u -- v to v. In each, u is adjacent to all the other vertices."""
    parents, siblings, adjacent = graph.parents, graph.siblings, graph.adjacent
    spend(1 + (len(parents[u]) + len(parents[v])) // 32)
    for w in sorted(parents[u] - adjacent[v]):
        yield Pattern("meek1", (u, v, w))
    for w in sorted(graph.children[u] & parents[v]):
        yield Pattern("meek2", (u, v, w))
    between = sorted(siblings[u] & parents[v])
    spend(len(between) * (len(between) + len(siblings[u])) // 16)
    for w, x in combinations(between, 2):
        if x not in adjacent[w]:
            yield Pattern("meek3", (u, v, w, x))
    for w in between:
        for x in sorted((parents[w] & siblings[u]) - adjacent[v] - {v}):
            yield Pattern("meek4", (u, v, w, x))


def hole(graph: MarkGraph, tick: Callable[[], None] = lambda: None) -> Pattern | None:
    """An undirected cycle on four or more vertices with no chord of any kind.

    It may miss one in a graph that breaks a Meek rule. In any other graph, each chordless cycle
    within an undirected component is itself undirected, or is a directed cycle.
    """
    stuck = set(range(graph.n)).difference(sinks_first(graph))
    for part in components(graph.siblings) if stuck else ():
        inside = stuck.intersection(part)
        for v in sorted(inside):
            for start, goal in combinations(sorted(graph.siblings[v] & inside), 2):
                spend(1 + len(inside) // 32)
                tick()
                if goal not in graph.adjacent[start]:
                    path = _path(graph, start, goal, inside - graph.adjacent[v] - {v} | {goal})
                    if path and not graph.induced(path).arcs:
                        return Pattern("hole", (v, *path))
    return None


def _path(graph: MarkGraph, start: int, goal: int, allowed: set[int]) -> list[int] | None:
    return shortest_path([start], lambda u: u == goal, lambda u: graph.adjacent[u] & allowed)


def violations(graph: MarkGraph) -> Iterator[Pattern]:
    """At least one forbidden pattern unless the graph is an MPDAG, and none if it is."""
    if cycle := directed_cycle(graph.children):
        yield Pattern("cycle", tuple(cycle))
    yield from meek_violations(graph)
    if found := hole(graph):
        yield found
