"""How far a graph can be wrong before an adjustment set fails."""

from functools import reduce
from itertools import count

from posetdist.encodings.adjustment import Supergraph, farthest_success, nearest_failure
from posetdist.encodings.cnf import TRUE
from posetdist.graphs.adjustment import Study, is_valid
from posetdist.graphs.classes.subgraph import ADMG, Edge, toggle
from posetdist.solver.backends import cpsat
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock


def _checked(
    problem: Supergraph, chosen: set[int], given: frozenset[int], valid: bool
) -> list[Edge]:
    study, added = problem.study, problem.added(chosen)
    graph = reduce(toggle, added, study.graph)
    agrees = is_valid(graph, study.treatment, study.outcome, given) == valid
    assert agrees and not ADMG.fault(graph), "the model and the criterion disagree"
    return added


def breaking_edges(study: Study, given: frozenset[int], clock: Clock) -> list[Edge] | None:
    """The fewest edges whose addition makes a valid set fail, or None if none do."""
    clock.tick()
    problem = nearest_failure(study, given)
    solver, literals = Solver(problem.model, clock), list(problem.optional.values())
    for most in count(1):
        within = -problem.model.at_least(literals, most + 1)[-1]
        while solver.solve([within]):
            chosen = {TRUE, *filter(solver.model(), literals)}
            if not problem.rule_out_cycles(chosen):
                return _checked(problem, chosen, given, valid=False)
        if most >= len(literals) or not solver.core({most: within}):
            break
    return None


def farthest_edges(study: Study, given: frozenset[int], clock: Clock) -> list[Edge]:
    """The most edges that can be added while a valid set stays valid."""
    clock.tick()
    problem = farthest_success(study, given)
    while True:
        optimum = cpsat.minimise(problem.model, clock, presolve=False)
        assert optimum, "the given graph itself is a solution"
        if not problem.rule_out_cycles(optimum.chosen):
            return _checked(problem, optimum.chosen, given, valid=True)
