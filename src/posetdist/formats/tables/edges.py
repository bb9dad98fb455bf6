"""Edge tables: two columns of names, beside columns that say what joins them."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from posetdist.errors import LimitError, ReadError
from posetdist.formats.builder import MAX_EDGES, Builder, Options
from posetdist.formats.languages import python_literals
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import headings, marks, name_columns, packed
from posetdist.formats.tables.cells import Row, unshield
from posetdist.formats.tables.columns import MAX_CELLS, Column, columns_of
from posetdist.formats.tables.edge_data import EdgeData, Link
from posetdist.formats.tables.edge_lists import (
    heads_interactions,
    is_sif,
    may_end_in_remarks,
    require_even,
    rows_with_data,
    trimmed,
)
from posetdist.formats.tables.headings import Ends
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list

_TITLE_ROWS = 12  # how far down a header is looked for
_MAX_COLUMNS = 1000


def is_edge_header(cells: Sequence[str]) -> bool:
    if len(cells) > _MAX_COLUMNS:
        return False
    ends = headings.directed_ends(cells) or headings.numbered_ends(cells)
    return bool(ends) or packed.is_header(cells)


def _bounded(rows: Iterable[Row]) -> list[Row]:
    kept = [row for row in islice(rows, MAX_EDGES + 1) if any(row.cells)]
    width = max((len(row.cells) for row in kept), default=0)
    if len(kept) > MAX_EDGES or len(kept) * width > MAX_CELLS:
        raise LimitError(
            f"an edge table is read up to a limit of {MAX_EDGES:,} rows and "
            f"{MAX_CELLS:,} cells; leave out the rows and columns that are not needed"
        )
    return kept


def _require_row_names(header: list[str], rows: list[Row], builder: Builder) -> None:
    """R writes row names with no heading above them. Or the last heading was left out."""
    labels, last = (Column("", [row.cells[i] for row in rows]) for i in (0, -1))
    numbered = all(label.strip("[],:").isdecimal() for label in labels.cells)
    before = Column("", [row.cells[-2] for row in rows])
    whole = all(map(str.isdecimal, last.values)) and before.holds_numbers()
    valued = last.holds_relations() or (last.holds_numbers() and not (numbered and whole))
    if len(set(labels.cells)) < len(rows) or (valued and len(header) == 2):
        raise ReadError(f"line {rows[0].line}: the header is one cell short; complete it")
    if not numbered or (
        not labels.counts_rows() and Column("", rows[0].cells[1:2]).holds_numbers()
    ):
        builder.assume("has a header one cell short, so its first column was read as row names")


def _aligned(
    header: Sequence[str], rows: list[Row], builder: Builder
) -> tuple[list[str], list[Row]]:
    header = list(header)
    rows = [row for row in rows if list(row.cells) != header]  # where two files were joined
    rows = packed.with_lists_joined(header, rows)
    if header and rows and all(len(row.cells) == len(header) + 1 for row in rows):
        _require_row_names(header, rows, builder)
        header = ["", *header]
    elif rows and header[-1:] == [""] and all(r.cells[0].isdecimal() and r.cells[-1] for r in rows):
        raise ReadError(
            "the header ends in an empty cell, so the first column may number the rows; "
            "give every column a heading, the first too, and check that each is above its column"
        )
    for line, cells in rows:
        if len(cells) != len(header):
            raise ReadError(
                f"line {line}: expected {len(header)} cells, as in the header, and found "
                f"{len(cells)}; leave no cell out, and put a name that has spaces or commas in "
                "double quotes"
            )
    return header, rows


def _attributes(column: Column, rows: list[Row]) -> list[Column]:
    """The column, or the columns that it holds as networkx's {...}."""
    if not column.values or not all(value.startswith("{") for value in column.values):
        return [column]
    parsed: dict[str, dict[str, object]] = {}
    for row, cell in zip(rows, column.cells, strict=True):
        if cell in column.values and cell not in parsed:
            try:
                value = python_literals.parse(cell)
            except ReadError as error:
                raise ReadError(f"line {row.line}: {error}") from None
            if not isinstance(value, dict):
                return [column]
            parsed[cell] = value
    return columns_of([parsed.get(cell, {}) for cell in column.cells])


