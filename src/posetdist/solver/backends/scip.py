"""Branch and bound on linear programs, by OR-Tools' SCIP. It loads far faster than CP-SAT."""

import math

from posetdist.encodings.linear import LinearModel
from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock

_SLACK = 1e-4  # above SCIP's tolerances
_DAY = 86_400
# The rows come with strong cuts and the hint is mostly optimal, so plain branching is quickest.
# SCIP's own handler would swallow Ctrl-C, and print to standard output.
_SETTINGS = """
misc/catchctrlc = FALSE
limits/gap = 0
separating/maxroundsroot = 10
separating/maxrounds = 0
separating/aggregation/freq = -1
presolving/maxrestarts = 0
branching/pscost/priority = 100000
"""


def minimise(problem: LinearModel, nodes: int, clock: Clock) -> tuple[int, set[int] | None]:
    """A lower bound, and the true variables of the best solution, after so many nodes at most."""
    assert not problem.exclusive and all(x > 0 for x in problem.costly)
    solver = cpsat.load("ortools.linear_solver.pywraplp", clock).Solver.CreateSolver("SCIP")
    solver.SetSolverSpecificParametersAsString(f"{_SETTINGS}limits/totalnodes = {nodes}\n")
    variables = {x: solver.BoolVar("") for x in range(1, problem.size + 1)}
    clauses = [(dict.fromkeys(clause, 1), 1) for clause in problem.clauses]
    for terms, least in clauses + problem.rows:
        clock.tick()
        negated = sum(weight for x, weight in terms.items() if x < 0)
        row = solver.Constraint(least - negated, solver.infinity())
        for x, weight in terms.items():
            row.SetCoefficient(variables[abs(x)], weight if x > 0 else -weight)
    for x in problem.costly:
        solver.Objective().SetCoefficient(variables[x], 1)
    solver.SetHint([variables[abs(x)] for x in problem.hint], [float(x > 0) for x in problem.hint])
    if clock.remaining < _DAY:  # unlike an interruption, this reaches into the linear programs
        solver.SetTimeLimit(max(0, int(1000 * clock.remaining)) + 50)
    status = cpsat.watched(solver.Solve, clock, solver.InterruptSolve)
    clock.tick()
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        assert status == solver.NOT_SOLVED, f"SCIP ended with status {status}"
        return 0, None
    chosen = {x for x, variable in variables.items() if variable.solution_value() > 0.5}
    return math.ceil(max(0, solver.Objective().BestBound()) - _SLACK), chosen
