"""Finds the header and the two columns of names in a table that does not announce them.

A first row that could be either a header or an edge is refused. In a list with single spaces, as
networkx writes it, or with the format named, it is an edge, with a warning.
"""

import re
from collections.abc import Sequence

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder, Options
from posetdist.formats.tables import headings, marks
from posetdist.formats.tables.cells import Row
from posetdist.formats.tables.columns import Column, role_of
from posetdist.formats.tables.headings import Ends

# Nothing here tells the direction, so the remedy must not suggest an order of the columns.
ADD_HEADER = (
    'give each column a heading, with "from" above the names where arcs start (the parents) '
    'and "to" above those where they end'
)
_HEAD_LISTS = 'head the column of vertices "variable", and the lists "parents" or "children"'
_WHOLE = re.compile(r"\d++(?:\.0++(?:e\+00)?)?|\d\.\d++e\+\d\d")


def columns_under(header: Sequence[str] | None, rows: Sequence[Row]) -> list[Column]:
    width = len(header) if header else max(len(row.cells) for row in rows)
    return [
        Column(header[i] if header else "", [c[i] if i < len(c) else "" for _, c in rows], i)
        for i in range(width)
    ]


def _holds_values(column: Column) -> bool:
    if column.holds_numbers() or column.holds_relations() or column.holds_marks():
        return True
    # T, Y and o are likelier to be vertices than flags or endpoints.
    return all(len(value) > 1 for value in column.values) and (
        column.holds_flags() or (bool(column.values) and all(map(marks.endpoint, column.values)))
    )


def _shape(name: str) -> str:
    """What the names of a series have in common: G1 and G22, or a and b."""
    return "letter" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)


def _numbered(rows: Sequence[Row]) -> bool:
    labels = {row.cells[0] for row in rows}
    return len(labels) == len(rows) and all(map(str.isdecimal, labels))


def _may_list(body: Sequence[Row], top: Sequence[str]) -> bool:
    separated = (re.search("[,;|]", cell) for row in body for cell in row.cells)
    return bool(headings.lists(top)) or any(separated)


def starts_with_header(rows: Sequence[Row], builder: Builder, edge_list: bool) -> bool:
    """`edge_list` if the format was named, or the text is laid out as networkx writes it."""
    top, body = rows[0].cells, rows[1:]
    if not body or any(marks.is_symbol(cell) or cell.startswith("{") for cell in top):
        return False
    columns = columns_under(top, body)
    names = {value for column in columns if not _holds_values(column) for value in column.values}
    if not top[0] or (len(top) < len(body[0].cells) and _numbered(body) and top[0][:1].isalpha()):
        return True  # R and pandas put no heading above the row numbers
    counted = all(cell == str(i) for i, cell in enumerate(top))
    if counted and len(names) > 1 and not any(name.isdecimal() for name in names):
        return True  # pandas numbers columns that have no names
    shapes = set(map(_shape, names))
    ends = headings.numbered_ends(top)
    if ends and _shape(top[ends.first]) not in shapes:
        return True
    valued = [column for column in columns if _holds_values(column)]
    alike = [c for c in valued if _holds_values(Column("", [c.heading, *c.values]))]
    unlike = [column for column in valued if column not in alike]
    if not names.isdisjoint(top):
        # V1 and V2 can be headings and vertices at once, but "weight" is no weight.
        return bool(unlike) and all(c.says_weight() or c.says_kind() for c in unlike)
    if unlike and not any(column.holds_numbers() for column in alike):
        return True
    if alike:
        return False
    default_headings = [cell.upper() for cell in top] in (["V1", "V2"], ["X1", "X2"], ["X", "Y"])
    if all(_shape(cell) in shapes for cell in top):
        if default_headings or headings.lettered_ends(top) or headings.numbered_ends(top):
            builder.assume(f"has {' '.join(top)} on line {rows[0].line}, read as an edge")
        return False
    if headings.numbered_ends(top) or headings.lettered_ends(top):
        return True
    if default_headings:
        builder.assume(f"has {' '.join(top)} on line {rows[0].line}, read as a header")
        return True
    if sum(map(headings.speaks_of_vertices, top)) > 1:
        return True
    if edge_list and not any(map(headings.speaks_of_vertices, top)):
        builder.assume(f"has {' '.join(top)} on line {rows[0].line}, read as an edge, not a header")
        return False
    raise ReadError(
        f"line {rows[0].line} may be a header or an edge, as its names occur nowhere else; "
        f"{ADD_HEADER}, in place of that line if it is a header"
        + (f"; if cells hold lists of names, {_HEAD_LISTS}" if _may_list(body, top) else "")
    )


def _no_edge_table(cause: str) -> ReadError:
    return ReadError(
        f"this is no square matrix, and no edge table either: {cause}. It may be a data set of "
        f"samples or counts; give the graph itself, or if it is one, {ADD_HEADER}"
    )


def _by_overlap(text: list[Column], headed: bool, builder: Builder) -> list[Column]:
    """Of several columns of words, the only two that share names."""
    pairs = [(a, b) for i, b in enumerate(text[:20]) for a in text[:i] if a.values & b.values]
    others = [column for column in text if pairs and column not in pairs[0]]
    if len(pairs) != 1 or not (headed or all(2 * len(c.values) <= len(c.cells) for c in others)):
        raise ReadError(
            f"cannot tell which two of the {len(text)} columns of words hold the ends of the "
            f"edges; {ADD_HEADER}; put a name that has spaces in double quotes, and write an "
            "adjacency list as one pair to a line"
        )
    builder.assume(f"was read with the names in {pairs[0][0]} and {pairs[0][1]}")
    return list(pairs[0])


