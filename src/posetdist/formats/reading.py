"""Reads a graph in any format, recognising the format from the content."""

import re

from posetdist.errors import ReadError, require_choice
from posetdist.formats import decoding
from posetdist.formats.names import MATRIX_FORMATS, READ_FORMATS
from posetdist.graphs.graph import Graph

_EDGE_MARK = re.compile("->|<-|--")


def _matrix(text: str, dialect: str | None) -> Graph:
    from posetdist.formats import matrix, matrix_text

    return matrix.to_graph(matrix_text.parse(text), dialect)


def from_text(text: str, format: str | None = None) -> Graph:
    if format is not None:
        require_choice("format", format, READ_FORMATS)
    if not text.strip():
        raise ReadError("it is empty; give at least one vertex")
    if format in MATRIX_FORMATS or (format is None and not _EDGE_MARK.search(text)):
        from posetdist.formats import matrix_text

        if format or matrix_text.looks_like_matrix(text):
            return _matrix(text, format)
    return Graph.parse(text)


def from_bytes(data: bytes, format: str | None = None, encoding: str | None = None) -> Graph:
    text, guessed = decoding.decode(data, encoding)
    graph = from_text(text, format)
    if guessed and not all(name.isascii() for name in graph.vertices):
        notes = (*graph._origin.notes, "is not UTF-8, and was read as Windows-1252")
        return graph._from(graph._origin._replace(encoding_guessed=True, notes=notes))
    return graph
