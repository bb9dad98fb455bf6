"""What the solver can do for every family of graph classes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices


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

    def leaves_evidence(self, question: Question, engine: str) -> bool:
        return engine != "astar"

    def proof_limit(self, question: Question) -> str:
        """Why a certificate may prove less than the search did."""
        return "proving more needs a longer time limit"

    def advice(self, question: Question) -> list[str]:
        """Notes for a question that was left open."""
        return []
