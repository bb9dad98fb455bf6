"""Covariate adjustment in an ADMG, and the supergraphs against which it is tested.

The adjustment criterion (Shpitser, VanderWeele and Robins 2010) is sound and complete: a set is
valid exactly when it holds no descendant of a vertex that a causal path passes after the treatment,
and m-separates treatment and outcome once the first edges of the causal paths are taken out.
"""

from collections.abc import Iterator
from typing import NamedTuple

from posetdist.graphs.classes.subgraph import ADMG, Edge, toggle
from posetdist.graphs.marks import MarkGraph, adjacency, both_ways
from posetdist.graphs.reachability import reachable


class Study(NamedTuple):
    graph: MarkGraph
    treatment: int
    outcome: int
    before: frozenset[int]  # these never become descendants of the treatment
    ruled_out: frozenset[Edge]

    def additions(self) -> list[Edge]:
        """The edges that may be added, each taken alone."""
        later = reachable([self.treatment], self.graph.children.__getitem__)
        earlier = reachable(self.before, self.graph.parents.__getitem__)
        return [
            (u, mark, v)
            for u, mark, v in ADMG.addable_edges(self.graph)
            if (u, mark, v) not in self.ruled_out
            and not (mark == "->" and u in later and v in earlier)
        ]

    def supergraphs(self) -> Iterator[MarkGraph]:
        """Fewest edges first."""
        found, seen = [self.graph], {self.graph}
        for graph in found:
            yield graph
            for edge in self._replace(graph=graph).additions():
                if (larger := toggle(graph, edge)) not in seen:
                    seen.add(larger)
                    found.append(larger)

    def added(self, graph: MarkGraph) -> list[Edge]:
        return sorted(graph.edges() - self.graph.edges())


def causal_vertices(graph: MarkGraph, treatment: int, outcome: int) -> set[int]:
    """Those on a directed path from the treatment to the outcome, less the treatment."""
    after = reachable(graph.children[treatment], graph.children.__getitem__)
    return after & reachable([outcome], graph.parents.__getitem__)


def is_valid(graph: MarkGraph, treatment: int, outcome: int, given: frozenset[int]) -> bool:
    causal = causal_vertices(graph, treatment, outcome)
    if given & reachable(causal, graph.children.__getitem__):
        return False
    rest = graph.toggled((treatment, v) for v in graph.children[treatment] & causal)
    spouses = adjacency(graph.n, both_ways(graph.bidirected))

    def step(state: tuple[int, bool]) -> Iterator[tuple[int, bool]]:
        v, at_head = state
        if v not in given:
            yield from ((child, True) for child in rest.children[v])
        if (v in given) == at_head:
            yield from ((parent, False) for parent in rest.parents[v])
            yield from ((spouse, True) for spouse in spouses[v])

    return all(v != outcome for v, _ in reachable([(treatment, False)], step))