def _names(column: Column, other: Column) -> list[str]:
    """pandas writes 1 as 1.0 in a column with gaps, and NumPy as 1.000e+00."""
    floats = all(re.fullmatch(r"\d{1,15}\.0", value) for value in column.values)
    saved = all(re.fullmatch(r"\d\.\d++e\+0\d", value) for value in column.values)
    if saved or (floats and all(map(str.isdecimal, other.values))):
        return [f"{float(c):.15g}" if c in column.values else c for c in column.cells]
    return list(map(unshield, column.cells))


def _is_total(names: list[str], row: Row) -> bool:
    summed = len(names) == 1 and names[0].lower().rstrip(":") in ("total", "grand total", "sum")
    return summed and any(marks.number(cell) is not None for cell in row.cells)


def _links(first: Column, second: Column, rows: list[Row], builder: Builder) -> dict[int, Link]:
    """The rows that name two vertices, by their places. A row with one name is a lone vertex."""
    words = [
        {c for c in set(column.cells) if c and marks.is_missing(c)} for column in (first, second)
    ]
    if both := words[0] & words[1]:
        raise ReadError(
            f"{min(both)} is in both columns of names, where it may be a vertex or a missing "
            "value; rename the vertex, or leave the cell empty"
        )
    for column in (first, second):
        if drawn := sorted(v for v in column.values if marks.is_symbol(v) and marks.mark(v)):
            raise ReadError(
                f"{column} has the mark {drawn[0]} in place of a name; "
                "put each heading above its own column"
            )
    links, vertices, lone = {}, dict.fromkeys(builder.vertices), []
    for i, (row, u, v) in enumerate(
        zip(rows, _names(first, second), _names(second, first), strict=True)
    ):
        given = [name for name in (u, v) if not marks.is_missing(name)]
        if i == len(rows) - 1 and _is_total(given, row) and given[0] not in vertices:
            builder.notes.append(f"has a total on line {row.line}, which is ignored")
            continue
        vertices.update(dict.fromkeys(given))
        if len(given) == 2:
            links[i] = Link(u, v, "->", row.line)
        elif given and not any(marks.mark(cell) for cell in row.cells if cell not in given):
            lone += given
        else:
            raise ReadError(
                f"line {row.line}: expected a name in both {first} and {second}; "
                "an empty cell or NA is no name, so fill it in or remove the row"
            )
    if lone:
        gap = min(words[0] | words[1], default="an empty cell")
        builder.assume(f"has {gap} beside {name_list(dict.fromkeys(lone))}, read as no edge")
    for name in vertices:
        parts = [part.strip() for part in re.split("[,;|]", name)]
        if len(parts) > 1 and all(part in vertices for part in parts):
            builder.assume(
                f"has {name_list([name])}, read as one name; if it is a list, write one pair "
                "to a row"
            )
            break
    builder.vertices = list(vertices)
    return links


def _check_order(ends: Ends, data: EdgeData, headed: bool, builder: Builder) -> None:
    drawn = [c for c in data.columns["mark"] if c.position is not None]
    inside = [c for c in drawn if ends.second < (c.position or 0) < ends.first]
    if any(marks.is_symbol(v) and c.mark(v) == "<-" for c in inside for v in c.values):
        raise ReadError(
            f"{inside[0]} stands between the names, but the header puts the second name first; "
            'to read the arrows as drawn, leave the rows in order and head the left names "from" '
            'and the right ones "to"'
        )
    if any(marks.is_symbol(v) and c.mark(v) == "->" for c in inside for v in c.values):
        builder.assume(f"was read by its header, though the arrows in {inside[0]} point against it")
    if not (ends.directed or drawn or data.columns["endpoint"]):
        tell = builder.assume if headed else builder.notes.append
        tell("was read as an arc list, first name → second name")


