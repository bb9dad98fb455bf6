"""The pseudo, down-up and up-down distances between PAGs, by toggle budgets."""

from itertools import combinations

from posetdist.encodings.ancestral.schedule import outline, path_shape
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.marks import MarkGraph, adjacency, both_ways, pair
from posetdist.solver.bounds import Bounds, Cut, Question, Route
from posetdist.solver.budgets.benders import Part, close_gap
from posetdist.solver.budgets.hubs import hubs_of
from posetdist.solver.budgets.stars import packing_bound
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag.blocks import triple_cut
from posetdist.solver.pag.schedule_oracle import MagOracle
from posetdist.solver.pag.walks import Walk, agreeing_members, plain_steps


def seed_cuts(a: MarkGraph, b: MarkGraph) -> list[Cut]:
    """One for each triple that is unshielded in both PAGs and a collider in only one."""
    a, b = outline(a), outline(b)
    either = a.skeleton | b.skeleton
    cuts = []
    for middle, around in enumerate(adjacency(a.n, both_ways(a.skeleton & b.skeleton))):
        here, there = ({v for v in around if (middle, v) not in end.marks} for end in (a, b))
        cuts += [
            triple_cut(x, middle, y)
            for x, y in (combinations(sorted(here | there), 2) if here != there else ())
            if pair(x, y) not in either and ({x, y} <= here) != ({x, y} <= there)
        ]
    return cuts


class _Search:
    def __init__(self, question: Question, bounds: Bounds) -> None:
        _, measure, a, b = question
        self._bounds = bounds
        self.members = agreeing_members(a, b)
        steps = plain_steps(*self.members, measure) if a != b else []
        self.part = Part(len(pairs_of(a) ^ pairs_of(b)), steps, [])
        self.part.hubs = hubs_of(outline(a), outline(b))
        self.part.least_extra = packing_bound(self.part.hubs, measure != "down-up", Clock())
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
