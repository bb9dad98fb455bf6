"""Writes a graph in a format, and refuses if that format would change it."""

from posetdist.errors import Error, UsageError
from posetdist.formats import decoding, reading, registry
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import as_series, variables
from posetdist.graphs.text import name_list


def _text(graph: Graph, format: registry.Format) -> str:
    assert format.writer
    text: str = registry.load(format.writer)(graph, format.name)
    return text


def _survives(graph: Graph, text: str, format: registry.Format) -> bool:
    try:
        back = reading.from_text(decoding.tidy(text), format.name)
    except Error:
        return False
    if format.name in registry.SERIES_FORMATS:  # a lagged vertex with no link says nothing
        return back._kinds() == graph._kinds() and {*variables(back)} == {*variables(graph)}
    return back == graph


def to_text(graph: Graph, name: str) -> str:
    format = registry.format_named(name, registry.WRITE_FORMATS)
    text = _text(graph, format)
    # Reading back is the one sure test. Native text holds every graph.
    if format.name == "native" or _survives(graph, text, format):
        return text
    odd = [
        Graph([name, "x0"], [(name, "x0")]) for name in variables(graph)[:500] if not name.isalnum()
    ]
    odd = list(map(as_series, odd)) if graph._origin.lagged else odd
    lost = [g.vertices[0] for g in odd if not _survives(g, _text(g, format), format)]
    what = f"the name {name_list(lost, 3)}" if lost else "this graph without changing it"
    raise UsageError(f"the {format.name} format cannot hold {what}; use the native format")
