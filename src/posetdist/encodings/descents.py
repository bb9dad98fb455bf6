"""The timeline formula for paths of unit steps between MPDAGs that go down and then up.

Such a path removes marks of a and then adds marks of b. So it never has a mark of neither graph,
it changes a common mark twice or not at all, and every removal comes before every addition.
"""

from collections.abc import Iterable, Mapping

from posetdist.encodings.cnf import Formula, constant
from posetdist.encodings.orders import Orders
from posetdist.encodings.timeline import Timeline
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.patterns import Pattern


class _Phases(Orders):
    """One order of events, in which those that are `rising` come last."""

    def __init__(self, formula: Formula, ranks: Mapping[int, int], rising: set[int]) -> None:
        super().__init__(formula, ranks, 1)
        self._rising = rising

    def before(self, u: int, v: int) -> list[int]:
        if (u in self._rising) != (v in self._rising):
            return [constant(v in self._rising)]
        return super().before(u, v)


class DownUpTimeline(Timeline):
    """Only a common mark may be given an extra, and only one."""

    def __init__(self, a: MarkGraph, b: MarkGraph) -> None:
        super().__init__(a, b)
        self.rising: set[int] = set()  # the events that may add a mark
        self.order = _Phases(self.formula, self._ranks, self.rising)

    def course(self, mark: Pair, extra: int) -> tuple[list[int], list[int]]:
        in_a, in_b = mark in self._a.marks, mark in self._b.marks
        assert extra <= (in_a and in_b)
        if (mark, extra) not in self.courses and in_b and (extra or not in_a):
            self.rising.add(len(self._ranks) + extra)  # the last of its new events
        return super().course(mark, extra)


def kept_marks(a: MarkGraph, b: MarkGraph, extras: Mapping[Pair, int]) -> list[Pair]:
    """The marks of a cut on which a down-up path could spend more."""
    return [m for m, extra in extras.items() if not extra and m in a.marks and m in b.marks]


def cut_formula(
    a: MarkGraph, b: MarkGraph, extras: Mapping[Pair, int], patterns: Iterable[Pattern]
) -> Formula:
    """Unsatisfiable only if every down-up path of unit steps removes one of the `kept_marks`."""
    timeline = DownUpTimeline(a, b)
    for pattern in patterns:
        timeline.forbid(pattern, extras)
    return timeline.formula
