"""Star inequalities: what many seed cuts at one hub cost together.

A *star* is a set S of a hub's legs of which every two form a seed cut. If j of its legs are unpaid,
the j(j - 1)/2 shields between them are paid, and that is at least j - 1. So its legs and shields
cost |S| - 1 or more, where the seed cuts alone give a linear program only |S|/2.

Where hubs share shields, the same count gives more: j(j - 1)/2 is at least tj - t(t + 1)/2 for any
whole t. That is the inequality of *weight* t, in which each leg counts t times.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from posetdist.graphs.marks import Pair, pair
from posetdist.solver.budgets.hubs import Hub
from posetdist.solver.clock import Clock

_TINY = 1e-6
_LEAST_VIOLATION = 0.02
_MOST_STARS = 12  # from each side of a hub at a time
_FEW = 40  # legs


class Star(NamedTuple):
    middle: int
    ends: tuple[int, ...]  # in increasing order
    weight: int = 1

    @property
    def least(self) -> int:
        return self.weight * len(self.ends) - self.weight * (self.weight + 1) // 2

    @property
    def legs(self) -> list[Pair]:
        return [pair(self.middle, end) for end in self.ends]


def _sides(hub: Hub) -> Iterator[tuple[frozenset[int], frozenset[int]]]:
    """A star has legs with a head in the same graph only, and at most one with a head in both."""
    both = hub.heads_in_a & hub.heads_in_b
    for heads in (hub.heads_in_a, hub.heads_in_b):
        if len(heads) > max(1, len(both)):
            yield heads, both


def _extended(
    barring: Mapping[int, Set[int]], both: Set[int], ends: Sequence[int], others: Iterable[int]
) -> list[int]:
    """The ends of a star, and each of the others in turn that none before it bars."""
    star = list(ends)
    barred = set(ends).union(*(barring[end] for end in ends))
    has_both = not both.isdisjoint(ends)
    for end in others:
        if end not in barred and not (has_both and end in both):
            star.append(end)
            barred.add(end)
            barred.update(barring[end])
            has_both = has_both or end in both
    return star


def partition(hub: Hub, spared: Set[Pair] = frozenset()) -> Iterator[Star]:
    """Large stars with no leg in common, and none of the `spared` legs."""
    used = {end for end in hub.shielded if pair(hub.middle, end) in spared}
    for heads, both in _sides(hub):
        left = sorted(heads - used, key=lambda end: (end in both, len(hub.shielded[end]), end))
        while left and left[0] not in both:
            star = _extended(hub.shielded, both, (), left)
            used.update(star)
            left = [end for end in left if end not in used]
            if len(star) > 1:
                yield Star(hub.middle, tuple(sorted(star)))


def packing_bound(hubs: Sequence[Hub], measure: str, clock: Clock) -> int:
    """A lower bound on the extras, from stars with no leg in common. It needs no solver.

    A shield that lies in m of the stars is charged 1/m to each. A star in which m is at most t
    then costs |S| - j + j(j - 1)/2t with j unpaid legs, which is least at j = t or at j = |S|.
    A down-up path pays no shield, and an up-down path no leg.
    """
    taken: set[Pair] = set()
    stars: list[Star] = []
    for hub in sorted(hubs, key=lambda hub: (-len(hub.shielded), hub.middle)):
        clock.tick()
        for star in partition(hub, taken):
            clock.tick()
            stars.append(star)
            taken.update(star.legs)
    if measure == "down-up":
        return sum(len(star.ends) - 1 for star in stars)
    holders: dict[int, set[int]] = {}
    for number, star in enumerate(stars):
        for end in star.ends:
            holders.setdefault(end, set()).add(number)
    total = 0.0
    for star in stars:
        clock.tick()
        *rest, busiest = sorted((holders[end] for end in star.ends), key=len)
        met = Counter(number for numbers in rest for number in numbers)
        crossing = {number for number, ends in met.items() if ends > 1 or number in busiest}
        # The stars that hold a shield are crossing stars at both of its ends.
        sharing = sorted(len(crossing.intersection(holders[end])) for end in star.ends)[-2]
        unpaid = len(star.ends) if measure == "up-down" else min(sharing, len(star.ends))
        total += len(star.ends) - unpaid + unpaid * (unpaid - 1) / (2 * sharing)
    return int(total + 1 - _TINY)


def violated_stars(
    hubs: Iterable[Hub], paid: Mapping[Pair, float], clock: Clock, weight: int = 1
) -> list[Star]:
    """Some stars that cost less than they must. One is found if a seed cut is wholly unpaid."""
    partners: defaultdict[int, set[int]] = defaultdict(set)
    for (u, v), amount in paid.items():
        if amount > _TINY:
            partners[u].add(v)
            partners[v].add(u)
    return [star for hub in hubs for star in _violated_at(hub, paid, partners, clock, weight)]


def _violated_at(
    hub: Hub,
    paid: Mapping[Pair, float],
    partners: Mapping[int, Set[int]],
    clock: Clock,
    weight: int,
) -> list[Star]:
    barring: dict[int, Set[int]] = {}
    unpaid = {
        end: weight * (1 - paid.get(pair(hub.middle, end), 0)) for end in sorted(hub.shielded)
    }
    allowed = weight * ((weight + 1) / 2 + _LEAST_VIOLATION)
    found: dict[Star, None] = {}
    for heads, both in _sides(hub):
        support = [end for end in unpaid if end in heads and unpaid[end] > _TINY]
        if sum(unpaid[end] for end in support) < allowed:
            continue
        support.sort(key=lambda end: -unpaid[end])
        enough = len(found) + _MOST_STARS
        covered: set[int] = set()
        for start in support:
            if start in covered or len(found) == enough or (start in both and len(support) > _FEW):
                continue
            clock.tick()
            ends, total = [], 0.0
            gains = {end: unpaid[end] for end in support}
            last = start
            while gains and gains[last] > _TINY:
                ends.append(last)
                total += gains.pop(last)
                gains = {
                    end: gain - paid.get((end, last) if end < last else (last, end), 0)
                    for end, gain in gains.items()
                    if end not in hub.shielded[last] and not (last in both and end in both)
                }
                last = max(gains, key=gains.__getitem__, default=last)
            if total > allowed:
                covered.update(ends[:2])
                barring = barring or {v: partners[v] | near for v, near in hub.shielded.items()}
                # Legs that are paid in full cost nothing now, and would be the next way out.
                free = (end for end in unpaid if end in heads and unpaid[end] <= _TINY)
                star = _extended(barring, both, ends, free)
                found[Star(hub.middle, tuple(sorted(star)), weight)] = None
    return list(found)
