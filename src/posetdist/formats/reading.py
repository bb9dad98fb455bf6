"""Reads a graph in any format, recognising the format from the content."""

import re
from contextlib import suppress
from importlib import import_module

from posetdist.errors import ReadError, require_choice
from posetdist.formats import decoding
from posetdist.formats.names import ALIASES, MATRIX_FORMATS, READ_FORMATS
from posetdist.graphs.graph import Graph

_READERS = {
    "tetrad": ("tetrad", "read"),
    "dot": ("dot", "read"),
    "dagitty": ("dagitty", "read"),
    "arcs": ("arcs", "read"),
    "bnlearn": ("bnlearn", "read"),
    "bif": ("bif", "read"),
    "gml": ("nx", "read_gml"),
    "graphml": ("nx", "read_graphml"),
    "node-link": ("nx", "read_node_link"),
}
_COMMENTS = re.compile(r"(?s)(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+")
_TITLE = r'\s*+(?:"[^"]*+"|[\w.]++)?\s*+\{'
_OPENINGS = {
    "graphml": r"<[?!g]",
    "node-link": r"\{",
    "dot": rf"(?i:(?:strict\s++)?(?:di)?graph)\b{_TITLE}(?!\}}\n\S)",
    "dagitty": rf"(?i:(?:strict\s++)?(?:p?dag|pag|mag))\b{_TITLE}(?!\}}\n\S)",
    "gml": r"(?:(?:Creator|Version)\b[^\n]*+\s++)*+graph\s*+\[",
    "bif": r"(?:network|variable)\s[^{\n]*+\s*+\{\s|probability\s*+\(",
    "bnlearn": r'(?:\[1\] *+(?="))?"?\[[^\[\]\n]++\]\s*+(?:\[|"?\s*+\Z)',
}
_EDGE_MARK = re.compile("->|<-|--")


def format_name(format: str | None) -> str | None:
    if format is None:
        return None
    require_choice("format", ALIASES.get(format, format), READ_FORMATS)
    return ALIASES.get(format, format)


def _matrix(text: str, dialect: str | None) -> Graph:
    from posetdist.formats import matrix, matrix_text

    return matrix.to_graph(matrix_text.parse(text), dialect)


def _marked_format(text: str) -> str | None:
    """The formats that announce themselves."""
    if re.search(r"(?mi)^[ \t]*+Graph Nodes:", text[:10_000]):
        return "tetrad"
    start = _COMMENTS.match(text)
    assert start
    opening = text[start.end() : start.end() + 10_000]
    return next((name for name, pattern in _OPENINGS.items() if re.match(pattern, opening)), None)


def _as_matrix(text: str, lines: list[str]) -> Graph:
    """Two columns of numbers, or names that are numbers, may be something else."""
    from posetdist.formats import arcs

    other = None
    with suppress(ReadError):
        if any(_EDGE_MARK.search(line) for line in lines):
            other = Graph.parse(text)
        elif all(len(line.split()) == 2 for line in lines):
            other = arcs.read(text)
    try:
        graph = _matrix(text, None)
    except ReadError:
        if other is None:
            raise
        return other
    if other and other != graph and not any(map(_EDGE_MARK.search, lines)):
        raise ReadError("this could be a matrix or an edge list; give --format matrix or arcs")
    return graph


def _is_table(text: str) -> str | None:
    from posetdist.formats import arcs, matrix_text

    try:
        if arcs.header_of(text):
            return "arcs"
        return "matrix" if matrix_text.looks_like_matrix(text) else None
    except ReadError:
        return None  # quotes that make no sense in a table


def _unmarked(text: str) -> Graph:
    """Native text, a matrix or an arc list."""
    head = text[:200_000].split("\n")
    lines = [line for line in head if line.strip()[:1] not in ("", "#")][:50]
    marked = [bool(_EDGE_MARK.search(line)) for line in lines]
    table = _is_table(text) if len(head) > 1 or len(text) > 200_000 else None
    if table == "matrix" and not any(line.rstrip().endswith("}") for line in lines):
        return _as_matrix(text, lines)
    if table == "arcs" and not any(marked[:1]):
        return from_text(text, "arcs")
    pairs = [len(line.split()) in (2, 3) and not re.search("[,;]", line) for line in lines]
    attributes = all(line.rstrip().endswith("}") for line in lines)
    if lines and not any(marked) and (attributes or (len(lines) > 1 and all(pairs))):
        with suppress(ReadError):
            return Graph.parse(text)  # isolated vertices, with spaces in quoted names
        return from_text(text, "arcs")
    if len(lines) == 1 and re.match('(?:"")?[,;]', lines[0]):
        raise ReadError("this is the header of a matrix with no rows; give the whole matrix")
    graph = Graph.parse(text)
    bare = not (graph.directed or graph.undirected or graph.bidirected)
    if (
        bare
        and len(lines) > 1
        and all(re.search(r"[,;]\s*[^\s,;]", re.sub(r'"[^"]*"', "q", x)) for x in lines)
    ):
        raise ReadError(
            "these rows could be arcs or lists of isolated vertices; "
            "add the header from,to or give --format arcs or native"
        )
    return graph


def from_text(text: str, format: str | None = None) -> Graph:
    format = format_name(format)
    if not text.strip():
        raise ReadError("it is empty; give at least one vertex")
    if format == "npy":
        raise ReadError("this is text, not a .npy file; leave out --format")
    if format in (None, "causal-learn"):  # causal-learn writes Tetrad's text and DOT too
        format = _marked_format(text) or format
    if format in MATRIX_FORMATS:
        return _matrix(text, format)
    if format in _READERS:
        module, function = _READERS[format]
        graph: Graph = getattr(import_module(f"posetdist.formats.{module}"), function)(text)
        return graph
    return Graph.parse(text) if format else _unmarked(text)


def from_bytes(data: bytes, format: str | None = None, encoding: str | None = None) -> Graph:
    if data.startswith(b"\x93NUMPY"):
        from posetdist.formats.arrays import read_npy

        if format_name(format) not in (None, "npy", *MATRIX_FORMATS):
            raise ReadError(f"this is a .npy file, not {format}; leave out --format")
        return read_npy(data, None if format == "npy" else format_name(format))
    text, guessed = decoding.decode(data, encoding)
    graph = from_text(text, format)
    if guessed and not all(name.isascii() for name in graph.vertices):
        notes = (*graph._origin.notes, "is not UTF-8, and was read as Windows-1252")
        return graph._from(graph._origin._replace(encoding_guessed=True, notes=notes))
    return graph
