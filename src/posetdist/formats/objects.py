"""Graphs held in other libraries' objects. They are told apart without importing the library."""

from typing import Any

from posetdist.errors import ReadError, UsageError
from posetdist.formats.builder import Builder
from posetdist.formats.names import MATRIX_FORMATS
from posetdist.graphs.graph import Graph


def _from_edges(items: list[Any]) -> Graph | None:
    if all(isinstance(item, str) for item in items):
        return Graph.parse("\n".join(items))
    pairs = all(isinstance(item, tuple | list) and len(item) == 2 for item in items)
    if not (pairs and all(isinstance(end, str) for item in items for end in item)):
        return None
    builder = Builder()
    for u, v in items:
        builder.add(u, "->", v)
    builder.merge_opposite_arcs()
    return builder.graph(lists_vertices=False)


def from_object(source: Any, format: str | None) -> Graph:
    if isinstance(source, dict) and "G" in source:  # the result of causal-learn's ges
        return from_object(source["G"], format)
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "networkx" in libraries and hasattr(source, "is_directed"):
        from posetdist.formats.nx import from_networkx

        return from_networkx(source)
    if isinstance(source, list | tuple) and (graph := _from_edges(list(source))):
        return graph
    if format not in (None, *MATRIX_FORMATS):
        raise UsageError(f"the format of a matrix is one of {', '.join(MATRIX_FORMATS)}")
    if libraries & {"causallearn", "pandas", "scipy", "numpy"} or isinstance(source, list | tuple):
        from posetdist.formats import arrays

        inner = getattr(source, "G", source) if "causallearn" in libraries else None
        if hasattr(inner, "get_node_names") and inner is not None:
            return arrays.from_array(
                inner.graph, "causal-learn", list(map(str, inner.get_node_names()))
            )
        if hasattr(source, "columns"):
            return arrays.from_frame(source, format)
        return (arrays.from_sparse if hasattr(source, "tocoo") else arrays.from_array)(
            source, format
        )
    raise ReadError(
        f"cannot read a graph from a {type(source).__name__}; "
        "give a Graph, a path, text, a matrix, "
        "or a graph of networkx, pgmpy or causal-learn"
    )
