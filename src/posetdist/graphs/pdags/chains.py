"""What one MPDAG has and another lacks, and which covers can take it away.

A *chain* is a directed path whose triples are unshielded. A *bulk* step adds or deletes edges
inside one bucket, and a round of falling bulk steps takes at most the first arc off a chain. Every
other step has one *token*. docs/mpdag-bounds.md proves all this.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from posetdist.graphs.marks import MarkGraph, pair

# Whether the step rises, and then either the tail of its arcs or the edge that changes its kind.
Token = tuple[int, ...]
Case = tuple[int, int]  # the rounds of falling and of rising bulk steps, on a path from a to b


class Obstacle(NamedTuple):
    side: int  # 0 if it is found in graph a, 1 if in graph b
    kind: str  # "chain", "collider" (a second parent, then a chain), "line" or "edge"
    vertices: tuple[int, ...]


def is_chain(graph: MarkGraph, path: Sequence[int]) -> bool:
    return all(v in graph.children[u] for u, v in pairwise(path)) and not any(
        w in graph.adjacent[u] for u, w in zip(path, path[2:], strict=False)
    )


def is_collider_chain(graph: MarkGraph, vertices: Sequence[int]) -> bool:
    other, first, second = vertices[:3]
    unshielded = other != first and other not in graph.adjacent[first]
    return unshielded and other in graph.parents[second] and is_chain(graph, vertices[1:])


def stands(obstacle: Obstacle, ends: Sequence[MarkGraph], case: Case) -> bool:
    """Whether every path of this case has a step with one of the obstacle's tokens."""
    side, kind, vertices = obstacle
    here, there, falls, rises = ends[side], ends[1 - side], case[side], case[1 - side]
    if kind == "chain":
        return is_chain(here, vertices) and not is_chain(there, vertices[falls:])
    if kind == "collider" and len(vertices) >= 3 and not rises:
        return is_collider_chain(here, vertices) and not is_collider_chain(there, vertices)
    if kind in ("line", "edge") and len(vertices) == 2 and not falls:
        u, v = vertices
        kept = there.siblings if kind == "line" else there.adjacent
        return v in here.siblings[u] and v not in kept[u]
    return False


def tokens(obstacle: Obstacle) -> set[Token]:
    side, kind, vertices = obstacle
    fall, rise = side, 1 - side  # seen from b, a path runs backwards
    if kind == "line":
        return {(fall, *pair(*vertices))}
    if kind == "edge":
        return {(fall, v) for v in vertices}
    cuts: set[Token] = {(fall, v) for v in vertices[:-1]}
    if kind == "collider":
        return cuts | {(rise, v) for v in (*vertices[:2], *vertices[:-2])}
    shields: set[Token] = {(rise, v) for v in vertices[:-2]}
    return cuts | shields | {(rise, *pair(u, v)) for u, v in pairwise(vertices)}


def steps_to_clear(obstacles: Iterable[Obstacle]) -> int:
    """A step clears no more of these than the most that share a token. Repeats act as weights."""
    listed = list(obstacles)
    load = Counter(token for obstacle in listed for token in tokens(obstacle))
    return -(-len(listed) // max(load.values(), default=1))


def cases(length: int) -> Iterator[Case]:
    """Those of the paths that are shorter than this. A rising step parts two falling rounds."""
    most = length // 2
    for falls in range(most + 1):
        for rises in range(min(most + 1, length - falls)):
            yield falls, rises
