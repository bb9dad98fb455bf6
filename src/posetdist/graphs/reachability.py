"""Which vertices lead to which. The checker needs these two searches, and none of the others."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import TypeVar

from posetdist.work import spend

Adjacency = Sequence[Collection[int]]
Node = TypeVar("Node", bound=Hashable)


def topological_order(heads: Adjacency) -> list[int]:
    """Tails before heads. Vertices on or after a cycle are left out."""
    spend(len(heads) + sum(map(len, heads)) // 2)
    waiting = [0] * len(heads)
    for targets in heads:
        for v in targets:
            waiting[v] += 1
    order = [v for v, count in enumerate(waiting) if not count]
    for u in order:
        for v in heads[u]:
            waiting[v] -= 1
            if not waiting[v]:
                order.append(v)
    return order


def reachable(starts: Iterable[Node], step: Callable[[Node], Iterable[Node]]) -> set[Node]:
    seen = set(starts)
    stack = list(seen)
    tried = 0
    while stack:
        for other in step(stack.pop()):
            tried += 1
            if other not in seen:
                seen.add(other)
                stack.append(other)
    spend(1 + (tried + len(seen)) // 2)
    return seen
