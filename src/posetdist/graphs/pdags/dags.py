"""Markov equivalence: from a partially directed graph to its DAGs.

A *consistent extension* of a PDAG orients its undirected edges with no directed cycle and no new
v-structure. Dor and Tarsi (1992) find one by removing possible sinks until nothing is left.
"""

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush

from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.reachability import reachable
from posetdist.work import spend


def sinks_first(graph: MarkGraph, place: Sequence[int] | None = None) -> list[int]:
    """Remove possible sinks, the highest `place` first, until there is none.

    A vertex can be a sink if no arc leaves it and each undirected neighbour is adjacent to all its
    other neighbours. That stays true as others go, so the order of removal does not matter.
    """
    place = place or range(graph.n)
    adjacent = [set(others) for others in graph.adjacent]
    children = [len(heads) for heads in graph.children]
    queue = [(-place[v], v) for v in range(graph.n)]
    heapify(queue)
    queued = [True] * graph.n
    removed = []
    # A hub is usually held back by the same two neighbours as before. In a clique, the last sink
    # has shown that most of the neighbours are adjacent.
    apart: dict[int, set[int]] = {}
    last_siblings, last_around = set[int](), set[int]()
    while queue:
        v = heappop(queue)[1]
        queued[v] = False
        around = adjacent[v]
        if children[v] or (v in apart and apart[v] <= around):
            continue
        siblings = around & graph.siblings[v]
        work = 2 + len(around) // 2
        fresh = around - last_around if siblings else around
        for u in siblings:
            unchecked = fresh if u in last_siblings else around
            work += min(len(unchecked), len(adjacent[u])) // 32
            if len(unchecked & adjacent[u]) < len(unchecked) - (u in unchecked):
                apart[v] = {u, next(w for w in unchecked if w != u and w not in adjacent[u])}
                break
        spend(work)
        if v in apart and apart[v] <= around:
            continue
        last_siblings, last_around = siblings, around
        removed.append(v)
        for u in around:
            adjacent[u].remove(v)
            children[u] -= v in graph.children[u]
            if not queued[u]:
                queued[u] = True
                heappush(queue, (-place[u], u))
    return removed


def oriented(graph: MarkGraph, order: Sequence[int]) -> MarkGraph:
    """Orient each undirected edge away from the end that comes first in `order`."""
    place = {v: i for i, v in enumerate(order)}
    siblings = graph.siblings
    return graph.toggled((u, v) for u in order for v in siblings[u] if place[u] > place[v])


def extension(graph: MarkGraph) -> MarkGraph | None:
    removed = sinks_first(graph)
    return oriented(graph, removed[::-1]) if len(removed) == graph.n else None


def member(graph: MarkGraph) -> MarkGraph:
    """One DAG of a graph that is known to be valid."""
    dag = extension(graph)
    assert dag is not None
    return dag


def members(graph: MarkGraph) -> Iterator[MarkGraph]:
    """Every consistent extension. Their number can be exponential."""
    stack = [graph]
    while stack:
        partial = stack.pop()
        if not partial.lines:
            yield partial
            continue
        u, v = partial.lines[0]
        for tail, head in ((u, v), (v, u)):
            if partial.parents[head] <= partial.adjacent[tail]:
                step = partial.toggled([(head, tail)])
                if len(sinks_first(step)) == graph.n:
                    stack.append(step)


def gains_v_structure(graph: MarkGraph, directed: MarkGraph) -> bool:
    """For a graph with some of its undirected edges directed. A new v-structure has a new arc."""
    for v, parents in enumerate(directed.parents):
        for u in parents - graph.parents[v]:
            spend(1 + len(parents) // 32)
            if parents - directed.adjacent[u] - {u}:
                return True
    return False


def differing_triples(a: MarkGraph, b: MarkGraph) -> list[tuple[int, int, int]]:
    """The triples that are unshielded in both graphs and a collider in only one."""
    common = a.skeleton & b.skeleton
    found = []
    for here, there in ((a, b), (b, a)):
        for middle, parents in enumerate(here.parents):
            for u in parents - there.parents[middle]:
                if pair(u, middle) in common:
                    for v in parents - here.adjacent[u] - there.adjacent[u] - {u}:
                        if pair(v, middle) in common:
                            found.append((min(u, v), middle, max(u, v)))
    return sorted(set(found))


def d_connected(dag: MarkGraph, source: int, given: set[int]) -> set[int]:
    """The vertices outside `given` that an open walk joins to `source` (Bayes ball)."""

    def step(state: tuple[int, bool]) -> Iterator[tuple[int, bool]]:
        v, from_parent = state
        if v not in given:
            yield from ((child, True) for child in dag.children[v])
        if (v in given) == from_parent:
            yield from ((parent, False) for parent in dag.parents[v])

    found = reachable([(source, False)], step)
    spend(2 * len(found))
    return {v for v, _ in found} - given - {source}
