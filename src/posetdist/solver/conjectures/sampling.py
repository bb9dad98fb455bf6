"""Tests a claim on seeded random graphs, and shrinks a counterexample."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from random import Random

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.theorems.conjecture import Conjecture
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.conjectures import quantities
from posetdist.solver.family import family_of

_SECONDS_EACH = 2
_MOST_COVERS = 1000


def _without(graph: MarkGraph, gone: int) -> MarkGraph:
    kinds = (graph.marks, graph.bidirected, graph.circles)
    kept = (
        frozenset((u - (u > gone), v - (v > gone)) for u, v in k if gone not in (u, v))
        for k in kinds
    )
    return MarkGraph(graph.n - 1, *kept)


class Sampler:
    def __init__(self, kind: GraphClass, conjecture: Conjecture, seed: int, clock: Clock) -> None:
        self._kind, self._conjecture, self._clock = kind, conjecture, clock
        self._rng = Random(seed)
        self.tested = 0
        self.found: list[MarkGraph] | None = None

    def _graphs(self, n: int) -> list[MarkGraph]:
        """Later graphs share a random part of the first one's skeleton and order."""
        rng, graphs = self._rng, []
        density, change = rng.random(), rng.random()
        places = [rng.random() for _ in range(n)]
        draws = {edge: rng.random() for edge in combinations(range(n), 2)}
        for _ in self._conjecture.roles:
            tree, arcs = list(range(n)), []
            for u, v in sorted((e for e in draws if draws[e] < density), key=draws.__getitem__):
                if not (self._kind.forest and tree[u] == tree[v]):
                    tree = [tree[u] if t == tree[v] else t for t in tree]
                    arcs.append((u, v) if places[u] < places[v] else (v, u))
            graphs.append(self._kind.from_dag(MarkGraph(n, frozenset(arcs)), rng))
            places = [rng.random() if rng.random() < change else x for x in places]
            draws = {e: rng.random() if rng.random() < change**2 else x for e, x in draws.items()}
        return graphs

    def _refutes(self, graphs: list[MarkGraph]) -> bool:
        """Graphs whose distances are out of reach are passed over, and not counted."""
        self._clock.tick()
        clock = Clock(max(0.0, min(_SECONDS_EACH, self._clock.remaining)))
        try:
            values = quantities.values(self._kind, self._conjecture, graphs, clock)
        except (OutOfTime, LimitError):
            return False
        self.tested += 1
        return not self._conjecture.holds(values)

    def _smaller(self, graphs: list[MarkGraph]) -> Iterator[list[MarkGraph]]:
        for v in range(graphs[0].n if graphs[0].n > 1 else 0):
            readings = [self._kind.reading(_without(graph, v)) for graph in graphs]
            smaller = [graph for graph in readings if isinstance(graph, MarkGraph)]
            if len(smaller) == len(graphs):
                yield smaller
        for i, graph in enumerate(graphs):
            family = family_of(self._kind)
            with suppress(LimitError):  # a counterexample stands, even if it cannot be shrunk
                for lower in family.covers(self._kind, graph, False, _MOST_COVERS, self._clock):
                    yield [*graphs[:i], lower, *graphs[i + 1 :]]

    def run(self, sizes: range) -> None:
        """Until a counterexample is found and shrunk. A stop leaves the best in `found`."""
        while not self.found:
            self._clock.status = f"{self.tested:,} random cases"
            graphs = self._graphs(self._rng.choice(sizes))
            self.found = graphs if self._refutes(graphs) else None
        self._clock.status = "shrinking a counterexample"
        while smaller := next(filter(self._refutes, self._smaller(self.found)), None):
            self.found = smaller
