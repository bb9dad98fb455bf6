"""Undirected graphs, DAGs and ADMGs: the distance counts the edges that only one graph has."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.classes.subgraph import SubgraphClass, has_upper_bound, toggle
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.trails import Trail, toggle_of
from posetdist.solver.bounds import Bounds, Question, Route, no_common_upper_bound
from posetdist.solver.clock import Clock
from posetdist.solver.family import Family

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices


class SubgraphFamily(Family):
    def first_bounds(self, question: Question, bounds: Bounds) -> None:
        graph_class, measure, a, b = question
        if measure == "up-down" and not has_upper_bound(a, b):
            raise no_common_upper_bound(graph_class)
        here, there = a.edges(), b.edges()
        down, up = sorted(here - there), sorted(there - here)
        changes = list(map(toggle_of, up + down if measure == "up-down" else down + up))
        bounds.improve(len(changes), Route(len(changes), Trail(a, changes)))

    def distance(self, question: Question, engine: str, bounds: Bounds) -> None:
        self.first_bounds(question, bounds)

    def leaves_evidence(self, question: Question, engine: str) -> bool:
        return True

    def evidence(
        self, question: Question, bounds: Bounds, at: Vertices, clock: Clock
    ) -> tuple[int, Json]:
        return bounds.lower, {}

    def covers(
        self, graph_class: GraphClass, graph: MarkGraph, upward: bool, most: int, clock: Clock
    ) -> Iterator[MarkGraph]:
        assert isinstance(graph_class, SubgraphClass)
        changes = graph_class.addable_edges(graph) if upward else sorted(graph.edges())
        return (toggle(graph, edge) for edge in changes)


FAMILY = SubgraphFamily()
