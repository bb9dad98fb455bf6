"""Solvers for CPDAGs and polytree CPDAGs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from posetdist.solver import cpdag_distance
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock
from posetdist.solver.families.base import Family

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices


class Equivalence(Family):
    def first_bounds(self, question: Question, bounds: Bounds) -> None:
        cpdag_distance.start(question, bounds)

    def distance(self, question: Question, engine: str, bounds: Bounds) -> None:
        cpdag_distance.solve(question, bounds)

    def evidence(
        self, question: Question, bounds: Bounds, at: Vertices, clock: Clock
    ) -> tuple[int, Json]:
        from posetdist.solver.budget_proof import cpdag_evidence

        return cpdag_evidence(question, bounds, at, clock)


FAMILY = Equivalence()
