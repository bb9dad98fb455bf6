"""A valid graph that contradicts the fewest statements.

The method is core-guided MaxSAT (OLL; Morgado et al. 2014).
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from posetdist.encodings.cnf import Formula
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock

# Each assumption says that at most so many of these literals are true.
Assumed = dict[int, tuple[list[int], int]]
Value = TypeVar("Value")  # a graph, or a part of one


class Repaired(NamedTuple):
    graph: MarkGraph
    lower: int  # no valid graph costs less than this
    ties: bool | None  # whether another valid graph costs as little; None if time ran out
    # The cost is the SHD1, unless the class counts statements and gives their number here.
    contradictions: int | None = None


class LazyValidity(Protocol[Value]):
    formula: Formula
    unchanged: list[int]  # the statements; more may come with new clauses

    def value(self, holds: Callable[[int], bool]) -> Value: ...

    def rule_out(self, graph: Value) -> bool: ...


class CoreGuidedSearch(Generic[Value]):
    def __init__(self, problem: LazyValidity[Value], lower: int, clock: Clock) -> None:
        """`lower` statements are contradicted in any case, and are not among the problem's."""
        self._problem, self._clock = problem, clock
        self._solver = Solver(problem.formula, clock)
        self.lower = lower
        self._taken = 0
        self._assumed: Assumed = {}

    def _relax(self, assumed: Assumed, core: list[int]) -> None:
        """Lets one assumption of the core be exceeded by one."""
        for literals, most in [*map(assumed.pop, core), ([-x for x in core], 0)]:
            if most + 1 < len(literals):
                assumed[-self._problem.formula.at_least(literals, most + 2)[-1]] = (
                    literals,
                    most + 1,
                )

    def valid_graph(self, wishes: Sequence[int] = ()) -> Value | None:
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

    def optimum(self) -> Value:
        while (graph := self.valid_graph()) is None:
            guards = {x: x for x in self._assumed}
            core = self._solver.core(guards)
            core = self._solver.shrink(guards, core) if len(core) < 300 else core
            self.lower += 1
            self._clock.status = f"at least {self.lower} changes"
            self._relax(self._assumed, core)
        return graph

    def breaking_ties(self, costs: list[list[int]]) -> Iterator[Value]:
        """For each list in turn, an optimum that makes the fewest of its literals true.

        The assumptions left by one search hold of just its optima, so they bind the next.
        """
        settled: list[int] = []
        for literals in filter(None, costs):
            assumed: Assumed = {-x: ([x], 0) for x in literals}
            while (graph := self.valid_graph([*settled, *assumed])) is None:
                core = self._solver.core({x: x for x in assumed})
                assert core, "there is an optimum"
                self._relax(assumed, core)
            settled += assumed
            yield graph

    def near(self, wishes: list[int], leanings: list[int]) -> Value | None:
        """An optimum that grants the wishes, and those leanings that are in no one's way."""
        while (found := self.valid_graph([*wishes, *leanings])) is None:
            failed = set(self._solver.core({x: x for x in leanings}))
            if not failed:
                return None
            leanings = [x for x in leanings if x not in failed]
        return found

    def granting(self, graph: Value, wishes: list[int]) -> Value:
        """In place of this optimum, one that makes these literals true, as far as it can.

        The wishes that it cannot grant are taken out of the list.
        """
        while wishes and not (found := self.valid_graph(wishes)):
            wishes.remove(self._solver.core({x: x for x in wishes})[-1])
        return found if wishes and found else graph
