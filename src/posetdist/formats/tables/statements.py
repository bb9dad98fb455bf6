"""Tables in which one cell holds a whole edge, such as `a -> b,0.5` under `edge,weight`."""

import re
from collections.abc import Iterator

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import cells, edges
from posetdist.formats.tables.cells import Row
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import CIRCLE, CIRCLE_MARK

_NAME = rf"((?:[^\s<>,;→←↔-]|-(?![->o])|\s(?!{CIRCLE}[-–—→]))++)"
_STATEMENT = re.compile(rf"{_NAME}\s*+((?:{CIRCLE_MARK})(?=\s)|<-+>|-+>|<-+|--+|[→←↔]){_NAME}")
_PROPERTIES = re.compile(r"(?: (?:dd|nl|pd|pl)){1,2}$")  # Tetrad prints them after an edge
_HEADINGS = ("edge", "edges", "arc", "arcs", "link", "links")


def _head(sheet: Sheet) -> list[Row]:
    return [row for row in sheet.head(40) if not row.cells[0].startswith("#")]


def _column(body: list[Row]) -> int | None:
    """The one column in which every cell is an edge."""
    widths = {len(row.cells) for row in body}
    if len(widths) != 1:
        return None
    columns = enumerate(zip(*(row.cells for row in body), strict=True))
    found = [i for i, column in columns if all(map(_STATEMENT.fullmatch, column))]
    return found[0] if len(found) == 1 else None


def _layout(head: list[Row]) -> tuple[Row | None, int | None]:
    has_header = bool(head) and not any(map(_STATEMENT.fullmatch, head[0].cells))
    return (head[0] if has_header else None), _column(head[has_header:])


def looks_like(sheet: Sheet) -> bool:
    """Such rows are native text too, in which the other cells would be isolated vertices."""
    head = _head(sheet)
    header, column = _layout(head)
    if column is None:
        return False
    body = head[bool(header) :]
    titles = header.cells if header and len(header.cells) == len(body[0].cells) else []
    if len(titles) > 1 and titles[column].lower() in _HEADINGS:
        return True
    others = [cell for row in body for i, cell in enumerate(row.cells) if i != column]
    statements = [_STATEMENT.fullmatch(row.cells[column]) for row in body]
    names = [found[end].strip() for found in statements if found for end in (1, 3)]
    numbers = all(map(cells.WEIGHT.fullmatch, others))
    is_list = len(head) == 1 and column > 0  # `0; a -> b` begins with an isolated vertex
    if others and numbers and not is_list and not any(map(cells.WEIGHT.fullmatch, names)):
        return True
    return all(f'"{row.cells[column]}"' in sheet.text and " " in row.cells[column] for row in body)


def _split(sheet: Sheet, header: Row | None, column: int) -> Iterator[Row]:
    for line, row in sheet.rows():
        if (header and line <= header.line) or row[0].startswith("#"):
            continue
        found = _STATEMENT.fullmatch(row[column]) if column < len(row) else None
        if not found:
            raise ReadError(f"line {line}: expected one edge, such as a -> b, in cell {column + 1}")
        parts = [part.strip() for part in found.groups()]
        if len(parts[1]) == 3:  # a mark as Tetrad draws it
            parts[2] = _PROPERTIES.sub("", parts[2])
        yield Row(line, [*row[:column], *parts, *row[column + 1 :]])


def read(sheet: Sheet, options: Options) -> Graph:
    head = _head(sheet)
    header, column = _layout(head)
    if column is None:
        raise ReadError("no one column holds an edge such as a -> b in every row; check the format")
    width = len(head[-1].cells)
    titles = [""] * width + (header.cells if header else [])
    titles = titles[-width:]
    titles[column : column + 1] = ["from", "type", "to"]
    return edges.from_rows(titles if header else None, _split(sheet, header, column), options)
