"""The layout of an adjacency matrix in text: where its names and its values are."""

import math
from itertools import combinations

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder, Options
from posetdist.formats.matrices import codings, drawn, prints, scanning
from posetdist.formats.matrices.matrix import (
    Cells,
    Matrix,
    could_be_edges,
    is_paired,
    labelled,
    matrix_or_edges,
)
from posetdist.formats.matrices.scanning import SparseRow, value
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables.cells import Row, unshield
from posetdist.formats.tables.edges import is_edge_header
from posetdist.formats.tables.headings import directed_ends
from posetdist.graphs.graph import Graph
from posetdist.spelling import option

_INDEX_TITLES = ("", "index", "id", "row", "unnamed: 0")
# What people write in a sheet that holds no numbers. Each could also be the name of a vertex.
_TICKS = {
    **dict.fromkeys(("x", "\u00d7", "✓", "✔", "•", "*", "yes", "y", "t"), 1.0),
    **dict.fromkeys(("", "-", "\u2013", "\u2014", ".", "no", "n", "f"), 0.0),
}
_SAMPLE = 100  # cells of a row that tell its kind


def _holds_values(row: Row) -> bool:
    """Half is enough, so that a stray word is reported where it stands and not taken for a name."""
    cells = [cell for cell in row.cells[1:_SAMPLE] or row.cells if cell]
    numbers = sum(value(cell) is not None for cell in cells)
    return 2 * numbers >= len(cells) > 0 and not (row.cells[0] + " ").startswith("# ")


def _holds_ticks(row: Row, above: Row) -> bool:
    named = bool(row.cells[0]) and row.cells[0] in above.cells[len(above.cells) >= len(row.cells) :]
    in_sheet = not above.cells[0] and len(above.cells) == len(row.cells) and "" in row.cells[1:]
    return (named or in_sheet) and all(cell.lower() in _TICKS for cell in row.cells[1:])


def _start(head: list[Row]) -> int | None:
    """The place of the first row of values."""
    widest = max((len(row.cells) for row in head), default=0)
    for place, row in enumerate(head):
        is_title = len(row.cells) < widest - 1 and value(row.cells[0]) is None
        if not is_title and (_holds_values(row) or (place and _holds_ticks(row, head[place - 1]))):
            return place
    return None


def _has_column_of_names(body: list[Row]) -> bool:
    for column in range(1, min(_SAMPLE, max(len(row.cells) for row in body))):
        cells = [row.cells[column] for row in body if column < len(row.cells)]
        names = sum(value(cell) is None and cell not in ("-", "...", "\\") for cell in cells)
        if 2 * names > len(body):
            return True
    return False


def looks_like_matrix(sheet: Sheet) -> bool:
    """Whether the text is an adjacency matrix, or was plainly meant as one."""
    sheet, titles = sheet.printed()
    if titles or prints.is_cut_array(sheet.text) or drawn.looks_like(sheet):
        return True
    head = sheet.head(scanning.HEAD)
    start = _start(head)
    if start is None or sum(len(row.cells) > 1 for row in head) < 2:
        return False
    body = [row for row in head[start:] if not row.cells[0].startswith("# ")] or head[start:]
    header = head[start - 1] if start else None
    # A matrix may have vertices called "from" and "to", but it repeats them down its side.
    repeats = header and body[0].cells[0] and body[0].cells[0] in header.cells
    if header and not repeats and is_edge_header(header.cells):
        return _is_matrix_under(header, sheet)
    if header and all(_holds_ticks(row, header) for row in body):
        # The rows of an edge list do not go once through the names of its first row.
        labels = [row.cells[0] for row in body]
        wide = len(header.cells) > 2 and len(set(labels)) == len(labels) > 1
        return wide or not header.cells[0]
    if _has_column_of_names(body):
        return False
    if max(len(row.cells) for row in body) > 3:
        return True
    if repeats and value(body[0].cells[0]) is None:
        return True
    return _is_narrow_matrix(sheet, [row.cells for row in body], len(head) < scanning.HEAD)


def _is_matrix_under(header: Row, sheet: Sheet) -> bool:
    """Headings such as X1, X2 may be the ends of edges, but they also name vertices."""
    try:
        matrix = _parse(sheet, "matrix")
    except ReadError:
        return False
    loops = any(i == j and abs(x) >= 1 for (i, j), x in matrix.cells.items())
    rows = [row.cells for row in sheet.head(scanning.HEAD) if row.line > header.line]
    return not (loops or (directed_ends(header.cells) and could_be_edges(rows)))


