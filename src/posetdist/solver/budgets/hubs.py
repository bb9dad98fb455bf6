"""All the seed cuts at one vertex, as one object.

Take a triple x - middle - y that is unshielded in both graphs and a collider in only one. Only a
toggle of one of its three pairs can change that. A hub of k legs can have k(k - 1)/2 such triples.
"""

from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from posetdist.graphs.marks import MarkGraph, pair


class Hub(NamedTuple):
    """A *leg* is an edge at the middle that both graphs have, and is named by its other end."""

    middle: int
    heads_in_a: frozenset[int]  # the legs that have a head at the middle in a
    heads_in_b: frozenset[int]
    shielded: Mapping[int, Set[int]]  # for each of those legs, the others it joins in either graph

    def rivals(self, leg: int) -> frozenset[int]:
        """The legs with which this one forms a seed cut."""
        in_a = self.heads_in_a if leg in self.heads_in_a else frozenset()
        in_b = self.heads_in_b if leg in self.heads_in_b else frozenset()
        return (in_a ^ in_b) - self.shielded[leg] - {leg}

    def triples(self) -> Iterator[tuple[int, int, int]]:
        """They are quadratically many, so only small hubs should be listed."""
        for x in sorted(self.shielded):
            yield from ((x, self.middle, y) for y in sorted(self.rivals(x)) if x < y)


def hubs_of(a: MarkGraph, b: MarkGraph) -> list[Hub]:
    """The graphs are DAGs, CPDAGs or outlines of PAGs. A hub may turn out to have no seed cut."""
    either: list[set[int]] = [set() for _ in range(a.n)]
    for u, v in a.skeleton | b.skeleton:
        either[u].add(v)
        either[v].add(u)
    shared = a.skeleton & b.skeleton
    # The two graphs must disagree about a head at the middle, which is rare between near ones.
    middles = {u for u, v in a.marks ^ b.marks if pair(u, v) in shared}
    hubs = []
    for middle in sorted(middles):
        legs = [v for v in sorted(either[middle]) if pair(middle, v) in shared]
        in_a, in_b = (frozenset(v for v in legs if (middle, v) not in end.marks) for end in (a, b))
        if max(len(in_a), len(in_b)) > 1:
            heads = in_a | in_b
            hubs.append(Hub(middle, in_a, in_b, {v: either[v] & heads for v in heads}))
    return hubs
