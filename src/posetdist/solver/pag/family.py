"""Solvers for PAGs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from posetdist.errors import LimitError
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.solver.bounds import Bounds, Question, listed
from posetdist.solver.clock import Clock
from posetdist.solver.family import Family

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices
    from posetdist.solver.maxsat import Repaired


class PagFamily(Family):
    def repair(
        self, graph_class: GraphClass, graph: Graph, names: Sequence[str], clock: Clock
    ) -> Repaired:
        from posetdist.solver.pag.repair import repair

        return repair(graph, names, clock)

    def first_bounds(self, question: Question, bounds: Bounds) -> None:
        a, b = (pairs_of(graph) for graph in (question.a, question.b))
        bounds.improve(len(a ^ b) if question.measure != "model" else int(question.a != question.b))
        if question.measure != "up-down":
            down, up = (list(question.graph_class.descent(g)) for g in (question.a, question.b))
            bounds.improve(route=listed(down + up[-2::-1]))

    def distance(self, question: Question, engine: str, bounds: Bounds) -> None:
        self.first_bounds(question, bounds)
        raise LimitError("only bounds that need no search are known for PAGs")

    def evidence(
        self, question: Question, bounds: Bounds, at: Vertices, clock: Clock
    ) -> tuple[int, Json]:
        raise LimitError("distances between PAGs have no certificate")


FAMILY = PagFamily()
