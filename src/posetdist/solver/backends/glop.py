"""A covering program that stays warm between solves, by OR-Tools' GLOP."""

import math
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock

_TINY = 1e-7
# Without presolve GLOP keeps its basis, which new rows and bounds leave dual feasible.
_SETTINGS = "use_preprocessing:false use_dual_simplex:true use_scaling:false"
Column = TypeVar("Column", bound=Hashable)


@dataclass(frozen=True)
class Solution(Generic[Column]):
    cost: float
    paid: dict[Column, float]  # without the zeros
    weights: dict[int, float]  # the dual, without the zeros


class CoveringProgram(Generic[Column]):
    """Pay as little as possible in all, so that each row's weighted sum reaches its need."""

    def __init__(self, is_capped: Callable[[Column], bool], clock: Clock) -> None:
        """A capped column gets 1 at most."""
        self._is_capped, self._clock = is_capped, clock
        self._solver = cpsat.load("ortools.linear_solver.pywraplp", clock).Solver.CreateSolver(
            "GLOP"
        )
        self._response = cpsat.load(
            "ortools.linear_solver.linear_solver_pb2", clock
        ).MPSolutionResponse
        self._solver.SetSolverSpecificParametersAsString(_SETTINGS)
        self._columns: dict[Column, Any] = {}
        self._rows: dict[int, Any] = {}
        self._bounded: list[Column] = []

    def _most(self, item: Column) -> float:
        return 1 if self._is_capped(item) else math.inf

    def _column(self, item: Column) -> Any:
        if item not in self._columns:
            self._columns[item] = self._solver.NumVar(0, self._most(item), "")
            self._solver.Objective().SetCoefficient(self._columns[item], 1)
        return self._columns[item]

    def set_row(self, number: int, factors: Mapping[Column, float], need: float) -> None:
        if number not in self._rows:
            self._rows[number] = self._solver.Constraint(0, math.inf)
        row = self._rows[number]
        row.SetLb(need)
        for item, factor in factors.items():
            row.SetCoefficient(self._column(item), factor)

    def solve(
        self, least: Mapping[Column, int], closed: Collection[Column]
    ) -> Solution[Column] | None:
        """Each column gets its `least` or more, and a closed one no more. None if no optimum."""
        self._clock.tick()
        solver = self._solver
        for item in self._bounded:
            self._columns[item].SetBounds(0, self._most(item))
        self._bounded = [*least, *closed]
        for item in self._bounded:
            low = least.get(item, 0)
            self._column(item).SetBounds(low, low if item in closed else self._most(item))
        if cpsat.watched(solver.Solve, self._clock, solver.InterruptSolve) != solver.OPTIMAL:
            return None
        solver.FillSolutionResponseProto(found := self._response())
        return Solution(
            found.objective_value,
            {p: x for p, x in zip(self._columns, found.variable_value, strict=True) if x > _TINY},
            {n: w for n, w in zip(self._rows, found.dual_value, strict=True) if w > _TINY},
        )
