"""Logic-based Benders decomposition over toggle budgets.

A path's length is the number of forced toggles plus twice the extras that it spends. The master
picks the cheapest extras that meet every cut, which is a lower bound. An oracle then finds a path
within those extras, or a cut that they miss.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Generic, Protocol, TypeVar

from posetdist.solver.bounds import Bounds, Cut
from posetdist.solver.budgets.master import Extras, Master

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
        self.cuts = cuts
        self.least_extra = 0

    @property
    def lower(self) -> int:
        return self.forced + 2 * self.least_extra

    @property
    def solved(self) -> bool:
        return len(self.moves) == self.lower


def close_gap(
    part: Part[Move],
    oracle: Oracle[Move],
    master: Master,
    bounds: Bounds,
    report: Callable[[], None],
) -> None:
    options = [oracle.spendable(cut) for cut in part.cuts]
    uses = Counter(item for option in options for item in option)
    extras: Extras = {}
    while not part.solved:
        extras = master(options, part.least_extra, extras, bounds.clock)
        part.least_extra = sum(extras.values())
        report()
        # Paying for each new cut at once finds more cuts, and in the end a better path.
        trial = dict(extras)
        while not part.solved and part.forced + 2 * sum(trial.values()) < len(part.moves):
            bounds.tick()
            answer = oracle.check(trial)
            if not isinstance(answer, Cut):
                part.moves = min(part.moves, answer, key=len)
                report()
                break
            part.cuts.append(answer)
            bounds.cuts.append(answer)
            options.append(oracle.spendable(answer))
            uses.update(list(options[-1]))
            choice = max(options[-1], key=lambda item: (-options[-1][item], uses[item]))
            trial[choice] = options[-1][choice] + 1
