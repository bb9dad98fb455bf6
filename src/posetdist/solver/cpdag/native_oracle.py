"""The default engine's oracle for a block: a greedy search first, and then the schedule formula."""

from collections.abc import Callable, Collection, Sequence, Set
from itertools import combinations

from posetdist.encodings.orders import elimination_ranks
from posetdist.encodings.top_order import TopOrder
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.walks import Step
from posetdist.solver.backends import native
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.benders import Part
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag.schedule_oracle import ScheduleOracle

_MOST_ATTEMPTS = 400
_LEAST_ATTEMPTS = 2
_ORDER_ATTEMPTS = 100
# There, spare layers cost less than one core that comes from having too few.
_SMALL_BLOCK, _SMALL_BLOCK_LAYERS = 20, 5
_TRIES = 60  # at a small obstacle
_TURNS = {
    "model": native.Turn.anywhere,
    "down-up": native.Turn.at_bottom,
    "up-down": native.Turn.at_top,
}


def _top_cut(
    a: MarkGraph,
    b: MarkGraph,
    tiers: Sequence[int],
    block: Set[int],
    vertices: Collection[int],
    extras: Extras,
    clock: Clock,
) -> Cut | None:
    """A minimal cut among the block's pairs in `vertices`, or None if the extras suffice there.

    It is for up-down paths, and comes from one order at the top, which needs no layers.
    """
    top, guards = TopOrder(a, b, vertices, tiers), {}
    for edge in combinations(sorted(vertices), 2):
        may_be_present = edge in a.skeleton or edge in b.skeleton or extras.get(edge)
        if not (may_be_present or block.isdisjoint(edge)):
            clock.tick()
            guards[edge] = top.formula.variable()
            top.keep_apart(edge, guards[edge])
    solver = Solver(top.formula, clock)
    if solver.solve(guards.values()):
        return None
    core = solver.shrink(guards, solver.core(guards))
    return Cut(dict.fromkeys(sorted(core), 0), frozenset(vertices))


class NativeEnds:
    """The two DAGs, copied to the native core once for all their blocks."""

    def __init__(self, a: MarkGraph, b: MarkGraph, measure: str, tiers: Sequence[int] = ()) -> None:
        self.a, self.b, self.measure, self.tiers = a, b, measure, tiers
        self._sparse = native.Sparse(a), native.Sparse(b)

    def scheduler(
        self, layers: int, movable: Collection[int], pairs: Collection[Pair]
    ) -> native.Schedule:
        ranks = elimination_ranks(sorted(movable), pairs)
        return native.Schedule(*self._sparse, layers, list(ranks), _TURNS[self.measure])

    def finder(self, block: Collection[int]) -> native.PathFinder:
        return native.PathFinder(*self._sparse, sorted(block), _TURNS[self.measure])


class NativeOracle(ScheduleOracle):
    """Any path that it meets on the way, and that beats the part's, is put there and reported."""

    def __init__(
        self,
        ends: NativeEnds,
        block: Collection[int],
        part: Part[Step],
        report: Callable[[], None],
        clock: Clock,
    ) -> None:
        super().__init__(ends.a, ends.b, ends.measure, block, clock, ends.tiers, ends.scheduler)
        self._finder = ends.finder(block)
        self._part, self._report = part, report
        # The formula of a small block costs less than many attempts do.
        worth = _MOST_ATTEMPTS if ends.measure == "up-down" else len(block) ** 2 // 16
        self._attempts = self._most_attempts = max(_LEAST_ATTEMPTS, min(_MOST_ATTEMPTS, worth))
        if len(block) <= _SMALL_BLOCK:
            self._layers = _SMALL_BLOCK_LAYERS

    def shorten(self, extras: Extras, attempts: int = _LEAST_ATTEMPTS) -> None:
        """Look for a better path that spends these extras, and others where they do not suffice."""
        longest = len(self._part.moves) - 1
        steps = self._finder.find(sorted(extras), longest, attempts, self._clock)
        if steps is not None:
            self._part.moves = [Step(*step) for step in steps]
            self._report()

    def _small_cut(self, extras: Extras) -> Cut | None:
        """Cores of the whole formula are haphazard, and large up-down cuts are slow to confirm."""
        if self._measure != "up-down":
            return None
        vertices = set(self._finder.obstacle(sorted(extras), _TRIES, self._clock))
        if not vertices:
            return None
        cut = _top_cut(self._a, self._b, self._tiers, self._block, vertices, extras, self._clock)
        if cut is None:  # the obstacle was that parents are held in place
            raise self._too_small(vertices)
        return cut

    def check(self, extras: Extras) -> list[Step] | Cut:
        """The path is no longer than the extras allow, but may spend others in their place."""
        allowed = self._part.forced + 2 * sum(extras.values())
        for attempts in (1, self._attempts):  # the first gives a bound at once
            self.shorten(extras, attempts)
            if len(self._part.moves) <= allowed:
                return list(self._part.moves)
        answer = self._small_cut(extras) or super().check(extras)
        # Attempts are wasted while cuts are missing, and worth making once they no longer are.
        # The search over orders does not depend on the cuts.
        fewer = max(
            _ORDER_ATTEMPTS if self._measure == "up-down" else _LEAST_ATTEMPTS, self._attempts // 2
        )
        self._attempts = fewer if isinstance(answer, Cut) else self._most_attempts
        return answer
