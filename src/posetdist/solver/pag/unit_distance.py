"""The pseudo, down-up and up-down distances between PAGs, by toggle budgets."""

from posetdist.encodings.ancestral.schedule import outline, path_shape
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.solver.bounds import Bounds, Question, Route
from posetdist.solver.budgets.benders import Part, close_gap, pack
from posetdist.solver.budgets.hubs import hubs_of
from posetdist.solver.pag.schedule_oracle import MagOracle
from posetdist.solver.pag.walks import Walk, agreeing_members, plain_steps


class _Search:
    def __init__(self, question: Question, bounds: Bounds) -> None:
        _, measure, a, b = question
        self._bounds = bounds
        self.members = agreeing_members(a, b)
        steps = plain_steps(*self.members, measure) if a != b else []
        self.part = Part(len(pairs_of(a) ^ pairs_of(b)), steps, [])
        self.part.hubs = hubs_of(outline(a), outline(b))
        pack([self.part], measure, bounds.clock)
        self.report()

    def report(self) -> None:
        steps = self.part.moves
        self._bounds.improve(self.part.lower, Route(len(steps), Walk(self.members[0], steps)))


def first_bounds(question: Question, bounds: Bounds) -> None:
    _Search(question, bounds)


def solve(question: Question, engine: str, bounds: Bounds) -> None:
    _, measure, a, b = question
    search = _Search(question, bounds)
    if search.part.solved:
        return
    bounds.tick()
    oracle = MagOracle((a, b), search.members, path_shape(measure), bounds.clock)
    close_gap(search.part, oracle, measure, engine != "sat", bounds, search.report)
