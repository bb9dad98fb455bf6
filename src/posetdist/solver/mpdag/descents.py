"""The shortest path of unit steps between MPDAGs that goes down and then up.

It is not the down-up distance, which also takes long covers.
"""

from posetdist.encodings.descents import DownUpTimeline, kept_marks
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.budgets.master import Extras
from posetdist.solver.mpdag import pseudo


class _DownUpOracle(pseudo.TimelineOracle):
    timeline_type = DownUpTimeline

    def spendable(self, cut: Cut) -> Extras:
        return dict.fromkeys(kept_marks(self._a, self._b, cut.extras), 0)

    def _in_time(self, events: list[int]) -> list[int]:
        """Variables order the events of each phase only among themselves."""
        assert isinstance(self._timeline, DownUpTimeline)
        return sorted(events, key=self._timeline.rising.__contains__)


def solve(question: Question, bounds: Bounds) -> None:
    pseudo.solve(question, bounds, True, _DownUpOracle)
