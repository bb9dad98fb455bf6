"""The master problem: the cheapest extras that meet every cut."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from posetdist.encodings.linear import hitting_set
from posetdist.graphs.marks import Pair
from posetdist.solver.backends import cpsat, native
from posetdist.solver.clock import Clock

_MOST_BRANCHES = 200_000  # beyond this, CP-SAT's cutting planes do better

Extras = dict[Pair, int]
# From the cuts, a known lower bound and the last choice, to the cheapest extras.
Master = Callable[[Sequence[Mapping[Pair, int]], int, Extras, Clock], Extras]


def cpsat_master(cuts: Sequence[Mapping[Pair, int]], _: int, __: Extras, clock: Clock) -> Extras:
    if not cuts:
        return {}
    model, exceeds = hitting_set(cuts)
    optimum = cpsat.minimise(model, clock)
    assert optimum, "a cut leaves no way out, though a path exists"
    spent = {item: len(optimum.chosen.intersection(levels)) for item, levels in exceeds.items()}
    return {item: extra for item, extra in spent.items() if extra}


def native_master(
    cuts: Sequence[Mapping[Pair, int]], floor: int, last: dict[Pair, int], clock: Clock
) -> dict[Pair, int]:
    number: dict[Pair, int] = {}
    terms = [[(number.setdefault(p, len(number)), y + 1) for p, y in cut.items()] for cut in cuts]
    start = [number[item] for item, extra in last.items() for _ in range(extra)]
    spent = native.hitting_set(terms, floor, start, _MOST_BRANCHES, clock)
    if spent is None:
        return cpsat_master(cuts, floor, last, clock)
    items = list(number)
    return dict(Counter(items[i] for i in sorted(spent)))
