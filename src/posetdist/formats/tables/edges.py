"""Arc lists: a table with `from` and `to` columns, or a networkx edge list."""

from collections.abc import Iterable, Sequence
from itertools import islice

from posetdist.errors import ReadError
from posetdist.formats import tables
from posetdist.formats.builder import Builder
from posetdist.formats.matrix_text import value
from posetdist.formats.tables import Row, unshield
from posetdist.graphs.graph import Graph

_HEADERS = (("from", "to"), ("source", "target"), ("cause", "effect"), ("parent", "child"))


def end_columns(header: Sequence[str]) -> tuple[int, int] | None:
    words = [cell.lower() for cell in header]
    for tail, head in _HEADERS:
        if tail in words and head in words:
            return words.index(tail), words.index(head)
    return None


def header_of(text: str) -> Row | None:
    head = list(islice(tables.rows(text), 12))
    for row, following in zip(head, [*head[1:], None], strict=False):
        # A matrix may have vertices called "from" and "to", but it repeats them down its side.
        is_matrix = following and following.cells[0] and following.cells[0] in row.cells[1:]
        if end_columns(row.cells) and not is_matrix:
            return row
    return None


def from_table(header: Sequence[str], rows: Iterable[Row]) -> Graph:
    words = [cell.lower() for cell in header]
    if {"strength", "direction"} <= set(words):
        raise ReadError(
            "this is a table of bootstrap strengths; export arcs(averaged.network(...))"
        )
    ends, builder = end_columns(header), Builder()
    assert ends
    for line, cells in rows:
        if len(cells) == len(header) + 1:  # R writes row names with no header cell above them
            cells = cells[1:]
        if len(cells) != len(header) or not all(cells[end] for end in ends):
            raise ReadError(
                f"line {line}: expected a name under both {words[ends[0]]} and {words[ends[1]]}"
            )
        if list(cells) == list(header):
            continue  # the header again, where two files were joined
        entry = dict(zip(words, cells, strict=True))
        if value(entry.get("weight", "1")) == 0:
            raise ReadError(f"line {line}: an arc of weight 0 may or may not be meant; remove it")
        builder.add_typed(unshield(cells[ends[0]]), entry.get("type"), unshield(cells[ends[1]]))
    builder.merge_opposite_arcs()
    return builder.graph(lists_vertices=False)


def _edge_list(text: str) -> Graph:
    builder = Builder()
    lines = [line.partition("{") for line in text.split("\n")]
    ends = "\n".join(
        start.rstrip(" ,;\t") if start.lstrip()[:1] != "#" else "" for start, _, _ in lines
    )
    for line, cells in tables.rows(ends):
        weighted = len(cells) == 3 and value(cells[2]) and not lines[line - 1][1]
        if not (len(cells) == 2 or weighted) or not all(cells):
            raise ReadError(
                f"line {line}: an edge list has two names on each line; "
                "put a name that has spaces in double quotes"
            )
        bidirected = "'type': 'bidirected'" in lines[line - 1][2]
        builder.add(cells[0], "<->" if bidirected else "->", cells[1])
    builder.merge_opposite_arcs()
    builder.notes.append("was read as an arc list, first name → second name")
    return builder.graph(lists_vertices=False)


def read(text: str) -> Graph:
    header = header_of(text)
    if header is None:
        return _edge_list(text)
    below = (row for row in tables.rows(text) if row.line > header.line)
    return from_table(header.cells, (row for row in below if not row.cells[0].startswith("# ")))
