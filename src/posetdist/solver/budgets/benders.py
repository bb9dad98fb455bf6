"""Logic-based Benders decomposition over toggle budgets.

A path's length is the number of forced toggles plus twice the extras that it spends. The master
picks cheap extras that meet every cut, and the cheapest are a lower bound. An oracle then finds a
path within those extras, or a cut that they miss.
"""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Generic, Protocol, TypeVar

from posetdist.graphs.marks import Pair
from posetdist.solver.bounds import Bounds, Cut
from posetdist.solver.budgets.hubs import Hub
from posetdist.solver.budgets.master import Extras, Master
from posetdist.solver.budgets.stars import packing_bound
from posetdist.solver.clock import Clock, OutOfTime

_GRACE = 0.1  # seconds
_SHORTENING = threading.Lock()
Move = TypeVar("Move")


class Oracle(Protocol[Move]):
    def check(self, extras: Extras) -> list[Move] | Cut: ...

    def spendable(self, cut: Cut) -> Extras:
        """The part of the cut on which a path could spend more."""


class Part(Generic[Move]):
    """A share of the problem whose extras are independent of the others'."""

    def __init__(self, forced: int, moves: Sequence[Move], cuts: list[Cut]) -> None:
        self.forced = forced
        self._moves = moves
        self.cuts = cuts  # those that were found
        self.hubs: list[Hub] = []  # the seed cuts
        self.least_extra = 0

    @property
    def moves(self) -> Sequence[Move]:
        """The shortest path known. Of two that jobs find at once, the shorter stays."""
        return self._moves

    @moves.setter
    def moves(self, moves: Sequence[Move]) -> None:
        with _SHORTENING:
            self._moves = min(moves, self._moves, key=len)

    @property
    def lower(self) -> int:
        return self.forced + 2 * self.least_extra

    @property
    def most_extra(self) -> int:
        return (len(self.moves) - self.forced) // 2

    @property
    def solved(self) -> bool:
        return len(self.moves) == self.lower


def pack(parts: Iterable[Part[Move]], measure: str, clock: Clock) -> None:
    """Gives the parts their packing bounds, for which even a run with no time left has a moment."""
    grace = Clock(max(clock.remaining, 0) + _GRACE)
    with suppress(OutOfTime):
        for part in parts:
            if part.hubs and not part.solved:
                part.least_extra = max(part.least_extra, packing_bound(part.hubs, measure, grace))


class _Trials(Generic[Move]):
    """Tries extras for a path, and keeps the part's cuts as a master needs them."""

    def __init__(
        self,
        part: Part[Move],
        oracle: Oracle[Move],
        bounds: Bounds,
        report: Callable[[], None],
        worth_paying: Callable[[Extras], Extras] = lambda option: option,
    ) -> None:
        self._part, self._oracle, self._bounds = part, oracle, bounds
        self._report, self._worth_paying = report, worth_paying
        self._options: list[Extras] = []
        self._uses = Counter[Pair]()

    def options(self) -> list[Extras]:
        """Where each cut can be paid for. Another job may have found some of them."""
        for cut in self._part.cuts[len(self._options) :]:
            self._options.append(self._oracle.spendable(cut))
            self._uses.update(list(self._options[-1]))
        return self._options

    def follow(self, trial: Extras) -> bool:
        """Whether it found a cut. Paying for each at once finds more, and in the end a path."""
        part, found = self._part, False
        while not part.solved and sum(trial.values()) < part.most_extra:
            self._bounds.tick()
            answer = self._oracle.check(trial)
            if not isinstance(answer, Cut):
                if len(answer) < len(part.moves):
                    part.moves = answer
                self._report()
                break
            found = True
            self._bounds.cuts.append(answer)
            part.cuts.append(answer)
            self.options()  # which counts the uses
            option = self._oracle.spendable(answer)
            if not (items := self._worth_paying(option)):
                break
            choice = max(items, key=lambda item: (-items[item], self._uses[item]))
            trial[choice] = option[choice] + 1
        return found


def narrowing(
    part: Part[Move],
    oracle: Oracle[Move],
    measure: str,
    natively: bool,
    bounds: Bounds,
    report: Callable[[], None],
    worth_paying: Callable[[Extras], Extras] = lambda option: option,
) -> Iterator[None]:
    """Solves the part, and pauses after each stage so that other parts can have their turn.

    `worth_paying` narrows where a new cut is paid for at once. If nowhere, the master chooses anew.
    """
    trials = _Trials(part, oracle, bounds, report, worth_paying)
    master = Master(part.hubs, measure, natively, part, report, bounds)
    while not part.solved:
        for extras in master.choices(trials.options()):
            has_new_cuts = extras is not None and trials.follow(extras)
            yield
            if has_new_cuts:
                break


def guessing(
    part: Part[Move], oracle: Oracle[Move], measure: str, bounds: Bounds, report: Callable[[], None]
) -> Iterator[None]:
    """Looks for shorter paths and for cuts, but for no bound. It pauses after each guess."""
    trials = _Trials(part, oracle, bounds, report, lambda _: {})  # the block's search pays at once
    master = Master(part.hubs, measure, True, part, report, bounds)
    while not part.solved:
        trials.follow(master.guess(trials.options()))
        yield


def close_gap(
    part: Part[Move],
    oracle: Oracle[Move],
    measure: str,
    natively: bool,
    bounds: Bounds,
    report: Callable[[], None],
    worth_paying: Callable[[Extras], Extras] = lambda option: option,
) -> None:
    for _ in narrowing(part, oracle, measure, natively, bounds, report, worth_paying):
        bounds.tick()
