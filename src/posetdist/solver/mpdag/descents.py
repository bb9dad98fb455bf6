"""The shortest path of unit steps between MPDAGs that goes down and then up.

It is not the down-up distance, which also takes long covers.
"""

from posetdist.encodings.descents import DownUpTimeline, kept_marks
from posetdist.graphs.marks import Pair
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.budgets.master import Extras
from posetdist.solver.mpdag import pseudo


class _DownUpOracle(pseudo.TimelineOracle):
    timeline_type = DownUpTimeline

    def spendable(self, cut: Cut) -> Extras:
        return dict.fromkeys(kept_marks(self._a, self._b, cut.extras), 0)

    def _toggles(self, extras: Extras) -> list[Pair]:
        """The formula orders the events of each phase only among themselves."""
        down: dict[Pair, None] = {}
        up = []
        for mark in super()._toggles(extras):
            if mark in self._a.marks and mark not in down:
                down[mark] = None
            else:
                up.append(mark)
        return [*down, *up]


def solve(question: Question, bounds: Bounds) -> None:
    pseudo.solve(question, bounds, True, _DownUpOracle)
