"""What a Python object is, told by its type and without importing its library.

That it can be iterated says nothing: most graphs yield their vertices, and some their fields.
"""

from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence, Set
from numbers import Number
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


def is_one_graph(source: Any) -> bool:
    """Whether, where many graphs may be given, iterating over this would not give graphs."""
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
