"""Writes a graph in a format, and refuses if that format would change it."""

from importlib import import_module

from posetdist.errors import Error, UsageError, require_choice
from posetdist.formats import decoding, matrix, reading
from posetdist.formats.names import ALIASES, MATRIX_FORMATS, WRITE_FORMATS
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list


def _text(graph: Graph, format: str) -> str:
    if format in MATRIX_FORMATS:
        return matrix.write(graph, format)
    if format == "graphml":
        from posetdist.formats.nx import write_graphml

        return write_graphml(graph)
    text: str = import_module(f"posetdist.formats.{format}").write(graph)
    return text


def _survives(graph: Graph, text: str, format: str) -> bool:
    try:
        return reading.from_text(decoding.tidy(text), format) == graph
    except Error:
        return False


def to_text(graph: Graph, format: str) -> str:
    format = ALIASES.get(format, format)
    require_choice("format to write", format, WRITE_FORMATS)
    if format == "native":
        return f"{graph}\n"
    text = _text(graph, format)
    # Reading back is the one sure test. It is slow for large DOT, where plain names need none.
    plain = format == "dot" and all(name.replace("_", "").isalnum() for name in graph.vertices)
    if plain or _survives(graph, text, format):
        return text
    odd = [
        Graph([name, "x0"], [(name, "x0")]) for name in graph.vertices[:500] if not name.isalnum()
    ]
    lost = [g.vertices[0] for g in odd if not _survives(g, _text(g, format), format)]
    what = f"the name {name_list(lost, 3)}" if lost else "this graph without changing it"
    raise UsageError(f"the {format} format cannot hold {what}; use the native format")
