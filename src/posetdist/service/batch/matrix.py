"""The distance matrix of a set of graphs, and its medoid."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from posetdist.api.results.batches import Matrix

_BAND = 128  # rows


def pairs(size: int) -> Iterator[tuple[int, int]]:
    """A band of rows at a time, column by column.

    A worker then needs to remember only the graphs of one band, however many there are.
    """
    for top in range(0, size, _BAND):
        for j in range(top + 1, size):
            for i in range(top, min(top + _BAND, j)):
                yield i, j


def failing_throughout(size: int, failed: Iterable[tuple[int, int]]) -> list[int]:
    """The graphs all of whose pairs are among the `failed`."""
    failures = Counter(chain.from_iterable(failed))
    return [number for number in range(size) if failures[number] == size - 1]


def assemble(
    size: int, bounds: Iterable[tuple[int | None, int | None]]
) -> tuple[Matrix, int | None]:
    """Only exact distances enter the matrix, and a medoid is named only if the bounds prove it."""
    matrix: Matrix = [[0] * size for _ in range(size)]
    least, most = [0.0] * size, [0.0] * size
    for (i, j), (lower, upper) in zip(pairs(size), bounds, strict=True):
        matrix[i][j] = matrix[j][i] = lower if lower == upper else None
        for end in (i, j):
            least[end] += lower or 0
            most[end] += math.inf if upper is None else upper
    best = min(range(size), key=most.__getitem__)
    proven = all(most[best] <= least[other] for other in range(size) if other != best)
    return matrix, best if proven else None
