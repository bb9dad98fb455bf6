"""What a Python object is, told by its type and without importing its library.

That it can be iterated says nothing: most graphs yield their vertices, and some their fields.
"""

from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence, Set
from numbers import Integral, Number
from typing import Any

from posetdist.formats import endpoints
from posetdist.formats.tables.headings import directed_ends

_PARTS_OF_A_GRAPH = ("nodes", "vertices", "edges", "arcs", "edge_types")
_GRAPH_LIBRARIES = {"networkx", "igraph", "pyagrum", "pygraphviz", "graphviz", "pydot"}


def lineage(source: object) -> set[str]:
    """Its class and those it derives from, each as "library.Class"."""
    return {
        f"{str(kind.__module__).partition('.')[0].lower()}.{kind.__name__}"
        for kind in type(source).__mro__
    }


def libraries(source: object) -> set[str]:
    return {name.partition(".")[0] for name in lineage(source)}


def type_name(source: object) -> str:
    """As a message shows it."""
    if isinstance(source, type):
        return f"the class {source.__name__}"
    library = str(type(source).__module__).partition(".")[0]
    prefix = "" if library in ("builtins", "__main__") else f"{library}."
    return f"an object of type {prefix}{type(source).__name__}"


def is_pandas_missing(value: object) -> bool:
    """Whether it is NA or NaT. pandas is not asked, as another thread may be importing it."""
    return type(value).__name__ in ("NAType", "NaTType")


def _has_graph_parts(source: object) -> bool:
    return not set(dir(source)).isdisjoint(_PARTS_OF_A_GRAPH)


def is_collection(source: Any) -> bool:
    """Whether it is nothing but its items, as a list, a set, a dict's view or a generator is."""
    if type(source) in (list, tuple):
        return True
    if "tqdm.tqdm" in lineage(source):  # a progress bar yields what it wraps
        return is_collection(source.iterable)
    return (
        isinstance(source, Sequence | Set | MappingView | Iterator)
        and not isinstance(source, str | bytes | bytearray | memoryview)
        and not _has_graph_parts(source)
        and "networkx" not in libraries(source)
    )


def is_lag_array(source: Any, stated: bool = False) -> bool:
    """Whether it is an array or nested lists of three dimensions, and one time series.

    Numbers may as well be many graphs, unless the user has `stated` that they are one.
    """
    shape, cell = list[int](), source
    while type(cell) in (list, tuple) and cell and len(shape) < 4:
        shape.append(len(cell))
        cell = cell[0]
    if hasattr(cell, "__array__") and isinstance(getattr(cell, "shape", None), tuple):
        if hasattr(cell, "columns"):  # frames name their vertices, so each is a whole graph
            return False
        shape += cell.shape
        is_plain = len(shape) == 3 and "numpy.ndarray" in lineage(cell) and cell.size
        cell = cell.item(0) if is_plain else 0
    if len(shape) != 3:
        return False
    if isinstance(cell, str | bytes):  # the first cell is on the diagonal at lag 0
        return not cell and shape[0] == shape[1]
    return stated and isinstance(cell, Number)


def is_lag_results(source: object) -> bool:
    """Whether it is a dict such as tigramite's methods return."""
    if not isinstance(source, dict) or hasattr(source, "tocoo") or "graph" not in source:
        return False
    return is_lag_array(source["graph"], "p_matrix" in source)


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def lagged_parent(entry: Any) -> tuple[int, int] | None:
    """The variable and the lag of `(i, -k)`, or of `((i, -k), coefficient, ...)`."""
    if isinstance(entry, list | tuple) and entry and isinstance(entry[0], list | tuple):
        entry = entry[0]
    if isinstance(entry, list | tuple) and len(entry) == 2 and all(map(_is_whole, entry)):
        return int(entry[0]), -int(entry[1])
    return None


def are_links(source: object, stated: bool = False) -> bool:
    """Whether it is a dict of tigramite's links.

    Unless the user has `stated` so, pairs such as (1, 2) may be neighbours with their weights.
    """
    if not isinstance(source, dict) or not all(str(key).isdecimal() for key in source):
        return False
    lists = source.values()
    if not source or not all(isinstance(entries, list | tuple) for entries in lists):
        return False
    entries = [entry for entries in lists for entry in entries]
    parents = [parent for entry in entries if (parent := lagged_parent(entry))]
    if len(parents) < len(entries):
        return False
    if stated or any(isinstance(entry[0], list | tuple) for entry in entries):
        # A list of pairs is a graph, and a dict of those is many graphs.
        return not any(len(e) > 1 and isinstance(e[1], list | tuple) for e in entries)
    return any(lag for _, lag in parents) and all(lag >= 0 for _, lag in parents)


def is_one_graph(source: Any) -> bool:
    """Whether, where many graphs may be given, iterating over this would not give graphs."""
    if is_lag_array(source) or is_lag_results(source) or are_links(source):
        return True
    if hasattr(source, "ndim"):
        return bool(source.ndim in (0, 2))
    if not libraries(source).isdisjoint(_GRAPH_LIBRARIES):
        return True
    if isinstance(source, Mapping):  # a dict of graphs, unless causal-learn's ges returned it
        return "score" in source and "causallearn" in libraries(source.get("G"))
    if isinstance(source, tuple) and len(source) == 2 and isinstance(source[1], list):
        # causal-learn's fci returns the graph and a list of its edges.
        are_its_edges = all(hasattr(edge, "get_endpoint1") for edge in source[1])
        return are_its_edges and "causallearn" in libraries(source[0])
    return not isinstance(source, Iterable) or _has_graph_parts(source)


def is_edge_object(entry: object) -> bool:
    """Whether this is an edge in one of the forms that no whole graph has."""
    if isinstance(entry, Mapping):  # a record; a dict of parents holds lists
        plain = all(isinstance(x, Number | str | None) for x in entry.values())
        return plain and directed_ends(list(map(str, entry))) is not None
    if isinstance(entry, list | tuple) and len(entry) == 3:
        marks = (*endpoints.ENDS, *endpoints.LONG_MARKS)
        if isinstance(entry[2], Mapping):
            return all(isinstance(end, Number | str) for end in entry[:2])
        return any(isinstance(x, str) and x in marks for x in entry[1:])
    return hasattr(entry, "get_endpoint1")
