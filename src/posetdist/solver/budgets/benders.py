"""Logic-based Benders decomposition over toggle budgets.

A path's length is the number of forced toggles plus twice the extras that it spends. The master
picks cheap extras that meet every cut, and the cheapest are a lower bound. An oracle then finds a
path within those extras, or a cut that they miss.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Generic, Protocol, TypeVar

from posetdist.solver.bounds import Bounds, Cut
from posetdist.solver.budgets.hubs import Hub
from posetdist.solver.budgets.master import Extras, Master
from posetdist.solver.budgets.stars import packing_bound
from posetdist.solver.clock import Clock, OutOfTime

_GRACE = 0.1  # seconds
Move = TypeVar("Move")


class Oracle(Protocol[Move]):
    def check(self, extras: Extras) -> list[Move] | Cut: ...

    def spendable(self, cut: Cut) -> Extras:
        """The part of the cut on which a path could spend more."""


class Part(Generic[Move]):
    """A share of the problem whose extras are independent of the others'."""

    def __init__(self, forced: int, moves: Sequence[Move], cuts: list[Cut]) -> None:
        self.forced = forced
        self.moves = moves  # the shortest path known
        self.cuts = cuts  # those that were found
        self.hubs: list[Hub] = []  # the seed cuts
        self.least_extra = 0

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
    options = [oracle.spendable(cut) for cut in part.cuts]
    uses = Counter(item for option in options for item in option)
    master = Master(part.hubs, measure, natively, part, report, bounds)

    def follow(trial: Extras) -> None:
        """Paying for each new cut at once finds more cuts, and in the end a better path."""
        while not part.solved and sum(trial.values()) < part.most_extra:
            bounds.tick()
            answer = oracle.check(trial)
            if not isinstance(answer, Cut):
                part.moves = min(part.moves, answer, key=len)
                report()
                return
            part.cuts.append(answer)
            bounds.cuts.append(answer)
            options.append(oracle.spendable(answer))
            uses.update(list(options[-1]))
            if not (items := worth_paying(options[-1])):
                return
            choice = max(items, key=lambda item: (-items[item], uses[item]))
            trial[choice] = options[-1][choice] + 1

    while not part.solved:
        known = len(options)
        for extras in master.choices(options):
            if extras is not None:
                follow(extras)
            yield
            if len(options) > known:
                break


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
