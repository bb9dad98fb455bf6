"""The sums of a bound: stars, caps, and what follows from them by rounding.

In a *star*, every two legs form a triple that is unshielded in both graphs and a collider in only
one. If j legs get no extra, all j(j - 1)/2 shields between them do. For every whole number t that
is at least tj - t(t + 1)/2, so a star of k legs and *order* t gives the sum

    t * (extras on its legs) + (extras on its shields) >= tk - t(t + 1)/2.

Two stars of order 1 are *partners* if their middles form such a triple at each end that they share.
Their sums then add up with each shield counted once, plus the shield between the middles. For if
that gets no extra, no shared end has both legs unpaid, so no shield is forced by both stars. And
with i <= j unpaid legs, j(j - 1)/2 shields are forced, which is at least i + j - 3.

Caps and dropped shields hold only once a path's extras are moved: docs/proofs.md has the proof.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from typing import Any, NamedTuple

from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.proofs.format import Vertices, count, field, require
from posetdist.proofs.tree import Problem, Sum, need_of, read_weights
from posetdist.work import spend


class Star(NamedTuple):
    middle: int
    legs: frozenset[int]  # by their other ends
    order: int = 1
    partner: Star | None = None

    @property
    def parts(self) -> list[Star]:
        return [self, self.partner] if self.partner else [self]

    def on_legs(self) -> Sum:
        """Its sum, without the shields between legs."""
        t = self.order
        factors = {pair(v, part.middle): t for part in self.parts for v in part.legs}
        if self.partner:
            factors[pair(self.middle, self.partner.middle)] = 1
        return Sum(factors, sum(t * len(part.legs) - t * (t + 1) // 2 for part in self.parts))


def read_stars(entries: list[Any], a: MarkGraph, b: MarkGraph, at: Vertices) -> Iterator[Star]:
    common = adjacency(a.n, both_ways(a.skeleton & b.skeleton))
    either = adjacency(a.n, both_ways(a.skeleton | b.skeleton))

    def confirmed(middle: int, legs: frozenset[int], order: int = 1) -> Star:
        require(0 < order < len(legs), "a star's order is not below its number of legs")
        require(legs <= common[middle], "a leg of a star is not in both graphs")
        spend(len(legs) + sum(min(len(legs), len(either[v])) for v in legs) // 16)
        require(all(legs.isdisjoint(either[v]) for v in legs), "two legs of a star are shielded")
        few, most = sorted(sum((middle, v) not in end.marks for v in legs) for end in (a, b))
        require(few <= 1 and most == len(legs), "a star's legs do not collide in just one graph")
        return Star(middle, legs, order)

    def read(entry: Any, order: int) -> Star:
        [middle] = at.read([field(entry, "middle", str)])
        return confirmed(middle, frozenset(at.read(field(entry, "legs", list))), order)

    for entry in entries:
        star = read(entry, field(entry, "order", int))
        if "partner" in entry:
            partner = read(entry["partner"], 1)
            shared = star.legs & partner.legs
            require(star.order == 1 and shared, "partners must have order 1, and share an end")
            for v in shared:
                confirmed(v, frozenset((star.middle, partner.middle)))
            star = star._replace(partner=partner)
        yield star


def add_shields(whole: Sequence[Star], rows: Sequence[Sum], named: Set[Pair]) -> None:
    """Give the sums those shields that matter. The `named` pairs are the ones that cuts have.

    Any other shield helps only its stars. If these have one middle, its extras could go to a leg
    instead. If not, they could go to any one shield that lies in the same stars.
    """
    stars = [part for star in whole for part in star.parts]
    sums = [row for star, row in zip(whole, rows, strict=True) for _ in star.parts]
    named = named | {pair(star.middle, star.partner.middle) for star in whole if star.partner}
    stars_of: dict[int, set[int]] = {}
    for number, star in enumerate(stars):
        for v in star.legs:
            stars_of.setdefault(v, set()).add(number)

    def is_shared(numbers: Set[int]) -> bool:
        return len({stars[number].middle for number in numbers}) > 1

    # Vertices that are in the same stars are alike, and two of them stand for all.
    alike: dict[frozenset[int], list[int]] = {}
    for v in sorted(stars_of):
        if is_shared(stars_of[v]):
            alike.setdefault(frozenset(stars_of[v]), []).append(v)
    kept = {v for vertices in alike.values() for v in vertices[:2]}
    ends = [star.legs & kept for star in stars]
    work = sum(len(vertices) ** 2 for vertices in ends)
    work += sum(min(len(stars_of.get(v, ())) for v in shield) for shield in named)
    spend(work)
    shields = {(u, v): stars_of[u] & stars_of[v] for u, v in named if {u, v} <= stars_of.keys()}
    for u in kept:
        with_u: dict[int, set[int]] = {}
        for number in stars_of[u]:
            for v in ends[number]:
                with_u.setdefault(v, set()).add(number)
        shields |= {(u, v): both for v, both in with_u.items() if u < v and is_shared(both)}
    for shield, numbers in shields.items():
        for number in numbers:
            sums[number][shield] = 1


def cap(leg: Pair) -> Sum:
    """At most one extra. A second one on a leg meets no triple that the first did not."""
    return Sum({leg: -1}, -1)


def rounded(problem: Problem, weights: dict[int, int], divisor: int) -> Sum:
    """Extras are whole and not negative, so a weighted sum can be divided and rounded up."""
    total = Counter[Pair]()
    for number, weight in weights.items():
        row = problem[number]
        for item, factor in row.items():
            total[item] += weight * (factor if isinstance(row, Sum) else 1)
    need = -(-sum(weight * need_of(problem[n]) for n, weight in weights.items()) // divisor)
    factors = {item: -(-factor // divisor) for item, factor in total.items()}
    return Sum({item: factor for item, factor in factors.items() if factor}, need)


def add_roundings(entries: list[Any], problem: Problem) -> None:
    for entry in entries:
        weights, divisor = read_weights(entry, problem), field(entry, "divisor", int)
        require(divisor > 0, "a rounding's divisor is not positive")
        spend(sum(len(problem[number]) for number in weights))
        problem[len(problem)] = row = rounded(problem, weights, divisor)
        count(max(map(abs, [row.need, *row.values()])), "a number in a rounding")
