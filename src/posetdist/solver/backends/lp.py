"""Linear programs, by OR-Tools' GLOP."""

from collections.abc import Iterable, Sequence
from typing import Any

from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock


def best_packing(
    keys: Sequence[int], rows: Iterable[tuple[Sequence[int], int]], clock: Clock
) -> dict[int, float]:
    """Weights of greatest total, where those of each row's keys add up to its capacity at most.

    It is empty if time ran out.
    """
    glop: Any = cpsat.load("ortools.linear_solver.pywraplp", clock).Solver
    solver = glop.CreateSolver("GLOP")
    weights = {key: solver.NumVar(0, solver.infinity(), "") for key in keys}
    for members, capacity in rows:
        row = solver.Constraint(0, capacity)
        for key in members:
            row.SetCoefficient(weights[key], 1)
    objective = solver.Objective()
    for weight in weights.values():
        objective.SetCoefficient(weight, 1)
    objective.SetMaximization()
    if clock.remaining < 3600:
        solver.SetTimeLimit(max(1, int(1000 * clock.remaining)))
    if solver.Solve() != glop.OPTIMAL:
        return {}
    return {key: weight.solution_value() for key, weight in weights.items()}
