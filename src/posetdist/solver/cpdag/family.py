"""Solvers for CPDAGs and polytree CPDAGs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag import blocks, polytrees, seed_search, side_by_side
from posetdist.solver.family import Family
from posetdist.spelling import option

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices


_MOST_CERTIFIED_STEPS = 2_000_000  # they take over a gigabyte as JSON objects
_STEPS_PER_SECOND = 150_000
_EDGES_PER_SECOND = 100_000
_GRACE = 0.2  # seconds


def _require_writable(question: Question, bounds: Bounds, clock: Clock) -> None:
    """An up-down path can be quadratic in the graphs, and a certificate needs all of it."""
    steps = bounds.route.length if bounds.route else 0
    if steps > _MOST_CERTIFIED_STEPS:
        raise LimitError(
            f"the path has {steps:,} steps, and one can hold {_MOST_CERTIFIED_STEPS:,} at most"
        )
    edges = len(question.a.skeleton) + len(question.b.skeleton)
    if steps / _STEPS_PER_SECOND + edges / _EDGES_PER_SECOND > max(0, clock.remaining) + _GRACE:
        raise LimitError(
            f"the path has {steps:,} steps and the graphs have {edges:,} edges, "
            f"and writing them needs a longer {option('time_limit')}"
        )


class CpdagFamily(Family):
    def first_bounds(self, question: Question, bounds: Bounds) -> None:
        if not question.graph_class.forest:
            blocks.start(question, bounds)
        elif question.measure != "up-down":
            blocks.start(question._replace(measure="down-up"), bounds)
        else:
            bounds.improve(len(question.a.skeleton ^ question.b.skeleton))

    def distance(self, question: Question, engine: str, bounds: Bounds) -> None:
        if engine == "astar":
            self.first_bounds(question, bounds)
            native.search(question, bounds)
        elif (engine, question.measure, question.graph_class.forest) == ("auto", "model", False):
            seed_search.solve(question, bounds)
        elif not question.graph_class.forest:
            natively = engine != "sat"
            side_by_side.solve(blocks.start(question, bounds, natively), natively)
        elif question.measure == "up-down":
            polytrees.up_down(question, bounds)
        elif engine == "sat":
            search = blocks.start(question._replace(measure="down-up"), bounds, natively=False)
            side_by_side.solve(search, natively=False)
        else:
            polytrees.down_up(question, bounds)

    def read(
        self, graph_class: GraphClass, graph: Graph, names: Sequence[str], engine: str
    ) -> tuple[MarkGraph, bool] | Fault:
        is_large = len(graph.directed) + len(graph.undirected) > blocks.MOST_EDGES_IN_PYTHON
        natively = engine != "sat" or is_large
        if natively and not (graph_class.forest or graph.bidirected or has_circles(graph)):
            found = native.read_cpdag(graph, names, graph_class.tiers)
            if found:
                return found
        return super().read(graph_class, graph, names, engine)

    def is_below(self, question: Question, engine: str, clock: Clock) -> bool:
        if engine == "astar":
            return native.is_below(question.graph_class, question.a, question.b, clock)
        return super().is_below(question, engine, clock)

    def evidence(
        self, question: Question, bounds: Bounds, at: Vertices, clock: Clock
    ) -> tuple[int, Json]:
        from posetdist.solver.cpdag.evidence import cpdag_evidence

        _require_writable(question, bounds, clock)
        return cpdag_evidence(question, bounds, at, clock)


FAMILY = CpdagFamily()
