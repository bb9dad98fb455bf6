"""A lower bound on the model distance between MPDAGs, by packing obstacles in every case."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count, islice

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import chains
from posetdist.graphs.pdags.chains import Case, Obstacle, Token
from posetdist.solver.bounds import Bounds, Question

Packings = dict[Case, list[Obstacle]]
Path = tuple[int, ...]

# Effort counts vertices and tokens looked at, not seconds, so that a bound can be found again.
GLANCE, FULL_EFFORT = 30_000, 2_000_000
_CHAINS_PER_END = 12
_LOOKS_PER_END = 300
_MOST_LOAD = 12


class _SpentError(Exception):
    pass


class _Packer:
    def __init__(self, a: MarkGraph, b: MarkGraph, effort: int, tick: Callable[[], None]) -> None:
        self._ends, self._effort, self._tick = (a, b), effort, tick
        self._chains: dict[tuple[int, int], list[Obstacle]] = {}
        self._packings: dict[Case, Iterator[list[Obstacle]]] = {}
        self._best: dict[Case, tuple[int, list[Obstacle]]] = {}
        self._lost = [self._lost_ends(a, b), self._lost_ends(b, a)]

    def _spend(self, effort: int) -> None:
        self._tick()
        self._effort -= effort
        if self._effort < 0:
            raise _SpentError

    def _lost_ends(self, here: MarkGraph, there: MarkGraph) -> list[Path]:
        """The shortest chains of one graph that are none in the other."""
        lost: list[Path] = [(u, v) for u, v in here.arcs if v not in there.children[u]]
        for edge in sorted(there.skeleton - here.skeleton):
            for u, w in (edge, edge[::-1]):
                middles = here.children[u] & here.parents[w] & there.children[u] & there.parents[w]
                self._spend(1 + len(middles))
                lost += [(u, v, w) for v in sorted(middles)]
        return lost

    def _ending_in(self, graph: MarkGraph, end: Path, more: int) -> Iterator[Path]:
        """Some chains that have up to `more` arcs before this end."""
        waiting = [end]
        for _ in range(_LOOKS_PER_END + more):
            if not waiting:
                return
            path = waiting.pop()
            yield path
            if len(path) < len(end) + more:
                self._spend(1 + len(graph.parents[path[0]]))
                before = graph.parents[path[0]] - graph.adjacent[path[1]]
                waiting += [(u, *path) for u in sorted(before)]

    def _long_chains(self, side: int, falls: int) -> list[Obstacle]:
        if (side, falls) not in self._chains:
            found = self._chains[side, falls] = []
            for end in self._lost[side]:
                paths = self._ending_in(self._ends[side], end, falls)
                whole = (path for path in paths if len(path) == len(end) + falls)
                found += [Obstacle(side, "chain", p) for p in islice(whole, _CHAINS_PER_END)]
        return self._chains[side, falls]

    def _colliders(self, side: int) -> Iterator[Obstacle]:
        here, there = self._ends[side], self._ends[1 - side]
        for end in self._lost[side]:
            guarded = (
                (other, *path)
                for path in self._ending_in(here, end, 3)
                for other in sorted(here.parents[path[1]] - here.adjacent[path[0]] - {path[0]})
            )
            self._spend(1 + len(here.parents[end[1]]))
            yield from (Obstacle(side, "collider", v) for v in islice(guarded, _CHAINS_PER_END))
        for u, v in sorted(there.skeleton - here.skeleton):
            for child in sorted(here.children[u] & here.children[v])[:1]:
                yield Obstacle(side, "collider", (u, v, child))

    def _obstacles(self, case: Case) -> Iterator[Obstacle]:
        for side in (0, 1):
            yield from self._long_chains(side, case[side])
            if not case[1 - side]:
                yield from self._colliders(side)
            if not case[side]:
                for line in self._ends[side].lines:
                    both = Obstacle(side, "line", line), Obstacle(side, "edge", line)
                    yield from (one for one in both if chains.stands(one, self._ends, case))

    def _pack(self, case: Case) -> Iterator[list[Obstacle]]:
        """First disjoint obstacles. Then ever more, each time the one with the cheapest tokens."""
        obstacles = list(self._obstacles(case))
        self._spend(1 + sum(len(obstacle.vertices) for obstacle in obstacles))
        needs = [sorted(chains.tokens(obstacle)) for obstacle in obstacles]
        demand = Counter(token for need in needs for token in need)
        order = sorted(range(len(needs)), key=lambda i: sum(demand[t] - 1 for t in needs[i]))
        used: set[Token] = set()
        chosen = []
        for i in order:
            if used.isdisjoint(needs[i]):
                used.update(needs[i])
                chosen.append(obstacles[i])
        yield chosen
        # Tokens that many obstacles have start dear, and each use raises the price.
        price = {token: times**2 for token, times in demand.items()}
        load = dict.fromkeys(demand, 0)
        heap, chosen, most = [(0, i) for i in sorted(order)], [], 1
        while heap and most <= _MOST_LOAD:
            known, i = heap[0]
            self._spend(len(needs[i]))
            if (cost := sum(price[token] for token in needs[i])) > known:
                heapq.heapreplace(heap, (cost, i))
                continue
            if any(load[token] == most for token in needs[i]):
                yield chosen.copy()
                most += 1
            chosen.append(obstacles[i])
            for token in needs[i]:
                load[token] += 1
                price[token] *= 3

    def packing(self, case: Case, steps: int) -> list[Obstacle] | None:
        """Obstacles that take this many steps to clear, if any are found."""
        if case not in self._packings:
            self._packings[case], self._best[case] = self._pack(case), (0, [])
        while self._best[case][0] < steps:
            found = next(self._packings[case], None)
            if found is None:
                return None
            self._best[case] = max(self._best[case], (chains.steps_to_clear(found), found))
        return self._best[case][1]


def lower_bounds(
    a: MarkGraph, b: MarkGraph, effort: int, tick: Callable[[], None] = lambda: None
) -> Iterator[tuple[int, Packings]]:
    """The bounds 1, 2, ... for as long as they can be proved, each with its proof."""
    try:
        packer = _Packer(a, b, effort, tick)
        for length in count(1):
            proof = {}
            for case in chains.cases(length):
                found = packer.packing(case, length - sum(case))
                if found is None:
                    return
                proof[case] = found
            yield length, proof
    except _SpentError:
        return


def lower_bound(a: MarkGraph, b: MarkGraph, effort: int = FULL_EFFORT) -> int:
    return max((length for length, _ in lower_bounds(a, b, effort)), default=0)


def raise_lower_bound(question: Question, bounds: Bounds) -> None:
    for length, _ in lower_bounds(question.a, question.b, FULL_EFFORT, bounds.tick):
        bounds.improve(length)
