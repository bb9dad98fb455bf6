"""Where many graphs may be given, one graph must not be taken for many.

A graph can often be iterated too, and each of its vertices or edges would pass for a graph.
"""

import os
from collections.abc import Iterator, ValuesView
from numbers import Number
from typing import Any

from posetdist.api.reading.sources import is_text
from posetdist.formats.object_types import (
    are_links,
    is_collection,
    is_edge_object,
    is_lag_array,
    is_lag_results,
    is_one_graph,
)
from posetdist.graphs.graph import Graph


def _is_edge_or_row(entry: object) -> bool:
    """Whether this is a part of a graph: a row of a matrix, or an edge."""
    if getattr(entry, "ndim", None) == 1 or is_edge_object(entry):
        return True
    if not isinstance(entry, list | tuple | set | frozenset) or not entry:
        return False
    if not is_collection(entry) or (isinstance(entry, set | frozenset) and len(entry) != 2):
        return False
    plain = all(isinstance(x, Number | str) for x in entry)
    return plain and not any(isinstance(x, str) and "-" in x and is_text(x) for x in entry)


def _is_vertex(entry: object) -> bool:
    if isinstance(entry, str):
        return entry.replace("_", "").isalnum() and not os.path.exists(entry)
    return isinstance(entry, Number)


def _graphs_among(entries: list[object]) -> list[object]:
    """The entries, or one graph if they are its edges or its rows."""
    return [entries] if entries and all(map(_is_edge_or_row, entries)) else entries


def is_one_series(given: object, lagged: bool) -> bool:
    return is_lag_array(given, lagged) or is_lag_results(given) or are_links(given, lagged)


def estimates_in(given: Any) -> list[object]:
    ndim = getattr(given, "ndim", None)
    if ndim in (3, 4) or (
        ndim == 1 and all(isinstance(x, str | os.PathLike | Graph) for x in given)
    ):
        return list(given)
    if not is_collection(given) or is_one_graph(given):
        return [given]
    entries = list(given)
    are_lines = all(isinstance(x, str) and not os.path.exists(x) for x in entries)
    if entries and are_lines and not isinstance(given, list | tuple | Iterator | ValuesView):
        return [entries]  # such as a set of edges, each written as text
    return _graphs_among(entries)


def members_in(given: Any) -> list[object]:
    """A batch takes its graphs from any iterable, such as a progress bar or a Series."""
    if isinstance(given, str | bytes | os.PathLike) or is_one_graph(given):
        return [given]
    entries = list(given)
    if is_collection(given):
        return _graphs_among(entries)
    if entries and all(_is_vertex(x) or _is_edge_or_row(x) for x in entries):
        return [given]  # which is then read or refused by its type
    return entries
