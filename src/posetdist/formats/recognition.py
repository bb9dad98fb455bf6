"""Tells the format from the content. It ends in one format, or in a refusal.

Most formats announce themselves by a signature. Tables and native text do not, and are told apart
by their first rows.
"""

import re
from itertools import islice

from posetdist.errors import ReadError
from posetdist.formats import foreign, registry
from posetdist.formats.builder import Options
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import cells
from posetdist.graphs import text as native
from posetdist.spelling import option

_OPENING = 10_000  # characters in which a signature must show
_HEAD = 50  # lines that decide between tables and native text
_COMMENTS = re.compile(r"(?s)(?:\s++|//[^\n]*+|[#%][^\n]*+|/\*.*?\*/)*+")
_XML = re.compile(r"\s*+<[?!A-Za-z]")
_JSON = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+\{\s*+")')
_MARK = re.compile(rf"->|<-|--|(?:{native.CIRCLE_MARK})\s|[→←↔⟶⟵⟷]|\s[–—]>?\s")
_NAME = r'(?:[\w.]++(?:-[\w.]++)*+|"(?:[^"\\]|\\.)*+")'
_PLAIN_MARK = rf"\s++(?:{native.CIRCLE_MARK})\s++|\s*+(?:<-->|<->|--?>|<--?|---?)\s*+"
_STATEMENT = re.compile(
    rf"\s*+{_NAME}(?P<edges>(?:(?:{_PLAIN_MARK}){_NAME})*+)"
    r"(?: ++(?P<comment>#.*+))?\s*+"
)
_TETRAD_ADDITION = re.compile(r"\s(?:(?:dd|nl|pd|pl)\b|\[)")
_WHOLE_MARK = re.compile(r"[<o]?-+[>o]?|[→←↔⟶⟵⟷]")


def _matching(container: registry.Container) -> list[tuple[str, str]]:
    formats = registry.FORMATS.values()
    return [
        (f.name, f.signature)
        for f in formats
        if f.container == container and f.signature is not None
    ]


def of_bytes(data: bytes) -> str | None:
    """The binary format, or None for text."""
    start = data[:16].decode("latin-1")
    return next((name for name, mark in _matching("binary") if start.startswith(mark)), None)


def _of_xml(text: str) -> str:
    from posetdist.formats.xml_documents import root_name

    root = root_name(text)
    if root is None:
        raise ReadError("this starts like XML, but has no root element; export it again")
    for name, signature in _matching("xml"):
        if re.fullmatch(signature, root):
            return name
    raise foreign.xml_refusal(root)


def announced(text: str) -> str | None:
    """The format whose signature the text has, if there is one."""
    if _XML.match(text):
        return _of_xml(text)
    comments = _COMMENTS.match(text)
    assert comments
    if _JSON.match(text, comments.end()):
        return next(name for name, signature in _matching("json") if re.search(signature, text))
    opening = text[comments.end() : comments.end() + _OPENING]
    for name, signature in _matching("text"):
        if re.match(signature, opening):
            return name
    return None


def _head(text: str) -> list[str]:
    lines = (line.rstrip("\n") for line in cells.lines(text))
    return list(islice((line for line in lines if line.strip()[:1] not in ("", "#")), _HEAD))


def _native_parts(lines: list[str]) -> tuple[list[str], bool] | None:
    """The names that the lines mention as native text, and whether they state an edge."""
    try:
        names, edges = native.parse("\n".join(lines))
    except ReadError:
        return None
    return names, bool(edges)


def _rows(sheet: Sheet) -> list[list[str]]:
    try:
        return [row.cells for row in sheet.head() if row.cells[0][:1] != "#"]
    except ReadError:
        return []  # quotes that make no sense in a table


def _has_column_of_marks(sheet: Sheet, rows: list[list[str]]) -> bool:
    """Where spaces alone separate cells, words beside an edge may be parts of its names."""
    marked = [row for row in rows if len(row) > 2 and any(map(_WHOLE_MARK.fullmatch, row))]
    if not marked or len(marked) < len(rows) - 3 or len({len(row) for row in marked}) > 1:
        return False
    if sheet.delimiter:
        return True
    words = max(sum(not cells.WEIGHT.fullmatch(cell) for cell in row) for row in marked)
    last = all(_WHOLE_MARK.fullmatch(row[-1]) for row in marked) and len(marked) > 1
    has_header = marked[0] is not rows[0] and len(rows[0]) > 2
    return has_header or (words <= 3 and (last or len(marked[0]) > 3))


def _is_rather_native(sheet: Sheet, lines: list[str], rows: list[list[str]]) -> bool:
    """Numbered vertices make native text look like rows of numbers."""
    from posetdist.formats.matrices import layout

    try:
        graph = layout.read(sheet, Options("matrix"))
    except ReadError:
        return any(map(_MARK.search, lines))
    # Any text that ends in a 0 is a matrix of one cell under a title. A real one labels its row.
    return len(graph.vertices) == 1 and rows[-1][:-1] != list(graph.vertices)


def _has_ends_header(rows: list[list[str]]) -> bool:
    """A matrix may have vertices called "from" and "to", but it repeats them down its side."""
    from posetdist.formats.tables.headings import directed_ends

    header, down_the_side = rows[0], {cell for row in rows[1:] for cell in row[:2]}
    ends = directed_ends(header) if len(header) <= _HEAD else None
    return ends is not None and header[ends.first] not in down_the_side


def _of_rows(sheet: Sheet, lines: list[str]) -> str:
    from posetdist.formats.matrices import drawn
    from posetdist.formats.matrices.layout import looks_like_matrix
    from posetdist.formats.tables import edges, statements
    from posetdist.formats.tables.name_columns import ADD_HEADER

    rows, marked = _rows(sheet), any(map(_MARK.search, lines))
    if not rows:
        return "native"
    if drawn.looks_like(sheet):
        return "matrix"
    is_matrix_like = looks_like_matrix(sheet) and not _has_ends_header(rows)
    if is_matrix_like and not marked and len(rows) > 2 and min(map(len, rows[-2:])) > _HEAD:
        return "matrix"  # the test below would cost more than reading it does
    parts = _native_parts(lines)
    if is_matrix_like:
        is_native = parts and _is_rather_native(sheet, lines, rows)
        if not (is_native or (marked and _has_column_of_marks(sheet, rows))):
            return "matrix"
    # A quoted cell with a mark in it is a name, not an edge, if a chain leads to it.
    chains_quoted_marks = parts and parts[1] and any(map(_MARK.search, parts[0]))
    if marked and not chains_quoted_marks and statements.looks_like(sheet):
        return "edge-column"
    headers = [i for i, row in enumerate(rows[:12]) if edges.is_edge_header(row)]
    if headers and not any(_WHOLE_MARK.fullmatch(c) for row in rows[: headers[0] + 1] for c in row):
        return "arcs"
    if parts is None:
        braced = all(line.rstrip().endswith("}") for line in lines)
        if marked and not braced:
            return "arcs" if _has_column_of_marks(sheet, rows) else "native"
        is_table = len(rows) > 1 or braced or len(rows[0]) > 1 and "\t" in lines[0]
        return "arcs" if is_table and max(map(len, rows)) > 1 else "native"
    names, has_edges = parts
    if not has_edges and len(rows[0]) == 3 and re.fullmatch(r"\d+\.\d+", rows[0][-1]):
        return "arcs"
    if has_edges or len(rows) == 1 or 2 * sum(len(row) > 1 for row in rows) <= len(rows):
        return "native"
    if len(set(names)) < len(names) or any(cells.WEIGHT.fullmatch(row[-1]) for row in rows):
        return "arcs"  # nobody lists an isolated vertex twice
    raise ReadError(
        "with no known header, these rows could be arcs or lists of isolated vertices; "
        f"{ADD_HEADER}, or give {option('format', 'arcs', 'native')}"
    )


def of_sheet(sheet: Sheet) -> str:
    text = sheet.text
    name = announced(text)
    if name in (None, "python"):  # other languages print brackets too
        foreign.refuse_text(text[:_OPENING].lstrip())
    if name:
        return name
    lines = _head(text)
    foreign.refuse_text("\n".join(lines)[:_OPENING].lstrip())
    foreign.refuse_lgl(cells.lines(text))
    if len(lines) == 1 and re.match('(?:"")?[,;]', lines[0]):
        raise ReadError("this is the header of a matrix with no rows; give the whole matrix")
    if any(map(_MARK.search, lines)) and _TETRAD_ADDITION.search(text):
        from posetdist.formats.languages import tetrad

        if tetrad.are_edge_strings(tetrad.edge_strings(text)):
            return "tetrad"
    if not lines or _are_plain_statements(lines):
        return "native"
    return _of_rows(sheet, lines)


def _are_plain_statements(lines: list[str]) -> bool:
    """One chain or one name to a line. Names alone, with no comment, may be a small matrix."""
    found = [_STATEMENT.fullmatch(line) for line in lines]
    return all(found) and any(line["edges"] or line["comment"] for line in found if line)
