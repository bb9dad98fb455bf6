"""CP-SAT under a clock: one worker and a fixed seed, so that answers repeat."""

from __future__ import annotations

import importlib
import math
import sys
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from posetdist.encodings.linear import LinearModel
from posetdist.solver.clock import Clock

_POLL = 0.02  # seconds
_LONGEST_WAIT = 0.1
_SLACK = 1e-6
Result = TypeVar("Result")


class Optimum(NamedTuple):
    cost: int
    chosen: set[int]  # the literals that are true


def watched(work: Callable[[], Result], clock: Clock, stop: Callable[[], None] | None) -> Result:
    """Run in a thread, so that this one can see the clock and Ctrl-C."""
    results: list[Result] = []
    failures: list[BaseException] = []
    begun, abandoned, finished = threading.Event(), threading.Event(), threading.Event()

    def run() -> None:
        begun.set()
        try:
            if not abandoned.is_set():
                results.append(work())
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.set()

    def halt() -> None:
        while stop and not finished.is_set():
            stop()
            finished.wait(_POLL)

    try:
        threading.Thread(target=run).start()  # Ctrl-C may come while this waits for the thread
        while not finished.wait(_POLL):
            clock.tick()
    finally:
        abandoned.set()  # first, so that work which has not begun by the next line never does
        if stop and begun.is_set() and not finished.is_set():
            # SCIP takes no notice until its linear program is solved, and the answer need not wait.
            try:
                threading.Thread(target=halt).start()
            except RuntimeError:  # the system has no thread to spare
                halt()
            finished.wait(_LONGEST_WAIT)
    if failures:
        raise failures[0]
    return results[0]


def load(module: str, clock: Clock) -> Any:
    """Importing OR-Tools takes half a second, which may be more than the time that is left."""
    if module in sys.modules:
        return importlib.import_module(module)
    return watched(lambda: importlib.import_module(module), clock, None)


def minimise(
    problem: LinearModel,
    clock: Clock,
    improved: Callable[[Optimum], None] | None = None,
    presolve: bool = True,
    bounded: Callable[[int], bool] | None = None,
    linear: bool = False,
) -> Optimum | None:
    """A proven optimum, or None if there is no solution. `improved` sees each better solution.

    `bounded` sees each better lower bound. If it returns True, the search ends with None.
    `linear` is for a large model with a tight linear program, which is then solved at once.
    """
    cp_model = load("ortools.sat.python.cp_model", clock)
    model = cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in range(problem.size + 1)]

    def literal(x: int) -> Any:
        return variables[x] if x > 0 else ~variables[-x]

    for count, clause in enumerate(problem.clauses):
        model.add_bool_or([literal(x) for x in clause])
        if count % 2000 == 0:
            clock.tick()
    for group in problem.exclusive:
        model.add_at_most_one([literal(x) for x in group])
    for terms, least in problem.rows:
        clock.tick()
        weighted = cp_model.LinearExpr.weighted_sum(list(map(literal, terms)), list(terms.values()))
        model.add(weighted >= least)
    for x in problem.hint:
        model.add_hint(variables[abs(x)], x > 0)
    ordered = sorted({v for _, *ends in problem.precedences for v in ends})
    positions = {v: model.new_int_var(0, len(ordered) - 1, "") for v in ordered}
    for x, u, v in problem.precedences:
        model.add(positions[u] < positions[v]).only_enforce_if(literal(x))
    costs = [(x, 1) for x in problem.costly] + list(problem.costs.items())
    model.minimize(
        cp_model.LinearExpr.weighted_sum([literal(x) for x, _ in costs], [c for _, c in costs])
    )
    if problem.ceiling is not None:
        least = sum(min(0, cost) for _, cost in costs)
        if problem.ceiling < least:
            return None
        model.proto.objective.domain.extend([least, problem.ceiling])

    def read(source: Any) -> Optimum:
        numbers = range(1, problem.size + 1)
        chosen = {x if source.boolean_value(variables[x]) else -x for x in numbers}
        return Optimum(sum(cost for x, cost in costs if x in chosen), chosen)

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc,name-defined]
        def on_solution_callback(self) -> None:
            if improved:
                improved(read(self))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = 0
    solver.parameters.catch_sigint_signal = False  # or a later Ctrl-C kills Python outright
    solver.parameters.linearization_level = 2  # clauses enter the LP, which bounds a hitting set
    solver.parameters.cp_model_presolve = presolve
    solver.parameters.cp_model_probing_level = 2 * presolve
    if linear:
        solver.parameters.add_lp_constraints_lazily = False
        solver.parameters.root_lp_iterations = 100_000
        solver.parameters.max_presolve_iterations = 1
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    listener = Listener() if improved else None
    enough = threading.Event()

    def on_bound(bound: float) -> None:
        if bounded and bounded(math.ceil(bound - _SLACK)):
            enough.set()
            solver.stop_search()

    if bounded:
        solver.best_bound_callback = on_bound
    status = watched(lambda: solver.solve(model, listener), clock, solver.stop_search)
    if status == cp_model.INFEASIBLE or enough.is_set():
        return None
    assert status == cp_model.OPTIMAL, solver.status_name(status)
    return read(solver)
