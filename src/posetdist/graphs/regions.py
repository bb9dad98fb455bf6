"""Where a path spends its steps: the connected groups of the edges that it toggles."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from posetdist.graphs.marks import Pair
from posetdist.work import spend


class Group(NamedTuple):
    vertices: list[int]
    distance: int
    first_steps: dict[int, Collection[Pair]]  # by their place on the path, from 0


def groups_of(
    steps: Iterable[Collection[Pair]], kept: int = 0, tick: Callable[[], None] = lambda: None
) -> list[Group]:
    """Largest first, from the pairs that each step toggles. Each keeps its first `kept` steps.

    All the pairs of a step fall in one group, so the distances add up to the length of the path.
    Memory grows with the vertices, however long the path is.
    """
    leader: dict[int, int] = {}
    spent: dict[int, int] = defaultdict(int)
    early: dict[int, list[tuple[int, Collection[Pair]]]] = defaultdict(list)

    def find(v: int) -> int:
        while leader.setdefault(v, v) != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    for number, pairs in enumerate(steps):
        tick()
        spend(0)
        root, *others = {find(v) for ends in pairs for v in ends}
        for other in others:
            leader[other] = root
        spent[root] += 1
        if spent[root] <= kept:
            early[root].append((number, pairs))
    members: dict[int, list[int]] = defaultdict(list)
    for v in sorted(leader):
        members[find(v)].append(v)
    groups = [
        Group(
            vertices,
            sum(spent.get(v, 0) for v in vertices),
            dict(sorted(step for v in vertices for step in early.get(v, ()))[:kept]),
        )
        for vertices in members.values()
    ]
    return sorted(groups, key=lambda group: -group.distance)
