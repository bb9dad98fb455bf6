"""Undirected graphs, causal DAGs and causal ADMGs, which are ordered as subgraphs."""

from collections.abc import Iterator
from itertools import combinations, permutations
from random import Random

from posetdist.graphs import faults
from posetdist.graphs.classes.base import GraphClass
from posetdist.graphs.declarations import DECLARATIONS
from posetdist.graphs.faults import Fault
from posetdist.graphs.marks import MarkGraph, adjacency, both_ways
from posetdist.graphs.reachability import reachable
from posetdist.graphs.traversal import directed_cycle

Edge = tuple[int, str, int]


def toggle(graph: MarkGraph, edge: Edge) -> MarkGraph:
    u, mark, v = edge
    if mark == "<->":
        return graph.toggled(bidirected=[(u, v)])
    return graph.toggled([(u, v), (v, u)] if mark == "--" else [(u, v)])


def has_upper_bound(a: MarkGraph, b: MarkGraph) -> bool:
    return directed_cycle(adjacency(a.n, a.arcs + b.arcs)) is None


class SubgraphClass(GraphClass):
    ordered_as_subgraphs = True

    def _structural_fault(self, graph: MarkGraph) -> Fault | None:
        return faults.cycle(graph)

    def rank(self, graph: MarkGraph) -> int:
        return len(graph.skeleton) + len(graph.bidirected)

    def below(self, lower: MarkGraph, upper: MarkGraph) -> bool:
        return lower.marks <= upper.marks and lower.bidirected <= upper.bidirected

    def from_dag(self, dag: MarkGraph, rng: Random) -> MarkGraph:
        marks = dag.marks if "->" in self.edge_marks else both_ways(dag.marks)
        density = rng.random()  # drawn in every class, so that a seed keeps its graphs
        if "<->" not in self.edge_marks:
            density = 0
        links = (p for p in combinations(range(dag.n), 2) if rng.random() < density)
        return MarkGraph(dag.n, marks, frozenset(links))

    def descent(self, graph: MarkGraph) -> Iterator[MarkGraph]:
        yield graph
        for edge in sorted(graph.edges()):
            graph = toggle(graph, edge)
            yield graph

    def possible_edges(self, n: int) -> Iterator[Edge]:
        for mark in self.edge_marks:
            ends = permutations(range(n), 2) if mark == "->" else combinations(range(n), 2)
            yield from ((u, mark, v) for u, v in ends)

    def addable_edges(self, graph: MarkGraph) -> Iterator[Edge]:
        present = graph.edges()
        tail, ancestors = -1, set[int]()
        for u, mark, v in self.possible_edges(graph.n):
            if mark == "->" and u != tail:
                tail, ancestors = u, reachable([u], graph.parents.__getitem__)
            if (u, mark, v) not in present and not (mark == "->" and v in ancestors):
                yield u, mark, v


RULES = SubgraphClass
ADMG = SubgraphClass(**vars(DECLARATIONS["admg"]))  # for adjustment sets
