"""The layout of an adjacency matrix in text: where its names and its values are."""

import math
import re
from itertools import islice
from typing import NamedTuple

from posetdist.errors import ReadError
from posetdist.formats import tables
from posetdist.formats.matrix import Matrix, labelled
from posetdist.formats.tables import Row, unshield

_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_WORDS = {"true": 1.0, "false": 0.0, "nan": math.nan, "na": math.nan, "": math.nan}
_ZEROS = frozenset(("0", "0.0", "0,0", "FALSE", "False", "0.000000000000000000e+00"))
_INDEX_TITLES = ("", "index", "id", "row", "unnamed: 0")


class _Sparse(NamedTuple):
    line: int
    width: int
    first: str
    cells: dict[int, str]  # those that are not plainly zero


def value(cell: str) -> float | None:
    cell = cell.replace("\u2212", "-")
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return _WORDS.get(cell.lower())


def _holds_values(row: Row) -> bool:
    """Half is enough, so that a stray word is reported where it stands and not taken for a name."""
    cells = [cell for cell in row.cells[1:100] or row.cells if cell]
    numbers = sum(value(cell) is not None for cell in cells)
    return 2 * numbers >= len(cells) > 0 and not (row.cells[0] + " ").startswith("# ")


def looks_like_matrix(text: str) -> bool:
    head = [row for row in islice(tables.rows(text), 12) if len(row.cells) > 1]
    return len(head) > 1 and any(map(_holds_values, head))


def _scan(text: str) -> tuple[list[Row], Row | None, list[_Sparse]]:
    """The rows above the values, the first row of values in full, and all the rows of values."""
    above: list[Row] = []
    first, body = None, []
    widest = max((len(row.cells) for row in islice(tables.rows(text), 12)), default=0)
    for row in tables.rows(text):
        is_title = len(row.cells) < widest - 1 and value(row.cells[0]) is None
        if first is None and (is_title or not (_holds_values(row) or _blank_values(row, above))):
            above.append(row)
        elif not (row.cells[0].startswith("#") and not _holds_values(row)):
            first = first or row
            cells = {i: cell for i, cell in enumerate(row.cells) if cell not in _ZEROS}
            body.append(_Sparse(row.line, len(row.cells), row.cells[0], cells))
    return above, first, body


def _blank_values(row: Row, above: list[Row]) -> bool:
    return bool(above) and row.cells[0] in above[-1].cells[1:] and not any(row.cells[1:])


def _values(body: list[_Sparse], skip: int) -> dict[tuple[int, int], float]:
    found = {}
    blanks = sum(not cell for row in body for cell in row.cells.values())
    # A sheet that never writes a zero leaves the cell empty instead.
    sparse = blanks > 0 and all(len(row.cells) >= row.width - skip for row in body)
    for i, row in enumerate(body):
        for column, cell in row.cells.items():
            j = column - skip
            if j < 0 or (not cell and sparse) or (i == j and cell in ("", "-", "NA")):
                continue
            number = value(cell)
            if number is None:
                raise ReadError(
                    f"line {row.line}, column {column + 1}: {cell[:40]!r} is not a number; "
                    "a matrix holds numbers, or TRUE and FALSE"
                )
            if number != 0:
                found[i, j] = number
    return found


def _header(above: list[Row], first: Row, body: list[_Sparse]) -> tuple[list[str], list[_Sparse]]:
    """The cells of the header, if there is one, and the rows below it."""
    count, width = len(body), body[-1].width
    cells = list(above[-1].cells) if above else []
    if cells[:1] == ["#"]:  # numpy.savetxt writes its header as a comment
        del cells[0]
    elif cells and cells[0].startswith("# "):
        cells[0] = cells[0][2:]
    filled = sum(map(bool, cells))
    if filled in (width - 1, width) and (filled > 1 or count == 1):
        return cells, body
    # A header of numbers looks like a row of values: only the shape tells it apart.
    corner = count == width and (value(first.cells[0]) is None or not first.cells[0])
    if count > 1 and (count == width + 1 or len(first.cells) == width - 1 == count - 1 or corner):
        names = first.cells[1:] if corner and len(first.cells) == width else first.cells
        if len(set(names)) == len(names):
            return first.cells, body[1:]
    return cells if filled > 1 and len(cells) >= width else [], body


def parse(text: str) -> Matrix:
    above, first, body = _scan(text)
    if first is None:
        raise ReadError("no row of numbers was found; check --format")
    header, body = _header(above, first, body)
    size, width = len(body), body[0].width
    for row in body:
        if row.width != width:
            raise ReadError(
                f"line {row.line} has {row.width} cells and line {body[0].line} has {width}; "
                "give every row of the matrix the same length"
            )
    labels = [unshield(row.first) for row in body]
    columns = [unshield(cell) for cell in header]
    if width == size and len(columns) in (0, size):
        return labelled(_values(body, 0), size, None, columns or None)
    if width == size + 1 and len(columns) in (size, width):
        indexed = len(columns) == size or columns[0].lower() in _INDEX_TITLES
        return labelled(_values(body, 1), size, labels, columns[-size:], by_position=indexed)
    if width == size + 1 and not above and all(value(label) is None for label in labels):
        return labelled(_values(body, 1), size, None, labels)
    names = f" under {len(columns)} header cells" if columns else ""
    raise ReadError(
        f"the matrix is not square: it has {size} rows of {width} cells{names}; "
        "give one row and one column for each vertex"
    )
