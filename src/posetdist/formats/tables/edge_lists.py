"""The shapes of lists that have no header: SIF, NCOL and networkx's edge lists."""

import re
from collections.abc import Iterable, Sequence

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import headings, marks
from posetdist.formats.tables.cells import Row
from posetdist.formats.tables.columns import Column


def trimmed(cells: Sequence[str]) -> list[str]:
    kept = list(cells)
    while kept and not kept[-1]:
        kept.pop()
    return kept


def is_sif(rows: list[Row], options: Options) -> bool:
    """Whether the rows are a source, an interaction and any number of targets, or a lone name."""
    full = [cells for _, cells in rows if len(cells) > 1]
    if not full or any(len(cells) == 2 or not all(cells) for cells in full):
        return False
    kinds = Column("", [cells[1] for cells in full])
    names = {name for _, cells in rows for name in (cells[0], *cells[2:])}
    extra = Column("", [cell for cells in full for cell in cells[3:]])
    if not kinds.values.isdisjoint(names) or any(map(marks.is_symbol, names)):
        return False
    if extra.cells and any(map(marks.is_symbol, kinds.values - {"-"})):
        return False
    weights = all(len(cells) == 4 for cells in full) and extra.holds_numbers()
    if weights or any(marks.number(v) is not None and not v.isdecimal() for v in extra.values):
        return False
    if not full[0][0].isdecimal() and all(marks.number(cells[2]) is not None for cells in full):
        return False
    # A header has no cell in common with the rows below it, and a number is no interaction.
    repeats = kinds.cells[0] in kinds.cells[1:]
    worded = all(marks.number(value) is None for value in kinds.values)
    # Rows of one length may as well be two names and a remark, so their columns must decide.
    ragged = len({len(cells) for _, cells in rows}) > 1
    named = options.format is not None and ragged and repeats and worded
    return kinds.holds_relations() or named


def may_end_in_remarks(rows: list[Row]) -> bool:
    """Whether what SIF takes for further targets could as well be further columns."""
    if len({len(row.cells) for row in rows}) > 1 or len(rows[0].cells) < 4:
        return False
    names = {cells[i] for _, cells in rows for i in (0, 2)}
    return names.isdisjoint(cell for _, cells in rows for cell in cells[3:])


def heads_interactions(rows: list[Row]) -> bool:
    """Whether the first row is a header such as `node1,interaction,node2`, and no row of SIF."""
    top, body = rows[0].cells, rows[1:]
    below = {cell for row in body for cell in row.cells}
    if len(top) < 3 or not body or top[1] in below:
        return False
    if headings.names_interactions(top[1]):
        return below.isdisjoint(top) or headings.numbered_ends(top) is not None
    # In `regulator,regulates,gene,evidence`, only the two headings of names give it away.
    names = {cell for row in body for cell in row.cells[:3:2]}
    return (
        marks.is_relation(top[1])
        and below.isdisjoint(top)
        and all(len(row.cells) <= len(top) for row in body)
        and all(map(headings.speaks_of_vertices, top[:3:2]))
        and not any(map(headings.speaks_of_vertices, names))
    )


def require_even(rows: list[Row]) -> None:
    """Without a header, only a last cell that is plainly no name may be left out, as in NCOL."""
    widths = {len(trimmed(row.cells)) for row in rows}
    if len(widths) <= 1:
        return
    last = Column("", [cell for row in rows for cell in row.cells[2:]])
    numbered = all(row.cells[0].isdecimal() for row in rows)
    weights = last.holds_numbers() and not (numbered and all(map(str.isdecimal, last.values)))
    data = all(value.startswith("{") for value in last.values)
    if widths != {2, 3} or not (weights or data or last.holds_marks()):
        usual = len(trimmed(rows[0].cells))
        line = next(row.line for row in rows if len(trimmed(row.cells)) != usual)
        raise ReadError(
            f"line {line}: the rows differ in length, and an edge list has two names on each "
            "line; write an adjacency list as one pair to a line, parent first, and put a name "
            "that has spaces in double quotes"
        )


def rows_with_data(sheet: Sheet) -> Iterable[Row]:
    """The rows of the text. The {...} that ends a line of networkx is one cell."""
    text = sheet.text
    if not re.search(r"\}[ \t\r]*+$", text, re.M) or text.lstrip()[:1] in "[({":
        return sheet.rows()
    lines = [
        line.partition("{") if line.rstrip()[-1:] == "}" else (line, "", "")
        for line in text.split("\n")
    ]
    if not all(re.match(r"\s*+['\"}]", rest) for _, brace, rest in lines if brace):
        return sheet.rows()  # names such as X_{1}
    starts = "\n".join(start.rstrip(" ,;\t") for start, _, _ in lines)
    data = [(brace + rest).strip() for _, brace, rest in lines]
    return (
        Row(line, [*trimmed(cells), data[line - 1]] if data[line - 1] else cells)
        for line, cells in Sheet(starts).rows()
    )
