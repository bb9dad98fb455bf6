"""Tables that pack several names into a cell: lists of parents, and Cytoscape's `a (pd) b`.

Each is unpacked into an edge table headed from and to.
"""

import re
from collections.abc import Sequence

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.formats.tables import headings, marks
from posetdist.formats.tables.cells import Row, unshield
from posetdist.formats.tables.columns import Column, role_of
from posetdist.formats.tables.edge_lists import trimmed
from posetdist.formats.tables.links import listed
from posetdist.formats.tables.name_columns import columns_under

Table = tuple[list[str], list[Row]]

_EDGE_NAMES = ("name", "shared name", "canonical name")
_INTERACTIONS = ("interaction", "shared interaction")
_BETWEEN_NAMES = re.compile(r" \(([^()]*+)\) ")
_BRACKETED = re.compile(r"(?:c|list|set|frozenset|array)?\((.*)\)|\[(.*)\]|\{(.*)\}", re.S)
_QUOTED = re.compile(r"""(?<![^\s,(\[{])(?:'([^'\\]*+)'|"([^"\\]*+)")""")
_SEPARATOR = re.compile(r"[,;|\n]")
_WEAK_SEPARATOR = re.compile(r"[\s:+&/]++")  # these occur within names too
_NOBODY = ("-", "–", "—", "∅", "none", "(none)", "character(0)")


def _plain(header: Sequence[str]) -> list[str]:
    return [" ".join(headings.words(cell)) for cell in header]


def _is_cytoscape(header: Sequence[str]) -> bool:
    plain = set(_plain(header))
    marked = not plain.isdisjoint((*_INTERACTIONS, "suid"))
    return "shared name" in plain or (marked and not plain.isdisjoint(_EDGE_NAMES))


def is_header(cells: Sequence[str]) -> bool:
    return _is_cytoscape(cells) or bool(headings.lists(cells) and headings.owners(cells))


def _ends_in(name: str, interaction: str) -> list[str] | None:
    """The interaction tells its own brackets from those in the name of a vertex."""
    ends = name.split(f" ({interaction}) ")
    if len(ends) != 2:
        ends = _BETWEEN_NAMES.split(name)[::2]
    return ends if len(ends) == 2 else None


def _from_cytoscape(header: Sequence[str], rows: list[Row]) -> Table | None:
    plain = _plain(header)
    named = [i for i, heading in enumerate(plain) if heading in _EDGE_NAMES]
    kind = next((i for i, heading in enumerate(plain) if heading in _INTERACTIONS), None)
    others = [i for i in range(len(header)) if i not in named]
    certain = "shared name" in plain or "suid" in plain
    unpacked: list[Row] = []
    for line, cells in rows:
        found = (_ends_in(cells[i], "" if kind is None else cells[kind]) for i in named)
        pairs = {tuple(ends) for ends in found if ends}
        if not (pairs or unpacked or certain):
            return None
        if len(pairs) != 1:
            raise ReadError(
                f"line {line}: in Cytoscape's edge table, the name of each edge gives its two "
                "ends, as in a (pd) b, and this row does not; export the network as SIF or GraphML"
            )
        unpacked.append(Row(line, [*pairs.pop(), *(cells[i] for i in others)]))
    return ["from", "to", *(header[i] for i in others)], unpacked


def _items(cell: str, known: set[str], line: int) -> list[str]:
    """The names in a cell. Those in `known` have rows of their own, and so are never split."""
    if cell in known:
        return [cell]
    if marks.is_missing(cell) or cell.lower() in _NOBODY:
        return []
    if bracketed := _BRACKETED.fullmatch(cell):
        cell = "".join(bracketed.groups(""))
    if cell == "..." or "\\" in cell:
        raise ReadError(f"line {line}: cannot read this list of names; write it as a;b")
    if not re.sub(r"np\.str_|[\s,;(){}\[\]]", "", _QUOTED.sub("", cell)):
        return [single or double for single, double in _QUOTED.findall(cell)]
    names = []
    pieces = [piece.strip() for piece in _SEPARATOR.split(cell)]
    for piece in filter(None, pieces):
        parts = _WEAK_SEPARATOR.split(piece)
        if piece in known or len(parts) == 1 or len(pieces) > 1:
            names.append(piece)
        elif known.issuperset(parts):
            names += parts
        else:
            raise ReadError(
                f"line {line}: {piece[:40]!r} may be one name or several; "
                "give each vertex a row of its own, even if its list is empty"
            )
    return names


