"""The pseudo, down-up and up-down distances between PAGs, by toggle budgets."""

from posetdist.encodings.ancestral.schedule import outline, path_shape
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.solver.bounds import Bounds, Question, Route
from posetdist.solver.budgets.benders import Part, close_gap, pack
from posetdist.solver.budgets.hubs import hubs_of
from posetdist.solver.budgets.master import Extras
from posetdist.solver.pag.schedule_oracle import MagOracle
from posetdist.solver.pag.top_oracle import TopOracle
from posetdist.solver.pag.walks import UnitStep, Walk, agreeing_members, plain_steps


class BudgetSearch:
    """The search by SAT. It starts from the path, the lower bound and the cuts in `bounds`."""

    def __init__(self, question: Question, bounds: Bounds) -> None:
        _, measure, a, b = self._question = question
        self._bounds = bounds
        self._members = agreeing_members(a, b)
        steps = plain_steps(*self._members, measure) if a != b else []
        self.part: Part[UnitStep] = Part(len(pairs_of(a) ^ pairs_of(b)), steps, list(bounds.cuts))
        self.part.hubs = hubs_of(outline(a), outline(b))
        self.part.least_extra = max(0, bounds.lower - self.part.forced) // 2
        pack([self.part], measure, bounds.clock)
        self._report()
        # Only its length is read: a path replaces the route just when it is shorter.
        if bounds.route and isinstance(bounds.route.graphs, Walk):
            self.part.moves = bounds.route.graphs.steps

    def _report(self) -> None:
        steps = self.part.moves
        self._bounds.improve(self.part.lower, Route(len(steps), Walk(self._members[0], steps)))

    def solve(self, natively: bool, guess: Extras | None = None) -> None:
        """`guess` has extras that are worth trying before the master chooses any."""
        _, measure, a, b = self._question
        if not self.part.solved:
            self._bounds.tick()
            clock = self._bounds.clock
            if natively and measure == "up-down":
                oracle: MagOracle = TopOracle((a, b), self._members, clock)
            else:
                oracle = MagOracle((a, b), self._members, path_shape(measure), clock)
            if guess and isinstance(steps := oracle.check(guess), list):
                self.part.moves = min(self.part.moves, steps, key=len)
                self._report()
            close_gap(self.part, oracle, measure, natively, self._bounds, self._report)


def first_bounds(question: Question, bounds: Bounds) -> None:
    BudgetSearch(question, bounds)
