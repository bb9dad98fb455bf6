"""Searches on adjacency lists, in linear time and without recursion.

They stand in for networkx here because importing it costs more than a typical distance does.
"""

from collections import deque
from collections.abc import Callable, Iterable

from posetdist.graphs.reachability import Adjacency, Node, reachable, topological_order
from posetdist.work import spend


def directed_cycle(heads: Adjacency) -> list[int] | None:
    stuck = set(range(len(heads))).difference(topological_order(heads))
    if not stuck:
        return None
    # Every stuck vertex has a stuck tail, so walking backwards must close a cycle.
    tail = {v: u for u in sorted(stuck) for v in heads[u]}
    seen, v = set(), min(stuck)
    while v not in seen:
        seen.add(v)
        v = tail[v]
    cycle = shortest_path(heads[v], lambda u: u == v, heads.__getitem__)
    assert cycle
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


def shortest_path(
    starts: Iterable[Node], is_goal: Callable[[Node], bool], step: Callable[[Node], Iterable[Node]]
) -> list[Node] | None:
    previous: dict[Node, Node | None] = dict.fromkeys(starts)
    queue = deque(previous)
    while queue:
        node = queue.popleft()
        if is_goal(node):
            path = [node]
            while (before := previous[path[-1]]) is not None:
                path.append(before)
            return path[::-1]
        onward = list(step(node))
        spend(1 + len(onward) // 8)
        for other in onward:
            if other not in previous:
                previous[other] = node
                queue.append(other)
    return None


def components(neighbours: Adjacency) -> list[list[int]]:
    return _sweep(range(len(neighbours)), neighbours)


def _sweep(roots: Iterable[int], neighbours: Adjacency) -> list[list[int]]:
    found, seen = [], set[int]()
    for root in roots:
        if root not in seen:
            part = reachable([root], lambda u: (v for v in neighbours[u] if v not in seen))
            seen.update(part)
            found.append(sorted(part))
    return found


def strong_components(heads: Adjacency) -> list[list[int]]:
    """Kosaraju's algorithm. The components come in topological order."""
    tails: list[list[int]] = [[] for _ in heads]
    for u, targets in enumerate(heads):
        for v in targets:
            tails[v].append(u)
    return _sweep(depth_first_order(heads), tails)


def depth_first_order(heads: Adjacency) -> list[int]:
    """Tails before heads, but for the arcs that close a cycle in a depth-first search."""
    finished, seen = [], set()
    for root, targets in enumerate(heads):
        if root in seen:
            continue
        seen.add(root)
        stack = [(root, iter(targets))]
        while stack:
            following = next((v for v in stack[-1][1] if v not in seen), None)
            if following is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(following)
                stack.append((following, iter(heads[following])))
    return finished[::-1]


def skeleton_cycle(neighbours: Adjacency) -> list[int] | None:
    """A cycle of an undirected graph."""
    parent: dict[int, int] = {}
    for root in range(len(neighbours)):
        queue = [] if root in parent else [root]
        parent.setdefault(root, root)
        for u in queue:
            for v in neighbours[u]:
                if v not in parent:
                    parent[v] = u
                    queue.append(v)
                elif v != parent[u]:
                    others = (w for w in neighbours[u] if w != v)
                    return _close(u, others, v, neighbours)
    return None


def _close(u: int, starts: Iterable[int], v: int, neighbours: Adjacency) -> list[int]:
    rest = shortest_path(starts, lambda w: w == v, lambda w: (x for x in neighbours[w] if x != u))
    assert rest
    return [u, *rest]
