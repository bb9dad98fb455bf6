"""How far a graph can be wrong before an adjustment set fails.

Neither distance lists supergraphs. For the nearest failure, a SAT solver looks for an open
non-causal walk, or a causal path through the set, with one added edge, then two, and so on. For the
farthest success, CP-SAT labels the vertices in a way that proves separation, and keeps the most
edges that the labels allow. Both rule out cycles as they appear, and each answer is checked against
the criterion.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Set
from itertools import count

from posetdist.encodings.adjustment import (
    State,
    Supergraph,
    farthest_success,
    is_failure,
    nearest_failure,
    steps,
)
from posetdist.encodings.cnf import TRUE
from posetdist.graphs.adjustment import Study, is_valid
from posetdist.graphs.classes.subgraph import ADMG, Edge
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.reachability import reachable
from posetdist.solver.backends import cpsat
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock


def _with(study: Study, added: list[Edge]) -> MarkGraph:
    arcs, links = ([(u, v) for u, m, v in added if m == mark] for mark in ("->", "<->"))
    return study.graph.toggled(arcs, links)


def _checked(
    problem: Supergraph, chosen: set[int], given: frozenset[int], valid: bool
) -> list[Edge]:
    study, added = problem.study, problem.added(chosen)
    graph = _with(study, added)
    agrees = is_valid(graph, study.treatment, study.outcome, given) == valid
    assert agrees and not ADMG.fault(graph), "the model and the criterion disagree"
    return added


Moves = dict[State, list[tuple[Edge, State]]]


def _cheapest_walks(
    starts: Iterable[State], moves: Moves, present: Set[Edge]
) -> dict[State, list[Edge]]:
    """For each state, the new edges of a walk that takes the fewest steps along new edges."""
    found: dict[State, list[Edge]] = {}
    queue = deque((state, list[Edge]()) for state in starts)
    while queue:
        state, added = queue.popleft()
        if state not in found:
            found[state] = added
            for edge, following in moves.get(state, ()):
                if edge in present:
                    queue.appendleft((following, added))
                elif following not in found:
                    queue.append((following, [*added, edge]))
    return found


def _candidates(study: Study, given: frozenset[int], clock: Clock) -> Iterator[list[Edge]]:
    """Every single edge that may break the set, and then the edges of a cheapest open walk.

    A walk may take its one new edge several times, but it comes to the first and leaves the last
    along old edges. If there is no walk at all, nothing breaks the set, and nothing is yielded.
    """
    present, start = study.graph.edges(), (study.treatment, "start")
    edges, forwards, backwards = present.union(study.additions()), Moves(), Moves()

    def onward(state: State) -> list[State]:
        clock.tick()
        forwards[state] = list(steps(study, given, edges, state))
        for edge, following in forwards[state]:
            backwards.setdefault(following, []).append((edge, state))
        return [following for _, following in forwards[state]]

    goals = sorted(state for state in reachable([start], onward) if is_failure(study, state))
    if not goals:
        return
    there, back = (
        _cheapest_walks([start], forwards, present),
        _cheapest_walks(goals, backwards, present),
    )
    first = {edge for state, added in there.items() if not added for edge, _ in forwards[state]}
    last = {
        edge for state, added in back.items() if not added for edge, _ in backwards.get(state, ())
    }
    walk = sorted(set(back[start]))
    if len(walk) == 1:
        yield walk
    yield from ([edge] for edge in sorted(first & last - present))
    yield walk


def _breaks(study: Study, given: frozenset[int], added: list[Edge]) -> bool:
    graph = _with(study, added)
    later = reachable([study.treatment], graph.children.__getitem__)
    allowed = later.isdisjoint(study.before) and not ADMG.fault(graph)
    return allowed and not is_valid(graph, study.treatment, study.outcome, given)


def breaking_edges(study: Study, given: frozenset[int], clock: Clock) -> list[Edge] | None:
    """The fewest edges whose addition makes a valid set fail, or None if none do."""
    added = None
    for added in _candidates(study, given, clock):
        clock.tick()
        if len(added) <= 2 and _breaks(study, given, added):
            return added
    if added is None:
        return None
    problem = nearest_failure(study, given, clock.tick)
    solver, literals = Solver(problem.model, clock), list(problem.optional.values())
    for most in count(2):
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
    problem = farthest_success(study, given, clock.tick)
    while True:
        optimum = cpsat.minimise(problem.model, clock, presolve=False)
        assert optimum, "the given graph itself is a solution"
        if not problem.rule_out_cycles(optimum.chosen):
            return _checked(problem, optimum.chosen, given, valid=True)