def _owner(candidates: list[Column], lists: list[Column]) -> Column:
    """Of columns such as id and name, the one that the lists refer to."""
    cells = (value for column in lists for value in column.values)
    mentioned = {word for cell in cells for word in (cell, *re.findall(r"[\w.-]++", cell))}
    return max(candidates, key=lambda c: (len(c.values & mentioned), not c.holds_numbers()))


def _bears_on_edges(column: Column) -> bool:
    """In a table with a row for each vertex, the other columns describe the vertices."""
    if role_of(column) in ("mark", "lag", "orientation", "graph"):
        return True
    return bool(column.heading) and (column.says_presence() or column.is_p_value())


def _from_lists(header: Sequence[str], rows: list[Row], builder: Builder) -> Table | None:
    sides, columns = headings.lists(header), columns_under(header, rows)
    lists = [columns[i] for i in sides]
    owner = _owner([columns[i] for i in headings.owners(header)], lists)
    if all(column.holds_numbers() for column in lists) and not (
        owner.holds_numbers() and headings.speaks_of_vertices(owner.heading)
    ):
        return None  # a data set, which counts each person's children
    rest = [column for column in columns if column is not owner and column not in lists]
    kept = list(filter(_bears_on_edges, rest))
    if ignored := [column for column in rest if column.heading and column not in kept]:
        builder.notes.append(f"has a row for each vertex, and {listed(ignored)} went unread")
    unpacked: list[Row] = []
    for i, (line, cells) in enumerate(rows):
        name = owner.cells[i]
        if name not in owner.values:
            raise ReadError(f"line {line}: expected a name in {owner}; give one in every row")
        for place, side in sides.items():
            for other in _items(cells[place], owner.values, line):
                ends = (other, name) if side == 0 else (name, other)
                unpacked.append(Row(line, [*ends, *(column.cells[i] for column in kept)]))
        builder.reserve(len(unpacked) * (len(kept) + 1))
    builder.vertices = list(dict.fromkeys(map(unshield, owner.cells)))
    return ["from", "to", *(column.heading for column in kept)], unpacked


def with_lists_joined(header: Sequence[str], rows: list[Row]) -> list[Row]:
    """Under `variable,parents`, a list in no quotes takes any number of cells, or none."""
    names = trimmed(header)
    if not (len(names) == 2 and 1 in headings.lists(names) and is_header(names)):
        return rows
    if headings.directed_ends(names) or all(cells[0].isdecimal() for _, cells in rows):
        return rows  # the first cell may number the row
    padding = [""] * (len(header) - 2)
    return [Row(line, [cells[0], ",".join(trimmed(cells[1:])), *padding]) for line, cells in rows]


def unpacked(header: Sequence[str], rows: list[Row], builder: Builder) -> Table | None:
    """The edge table that this table stands for, or None if it packs nothing."""
    ends = headings.directed_ends(header) or headings.numbered_ends(header)
    if not rows or not is_header(header):
        return None
    if _is_cytoscape(header):
        return None if ends else _from_cytoscape(header, rows)
    if ends:  # "source, targets" may as well head two columns of single names
        cells = (row.cells[i] for row in rows for i in headings.lists(header) if i in ends[:2])
        if not any(_SEPARATOR.search(cell) or _BRACKETED.fullmatch(cell) for cell in cells):
            return None
    return _from_lists(header, rows, builder)
