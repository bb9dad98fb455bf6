"""The SAT oracle for a pair of PAGs: a path of unit steps within the budgets, or a cut."""

from collections.abc import Collection, Iterator

from posetdist.encodings.ancestral.obstructions import obstructions_in
from posetdist.encodings.ancestral.schedule import MagSchedule, Obstruction, outline
from posetdist.encodings.schedule import cut_layers
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.marks import MarkGraph, Pair, both_ways, pair
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag.schedule_oracle import Budget, BudgetOracle, CadicalScheduler, Scheduler
from posetdist.solver.pag.walks import UnitStep, common_part, steps_through, union


class MagScheduler(CadicalScheduler):
    """A schedule formula with the obstructions found so far, a list that all schedulers share."""

    encoding = MagSchedule
    _schedule: MagSchedule

    def __init__(
        self,
        members: tuple[MarkGraph, MarkGraph],
        ends: tuple[MarkGraph, MarkGraph],
        measure: str,
        layers: int,
        known: list[Obstruction],
    ) -> None:
        super().__init__(*ends, measure, layers, range(ends[0].n), ())
        self._members, self._start, self._measure, self._known = members, ends[0], measure, known
        self._guided = 1  # the last variable that has a preferred value

    def _admit(self, budgets: list[Budget], clock: Clock) -> None:
        admitted = len(self._guards)
        self._schedule.formula.tick = clock.tick
        super()._admit(budgets, clock)
        if len(self._guards) > admitted:
            self._schedule.close()
        for obstruction in self._known:
            self._schedule.forbid(obstruction)

    def _guide(self, clock: Clock) -> None:
        """Marks that stay close to those of a MAG run into few obstructions."""
        formula = self._schedule.formula
        if self._guided == formula.size:
            return
        preferred = {x: -x for x in range(self._guided + 1, formula.size + 1)}
        first, last = ((pairs_of(mag), mag.marks) for mag in self._members)
        for (u, v), heads in self._schedule.heads.items():
            for layer, x in enumerate(heads if heads[0] in preferred else ()):
                near, far = (first, last) if 2 * layer < len(heads) else (last, first)
                marks = (near if pair(u, v) in near[0] else far)[1]
                preferred[x] = -x if (v, u) in marks else x
        self._solver = self._solver or Solver(formula, clock)
        self._solver.prefer(preferred.values())
        self._guided = formula.size

    def layers(self, budgets: list[Budget]) -> Iterator[tuple[MarkGraph, MarkGraph, MarkGraph]]:
        """The graphs at the start, the turn and the end of each layer of the schedule found."""
        present = {edge for edge, _ in budgets} & self._start.skeleton
        changes = {key[0]: self.changes(key) for key in budgets if self._schedule.toggles[key]}
        heads = {end: self.before(*end) for end in both_ways(present | changes.keys())}
        turn = union if self._measure == "up-down" else common_part

        def marked(edges: set[Pair], layer: int) -> MarkGraph:
            arcs = frozenset((u, v) for u, v in both_ways(edges) if not heads[v, u][layer])
            return MarkGraph(self._start.n, arcs, frozenset(edges - {pair(*arc) for arc in arcs}))

        for layer in range(self._schedule.layers):
            first = marked(present, layer)
            changing = {edge for edge, found in changes.items() if found[layer]}
            present ^= changing
            last = marked(present, layer) if changing else first
            yield first, turn(first, last), last

    def _obstructions(self, budgets: list[Budget], clock: Clock) -> list[Obstruction]:
        graphs = dict.fromkeys(
            graph
            for first, turn, last in self.layers(budgets)
            for graph in ((first, turn, last) if self._measure == "up-down" else (first, last))
        )
        found = set[Obstruction]()
        for graph in graphs:
            clock.tick()
            found.update(obstructions_in(graph))
        return sorted(found, key=lambda one: (one.arcs, one.bidirected, one.apart or ()))

    def refined_conflict(
        self, budgets: list[Budget], clock: Clock, whole: bool
    ) -> list[Budget] | None:
        """A conflict, or None for a schedule with no obstruction.

        If the budgets are the `whole` of them, other pairs stay apart. If not, they are unknown.
        """
        budgeted = dict(budgets)
        while True:
            for obstruction in self._known if whole else ():
                if obstruction.apart:
                    budgeted.setdefault(obstruction.apart, 0)
            budgets = list(budgeted.items())
            self._admit(budgets, clock)
            self._guide(clock)
            if (core := CadicalScheduler.conflict(self, budgets, clock)) is not None:
                return core
            found = self._obstructions(budgets, clock)
            found = [one for one in found if whole or not one.apart or one.apart in budgeted]
            if not found:
                return None
            self._known += found


class _WholeScheduler(MagScheduler):
    def conflict(self, budgets: list[Budget], clock: Clock) -> list[Budget] | None:
        return self.refined_conflict(budgets, clock, whole=True)


class MagOracle(BudgetOracle[UnitStep]):
    """Nothing is known of blocks for PAGs, so every vertex may move."""

    def __init__(
        self,
        pags: tuple[MarkGraph, MarkGraph],
        members: tuple[MarkGraph, MarkGraph],
        measure: str,
        clock: Clock,
    ) -> None:
        a, b = self._ends = outline(pags[0]), outline(pags[1])
        self._members = members
        self._known: list[Obstruction] = []

        def whole(layers: int, _: Collection[int], __: Collection[Pair]) -> Scheduler:
            return _WholeScheduler(members, self._ends, measure, layers, self._known)

        super().__init__(a, b, measure, range(a.n), a.skeleton | b.skeleton, clock, whole)

    def _alone(self, budgets: list[Budget], layers: int) -> MagScheduler:
        return MagScheduler(self._members, self._ends, self._measure, layers, self._known)

    def _confirmed(self, core: Extras) -> Cut | None:
        budgets = list(core.items())
        schedule = self._alone(budgets, cut_layers(self._a, self._b, core))
        if schedule.refined_conflict(budgets, self._clock, whole=False) is None:
            return None
        within = [
            one
            for one in self._known
            if core.keys() >= set(one.edges) and (not one.apart or one.apart in core)
        ]
        return Cut(core, within)

    def _steps(self, schedule: Scheduler, budgets: list[Budget]) -> Iterator[UnitStep]:
        assert isinstance(schedule, MagScheduler)
        mags = [mag for layer in schedule.layers(budgets) for mag in layer]
        return steps_through(self._members[0], *mags)