def _is_narrow_matrix(sheet: Sheet, rows: list[list[str]], is_whole: bool) -> bool:
    """Two or three columns of numbers are an edge list, unless they have a matrix's shape."""
    if not is_whole:
        return False
    try:
        matrix = _parse(sheet, None)
    except ReadError:
        cells = [value(cell) for row in rows for cell in row if cell]
        triangle = sorted(map(len, rows)) == [1, 2, 3]
        return (triangle or set(cells) <= {-1, 0, 1, None}) and not could_be_edges(rows)
    numbered = all(len(row) == len(rows[0]) and "".join(row[:2]).isdecimal() for row in rows)
    loops = any(i == j for i, j in matrix.cells)
    return not (loops and numbered and any(value(x) not in (0, 1) for r in rows for x in r[:2]))


def _missing_is_zero(body: list[SparseRow], skip: int) -> bool:
    """A sheet that never writes a zero leaves the cell empty instead, or writes NA."""
    return not any(
        row.background or (not skip and value(row.first) == 0) for row in body
    ) and not any(value(x) == 0 for row in body for i, x in row.cells.items() if i >= skip)


def _values(body: list[SparseRow], skip: int, own_columns: list[int]) -> Cells:
    """`own_columns` gives each row's cell on the diagonal."""
    written = (cell for row in body for i, cell in row.cells.items() if i >= skip)
    no_zeros = _missing_is_zero(body, skip)
    ticks = all(cell.lower() in _TICKS for cell in written)
    ticks = ticks and not any(row.background for row in body)
    found, limit = {}, Builder()
    for i, row in enumerate(body):
        cells = row.cells
        if not (no_zeros or ticks or row.background):
            cells = dict(enumerate(row.full().cells))
        for column, cell in cells.items():
            j = column - skip
            if j < 0 or (j == own_columns[i] and cell in ("", "-", "\u2013", "\u2014")):
                continue
            number = _TICKS[cell.lower()] if ticks else value(cell)
            if number is None:
                raise ReadError(
                    f"line {row.line}, column {column + 1}: {cell[:40]!r} is not a number; "
                    "a matrix holds numbers, or TRUE and FALSE"
                )
            if number != 0 and not (no_zeros and math.isnan(number)):
                found[i, j] = number
        limit.reserve(len(found) // 2)
    return found


def _header(
    above: list[Row], first: Row, body: list[SparseRow]
) -> tuple[list[str], list[SparseRow]]:
    """The cells of the header, if there is one, and the rows below it."""
    count, width = len(body), body[-1].width
    if len(above) > 1 and len(above[-1].cells) == 1 and len(above[-2].cells) >= count > 1:
        above = above[:-1]  # pandas prints the name of the index on a line of its own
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


def _several() -> ReadError:
    return ReadError("the text holds several matrices, and so several graphs; give one at a time")


def _triangle(remedy: str) -> ReadError:
    return ReadError(
        "only one triangle of the matrix is filled, so its edges may be directed or undirected; "
        f"fill the other with the same values for undirected edges, or with 0{remedy}"
    )


def _check_rows(body: list[SparseRow]) -> None:
    widths = [row.width for row in body]
    if len(body) > 2 and {b - a for a, b in zip(widths, widths[1:], strict=False)} in ({1}, {-1}):
        raise _triangle("")
    for row in body:
        if row.width != widths[0]:
            raise ReadError(
                f"line {row.line} has {row.width} cells and line {body[0].line} has {widths[0]}; "
                "give every row of the matrix the same length"
            )


def _holds_several(body: list[SparseRow]) -> bool:
    """Whether a square of values is followed by at least as many rows again."""
    width = body[0].width
    labelled_rows = value(body[0].first) is None
    size = width - labelled_rows
    rest = [row for row in body[size:] if _holds_values(row.full())] if size > 1 else []
    if labelled_rows:
        return len(rest) >= size > 1 and rest[0].first in {row.first for row in body[:size]}
    return bool(rest) and len(rest) % size == 0 and all(i not in body[i].cells for i in range(size))


def _shaped(header: list[str], body: list[SparseRow], has_title: bool) -> Matrix:
    size, width = len(body), body[0].width
    labels = [unshield(row.first) for row in body]
    columns = [unshield(cell) for cell in header]
    in_order = list(range(size))
    if width == size and len(columns) in (0, size) and columns[:1] != [""]:
        return labelled(_values(body, 0, in_order), size, None, columns or None)
    if width == size + 1 and len(columns) in (size, width):
        indexed = len(columns) == size or columns[0].lower() in _INDEX_TITLES
        place = {name: j for j, name in enumerate(columns[-size:])}
        cells = _values(body, 1, [place.get(label, i) for i, label in enumerate(labels)])
        return labelled(cells, size, labels, columns[-size:], by_position=indexed)
    if width == size + 1 and not has_title and all(value(label) is None for label in labels):
        return labelled(_values(body, 1, in_order), size, None, labels)
    names = f" under {len(columns)} header cells" if columns else ""
    raise ReadError(
        f"the matrix is not square: it has {size} rows of {width} cells{names}; "
        "give one row and one column for each vertex"
    )


def _without_empty_triangle(matrix: Matrix, coding: str | None) -> Matrix:
    missing = {(i, j) for (i, j), x in matrix.cells.items() if math.isnan(x) and i != j}
    whole = 2 * len(missing) == matrix.size * (matrix.size - 1)
    if not (whole and len({i < j for i, j in missing}) == 1):
        return matrix
    if coding != "matrix":
        raise _triangle(f" (or give {option('format', 'matrix')}) for row → column")
    return matrix._replace(cells={k: x for k, x in matrix.cells.items() if k not in missing})


def _parse(sheet: Sheet, coding: str | None) -> Matrix:
    head = sheet.head(scanning.HEAD)
    start = _start(head)
    if start is None:
        raise ReadError(f"no row of numbers was found; check {option('format')}")
    body = [
        row
        for row in scanning.sparse_rows(sheet)[start:]
        if not row.first.startswith("#")
        or _holds_values(row.full())
        or row.line == head[start].line
    ]
    header, body = _header(head[:start], head[start], body)
    try:
        _check_rows(body)
        matrix = _shaped(header, body, start > 0)
    except ReadError:
        if prints.is_cut(sheet.text):
            raise prints.cut_short() from None
        if _holds_several(body):
            raise _several() from None
        raise
    return _without_empty_triangle(matrix, coding)


def _could_be_edge_list(sheet: Sheet, matrix: Matrix) -> bool:
    if matrix.size > 3 or (matrix.names is None and matrix.cells == {(0, 1): 1, (1, 0): 1}):
        return False  # the latter is 0 -- 1 either way
    rows = [row.cells for row in sheet.head(scanning.HEAD) if not row.cells[0].startswith("#")]
    return len(rows) > 1 and all(len(row) == matrix.size for row in rows) and could_be_edges(rows)


def _could_be_edge_table(sheet: Sheet, matrix: Matrix) -> bool:
    """A numbered edge table may be square by chance, and then its diagonal is seldom empty."""
    if matrix.names is None or not any(i == j for i, j in matrix.cells):
        return False
    head = [row.cells for row in sheet.head(scanning.HEAD) if not row.cells[0].startswith("#")]
    rows = head[1:]
    if len(rows) != matrix.size or any(len(row) != matrix.size for row in rows):
        return False
    numbers = set(map(str, range(2 * matrix.size + 1)))  # so many edges have no more ends
    ends = [column for column in zip(*rows, strict=True) if numbers.issuperset(column)]
    return any(could_be_edges(list(zip(*two, strict=True))) for two in combinations(ends, 2))


def read(sheet: Sheet, options: Options) -> Graph:
    sheet, titles = sheet.printed()
    if len(titles) > 1:
        raise _several()
    if prints.is_cut_array(sheet.text):
        raise prints.cut_short()
    coding = codings.named_coding(options)
    if drawn.looks_like(sheet):
        return drawn.read(sheet)
    matrix = _parse(sheet, coding)
    is_guess = coding is None and not titles
    if is_guess and (_could_be_edge_list(sheet, matrix) or _could_be_edge_table(sheet, matrix)):
        raise matrix_or_edges()
    if (
        titles == ["pcalg-pag"]
        and set(matrix.cells.values()) == {1}
        and not is_paired(matrix.cells)
    ):
        matrix = matrix._replace(coding="matrix")  # pcalg gives LiNGAM's DAG this title too
    elif titles and titles != ["matrix"]:
        matrix = matrix._replace(coding=titles[0])
    return codings.to_graph(matrix, options)