def _graph(
    header: Sequence[str] | None, rows: list[Row], options: Options, builder: Builder
) -> Graph:
    if header is None:
        rows = [Row(line, trimmed(cells)) for line, cells in rows]
        if is_sif(rows, options):
            if may_end_in_remarks(rows):
                builder.assume(
                    "was read as SIF, in which every cell from the third on is a target; "
                    "if some are not, add a header such as from,interaction,to,note"
                )
            names = (name for _, cells in rows for name in (cells[0], *cells[2:]))
            builder.vertices = list(dict.fromkeys(map(unshield, names)))
            rows = [Row(line, [*cells[:2], v]) for line, cells in rows for v in cells[2:]]
            ends: Ends | None = Ends(0, 2, False)
            if not Column("", [row.cells[1] for row in rows]).holds_relations():
                builder.assume("was read as SIF, with the name of an interaction in column 2")
        else:
            ends = None
            require_even(rows)
    else:
        header, rows = _aligned(header, rows, builder)
        header, rows = packed.unpacked(header, rows, builder) or (header, rows)
        ends = headings.directed_ends(header) or headings.numbered_ends(header)
        ends = ends or headings.lettered_ends(header)
    if not rows and not (header and ends):
        raise ReadError("the table has no rows; give at least one edge")
    if len(header or rows[0].cells) > _MAX_COLUMNS:
        raise ReadError("this is no square matrix, and too wide for an edge table; check its rows")
    columns = name_columns.columns_under(header, rows)
    plain = [c for c in columns if not (c.values and all(v[0] == "{" for v in c.values))]
    if ends is None:
        found = name_columns.find_ends(plain, header is not None, options, builder)
        first, second = (columns.index(plain[i]) for i in found[:2])
        ends = Ends(first, second, found.directed)
    first_names, second_names = columns[ends.first], columns[ends.second]
    others = [column for column in columns if column not in (first_names, second_names)]
    for column in others:
        if column.heading and column.heading in (first_names.heading, second_names.heading):
            raise ReadError(f"the header has {column.heading[:40]!r} twice; rename or remove one")
    if others and others[0] is columns[0] and not others[0].heading:
        labels = others[0]
        if len(labels.values) == len(rows) and (header or labels.counts_rows()):
            others = others[1:]  # the names or numbers of the rows
    links = _links(first_names, second_names, rows, builder)
    beside = [
        Column(part.heading, [part.cells[i] for i in links], part.position)
        for column in others
        for part in _attributes(column, rows)
    ]
    between_names = range(min(ends[:2]) + 1, max(ends[:2]))
    data = EdgeData(builder, list(links.values()), beside, options, between_names)
    _check_order(ends, data, header is not None, builder)
    data.add_to_graph()
    return builder.graph(lists_vertices=False)


def _heads_packed_cells(rows: list[Row]) -> bool:
    """`exposure,children` is an edge if one of its words is a vertex below."""
    top = rows[0].cells
    if len(top) > _MAX_COLUMNS or not packed.is_header(top):
        return False
    below = {cell for row in rows[1:] if row.cells != top for cell in row.cells if cell}
    return below.isdisjoint(top) or any(map(headings.says_vertex, top))


def from_rows(header: Sequence[str] | None, rows: Iterable[Row], options: Options) -> Graph:
    """A table whose header is known to be `header`, or is not set apart from its rows."""
    kept = _bounded(rows)
    if header is None and kept and (heads_interactions(kept) or _heads_packed_cells(kept)):
        return _graph(kept[0].cells, kept[1:], options, Builder())
    return _graph(header, kept, options, Builder())


def _known_header(rows: list[Row], builder: Builder) -> int | None:
    """The place of the row whose headings give the direction, with any title above it noted."""
    for i, (line, cells) in enumerate(rows[:_TITLE_ROWS]):
        ends = headings.directed_ends(cells) if len(cells) <= _MAX_COLUMNS else None
        packs = ends is None and _heads_packed_cells(rows[i:])
        if not (ends or packs) or any(map(marks.is_symbol, cells)):
            continue
        if any(marks.number(cell) is not None for cell in cells):
            continue
        below = {cell for row in rows[i + 1 :] for cell in row.cells}
        repeated = any(row.cells == cells for row in rows[i + 1 :])
        pair = (cells[ends.first], cells[ends.second]) if ends else cells
        above = [row for row in rows[:i] if not row.cells[0].startswith("#")]
        if any(len(trimmed(c)) > 1 and (below | {*pair}) & {*trimmed(c)} for _, c in above):
            continue  # an edge between vertices that have such names
        if len(cells) == 2 and pair[0].lower() != "from" and not repeated and below >= {*pair}:
            raise ReadError(
                f"line {line} may be a header or an edge, as both its words are vertices too; "
                f"{name_columns.ADD_HEADER}, in place of that line if it is a header"
            )
        if above:
            like_edge = any(len(trimmed(row.cells)) == len(cells) for row in above)
            tell = builder.assume if like_edge else builder.notes.append
            tell(f"has text above its header on line {line}, which is ignored")
        return i
    return None


