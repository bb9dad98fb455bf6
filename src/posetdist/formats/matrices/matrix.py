"""A square matrix with its names, before anything is known of what its cells mean."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

from posetdist.errors import ReadError
from posetdist.graphs.text import name_list, quote
from posetdist.spelling import option

Cells = dict[tuple[int, int], float]  # the cells that are not zero; NaN for a missing value


class Matrix(NamedTuple):
    size: int
    cells: Cells
    names: Sequence[str] | None
    coding: str | None = None  # the one that the source itself states

    def name(self, place: int) -> str:
        return quote(self.names[place] if self.names else str(place))


def is_paired(cells: Cells) -> bool:
    return all((j, i) in cells for i, j in cells)


def is_symmetric(cells: Cells) -> bool:
    return all(cells.get((j, i)) == x for (i, j), x in cells.items())


def could_be_edges(ends: Sequence[Sequence[str]]) -> bool:
    """Whether the first two cells of each row could be the numbered ends of a new edge."""
    pairs = {tuple(row[:2]) for row in ends}
    return len(pairs) == len(ends) and all(
        len(set(pair)) == 2 and all(map(str.isdecimal, pair)) for pair in pairs
    )


def matrix_or_edges() -> ReadError:
    return ReadError(
        "these numbers may be a matrix or an edge list; "
        f"say which with {option('format', 'matrix', 'arcs')}"
    )


def labelled(
    cells: Cells,
    size: int,
    rows: Sequence[str] | None,
    columns: Sequence[str] | None,
    by_position: bool = True,
) -> Matrix:
    """Put the rows in the order of the columns. Row labels may also be mere row numbers."""
    rows, columns = (side and [normalize("NFC", name) for name in side] for side in (rows, columns))
    for names in (columns or (), rows or ()):
        if repeated := [name for name, count in Counter(names).items() if count > 1 and name]:
            raise ReadError(f"the name {quote(repeated[0])} is used twice; rename one of them")
    if rows is None or columns is None:
        return Matrix(size, cells, columns)
    if set(rows) == set(columns):
        place = {name: j for j, name in enumerate(columns)}
        return Matrix(size, {(place[rows[i]], j): x for (i, j), x in cells.items()}, columns)
    numbered = [[str(i + start) for i in range(size)] for start in (0, 1)]
    if by_position and set(rows).isdisjoint(columns) and list(rows) in numbered:
        return Matrix(size, cells, columns)
    raise ReadError(
        f"the rows and columns have different names (only rows: "
        f"{name_list(sorted(set(rows) - set(columns)))}; only columns: "
        f"{name_list(sorted(set(columns) - set(rows)))}); label them alike"
    )
