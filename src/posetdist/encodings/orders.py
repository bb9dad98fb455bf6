"""Acyclic orientations of a growing set of pairs.

An orientation of a chordal graph is acyclic exactly when no triangle is a directed cycle. So the
pairs in use are filled in to a chordal graph along an elimination order, and each triangle gets
two clauses. Any total order satisfies them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from heapq import heapify, heappop, heappush

from posetdist.encodings.cnf import Formula
from posetdist.graphs.marks import Pair
from posetdist.work import spend


def elimination_ranks(vertices: Iterable[int], pairs: Iterable[Pair]) -> dict[int, int]:
    """Least degree first, which keeps the fill small."""
    around: dict[int, set[int]] = {v: set() for v in vertices}
    for u, v in pairs:
        if u in around and v in around:
            around[u].add(v)
            around[v].add(u)
    queue = [(len(others), v) for v, others in around.items()]
    heapify(queue)
    ranks: dict[int, int] = {}
    while queue:
        degree, v = heappop(queue)
        if v not in ranks and degree == len(around[v]):
            ranks[v] = len(ranks)
            spend(len(around[v]) ** 2 // 32)
            for u in around[v]:
                around[u] |= around[v]
                around[u] -= {u, v}
                heappush(queue, (len(around[u]), u))
    return ranks


class Orders:
    """Several independent orders on the keys of `ranks`, to which more may be added."""

    def __init__(self, formula: Formula, ranks: Mapping[int, int], count: int) -> None:
        self._formula, self._ranks, self._count = formula, ranks, count
        self._later: dict[int, list[int]] = defaultdict(list)
        self.literals: dict[Pair, list[int]] = {}

    def before(self, u: int, v: int) -> list[int]:
        """For each order, the literal that says u comes before v."""
        if (u, v) not in self.literals:
            self._connect(u, v)
        return self.literals[u, v]

    def _connect(self, u: int, v: int) -> None:
        pending = [self._declare(u, v)]
        while pending:
            first, second = pending.pop()
            spend(8 * self._count * len(self._later[first]))
            for third in self._later[first]:
                if (second, third) not in self.literals:
                    pending.append(self._declare(second, third))
                sides = ((first, second), (second, third), (third, first))
                for x, y, z in zip(*(self.literals[side] for side in sides), strict=True):
                    self._formula.clauses += (x, y, z), (-x, -y, -z)
            self._formula.check_size()
            self._later[first].append(second)

    def _declare(self, u: int, v: int) -> Pair:
        self.literals[u, v] = self._formula.variables(self._count)
        self.literals[v, u] = [-x for x in self.literals[u, v]]
        return (u, v) if self._ranks[u] < self._ranks[v] else (v, u)
