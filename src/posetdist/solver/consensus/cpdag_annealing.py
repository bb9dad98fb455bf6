"""Local search for a CPDAG near all members, by adding, removing and turning the arcs of a DAG.

Exact distances would cost too much here. A move is judged by |Δ| and a greedy hitting set of the
seed cuts, for all members at once: each has some bits of an integer, as many as its weight earns.
This only proposes a graph, so nothing rests on the estimate.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, combinations
from random import Random

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.reachability import reachable
from posetdist.solver.clock import Clock

_MOST_BITS = 2048
_MOST_LEGS = 24  # at a vertex; the estimate overlooks any more
_HEAT = 0.25  # at first, in steps of distance to the average member


def _greedy_cover(cuts: list[tuple[Pair, Pair, int]]) -> int:
    """How many legs are paid in all. Each cut has two legs, and the members for which it holds."""
    unpaid = [members for _, _, members in cuts]
    at: dict[Pair, list[int]] = defaultdict(list)
    for number, (left, right, _) in enumerate(cuts):
        at[left].append(number)
        at[right].append(number)
    legs = sorted(at.values(), key=len, reverse=True)
    paid = 0
    for least in (4, 3, 2):
        for numbers in legs:
            if len(numbers) < least:
                break
            one = two = three = four = 0  # the members with so many cuts left on this leg, or more
            for number in numbers:
                members = unpaid[number]
                four |= three & members
                three |= two & members
                two |= one & members
                one |= members
            if paying := (two, three, four)[least - 2]:
                paid += paying.bit_count()
                for number in numbers:
                    unpaid[number] &= ~paying
    return paid + sum(members.bit_count() for members in unpaid)


class Annealing:
    def __init__(
        self, members: Sequence[MarkGraph], weights: Sequence[int], kind: GraphClass, clock: Clock
    ) -> None:
        self._kind, self._clock, self._rng = kind, clock, Random(0)
        whole = sum(weights)
        self._bits = min(whole, _MOST_BITS)
        self._joined: dict[Pair, int] = defaultdict(int)
        self._directed: dict[Pair, int] = defaultdict(int)
        for member, weight, end in zip(members, weights, accumulate(weights), strict=True):
            clock.tick()
            own = (1 << end * self._bits // whole) - (1 << (end - weight) * self._bits // whole)
            for edge in member.skeleton:
                self._joined[edge] |= own
            for arc in member.arcs:
                self._directed[arc] |= own
        self._around: list[set[int]] = []
        self._children: list[set[int]] = []
        self._cuts: dict[int, list[tuple[Pair, Pair, int]]] = {}

    def _cuts_at(self, b: int) -> list[tuple[Pair, Pair, int]]:
        joined, directed, children = self._joined, self._directed, self._children[b]
        cuts = []
        for a, c in combinations(sorted(self._around[b])[:_MOST_LEGS], 2):
            if c not in self._around[a]:
                left, right = pair(a, b), pair(b, c)
                colliders = directed[a, b] & directed[c, b]
                differ = colliders if a in children or c in children else ~colliders
                if members := joined[left] & joined[right] & ~joined[a, c] & differ:
                    cuts.append((left, right, members))
        return cuts

    def _estimate(self, edges: Iterable[Pair], middles: Iterable[int]) -> int:
        present = (edge for edge in edges if edge[1] in self._around[edge[0]])
        prices = sum(self._bits - 2 * self._joined[edge].bit_count() for edge in present)
        return prices + 2 * _greedy_cover([cut for b in middles for cut in self._cuts[b]])

    def _toggle(self, u: int, v: int) -> None:
        self._children[u] ^= {v}
        self._around[u] ^= {v}
        self._around[v] ^= {u}

    def _try(self, u: int, v: int, allowance: float) -> None:
        """Give the pair the arc u -> v, or take that away, unless it costs over the allowance."""
        around, children, edge = self._around, self._children, pair(u, v)
        middles = sorted({u, v} | around[u] | around[v])
        before = self._estimate([edge], middles)
        toggles = [(v, u), (u, v)] if u in children[v] else [(u, v)]
        for arc in toggles:
            self._toggle(*arc)
        old = {b: self._cuts[b] for b in {u, v} | (around[u] & around[v])}
        self._cuts.update((b, self._cuts_at(b)) for b in old)
        if self._estimate([edge], middles) - before > allowance or self._closes_cycle(u, v):
            self._cuts.update(old)
            for arc in reversed(toggles):
                self._toggle(*arc)

    def _closes_cycle(self, u: int, v: int) -> bool:
        if v not in self._children[u]:
            return False
        if self._kind.forest:
            return u in reachable(self._around[v] - {u}, lambda w: self._around[w] - {v})
        return u in reachable([v], self._children.__getitem__)

    def improved(
        self, graph: MarkGraph, pairs: Collection[Pair], sweeps: int
    ) -> tuple[int, MarkGraph]:
        """The least estimate in so many passes over these pairs and the graph's, and its graph."""
        dag, vertices = dags.member(graph), range(graph.n)
        self._around = [set(others) for others in dag.adjacent]
        self._children = [set(others) for others in dag.children]
        self._cuts = {b: self._cuts_at(b) for b in vertices}
        edges = sorted(graph.skeleton.union(pairs))
        moves = [arc for arc in edges + [(v, u) for u, v in edges] if self._kind.allows(*arc)]
        least, best = self._estimate(edges, vertices), dag.marks
        for sweep in range(sweeps):
            heat = _HEAT * self._bits * max(0, 1 - (sweep + 2) / sweeps)
            self._rng.shuffle(moves)
            for u, v in moves:
                self._clock.tick()
                self._try(u, v, -heat * math.log(1 - self._rng.random()))
            if (estimate := self._estimate(edges, vertices)) < least:
                least = estimate
                best = frozenset((u, v) for u in vertices for v in self._children[u])
        return least, completed(MarkGraph(graph.n, best), self._kind.tier_of)