def _is_counter(column: Column) -> bool:
    return bool(column.heading) and column.holds_numbers() and not _may_number_vertices(column)


def _may_number_vertices(column: Column) -> bool:
    if not (column.heading and all(map(_WHOLE.fullmatch, column.values))):
        return False
    return role_of(column) in ("weight", "presence") and not column.says_presence()


def _is_mostly_decimal(column: Column) -> bool:
    """A mistyped weight does not make a column of weights one of names."""
    decimals = sum(not c.isdecimal() and marks.number(c) is not None for c in column.cells)
    return 2 * decimals > len(column.cells)


def _candidates(columns: list[Column], headed: bool, builder: Builder) -> list[Column]:
    filled = [column for column in columns if column.values]
    if len(filled) == 2:
        return filled
    spoken = [c for c in filled if headings.speaks_of_vertices(c.heading) and not _holds_values(c)]
    if len(spoken) == 2:
        return spoken
    if len(filled) == 3 and filled[1].holds_relations() and not _is_counter(filled[0]):
        last = filled[2]
        if not last.holds_relations() and (filled[1].holds_marks() or not last.holds_numbers()):
            return [filled[0], last]
    text = [
        column
        for column in filled
        if not _holds_values(column)
        and not any(map(marks.is_symbol, column.values))
        and not (column is columns[0] and all(re.fullmatch(r"\d+[.:)]", v) for v in column.values))
        and not (headed and column is columns[0] and not column.heading)
    ]
    if headed and len(filled) > 2:
        plain = [c for c in text if not c.is_remark()]
        text = plain if len(plain) > 1 or sum(map(_may_number_vertices, filled)) > 1 else text
    if len(text) == 3 and _is_mostly_decimal(text[2]):
        text = text[:2]
    if len(text) > 2:
        return _by_overlap(text, headed, builder)
    rivals = headed and sum(map(_may_number_vertices, filled)) > 1
    if len(text) == 2 and (not rivals or text[0].values & text[1].values):
        return text
    numbers = [column for column in filled if column.holds_numbers() or column in text]
    if headed:
        # Numbered vertices look like any other numbers, so every other column must be known.
        numbers = [c for c in numbers if c in text or _may_number_vertices(c)]
    if len(numbers) not in ((2,) if headed else (2, 3)):
        raise _no_edge_table("it does not have two columns of names")
    if len(numbers) == 3 and all(map(str.isdecimal, numbers[2].values)):
        doubtful = numbers[0].counts_rows() or not numbers[2].holds_flags()
        tell = builder.assume if doubtful else builder.notes.append
        tell(f"has three columns of whole numbers, and {numbers[2]} was read as weights")
    return numbers[:2]


def _around_interactions(columns: list[Column]) -> bool:
    """Whether the table starts as SIF does: a name, an interaction and a name."""
    if len(columns) < 3 or not headings.names_interactions(columns[1].heading):
        return False
    first, kinds, second = columns[:3]
    if any(headings.speaks_of_vertices(column.heading) for column in columns[3:]):
        return False
    named = all(c.heading and not (c.is_remark() or _holds_values(c)) for c in (first, second))
    return named and kinds.holds_relations()


def find_ends(columns: list[Column], headed: bool, options: Options, builder: Builder) -> Ends:
    """The columns of names, where no heading names them. A table of other data is refused."""
    if sum(bool(column.values) for column in columns) < 2:
        raise ReadError("an edge list has two names on each line; separate them with a space")
    if _around_interactions(columns):
        return headings.in_order([column.heading for column in columns], 0, 2)
    first, second = _candidates(columns, headed, builder)
    for column in (first, second):
        if column.holds_numbers() and not all(map(_WHOLE.fullmatch, column.values)):
            raise _no_edge_table(f"{column} holds measurements, not names")
        if symbols := sorted(filter(marks.is_symbol, column.values)):
            raise ReadError(f"{column} has the mark {symbols[0]} in place of a name; add the name")
        single = column.holds_numbers() and headings.lists([column.heading])
        if column.words & {"parents", "children", "neighbors", "neighbours"} and not single:
            raise ReadError(
                f"{column} may hold lists of names; {_HEAD_LISTS}, "
                "with an undirected edge listed at both ends"
            )
    marked = any(column.holds_marks() for column in columns if column not in (first, second))
    if options.format is None and not marked:
        pairs = list(zip(first.cells, second.cells, strict=True))
        spoken = any(headings.speaks_of_vertices(c.heading) for c in (first, second))
        if first.holds_numbers() != second.holds_numbers() and not first.values & second.values:
            raise _no_edge_table("it has one column of names, beside numbers")
        if len(set(pairs)) < len(pairs) and (headed or 2 * len(set(pairs)) <= len(pairs) > 4):
            raise _no_edge_table("its rows repeat")
        numbered = first.heading + second.heading in ("01", "V1V2", "X1X2")
        shared = not first.holds_numbers() and first.values & second.values
        if headed and not (spoken or numbered or shared):
            raise _no_edge_table(f"nothing shows that {first} and {second} name vertices")
    header = [column.heading for column in columns]
    return headings.in_order(header, columns.index(first), columns.index(second))
