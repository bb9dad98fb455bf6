"""The oracle for up-down paths between PAGs. Its cuts come from the top, which needs no layers."""

from itertools import combinations

from posetdist.encodings.ancestral.top import TopAncestry
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock
from posetdist.solver.pag.schedule_oracle import MagOracle
from posetdist.solver.pag.walks import UnitStep

_MOST_VERTICES = 30  # of one top formula
_MOST_KEPT = 200  # formulas


class _Top:
    """The top formula on a few vertices, with an assumption for each pair that neither end has."""

    def __init__(
        self, mags: tuple[MarkGraph, MarkGraph], vertices: frozenset[int], clock: Clock
    ) -> None:
        self._vertices = vertices
        top = TopAncestry(mags, vertices)
        joined = pairs_of(mags[0]) | pairs_of(mags[1])
        self._guards: dict[Pair, int] = {}
        for edge in combinations(sorted(vertices), 2):
            if edge not in joined:
                clock.tick()
                self._guards[edge] = top.formula.variable()
                top.keep_apart(edge, self._guards[edge])
        self._solver = Solver(top.formula, clock)
        self._enough: list[frozenset[Pair]] = []  # extras under which there is a top

    def cut(self, extras: Extras) -> Cut | None:
        paid = frozenset(edge for edge in self._guards if extras.get(edge))
        if any(known <= paid for known in self._enough):
            return None
        guards = {edge: guard for edge, guard in self._guards.items() if edge not in paid}
        if self._solver.solve(guards.values()):
            self._enough.append(paid)
            return None
        core = self._solver.shrink(guards, self._solver.core(guards))
        return Cut(dict.fromkeys(sorted(core), 0), self._vertices)


class TopOracle(MagOracle):
    """The schedule formula shows where the trouble is. A place that gave one cut gives more."""

    def __init__(
        self, pags: tuple[MarkGraph, MarkGraph], members: tuple[MarkGraph, MarkGraph], clock: Clock
    ) -> None:
        super().__init__(pags, members, "up-down", clock)
        self._tops: dict[frozenset[int], _Top] = {}

    def check(self, extras: Extras) -> list[UnitStep] | Cut:
        self._extras = extras
        for vertices in sorted(self._tops, key=len):
            if cut := self._tops[vertices].cut(extras):
                return cut
        return super().check(extras)

    def _confirmed(self, core: Extras) -> Cut | None:
        vertices = frozenset(v for edge in core for v in edge)
        if len(vertices) <= _MOST_VERTICES and vertices not in self._tops:
            if len(self._tops) == _MOST_KEPT:
                del self._tops[next(iter(self._tops))]
            top = self._tops[vertices] = _Top(self._members, vertices, self._clock)
            if cut := top.cut(self._extras):
                return cut
        return super()._confirmed(core)
