"""Lists of rows and DataFrames, which may hold a matrix or a table of edges."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder, Options
from posetdist.formats.matrices import codings, drawn, layout
from posetdist.formats.matrices.matrix import could_be_edges, matrix_or_edges
from posetdist.formats.object_types import is_pandas_missing
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import edges
from posetdist.formats.tables.cells import Row, csv_text
from posetdist.formats.tables.headings import directed_ends
from posetdist.graphs.graph import Graph


def _cell(item: Any) -> str:
    """The item as a table would hold it. A missing value makes pandas write 1 as 1.0."""
    if item is None or is_pandas_missing(item):
        return ""
    if isinstance(item, Real) and not isinstance(item, Integral):
        number = float(item)
        return "" if number != number else str(int(number) if number.is_integer() else item)
    return str(item)


def from_table(header: list[str] | None, rows: Iterable[Iterable[Any]], options: Options) -> Graph:
    numbered = [Row(line, list(map(_cell, row))) for line, row in enumerate(rows, 1)]
    filled = [row for row in numbered if any(row.cells)]
    if not filled:
        raise ReadError("the table has no edges; give at least one")
    return edges.from_rows(header, filled, options)


def from_matrix(
    source: Any,
    options: Options,
    coding: str | None = None,
    rows: Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
) -> Graph:
    from posetdist.formats.matrices import arrays

    return codings.to_graph(arrays.dense(source, rows, columns)._replace(coding=coding), options)


def from_pairs(pairs: Iterable[Any]) -> Graph:
    builder = Builder()
    for place, pair in enumerate(pairs, 1):
        if not all(map(_cell, pair)):
            raise ReadError(f"edge {place} lacks an end; give two vertices for each edge")
        u, v = pair
        builder.add(u, "--" if isinstance(pair, set | frozenset) else "->", v)
    builder.merge_opposite_arcs()
    return builder.graph(lists_vertices=False)


def from_records(records: list[Mapping[Any, Any]], options: Options) -> Graph:
    keys = list(dict.fromkeys(key for record in records for key in record))
    Builder().reserve(len(keys) * len(records) // 10)
    rows = ([record.get(key) for key in keys] for record in records)
    return from_table(list(map(str, keys)), rows, options)


def _is_number(item: Any) -> bool:
    return isinstance(item, Real) or type(item).__name__ in ("bool", "bool_")


def _is_matrix(rows: list[Any], options: Options) -> bool:
    """Whether rows of numbers are a matrix and not a list of edges."""
    if options.format in codings.CODINGS or max(map(len, rows)) > 3:
        return options.format != "arcs"
    if options.format == "arcs":
        return False
    ends = [[str(end) for end in row[:2]] for row in rows]
    if any(len(row) != len(rows) for row in rows):
        if all(x in (0, 1) for row in rows for x in row) and not could_be_edges(ends):
            return True  # a damaged one
        return not all(
            isinstance(x, Integral) and str(x) != "True" for row in rows for x in row[:2]
        )
    if not could_be_edges(ends) or [list(row) for row in rows] == [[0, 1], [1, 0]]:
        return True
    if any(row[i] for i, row in enumerate(rows)):
        return False
    raise matrix_or_edges()


def from_rows(rows: list[Any], options: Options) -> Graph:
    numeric = all(_is_number(x) or x is None for row in rows for x in row)
    if numeric and _is_matrix(rows, options):
        return from_matrix(rows, options)
    if all(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):
        if not any(data for _, _, data in rows):
            return from_pairs(row[:2] for row in rows)
        return from_records([{"from": u, "to": v} | dict(data) for u, v, data in rows], options)
    first = list(map(_cell, rows[0]))
    if len(first) == len(rows) and drawn.is_grid(grid := [list(map(_cell, r)) for r in rows]):
        return drawn.from_grid(grid)
    if not numeric and options.format != "arcs" and len(rows[-1]) > 2:
        sheet = Sheet(csv_text(map(_cell, row) for row in rows))
        if layout.looks_like_matrix(sheet):
            return layout.read(sheet, options)
    # A header comes with the lists of csv.reader, and not with tuples.
    if isinstance(rows[0], list) and len(rows) > 1 and directed_ends(first):
        return from_table(first, rows[1:], options)
    if all(len(row) == 2 for row in rows):
        return from_pairs(rows)
    if len(set(map(len, rows))) > 1 or len(first) < 2:
        raise ReadError("the rows are no edges and no matrix; give pairs, or rows of equal length")
    return from_table(None, rows, options)


def _has_edge_columns(frame: Any, columns: list[str]) -> bool:
    """In a square frame, headings such as "cause" and "effect" may also name vertices."""
    ends = directed_ends(columns)
    if ends is None or set(map(str, frame.iloc[:, 0])) == set(columns[1:]):
        return False
    pairs = frame.iloc[:, [ends.first, ends.second]].to_numpy(object)
    numeric = all(_is_number(end) for pair in pairs for end in pair)
    has_lags = "lag" in map(str.lower, columns)  # a variable may then lead to itself
    return has_lags or not numeric or could_be_edges([list(map(_cell, pair)) for pair in pairs])


def from_frame(frame: Any, options: Options) -> Graph:
    rows, columns = ([str(label) for label in axis] for axis in (frame.index, frame.columns))
    alike = set(rows) == set(columns)
    if not alike and frame.columns.nlevels > 1:
        raise ReadError("the columns have several levels of names; keep one, with droplevel")
    if not alike and frame.index.nlevels > 1:  # the ends of the edges, as stack() leaves them
        return from_frame(frame.reset_index(allow_duplicates=True), options)
    numeric = [kind.kind in "biuf" for kind in frame.dtypes]
    unnamed = columns == [str(i) for i in range(len(columns))]
    square = len(columns) - len(rows) in (0, 1)
    headed = _has_edge_columns(frame, columns) if square else edges.is_edge_header(columns)
    is_table = options.format == "arcs" or (headed and not alike)
    if not is_table and not all(numeric[1:]):  # ticks, numbers held as text, or names
        lines = ([x, *row] for x, row in zip(rows, frame.to_numpy(object), strict=True))
        if len(columns) > len(rows):
            sheet = Sheet(csv_text(map(_cell, row) for row in (columns, *frame.to_numpy(object))))
        else:
            sheet = Sheet(csv_text(map(_cell, row) for row in (["", *columns], *lines)))
        if square and layout.looks_like_matrix(sheet):
            return layout.read(sheet, options)
        is_table = True
    if is_table or (not square and len(columns) in (2, 3) and options.format is None):
        return from_table(None if unnamed else columns, frame.to_numpy(object), options)
    if len(columns) == len(rows) + 1:  # read_csv without index_col=0
        rows, columns, frame = [str(x) for x in frame.iloc[:, 0]], columns[1:], frame.iloc[:, 1:]
    values = frame.to_numpy()
    if values.dtype.kind == "O":
        values = frame.astype(object).where(frame.notna(), None).to_numpy()
    return from_matrix(values, options, None, rows, columns)
