"""The timeline formula in the native solver, which only proposes. CaDiCaL confirms each cut."""

from collections.abc import Callable, Iterable, Mapping

from posetdist.encodings import descents, timeline
from posetdist.encodings.cnf import Formula
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.solver.backends import native
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock

CutFormula = Callable[[MarkGraph, MarkGraph, Mapping[Pair, int], Iterable[Pattern]], Formula]


class NativeOracle:
    def __init__(self, a: MarkGraph, b: MarkGraph, clock: Clock, down_up: bool = False) -> None:
        self._a, self._b, self._clock, self._down_up = a, b, clock, down_up
        self._search = native.TimelineSearch(a, b, down_up)
        self._formula: CutFormula = descents.cut_formula if down_up else timeline.cut_formula
        self._waiting: list[Cut] = []  # one search finds many cuts
        self._confirmed: set[object] = set()

    def spendable(self, cut: Cut) -> Extras:
        if self._down_up:
            return dict.fromkeys(descents.kept_marks(self._a, self._b, cut.extras), 0)
        return cut.extras

    def _confirm(self, cut: Cut) -> Cut:
        """Cuts that differ only in the numbers of their vertices have the same formula."""
        assert isinstance(cut.reason, list)
        place = {v: i for i, v in enumerate(sorted({v for mark in cut.extras for v in mark}))}
        marks = [
            (place[u], place[v], extra, (u, v) in self._a.marks, (u, v) in self._b.marks)
            for (u, v), extra in cut.extras.items()
        ]
        shape = (*marks, *((kind, *(place[v] for v in at)) for kind, at in cut.reason))
        if shape not in self._confirmed:
            formula = self._formula(self._a, self._b, cut.extras, cut.reason)
            inside = all(timeline.needs(p).keys() <= cut.extras.keys() for p in cut.reason)
            if not inside or Solver(formula, self._clock).solve():
                raise AssertionError("the native solver proposed a cut that does not hold")
            self._confirmed.add(shape)
        return cut

    def check(self, extras: Extras) -> list[Pair] | Cut:
        while self._waiting:
            cut = self._waiting.pop()
            if all(extras.get(mark, 0) <= extra for mark, extra in cut.extras.items()):
                return self._confirm(cut)
        spent = [(mark, extra) for mark, extra in extras.items() if extra]
        toggles, obstacles = self._search.check(spent, self._clock)
        self._waiting = [
            Cut(
                {mark: extras.get(mark, 0) for mark in marks},
                [Pattern(kind, tuple(vertices)) for kind, vertices in patterns],
            )
            for marks, patterns in obstacles
        ]
        return self._confirm(self._waiting.pop()) if obstacles else toggles
