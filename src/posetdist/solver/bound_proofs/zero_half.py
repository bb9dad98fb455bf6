"""Finds sums whose half, rounded up, cuts off a fractional solution. Odd cycles are among them.

Add up some sums whose needs have an odd total. Halving and rounding then gains 1/2. It loses half
the slack of those sums, and half of what is paid on each pair whose factors have an odd total.
"""

from collections.abc import Iterator, Mapping
from random import Random
from typing import NamedTuple

from posetdist.graphs.marks import Pair
from posetdist.proofs.tree import Sum

_MOST_LOSS = 0.9
_OVERLAP = 0.7  # the share of a set that earlier sets may have used


class _Row(NamedTuple):
    """A sum, or the fact that a pair's extras are not negative."""

    loss: float
    size: float
    odd: int
    number: int | None


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (top := mask.bit_length() - 1)
        mask ^= 1 << top


def odd_sets(
    sums: Mapping[int, Sum], paid: Mapping[Pair, float], rng: Random
) -> Iterator[list[int]]:
    """Sets of sums to add up, small ones first and each unlike those before it."""
    bit = {item: 2 << i for i, item in enumerate(paid)}  # the lowest bit is the need's
    rows = [_Row(round(amount, 6), 0, bit[item], None) for item, amount in paid.items()]
    for number, row in sums.items():
        slack, odd = -float(row.need), row.need % 2
        for item in filter(paid.__contains__, row):
            slack += row[item] * paid[item]
            odd |= bit[item] * (row[item] % 2)
        rows.append(_Row(round(slack, 6), len(row) * (1 + rng.random()), odd, number))
    rows = sorted((row for row in rows if row.loss < _MOST_LOSS), key=lambda row: row[:2])
    # Each row is tried with the cheaper rows that cancel it, by elimination modulo 2.
    pivots: dict[int, tuple[int, int]] = {}
    found = []
    for place, (_, _, odd, _) in enumerate(rows):
        chosen = 1 << place
        while pivot := pivots.get(odd.bit_length()):
            odd, chosen = odd ^ pivot[0], chosen ^ pivot[1]
        if odd > 1:
            pivots[odd.bit_length()] = odd, chosen
        elif odd:
            members = [rows[i] for i in _bits(chosen)]
            if (loss := sum(member.loss for member in members)) < _MOST_LOSS:
                size = sum(member.size for member in members)
                found.append((size / (1 - loss) ** 2, [member.number for member in members]))
    used: set[int] = set()
    for _, numbers in sorted(found, key=lambda entry: entry[0]):
        chosen_sums = [number for number in numbers if number is not None]
        large = {number for number in chosen_sums if len(sums[number]) > 1}
        if len(large & used) <= _OVERLAP * len(large):
            used |= large
            yield chosen_sums
