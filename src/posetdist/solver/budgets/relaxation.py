"""The master problem in fractions, with star inequalities added as they are violated."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from posetdist.graphs.marks import Pair
from posetdist.solver.backends.glop import CoveringProgram, Solution
from posetdist.solver.budgets.covering import Covering
from posetdist.solver.budgets.rough_program import RoughProgram
from posetdist.solver.budgets.stars import Star, partition, violated_stars
from posetdist.solver.clock import Clock

_SLACK = 1e-6  # far above the rounding errors of a sum of duals
_WEIGHTS = (1, 2), (3, 4, 5, 6)  # the heavy ones only once the light ones all hold
_PATIENCE = 3  # rounds
_LEAST_GAIN = 0.1  # of the gap that is left, over that many rounds
Column = tuple[Pair, int]


class _ExactProgram:
    def __init__(self, clock: Clock) -> None:
        self._program = CoveringProgram[Column](lambda _: True, clock)
        self._numbers = count()

    def add_row(self, factors: Mapping[Column, int], need: int) -> None:
        self._program.set_row(next(self._numbers), factors, need)

    def solve(self) -> Solution[Column]:
        return self._program.solve({}, ()) or Solution(0, {}, {})


class Relaxation:
    """The column (p, k) stands for y(p) > k."""

    def __init__(
        self, problem: Covering, clock: Clock, hints: Iterable[Star] = (), roughly: bool = False
    ) -> None:
        """`hints` are stars that served a problem of which this is a part, or an earlier form."""
        self._problem, self._clock = problem, clock
        sides = defaultdict(list)
        for hub in problem.hubs:
            sides[hub.middle].append(hub.shielded.keys())
        self._hints = [s for s in hints if any(set(s.ends) <= ends for ends in sides[s.middle])]
        self.fixed = problem.fixed  # the bound is on top of these
        self.binding: list[Star] = []  # the stars that have weight in the last solution
        self._program = RoughProgram[Column](clock) if roughly else _ExactProgram(clock)
        self._rows: list[tuple[Mapping[Column, int], int]] = []
        self._stars: dict[Star, int] = {}  # and their rows
        self._values: list[float] = []
        self.paid: dict[Pair, float] = {}
        levels = sorted({(p, k) for cut in problem.cuts for p in cut for k in range(cut[p])})
        for item, level in levels:
            self._add_row({(item, level): 1, (item, level + 1): -1}, 0)
        for cut in problem.cuts:
            self._add_row(dict.fromkeys(cut.items(), 1), 1)

    def _add_row(self, terms: Mapping[Column, int], least: int) -> None:
        self._clock.tick()
        self._program.add_row(terms, least)
        self._rows.append((terms, least))

    def _dual_bound(self, weights: Mapping[int, float]) -> float:
        """It holds for any weights, so a solver's errors cannot inflate it."""
        bound = 0.0
        loads: defaultdict[Column, float] = defaultdict(float)
        for number, weight in weights.items():
            terms, least = self._rows[number]
            bound += weight * least
            for column, factor in terms.items():
                loads[column] += weight * factor
        return bound - sum(load - 1 for load in loads.values() if load > 1)

    def _add(self, stars: Iterable[Star]) -> bool:
        known = len(self._stars)
        for star in stars:
            if star not in self._stars:
                self._stars[star] = len(self._rows)
                terms = self._problem.terms(star)
                self._add_row({(item, 0): n for item, n in terms.items()}, star.least)
        return len(self._stars) > known

    def _violated(self, weights: Iterable[int]) -> Iterator[Star]:
        for weight in weights:
            if weight == 1 or self._problem.pays_shields:
                yield from violated_stars(self._problem.hubs, self.paid, self._clock, weight)

    def tighten(self, goal: int) -> bool:
        """Add stars and solve again. False if there is no more progress towards the goal."""
        hubs, values = self._problem.hubs, self._values
        if len(values) > _PATIENCE:
            earlier = values[-1 - _PATIENCE]
            if values[-1] - earlier < _LEAST_GAIN * (goal - 1 - earlier):
                return False
        if not values:
            self._add(star for hub in hubs for star in partition(hub))
            self._add(self._hints)
        elif not any(self._add(self._violated(weights)) for weights in _WEIGHTS):
            return False
        solution = self._program.solve()
        values.append(self._dual_bound(solution.weights))
        self.binding = [star for star, row in self._stars.items() if row in solution.weights]
        self.paid = {item: x for (item, level), x in solution.paid.items() if level == 0}
        return True

    @property
    def bound(self) -> int:
        return math.ceil(max(self._values, default=0) - _SLACK)

    @property
    def stars(self) -> list[Star]:
        return list(self._stars)
