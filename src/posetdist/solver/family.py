"""What the solver can do for every family of graph classes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.faults import Fault, clash
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices
    from posetdist.solver.maxsat import Repaired


class Family(ABC):
    @abstractmethod
    def first_bounds(self, question: Question, bounds: Bounds) -> None:
        """Bounds that need no search."""

    @abstractmethod
    def distance(self, question: Question, engine: str, bounds: Bounds) -> None:
        """Close the gap between the bounds."""

    @abstractmethod
    def evidence(
        self, question: Question, bounds: Bounds, at: Vertices, clock: Clock
    ) -> tuple[int, Json]:
        """The lower bound that can be proved, and the certificate's evidence for both bounds."""

    def read(
        self, graph_class: GraphClass, graph: Graph, names: Sequence[str], engine: str
    ) -> tuple[MarkGraph, bool] | Fault:
        """The member that the graph stands for, and whether it is that member as it is given."""
        given = indexed(graph, names)
        found = clash(graph, names) or graph_class.reading(given)
        return found if isinstance(found, Fault) else (found, found == given)

    def repair(
        self, graph_class: GraphClass, graph: Graph, names: Sequence[str], clock: Clock
    ) -> Repaired:
        from posetdist.solver.repair.pdags import repair

        return repair(graph_class, graph, names, clock)

    def is_below(self, question: Question, engine: str, clock: Clock) -> bool:
        """Whether a is below or equal to b."""
        graph_class, _, a, b = question
        if engine == "sat":
            from posetdist.solver.sat_covers import holds_below

            return holds_below(graph_class, a, b, clock)
        return graph_class.below(a, b)

    def is_cover(self, question: Question, engine: str, clock: Clock) -> bool:
        """Whether b covers a, which is strictly below it."""
        return question.graph_class.rank(question.b) == question.graph_class.rank(question.a) + 1

    def covers(
        self, graph_class: GraphClass, graph: MarkGraph, upward: bool, most: int, clock: Clock
    ) -> Iterator[MarkGraph]:
        """All the covers on one side, or more than `most` of them. See also `cover_notes`."""
        from posetdist.solver.backends import native

        return native.covers(graph_class, graph, upward, most, clock)

    def cover_notes(self, graph_class: GraphClass, n: int) -> list[str]:
        """What to say if `covers` may leave some out on n vertices."""
        return []

    def order_evidence(self, question: Question, holds: bool, at: Vertices, clock: Clock) -> Json:
        """Evidence that a is, or is not, below b. None is needed if the checker can just look."""
        return {}

    def cover_evidence(self, question: Question, holds: bool, at: Vertices, clock: Clock) -> Json:
        """Evidence that b does, or does not, cover a, which is strictly below it."""
        return {}

    def leaves_evidence(self, question: Question, engine: str) -> bool:
        return engine != "astar"

    def proof_limit(self, question: Question) -> str:
        """Why a certificate may prove less than the search did."""
        return "proving more needs a longer time limit"

    def advice(self, question: Question) -> list[str]:
        """Notes for a question that was left open."""
        return []


@cache
def _load(name: str) -> Family:
    family: Family = import_module(f"posetdist.solver.{name}.family").FAMILY
    return family


def family_of(graph_class: GraphClass) -> Family:
    """A family's solvers load when they are first used."""
    return _load(graph_class.family)
