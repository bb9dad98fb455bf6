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
from posetdist.solver.cpdag.schedule_oracle import Budget, ScheduleOracle
from posetdist.solver.cpdag.small_cuts import MOST_SCANNED, SmallCuts, window

_MOST_ATTEMPTS = 400
_LEAST_ATTEMPTS = 2
_ORDER_ATTEMPTS = 100
# There, spare layers cost less than one core that comes from having too few.
_SMALL_BLOCK, _SMALL_BLOCK_LAYERS = 20, 5
_HUGE_BLOCK, _EARLY_ATTEMPTS = 150, (1, 10, 25, 25, 25, 25)
_MOST_GROWTH = 3  # extras
_DENSE = 3  # forced toggles for each vertex of a block
_MOST_WINDOWS, _MOST_FORMULAS = 100, 8  # around the troubles of one search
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
        self.sparse = native.Sparse(a), native.Sparse(b)

    def scheduler(
        self, layers: int, movable: Collection[int], pairs: Collection[Pair]
    ) -> native.Schedule:
        ranks = elimination_ranks(sorted(movable), pairs)
        return native.Schedule(*self.sparse, layers, list(ranks), _TURNS[self.measure])

    def finder(self, block: Collection[int]) -> native.PathFinder:
        return native.PathFinder(*self.sparse, sorted(block), _TURNS[self.measure])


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
        self._small = SmallCuts(*ends.sparse, self._block, clock)
        self._vertices = {v for edge in self._edges for v in edge}
        self._cheapest: Extras | None = None  # the last extras tried that met the lower bound
        self._last: Extras = {}  # that were tried
        self._offered = 0  # what they cost before they grew to pay for cuts
        # There greedy attempts give a first bound, but seldom succeed and cost more than SAT.
        self._is_dense = ends.measure != "up-down" and part.forced > _DENSE * len(block)
        self._is_wide = ends.measure == "model" and len(block) > MOST_SCANNED
        self._is_dense &= not self._is_wide
        if len(block) <= _SMALL_BLOCK or self._is_dense:
            self._layers = _SMALL_BLOCK_LAYERS
        if self._is_dense:
            self.shorten({})

    def shorten(self, extras: Extras, attempts: int = _LEAST_ATTEMPTS) -> None:
        """Look for a better path that spends these extras, and others where they do not suffice."""
        longest = len(self._part.moves) - 1
        steps = self._finder.find(sorted(extras), longest, attempts, self._clock)
        if steps is not None:
            self._part.moves = [Step(*step) for step in steps]
            self._report()

    def _obstacle_cut(self, extras: Extras) -> Cut | None:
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

    def _scanned_cut(self, vertices: Set[int], extras: Extras, *sizes: int) -> Cut | None:
        if self._measure != "model":
            return None
        self._small.scan(vertices, extras, sizes)
        return self._small.missed_by(extras)

    def _cut_within(self, core: list[Budget], extras: Extras) -> Cut | None:
        vertices = {v for edge, _ in core for v in edge}
        return self._scanned_cut(vertices, extras, 4, 5) or super()._cut_within(core, extras)

    def _windows(self) -> list[set[int]]:
        """Where the last greedy search got stuck. The formula of a wide block is far larger."""
        troubles = self._finder.troubles() if self._is_wide else []
        places = list(dict.fromkeys(troubles))[:_MOST_WINDOWS]
        return [window(self._a, self._b, place) & self._vertices for place in places]

    def _scanned_near_troubles(self, extras: Extras) -> Cut | None:
        for vertices in self._windows():
            self._small.scan_window(vertices, extras)
        return self._small.missed_by(extras)

    def _solved_near_troubles(self, extras: Extras) -> Cut | None:
        for vertices in sorted(self._windows(), key=len)[:_MOST_FORMULAS]:
            pairs = (p for p in combinations(sorted(vertices), 2) if not self._block.isdisjoint(p))
            budgets = [(edge, extras.get(edge, 0)) for edge in pairs]
            core = self._alone(budgets, _SMALL_BLOCK_LAYERS).conflict(budgets, self._clock)
            if core and (cut := self._cut_within(core, extras)):
                return cut
        return None

    def _check_dense(self, extras: Extras) -> list[Step] | Cut:
        """While the master is solved exactly, a new optimum is cheaper than the formula is.

        So extras that only add to the last optimum get a cut from a scan, or the best path known.
        """
        cheapest, spent = self._cheapest, sum(extras.values())
        if spent == self._part.least_extra and self._measure == "model":
            self._cheapest, cheapest = dict(extras), None
        if cut := self._small.missed_by(extras) or self._scanned_cut(self._vertices, extras, 4):
            return cut
        if cheapest is not None and all(extras.get(p, 0) >= y for p, y in cheapest.items()):
            self._cheapest = None
            return list(self._part.moves)
        return super().check(extras)

    def _check_early(self, extras: Extras, allowed: int) -> list[Step] | Cut:
        """Much work on a huge block is wasted if the master goes on to cheaper extras.

        It will, if these have grown by several cuts. Otherwise attempts go on while they gain.
        """
        spent = sum(extras.values())
        has_grown = spent > self._offered + _MOST_GROWTH
        troubles: list[int] = []
        for attempts in _EARLY_ATTEMPTS[: 2 if has_grown else None]:
            self.shorten(extras, attempts)
            if len(self._part.moves) <= allowed:
                return list(self._part.moves)
            if cut := self._scanned_near_troubles(extras):
                return cut
            troubles.append(len(self._finder.troubles()))
            if len(troubles) > 2 and troubles[-1] >= troubles[-2]:
                break
        return (not has_grown and self._solved_near_troubles(extras)) or list(self._part.moves)

    def check(self, extras: Extras) -> list[Step] | Cut:
        """A path may spend other extras in the place of these."""
        if self._is_dense:
            return self._check_dense(extras)
        if not self._last or any(extras.get(edge, 0) < y for edge, y in self._last.items()):
            self._offered = sum(extras.values())
        self._last = dict(extras)
        if cut := self._small.missed_by(extras):
            return cut
        allowed = self._part.forced + 2 * sum(extras.values())
        if self._is_wide and len(self._block) > _HUGE_BLOCK and allowed > self._part.lower:
            return self._check_early(extras, allowed)
        for attempts in (1, self._attempts):  # the first gives a bound at once
            self.shorten(extras, attempts)
            if len(self._part.moves) <= allowed:
                return list(self._part.moves)
            if cut := self._scanned_near_troubles(extras):
                return cut
            is_due = attempts == 1 and not self._is_wide
            if is_due and (cut := self._scanned_cut(self._vertices, extras, 4)):
                return cut
        answer = (
            self._obstacle_cut(extras)
            or self._solved_near_troubles(extras)
            or super().check(extras)
        )
        # Attempts are wasted while cuts are missing, and worth making once they no longer are.
        # The search over orders does not depend on the cuts.
        fewer = max(
            _ORDER_ATTEMPTS if self._measure == "up-down" else _LEAST_ATTEMPTS, self._attempts // 2
        )
        self._attempts = fewer if isinstance(answer, Cut) else self._most_attempts
        return answer