def _below_titles(rows: list[Row], builder: Builder) -> list[Row]:
    """A title is one cell of several words, or any one cell above a header."""
    start = next((i for i, row in enumerate(rows) if len(trimmed(row.cells)) > 1), 0)
    if not 0 < start < _TITLE_ROWS:
        return rows
    if is_edge_header(rows[start].cells) or all(" " in row.cells[0] for row in rows[:start]):
        builder.assume(f"has text above line {rows[start].line}, which was read as a title")
        return rows[start:]
    return rows


def _is_comment(row: Row) -> bool:
    return (row.cells[0] + " ").startswith("# ")


def _may_head_three_columns(rows: list[Row]) -> bool:
    """A header such as `Node 1, causes, Node 2` could be a row of SIF."""
    top = rows[0].cells
    return (
        all(len(row.cells) == 3 for row in rows)
        and headings.numbered_ends(top) is not None
        and all(row.cells[1] != top[1] for row in rows[1:])
    )


def read(sheet: Sheet, options: Options) -> Graph:
    rows, builder = _bounded(rows_with_data(sheet)), Builder()
    comments = [row for row in rows[:_TITLE_ROWS] if row.cells[0].startswith("#")]
    body = [row for row in rows if not row.cells[0].startswith("#")]
    if comments and body and comments[-1].line < body[0].line:
        # SNAP and numpy.savetxt write the header as a comment, and "#" may head row numbers.
        cells = trimmed([comments[-1].cells[0].lstrip("# "), *comments[-1].cells[1:]])
        cells = cells[1:] if cells and not cells[0] and len(cells) > len(body[0].cells) else cells
        fits = len(cells) == len(body[0].cells) and is_edge_header(cells)
        if fits and not headings.directed_ends(body[0].cells):
            return _graph(cells, body, options, builder)
    rows = [row for row in rows if not _is_comment(row)]
    place = _known_header(rows, builder)
    if place is not None:
        return _graph(rows[place].cells, rows[place + 1 :], options, builder)
    if not body:
        raise ReadError("it has only comments; give at least one edge")
    if any(re.search(r"(?i)\bundirected\b", " ".join(row.cells)) for row in comments):
        builder.assume("has a comment that says undirected, which is ignored")
    bare = [Row(line, trimmed(cells)) for line, cells in body]
    start = next((i for i, row in enumerate(bare) if len(row.cells) > 1), 0)
    if start < _TITLE_ROWS and heads_interactions(bare[start:]):
        if start:
            builder.assume(f"has text above line {body[start].line}, which was read as a title")
        return _graph(body[start].cells, body[start + 1 :], options, builder)
    if is_sif(bare, options) and not _may_head_three_columns(bare):
        return _graph(None, body, options, builder)
    body = _below_titles(body, builder)
    if len({len(row.cells) for row in body[1:]}) > 1 or len(trimmed(body[0].cells)) < 2:
        require_even(body)
    words = not any(marks.number(c) is not None or marks.mark(c) for c in body[0].cells)
    if len(body) == 1 and words and is_edge_header(body[0].cells):
        raise ReadError("the table has a header and no rows; give at least one edge")
    edge_list = bool(options.format) or not re.search(r'[,;\t"|]|  ', sheet.text[:1000])
    narrow = len(body[0].cells) <= _MAX_COLUMNS
    if narrow and name_columns.starts_with_header(body, builder, edge_list):
        return _graph(body[0].cells, body[1:], options, builder)
    return _graph(None, body, options, builder)
