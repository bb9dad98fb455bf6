"""A covering linear program that grows by rows, and that GLOP solves again from its last basis."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any, Generic, TypeVar

from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock

Column = TypeVar("Column", bound=Hashable)


class CoveringProgram(Generic[Column]):
    """The least sum of columns between 0 and 1, where each row is at least its right-hand side."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        glop = cpsat.load("ortools.linear_solver.pywraplp", clock).Solver
        self._solver = glop.CreateSolver("GLOP")
        # Presolve would lose the basis.
        self._solver.SetSolverSpecificParametersAsString(
            "use_dual_simplex:true use_preprocessing:false"
        )
        self._columns: dict[Column, Any] = {}
        self._rows: list[tuple[Any, Mapping[Column, int], int]] = []
        self.values: dict[Column, float] = {}

    def add_column(self, column: Column) -> None:
        if column not in self._columns:
            self._columns[column] = self._solver.NumVar(0, 1, "")
            self._solver.Objective().SetCoefficient(self._columns[column], 1)

    def add_row(self, terms: Mapping[Column, int], least: int) -> None:
        self._clock.tick()
        row = self._solver.Constraint(least, self._solver.infinity())
        for column, coefficient in terms.items():
            self.add_column(column)
            row.SetCoefficient(self._columns[column], coefficient)
        self._rows.append((row, terms, least))

    def solve(self) -> float:
        """A lower bound, worked out from the duals so that GLOP's tolerances cannot inflate it."""
        status = cpsat.watched(self._solver.Solve, self._clock, self._solver.InterruptSolve)
        if status != self._solver.OPTIMAL:
            self.values = {}
            return 0
        self.values = {key: x for key, v in self._columns.items() if (x := v.solution_value())}
        bound = 0.0
        loads: defaultdict[Column, float] = defaultdict(float)
        for row, terms, least in self._rows:
            if (dual := row.dual_value()) > 0:
                bound += dual * least
                for column, coefficient in terms.items():
                    loads[column] += dual * coefficient
        return bound - sum(load - 1 for load in loads.values() if load > 1)
