"""The SAT oracle for one block of a CPDAG pair: a path within the budgets, or a cut."""

from collections.abc import Collection, Iterator, Mapping

from posetdist.encodings.schedule import Schedule, cut_formula, cut_layers, most_extra
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.walks import Step
from posetdist.solver.benders import Extras
from posetdist.solver.bounds import Cut
from posetdist.solver.clock import Clock
from posetdist.solver.sat import Model, Solver

_FIRST_LAYERS = 3


class BlockTooSmall(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    """These vertices have to move together."""

    def __init__(self, vertices: set[int]) -> None:
        self.vertices = vertices


class _Guarded:
    """A schedule formula in which each budget is an assumption."""

    def __init__(self, schedule: Schedule, clock: Clock) -> None:
        self.schedule, self._clock = schedule, clock
        self.solver = Solver(schedule.formula, clock)
        self._guards: dict[tuple[Pair, int], int] = {}

    def guards(self, extras: Mapping[Pair, int]) -> dict[Pair, int]:
        for key in extras.items():
            if key not in self._guards:
                self._guards[key] = self.schedule.formula.variable()
                self.schedule.admit(*key, self._guards[key])
                self._clock.tick()
        return {key[0]: self._guards[key] for key in extras.items()}


class ScheduleOracle:
    def __init__(
        self, a: MarkGraph, b: MarkGraph, measure: str, block: Collection[int], clock: Clock
    ) -> None:
        """`a` and `b` are DAGs, in which no arc from the block leads back to it through others."""
        self._a, self._b, self._measure, self._clock = a, b, measure, clock
        self._block = set(block)
        self._edges = sorted({pair(u, v) for v in block for u in a.parents[v] | b.parents[v]})
        self._layers = _FIRST_LAYERS
        self._whole: _Guarded | None = None

    def spendable(self, cut: Cut) -> Extras:
        return {
            edge: extra
            for edge, extra in cut.extras.items()
            if extra != most_extra(self._a, self._b, edge, self._measure)
        }

    def _in_use(self, extras: Extras) -> Extras:
        """The pairs that can be present, and those whose absence unshields two of them."""
        legs = dict.fromkeys([*self._edges, *sorted(extras)])
        around: dict[int, list[int]] = {}
        for u, v in legs:
            around.setdefault(u, []).append(v)
            around.setdefault(v, []).append(u)
        for middle in sorted(self._block):
            for u in self._block.intersection(around.get(middle, ())):
                legs.update(dict.fromkeys(pair(u, v) for v in around[middle] if v != u))
        return {edge: extras.get(edge, 0) for edge in legs}

    def _guarded(self, layers: int, movable: Collection[int], pairs: Collection[Pair]) -> _Guarded:
        schedule = Schedule(self._a, self._b, self._measure, layers, movable, pairs)
        return _Guarded(schedule, self._clock)

    def check(self, extras: Extras) -> list[Step] | Cut:
        budgets = self._in_use(extras)
        while True:
            whole = self._whole or self._guarded(self._layers, self._block, self._edges)
            self._whole = whole
            guards = whole.guards(budgets)
            if whole.solver.solve(guards.values()):
                return list(self._steps(whole.schedule, whole.solver.model(), budgets))
            core = self._shrunk({edge: budgets[edge] for edge in whole.solver.core(guards)})
            formula = cut_formula(self._a, self._b, self._measure, core)
            if not Solver(formula, self._clock).solve():
                return Cut(core)
            self._relax(core)

    def _shrunk(self, core: Extras) -> Extras:
        """Shrinking is much cheaper on a formula that holds the core alone."""
        small = self._guarded(self._layers, self._moving(core), core)
        guards = small.guards(core)
        if small.solver.solve(guards.values()):
            return core
        order = sorted(small.solver.core(guards), key=lambda edge: (-core[edge], edge))
        return {edge: core[edge] for edge in sorted(small.solver.shrink(guards, order))}

    def _moving(self, pairs: Collection[Pair]) -> set[int]:
        return {v for edge in pairs for v in edge} & self._block

    def _relax(self, core: Extras) -> None:
        """The core is no cut, so there were too few layers, or a parent has to move."""
        held = self._guarded(cut_layers(self._a, self._b, core), self._moving(core), core)
        if not held.solver.solve(held.guards(core).values()):
            raise BlockTooSmall({v for edge in core for v in edge} | self._block)
        self._layers += max(2, self._layers // 2)
        self._whole = None

    def _steps(self, schedule: Schedule, value: Model, budgets: Extras) -> Iterator[Step]:
        arcs = {pair(u, v): (u, v) for v in sorted(self._block) for u in self._a.parents[v]}
        toggles = {
            key[0]: schedule.toggles[key] for key in budgets.items() if schedule.toggles[key]
        }
        for layer in range(schedule.layers):

            def arc(u: int, v: int, layer: int = layer) -> Pair:
                return (u, v) if value(schedule.before(u, v)[layer]) else (v, u)

            changing = [
                edge
                for edge, times in toggles.items()
                if sum(value(done[layer + 1]) - value(done[layer]) for done in times) % 2
            ]
            if not changing:
                continue
            reverse = tuple(old for edge, old in arcs.items() if arc(*edge) != old)
            arcs = {edge: arc(*edge) for edge in arcs}
            for edge in sorted(changing, key=lambda e: (e in arcs) == (self._measure == "up-down")):
                yield Step(reverse, arc(*edge), add=edge not in arcs)
                reverse = ()
                if arcs.pop(edge, None) is None:
                    arcs[edge] = arc(*edge)
