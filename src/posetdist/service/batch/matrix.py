"""The distance matrix of a set of graphs, and its medoid."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

from posetdist.formats.tables.cells import csv_text, shield

Matrix = list[list[int | None]]


def assemble(
    size: int, bounds: Iterable[tuple[int | None, int | None]]
) -> tuple[Matrix, int | None]:
    """Only exact distances enter the matrix, and a medoid is named only if the bounds prove it."""
    matrix: Matrix = [[0] * size for _ in range(size)]
    least, most = [0.0] * size, [0.0] * size
    for (i, j), (lower, upper) in zip(combinations(range(size), 2), bounds, strict=True):
        matrix[i][j] = matrix[j][i] = lower if lower == upper else None
        for end in (i, j):
            least[end] += lower or 0
            most[end] += math.inf if upper is None else upper
    best = min(range(size), key=most.__getitem__)
    proven = all(most[best] <= least[other] for other in range(size) if other != best)
    return matrix, best if proven else None


def as_csv(names: Sequence[str], matrix: Matrix) -> str:
    labels = [shield(name) for name in names]
    return csv_text(
        [["", *labels], *([label, *row] for label, row in zip(labels, matrix, strict=True))]
    )
