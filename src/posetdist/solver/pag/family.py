"""Solvers for PAGs. Every measure but `model` counts unit steps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.faults import Fault, clash
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock, MeterClock
from posetdist.solver.family import Family

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices
    from posetdist.solver.maxsat import Repaired


class PagFamily(Family):
    def first_bounds(self, question: Question, bounds: Bounds) -> None:
        from posetdist.solver.pag import model_distance, unit_distance

        (model_distance if question.measure == "model" else unit_distance).first_bounds(
            question, bounds
        )

    def distance(self, question: Question, engine: str, bounds: Bounds) -> None:
        if question.measure == "model":
            from posetdist.solver.pag import model_distance

            model_distance.solve(question, engine, bounds)
        elif engine == "astar":
            from posetdist.solver.pag import astar

            self.first_bounds(question, bounds)
            astar.solve(question, bounds)
        else:
            from posetdist.solver.pag import regions

            regions.solve(question, engine, bounds)

    def read(
        self, graph_class: GraphClass, graph: Graph, names: Sequence[str], engine: str
    ) -> tuple[MarkGraph, bool] | Fault:
        if engine != "sat" and not clash(graph, names):
            from posetdist.solver.backends import native

            if found := native.read_pag(indexed(graph, names), MeterClock()):
                return found
        return super().read(graph_class, graph, names, engine)

    def evidence(
        self, question: Question, bounds: Bounds, at: Vertices, clock: Clock
    ) -> tuple[int, Json]:
        from posetdist.solver.pag.evidence import of_model, of_unit_steps

        make = of_model if question.measure == "model" else of_unit_steps
        return make(question, bounds, at, clock)

    def leaves_evidence(self, question: Question, engine: str) -> bool:
        return question.measure == "model" or super().leaves_evidence(question, engine)

    def proof_limit(self, question: Question) -> str:
        from posetdist.proofs.enumeration import MOST_VERTICES

        if question.measure != "model" or question.a.n <= MOST_VERTICES:
            return super().proof_limit(question)
        return (
            f"the checker lists the PAGs on up to {MOST_VERTICES} vertices, and takes no list of "
            "long covers on trust, so on more it confirms a lower bound of 2 at most"
        )

    def repair(
        self, graph_class: GraphClass, graph: Graph, names: Sequence[str], clock: Clock
    ) -> Repaired:
        from posetdist.solver.pag.repair import repair

        return repair(graph, names, clock)

    def covers(
        self, graph_class: GraphClass, graph: MarkGraph, upward: bool, most: int, clock: Clock
    ) -> Iterator[MarkGraph]:
        from posetdist.solver.pag.covers import covers

        return covers(graph, upward, most, clock)

    def cover_notes(self, graph_class: GraphClass, n: int) -> list[str]:
        from posetdist.solver.pag.covers import notes

        return notes(n)

    def is_below(self, question: Question, engine: str, clock: Clock) -> bool:
        from posetdist.solver.pag import order

        return order.is_below(question, engine, clock)

    def is_cover(self, question: Question, engine: str, clock: Clock) -> bool:
        from posetdist.solver.pag import order

        return order.is_cover(question, engine, clock)

    def cover_evidence(self, question: Question, holds: bool, at: Vertices, clock: Clock) -> Json:
        from posetdist.solver.pag import order

        return order.cover_evidence(question, holds, at, clock)


FAMILY = PagFamily()
