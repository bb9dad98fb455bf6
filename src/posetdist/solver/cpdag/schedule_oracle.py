"""The SAT oracle for one block of a CPDAG pair: a path within the budgets, or a cut."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import Generic, Protocol

from posetdist.encodings.schedule import Schedule, cut_formula, cut_layers, most_extra
from posetdist.errors import LimitError
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.pdags.walks import Step
from posetdist.solver.backends.cadical import Model, Solver
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.benders import Move
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock
from posetdist.spelling import option

_FIRST_LAYERS = 3
_BYTES_PER_TRIPLE = 1000
Budget = tuple[Pair, int]  # a pair and its extra


class BlockTooSmall(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    """These vertices have to move together."""

    def __init__(self, vertices: set[int]) -> None:
        self.vertices = vertices


class Scheduler(Protocol):
    """A schedule formula in which each budget is an assumption."""

    def conflict(self, budgets: list[Budget], clock: Clock, /) -> list[Budget] | None:
        """Budgets that together admit no schedule, or None if there is one."""

    def before(self, u: int, v: int, /) -> list[bool]:
        """In each layer of the schedule found, whether u comes before v."""

    def changes(self, budget: Budget, /) -> list[bool]:
        """In each layer of the schedule found, whether the pair is toggled."""


# From the number of layers, the movable vertices and the pairs that join them.
Schedulers = Callable[[int, Collection[int], Collection[Pair]], Scheduler]


class CadicalScheduler:
    encoding: type[Schedule] = Schedule

    def __init__(
        self,
        a: MarkGraph,
        b: MarkGraph,
        measure: str,
        layers: int,
        movable: Collection[int],
        pairs: Collection[Pair],
    ) -> None:
        self._schedule = self.encoding(a, b, measure, layers, movable, pairs)
        self._guards: dict[Budget, int] = {}
        self._solver: Solver | None = None

    def _admit(self, budgets: list[Budget], clock: Clock) -> None:
        for budget in budgets:
            if budget not in self._guards:
                self._guards[budget] = self._schedule.formula.variable()
                self._schedule.admit(*budget, self._guards[budget])
                clock.tick()

    def conflict(self, budgets: list[Budget], clock: Clock) -> list[Budget] | None:
        self._admit(budgets, clock)
        self.__dict__.pop("_model", None)
        solver = self._solver = self._solver or Solver(self._schedule.formula, clock)
        guards = {budget: self._guards[budget] for budget in budgets}
        return None if solver.solve(guards.values()) else solver.core(guards)

    @cached_property
    def _model(self) -> Model:
        assert self._solver
        return self._solver.model()

    def before(self, u: int, v: int) -> list[bool]:
        return list(map(self._model, self._schedule.before(u, v)))

    def changes(self, budget: Budget) -> list[bool]:
        counts = [
            sum(map(self._model, done))
            for done in zip(*self._schedule.toggles[budget], strict=True)
        ]
        return [(later - earlier) % 2 == 1 for earlier, later in pairwise(counts)]


class BudgetOracle(ABC, Generic[Move]):
    """Solves the schedule formula, and shrinks its core to a cut if it has no model."""

    def __init__(
        self,
        a: MarkGraph,
        b: MarkGraph,
        measure: str,
        block: Collection[int],
        edges: Collection[Pair],
        clock: Clock,
        schedulers: Schedulers,
    ) -> None:
        self._a, self._b, self._measure, self._clock = a, b, measure, clock
        self._block = set(block)
        self._edges = sorted(edges)
        self._layers = _FIRST_LAYERS
        self._scheduler = schedulers
        self._whole: Scheduler | None = None

    def spendable(self, cut: Cut) -> Extras:
        return {
            edge: extra
            for edge, extra in cut.extras.items()
            if extra != most_extra(self._a, self._b, edge, self._measure)
        }

    def _budgets(self, extras: Extras) -> list[Budget]:
        """For the pairs that can be present, and those whose absence unshields two of them."""
        legs = dict.fromkeys([*self._edges, *sorted(extras)], 0)
        around: dict[int, set[int]] = {}
        for u, v in legs:
            around.setdefault(u, set()).add(v)
            around.setdefault(v, set()).add(u)
        triples = sum(len(around[v]) ** 2 // 2 for v in self._block & around.keys())
        if triples * _BYTES_PER_TRIPLE > self._clock.memory_limit:
            raise LimitError(
                f"the search would need a formula of about {triples:,} triples, which is beyond "
                f"its memory limit; raise that with {option('memory_limit')}"
            )
        for u in sorted(self._block & around.keys()):
            self._clock.tick()
            beyond = set[int]().union(*(around[middle] for middle in around[u] & self._block))
            legs.update((pair(u, v), 0) for v in sorted(beyond - around[u] - {u}))
        return [(edge, extras.get(edge, 0)) for edge in legs]

    def check(self, extras: Extras) -> list[Move] | Cut:
        budgets = self._budgets(extras)
        while True:
            whole = self._whole or self._scheduler(self._layers, self._block, self._edges)
            self._whole = whole
            found = whole.conflict(budgets, self._clock)
            if found is None:
                return list(self._steps(whole, budgets))
            if cut := self._cut_within(found, extras):
                return cut
            self._deepen()

    def _cut_within(self, core: list[Budget], extras: Extras) -> Cut | None:
        return self._confirmed(self._shrunk(core))

    def _deepen(self) -> None:
        self._layers += max(2, self._layers // 2)
        self._whole = None

    @abstractmethod
    def _confirmed(self, core: Extras) -> Cut | None:
        """The core as a cut, or None if it came from too few layers."""

    @abstractmethod
    def _steps(self, schedule: Scheduler, budgets: list[Budget]) -> Iterator[Move]: ...

    def _alone(self, budgets: list[Budget], layers: int) -> Scheduler:
        pairs = [edge for edge, _ in budgets]
        return self._scheduler(layers, {v for edge in pairs for v in edge} & self._block, pairs)

    def _shrunk(self, core: list[Budget]) -> Extras:
        """Drop whole vertices, then pairs. It is much cheaper on a formula of the core alone."""
        small, built_for = self._alone(core, self._layers), len(core)
        degrees = Counter(v for edge, _ in core for v in edge)
        vertices = [{v} for v in sorted(degrees, key=lambda v: (degrees[v], v))]
        pairs = [set(edge) for edge, _ in sorted(core, key=lambda budget: (-budget[1], budget))]
        for dropped in vertices + pairs:
            rest = [budget for budget in core if not dropped.issubset(budget[0])]
            if len(rest) < len(core):
                core = small.conflict(rest, self._clock) or core
            if 3 * len(core) < built_for:
                small, built_for = self._alone(core, self._layers), len(core)
        return dict(sorted(core))


class ScheduleOracle(BudgetOracle[Step]):
    def __init__(
        self,
        a: MarkGraph,
        b: MarkGraph,
        measure: str,
        block: Collection[int],
        clock: Clock,
        tiers: Sequence[int] = (),
        schedulers: Schedulers | None = None,
    ) -> None:
        """`a` and `b` are DAGs, in which no arc from the block leads back to it through others."""
        edges = {pair(u, v) for v in block for u in a.parents[v] | b.parents[v]}
        schedulers = schedulers or partial(CadicalScheduler, a, b, measure)
        super().__init__(a, b, measure, block, edges, clock, schedulers)
        self._tiers = tiers

    def _too_small(self, vertices: Iterable[int]) -> BlockTooSmall:
        """For vertices that have a path, but none while the block's parents are held in place.

        The tiers hold those of earlier tiers in place anyway, so others must be the obstacle.
        """
        tiers, inside = self._tiers, min(self._block)
        held = {v for v in vertices if not tiers or tiers[v] == tiers[inside]} - self._block
        assert held
        return BlockTooSmall(held | self._block)

    def _confirmed(self, core: Extras) -> Cut | None:
        formula = cut_formula(self._a, self._b, self._measure, core, self._tiers)
        if not Solver(formula, self._clock).solve():
            return Cut(core)
        # The core is no cut, so there were too few layers, or a parent has to move.
        budgets = list(core.items())
        if self._alone(budgets, cut_layers(self._a, self._b, core)).conflict(budgets, self._clock):
            raise self._too_small(v for edge in core for v in edge)
        return None

    def _steps(self, schedule: Scheduler, budgets: list[Budget]) -> Iterator[Step]:
        arcs = {pair(u, v): (u, v) for v in sorted(self._block) for u in self._a.parents[v]}
        changes = {key[0]: found for key in budgets if any(found := schedule.changes(key))}
        forward = {edge: schedule.before(*edge) for edge in (*arcs, *changes)}
        for layer in range(self._layers):
            changing = [edge for edge, found in changes.items() if found[layer]]
            if not changing:
                continue
            oriented = {edge: edge if ways[layer] else edge[::-1] for edge, ways in forward.items()}
            reverse = tuple(old for edge, old in arcs.items() if oriented[edge] != old)
            arcs = {edge: oriented[edge] for edge in arcs}
            for edge in sorted(changing, key=lambda e: (e in arcs) == (self._measure == "up-down")):
                yield Step(reverse, oriented[edge], add=edge not in arcs)
                reverse = ()
                if arcs.pop(edge, None) is None:
                    arcs[edge] = oriented[edge]
