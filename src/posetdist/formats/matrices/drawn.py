"""Matrices whose cells draw the edge from the row to the column, as tigramite's do: `-->`."""

import re
from collections.abc import Iterable, Sequence

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder
from posetdist.formats.matrices import scanning
from posetdist.formats.matrices.matrix import labelled
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import cells as tables
from posetdist.formats.tables import marks
from posetdist.graphs.edges import mirrored
from posetdist.graphs.graph import Graph

_BLANKS = frozenset(("", "0", ".", "-", "NA", "NaN", "nan", "None"))
_MOST_TITLES = 8  # rows above the header
_MARKS = list(endpoints.ENDS)
_ANY_MARK = re.compile(r"--|->|<-|[ox]-[ox]|[→←↔]")


def _are_marks(cells: Iterable[str]) -> bool:
    return all(marks.is_symbol(tables.unshield(cell)) for cell in set(cells) - _BLANKS)


def is_grid(rows: Sequence[Sequence[str]]) -> bool:
    """Whether rows that have no names are a square of marks."""
    if any(len(row) != len(rows) for row in rows):
        return False
    cells = {cell for row in rows for cell in row}
    return _are_marks(cells) and not cells <= _BLANKS


def _is_header(header: list[str], body: list[list[str]]) -> bool:
    if len(header) > 2 and all(map(_are_marks, body)):
        return True
    has_corner = not header[0] and len(header) == len(body[0]) > 2
    return all(row[0] and (has_corner or row[0] in header) and _are_marks(row[1:]) for row in body)


def _header_line(sheet: Sheet) -> int | None:
    """Text needs its names: the blank row of an isolated vertex would be lost without them."""
    head = sheet.head(scanning.HEAD)
    rows = [row.cells for row in head]
    for place in range(min(len(head) - 2, _MOST_TITLES + 1)):
        if place and any(map(_ANY_MARK.search, rows[place - 1] + rows[place])):
            break  # no title holds an edge
        if _is_header(rows[place], rows[place + 1 :]):
            return head[place].line
    return None


def looks_like(sheet: Sheet) -> bool:
    if (line := _header_line(sheet)) is None or _ANY_MARK.search(sheet.text) is None:
        return False
    below = (row.cells[1:] for row in sheet.rows() if row.line > line)
    return any(_ANY_MARK.search(cell) for row in below for cell in set(row))


def _mark(cell: str, row: str, column: str) -> str:
    mark = marks.mark(tables.unshield(cell))
    if mark not in _MARKS:
        raise ReadError(
            f"the cell for {row[:60]} and {column[:60]} holds {cell[:20]!r}, which is no edge that "
            "posetdist knows (tigramite writes x where orientations conflict); write -->, <--, "
            "---, <->, o-> or o-o there"
        )
    return str(mark)


def from_grid(
    grid: Sequence[Sequence[str]],
    rows: Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
) -> Graph:
    names = columns or [str(i) for i in range(len(grid))]
    # Each mark is held as a number, so that the rows are put in order as in any matrix.
    cells = {
        (i, j): 1.0 + _MARKS.index(_mark(cell, (rows or names)[i], names[j]))
        for i, row in enumerate(grid)
        for j, cell in enumerate(row)
        if cell not in _BLANKS
    }
    matrix = labelled(cells, len(grid), rows, columns)
    drawn = {place: _MARKS[int(code) - 1] for place, code in matrix.cells.items()}
    builder = Builder(names)
    for (i, j), mark in drawn.items():
        back = drawn.get((j, i))
        if i != j and back and back != mirrored(mark):
            raise ReadError(
                f"the cells for {matrix.name(i)} and {matrix.name(j)} hold {mark} and {back}, "
                f"which are different edges; write {mirrored(mark)} opposite {mark}, or nothing"
            )
        if i <= j or not back:
            builder.add(names[i], mark, names[j])
    if "o-o" in drawn.values():
        builder.notes.append(
            "has o-o, which was read as two circles; where it means an undirected edge, as in "
            "tigramite's PCMCI+, write --- for it"
        )
    return builder.graph(lists_vertices=True, nameless=columns is None)


def read(sheet: Sheet) -> Graph:
    first = _header_line(sheet) or 0
    header, *body = (row for row in sheet.rows() if row.line >= first)
    size = len(body)
    grid = [row.cells for row in body]
    is_named = len(header.cells) == size and not any(_are_marks([name]) for name in header.cells)
    if is_named and is_grid(grid):
        return from_grid(grid, None, [tables.unshield(name) for name in header.cells])
    if len(header.cells) not in (size, size + 1) or not all(
        len(row.cells) == size + 1 and row.cells[0] for row in body
    ):
        raise ReadError(
            "this matrix of marks does not have a cell for each pair of vertices; save it with "
            "the names of its rows and columns as CSV, which "
            "keeps the empty cells"
        )
    rows = [tables.unshield(row.cells[0]) for row in body]
    columns = [tables.unshield(name) for name in header.cells[-size:]]
    return from_grid([row.cells[1:] for row in body], rows, columns)
