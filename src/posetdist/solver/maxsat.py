"""A valid graph that contradicts the fewest statements.

The method is core-guided MaxSAT (OLL; Morgado et al. 2014).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from posetdist.encodings.cnf import Formula
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock


class Repaired(NamedTuple):
    graph: MarkGraph
    lower: int  # no valid graph costs less than this
    ties: bool | None  # whether another valid graph costs as little; None if time ran out
    # The cost is the SHD1, unless the class counts statements and gives their number here.
    contradictions: int | None = None


class LazyValidity(Protocol):
    formula: Formula
    unchanged: list[int]  # the statements; more may come with new clauses

    def value(self, holds: Callable[[int], bool]) -> MarkGraph: ...

    def rule_out(self, graph: MarkGraph) -> bool: ...


class CoreGuidedSearch:
    def __init__(self, problem: LazyValidity, lower: int, clock: Clock) -> None:
        """`lower` statements are contradicted in any case, and are not among the problem's."""
        self._problem, self._clock = problem, clock
        self._solver = Solver(problem.formula, clock)
        self.lower = lower
        self._taken = 0
        # Each assumption says that at most so many of these literals are true.
        self._assumed: dict[int, tuple[list[int], int]] = {}

    def _bound(self, literals: list[int], most: int) -> None:
        if most < len(literals):
            self._assumed[-self._problem.formula.at_least(literals, most + 1)[-1]] = literals, most

    def valid_graph(self, wishes: Sequence[int] = ()) -> MarkGraph | None:
        """A valid graph that costs just the lower bound."""
        problem = self._problem
        while True:
            self._assumed.update((same, ([-same], 0)) for same in problem.unchanged[self._taken :])
            self._taken = len(problem.unchanged)
            if not self._solver.solve([*self._assumed, *wishes]):
                return None
            graph = problem.value(self._solver.model())
            if not problem.rule_out(graph):
                return graph

    def optimum(self) -> MarkGraph:
        while (graph := self.valid_graph()) is None:
            guards = {x: x for x in self._assumed}
            core = self._solver.core(guards)
            core = self._solver.shrink(guards, core) if len(core) < 300 else core
            self.lower += 1
            self._clock.status = f"at least {self.lower} changes"
            for assumption in core:
                literals, most = self._assumed.pop(assumption)
                self._bound(literals, most + 1)
            self._bound([-assumption for assumption in core], 1)
        return graph

    def granting(self, graph: MarkGraph, wishes: list[int]) -> MarkGraph:
        """In place of this optimum, one that makes these literals true, as far as it can."""
        while wishes and not (found := self.valid_graph(wishes)):
            wishes.remove(self._solver.core({x: x for x in wishes})[-1])
        return found if wishes and found else graph
