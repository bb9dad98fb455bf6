"""Finds sums whose half, rounded up, cuts off a fractional solution. Odd cycles are among them.

Add up some sums whose needs have an odd total. Halving and rounding then gains 1/2. It loses half
the slack of those sums, and half of what is paid on each pair whose factors have an odd total.
"""

from collections.abc import Iterator, Mapping
from random import Random

from posetdist.graphs.marks import Pair
from posetdist.proofs.tree import Sum

_MOST_LOSS = 0.9


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (top := mask.bit_length() - 1)
        mask ^= 1 << top


def odd_sets(sums: Mapping[int, Sum], paid: Mapping[Pair, float], rng: Random) -> list[list[int]]:
    """Sets of sums to add up, the most promising first, by elimination modulo 2."""
    bit = {item: 2 << i for i, item in enumerate(paid)}  # the lowest bit is the need's
    rows: list[tuple[float, float, int, int | None]] = [
        (round(amount, 6), 0, bit[item], None) for item, amount in paid.items()
    ]
    for number, row in sums.items():
        terms = row.keys() & paid.keys()
        slack = sum(row[item] * paid[item] for item in terms) - row.need
        odd = sum(bit[item] for item in terms if row[item] % 2) + row.need % 2
        rows.append((round(slack, 6), len(terms) * (1 + rng.random()), odd, number))
    rows = sorted((row for row in rows if row[0] < _MOST_LOSS), key=lambda row: row[:2])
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
            if (loss := sum(member[0] for member in members)) < _MOST_LOSS:
                numbers = [number for *_, number in members if number is not None]
                size = sum(member[1] for member in members)
                found.append((size / (1 - loss) ** 2, numbers))
    return [numbers for _, numbers in sorted(found)]
