"""The master problem: the cheapest extras that meet every cut.

A proof that extras are the cheapest costs far more than finding them, and is wasted if they have no
path. So the master offers good extras first, and works on its bound only as long as they stand.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from posetdist.encodings.linear import LinearModel, hitting_set
from posetdist.graphs.marks import Pair
from posetdist.solver.backends import cpsat, native, scip
from posetdist.solver.bounds import Bounds
from posetdist.solver.budgets.covering import Covering, Extras
from posetdist.solver.budgets.hubs import Hub
from posetdist.solver.budgets.relaxation import Relaxation
from posetdist.solver.budgets.stars import Star, packing_bound, violated_stars
from posetdist.solver.clock import Clock

__all__ = ["Extras", "Master", "native_hitting_set"]

_MOST_LISTED_LEGS = 48  # of a hub whose seed cuts may be listed
_MOST_LISTED_CUTS = 4_000
_FIRST_WORK, _MORE_WORK, _LAST_WORK = 3_000, 30_000, 500_000
_FIRST_NODES, _MORE_NODES = 100, 8  # of branch and bound, and by what factor they grow
_FIRST_SWEEPS, _LAST_SWEEPS = 400, 5_000
_GUESS_SWEEPS = 2_000, 25_000
_MOST_MOVES = 10_000_000  # in one run of annealing
_FIRST_ROUNDS, _LATER_ROUNDS = 3, 2
_FEW_HUBS, _MANY_HUBS = 32, 150
MANY_CUTS = 60  # beyond the seeds


class Gap(Protocol):
    """The bounds on the extras of a shortest path."""

    least_extra: int

    @property
    def most_extra(self) -> int: ...


@dataclass
class _GroupGap:
    least_extra: int = 0
    most_extra: int = sys.maxsize


def native_hitting_set(
    cuts: Sequence[Mapping[Pair, int]], floor: int, last: Extras, work: int, clock: Clock
) -> Extras | None:
    """An optimum, or None if it takes more work than this. A negative number is no limit."""
    number: dict[Pair, int] = {}
    terms = [[(number.setdefault(p, len(number)), y + 1) for p, y in cut.items()] for cut in cuts]
    start = [number[item] for item, extra in last.items() if item in number for _ in range(extra)]
    spent = native.hitting_set(terms, floor, start, work, clock)
    items = list(number)
    return None if spent is None else dict(Counter(items[i] for i in sorted(spent)))


class Master:
    def __init__(
        self,
        hubs: Sequence[Hub],
        measure: str,
        use_native: bool,
        gap: Gap,
        report: Callable[[], None],
        bounds: Bounds,
    ) -> None:
        self._bounds, clock = bounds, bounds.clock
        self._hubs, self._measure, self._native = hubs, measure, use_native
        self._gap, self._report, self._clock = gap, report, clock
        self._best: Extras = {}  # meets the cuts of the problem, and leaves out its fixed extras
        self._runs = 0
        self._is_easy = self._branching_helps = use_native
        self._cuts_to_relax = 0
        self._hints: list[Star] = []  # from the last relaxation of a wide problem
        self._unfinished: Relaxation | None = None  # that relaxation, while its bound still rises

    def choices(self, cuts: Sequence[Extras]) -> Iterator[Extras | None]:
        """After each stage, cheaper extras that meet the cuts, or None if it found none.

        By the end the lower bound has reached them.
        """
        self._problem = problem = Covering(self._hubs, cuts, self._measure, self._clock)
        self._fixed = sum(problem.fixed.values())
        offered = self._gap.most_extra
        for _ in self._stages():
            if self._fixed + sum(self._best.values()) < offered:
                offered = self._fixed + sum(self._best.values())
                yield dict(Counter(problem.fixed) + Counter(self._best))
            else:
                yield None
            if self._closed:
                return

    def guess(self, cuts: Sequence[Extras]) -> Extras:
        """Extras that meet the cuts, and with luck beat the path. Each call has new seeds."""
        self._problem = problem = Covering(self._hubs, cuts, self._measure, self._clock)
        self._fixed = sum(problem.fixed.values())
        last, self._best = self._best, problem.rounded({})
        for sweeps in _GUESS_SWEEPS:
            self._anneal(sweeps, last)
            if self._fixed + sum(self._best.values()) < self._gap.most_extra:
                break
        return dict(Counter(problem.fixed) + Counter(self._best))

    def _stages(self) -> Iterator[None]:
        """Cheap steps come first. Each `yield` lets the best extras so far be tried for a path."""
        last, self._best = self._best, self._problem.rounded({})
        self._first_bounds(last)
        relaxation = self._relax_if_due()
        yield
        if len(groups := self._problem.components()) > 1:
            yield from self._separately(groups)
            return
        # With a cap on its work, since branching on seed cuts cannot close the gap at hubs.
        if not self._hints:
            self._branch(_MORE_WORK, self._best)
        yield
        # Stars can. Annealing follows each round, to keep the upper bound near.
        relaxation = relaxation or self._relaxation()
        while self._tighten(relaxation):
            self._anneal(_FIRST_SWEEPS, self._best)
            yield
        yield from self._finish(relaxation.binding if self._is_wide else relaxation.stars)

    def _first_bounds(self, last: Extras) -> None:
        """Without OR-Tools, which takes longer to import than most distances take."""
        self._raise(0)
        if self._is_easy:  # a short branching has closed every gap so far
            # It fails on seed cuts that need stars. Found cuts, or a few hubs, get a longer try.
            is_promising = len(self._problem.hubs) <= (
                _MANY_HUBS if self._problem.cuts else _FEW_HUBS
            )
            self._branch(_MORE_WORK if is_promising else _FIRST_WORK, last)
            self._is_easy = self._closed
        if not self._closed:  # an easy master is spared the fixed cost of packing
            self._raise(packing_bound(self._problem.hubs, self._measure, self._clock))
        self._anneal(_FIRST_SWEEPS, last)

    def _relax_if_due(self) -> Relaxation | None:
        """While cuts keep coming, the bound is brought up to date only now and then.

        Without the native core it is always due, as its rounding takes the place of annealing.
        A wide problem goes on with its last relaxation, which new cuts would seldom raise.
        """
        cuts = len(self._problem.cuts)
        if self._closed:
            return None
        if self._unfinished and self._unfinished.fixed == self._problem.fixed:
            relaxation, self._unfinished = self._unfinished, None
            if all(self._tighten(relaxation) for _ in range(_LATER_ROUNDS)):
                self._unfinished = relaxation
            return None
        if self._native and cuts < self._cuts_to_relax:
            return None
        self._cuts_to_relax = 2 * cuts + MANY_CUTS
        relaxation = self._relaxation()
        for _ in range(_FIRST_ROUNDS):
            self._tighten(relaxation)
        if self._native and self._is_wide:
            self._unfinished = relaxation
        return relaxation

    @property
    def _is_wide(self) -> bool:
        return len(self._problem.hubs) > _MANY_HUBS

    def _relaxation(self) -> Relaxation:
        return Relaxation(self._problem, self._clock, self._hints, self._native and self._is_wide)

    def _finish(self, stars: list[Star]) -> Iterator[None]:
        """The costly steps. With the stars, SCIP proves hepar2 reversed, on which CP-SAT stalls."""
        # A round starts from nothing. A short one is worth it only if no other job seeks paths.
        nodes = _FIRST_NODES if self._bounds.jobs == 1 else _FIRST_NODES * _MORE_NODES
        self._branch_and_bound(stars, nodes)
        yield
        # Cheaper extras cost far less to find than a proof does, so look again before a long one.
        self._anneal(_LAST_SWEEPS, self._best)
        yield
        # The native reductions solve some large masters that SCIP cannot. One failure ends that.
        if self._branching_helps:
            self._branch(_LAST_WORK, self._best)
            self._branching_helps = self._closed
            yield
        while True:  # in rounds, so that one hard block does not hold the others at their bounds
            nodes *= _MORE_NODES
            self._branch_and_bound(stars, nodes)
            yield

    def _separately(self, groups: list[tuple[list[Hub], list[Extras]]]) -> Iterator[None]:
        """Each group's bound is rounded up on its own, and their branches do not multiply."""
        gaps = [_GroupGap() for _ in groups]
        chosen: list[Extras | None] = [None for _ in groups]

        def report() -> None:
            self._raise(sum(gap.least_extra for gap in gaps))

        turns = {}
        for i, (hubs, cuts) in enumerate(groups):
            master = Master(hubs, self._measure, self._native, gaps[i], report, self._bounds)
            master._hints = self._hints if len(hubs) > _MANY_HUBS else []
            turns[i] = master.choices(cuts)
        while turns:
            for i, turn in list(turns.items()):
                self._bounds.tick()
                # A turn ends only after its gap has closed, and by then it has been dropped.
                if (extras := next(turn)) is not None:
                    chosen[i], gaps[i].most_extra = extras, sum(extras.values())
                if gaps[i].least_extra >= gaps[i].most_extra:
                    del turns[i]
            self._offer({item: y for extras in chosen for item, y in (extras or {}).items()})
            yield

    @property
    def _floor(self) -> int:
        return max(0, self._gap.least_extra - self._fixed)

    @property
    def _ceiling(self) -> int:
        return min(sum(self._best.values()), self._gap.most_extra - self._fixed)

    @property
    def _closed(self) -> bool:
        return self._floor >= self._ceiling

    def _raise(self, bound: int) -> None:
        if self._fixed + bound > self._gap.least_extra:
            self._gap.least_extra = self._fixed + bound
            self._report()

    def _offer(self, extras: Extras) -> None:
        if sum(extras.values()) <= sum(self._best.values()):
            self._best = extras

    def _listed(self, most: int) -> list[Extras] | None:
        """All the cuts, if they are few."""
        problem = self._problem
        if sum(len(hub.shielded) for hub in problem.hubs) > 2 * most or any(
            len(hub.shielded) > _MOST_LISTED_LEGS for hub in problem.hubs
        ):
            return None
        seeds = [dict.fromkeys(problem.terms(s), 0) for s in problem.seeds(_MOST_LISTED_LEGS)]
        return seeds + problem.cuts if len(seeds) <= most else None

    def _branch(self, work: int, start: Extras) -> None:
        if (
            self._native
            and not self._closed
            and (cuts := self._listed(min(work // 10, _MOST_LISTED_CUTS))) is not None
        ):
            found = native_hitting_set(cuts, self._floor, start, work, self._clock)
            if found is not None:
                self._offer(found)
                self._raise(sum(found.values()))

    def _anneal(self, sweeps: int, start: Extras) -> None:
        if self._native and not self._closed:
            problem = self._problem
            self._runs += 1
            found = native.anneal(
                [(hub.middle, _kinds(hub)) for hub in problem.hubs],
                [(x, y) for hub in problem.hubs for x, ys in hub.shielded.items() for y in ys],
                [list(cut.items()) for cut in problem.cuts],
                problem.pays_shields,
                list(start.items()),
                self._floor,
                min(sweeps, _MOST_MOVES // (len(problem.legs) + 1)),
                self._runs,
                self._clock,
            )
            self._offer(dict(sorted(found)))

    def _tighten(self, relaxation: Relaxation) -> bool:
        if self._closed or not relaxation.tighten(self._ceiling):
            return False
        if self._is_wide:
            self._hints = relaxation.binding
        self._raise(relaxation.bound)
        self._bounds.tick()
        if not self._native:
            self._offer(self._problem.rounded(relaxation.paid))
        return True

    def _branch_and_bound(self, stars: list[Star], nodes: int) -> None:
        """Large hubs are stated in part. Where a solution misses a cut of theirs, `stars` grows."""
        problem = self._problem
        while not self._closed:
            stated = dict.fromkeys([*stars, *problem.seeds(_MOST_LISTED_LEGS)])
            rows = [(problem.terms(star), star.least) for star in stated]
            model, exceeds = hitting_set(problem.cuts, rows)
            model.hint = [
                x if level < self._best.get(item, 0) else -x
                for item, levels in exceeds.items()
                for level, x in enumerate(levels)
            ]
            bound, chosen = self._minimise(model, nodes)
            self._raise(bound)
            if chosen is None:
                return
            spent = {p: n for p, xs in exceeds.items() if (n := len(chosen.intersection(xs)))}
            missed = violated_stars(problem.hubs, dict.fromkeys(spent, 1), self._clock)
            self._offer(problem.rounded(spent) if missed else spent)
            if not missed:
                return
            stars += missed

    def _minimise(self, model: LinearModel, nodes: int) -> tuple[int, set[int] | None]:
        """Found cuts are long and weak in a linear program. CP-SAT learns clauses from them."""
        if len(self._problem.cuts) < MANY_CUTS:
            return scip.minimise(model, nodes, self._clock)

        def is_enough(bound: int) -> bool:
            self._raise(bound)
            return self._closed or self._bounds.holds is not None

        optimum = cpsat.minimise(model, self._clock, bounded=is_enough)
        self._bounds.tick()
        return optimum or (0, None)


def _kinds(hub: Hub) -> list[list[int]]:
    a, b = hub.heads_in_a, hub.heads_in_b
    return [sorted(a - b), sorted(b - a), sorted(a & b)]
