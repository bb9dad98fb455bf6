"""From whatever the user has (a Graph, a path, text, another library's object) to a Graph."""

import os
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Unpack

from posetdist.api.reading import cautions
from posetdist.api.reading.options import AS_IT_COMES, Reading, adjusted, by_position
from posetdist.errors import Error, ReadError
from posetdist.formats import decoding
from posetdist.formats.builder import Options
from posetdist.formats.reading import format_name, from_bytes, from_text
from posetdist.graphs.graph import Graph
from posetdist.options.functions import ReadOptions
from posetdist.options.keywords import with_options

_GRAPH_TEXT = re.compile(r'->|<-|--|\so-o\s|[→←↔⟶⟵⟷,;~\n"\[{]|\s[–—]>?\s|^\s*\w?\s*$')
_FILE_NAME = re.compile(
    r'[^\n;>"]*\.(txt|csv|tsv|json|dot|gv|gml|graphml|npy|bif|gz|xlsx|xml|xdsl|net|sif|md)'
    r"|(\.*|~\w*)/[^\n>]*"
)


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Say which input an error is about."""
    try:
        yield
    except Error as error:
        raise type(error)(f"{culprit}: {error}") from None


def looks_like_text(source: str) -> bool:
    return bool(_GRAPH_TEXT.search(source)) and not _FILE_NAME.fullmatch(source)


def is_text(source: str) -> bool:
    return source != "-" and not os.path.exists(source) and looks_like_text(source)


def looks_like_file_name(text: str) -> bool:
    """By its spelling alone, for callers that must not touch the file system."""
    name = text.strip().lower()
    return bool(_FILE_NAME.fullmatch(name)) and not _GRAPH_TEXT.search(name.removeprefix("~"))


def _blaming_file(source: object) -> AbstractContextManager[None]:
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not is_text(source)):
        return blaming("standard input" if source == "-" else os.fspath(source))
    return nullcontext()


def _as_stored(source: object, reading: Reading) -> Graph:
    format, encoding, threshold = reading.format, reading.encoding, reading.threshold
    if isinstance(source, str) and is_text(source):
        return from_text(decoding.tidy(source), format, threshold, reading.lagged)
    if isinstance(source, str | os.PathLike):
        with _blaming_file(source):
            data = decoding.read_bytes(source)
            return from_bytes(data, format, encoding, threshold, reading.lagged)
    from posetdist.formats.objects import from_object

    return from_object(source, Options(format_name(format), threshold, reading.lagged))


def graph_of(source: object, reading: Reading) -> Graph:
    graph = source if isinstance(source, Graph) else _as_stored(source, reading)
    if not graph.vertices and graph is not source:
        raise ReadError("the input has no vertices; give at least one")
    if reading.names is not None:
        if not graph._origin.nameless:
            raise ReadError("the graph already names its vertices; rename them instead")
        graph = by_position(graph, reading.names)
    with _blaming_file(source):
        return adjusted(graph, reading)


def _warn(graph: Graph, source: object, label: str) -> None:
    """A Graph that comes in again has been warned of when it was read."""
    known = source._origin.assumptions if isinstance(source, Graph) else ()
    for note in graph._origin.assumptions:
        if note not in known:
            cautions.warn(f"{label} {note}")


@with_options
def read(source: object, format: str | None = None, **options: Unpack[ReadOptions]) -> Graph:
    """Read a graph from a file, from text, or from an object of another library.

    An assumption that can change the answer is an `InputWarning`.

    An edge in a list may be a pair, a record, a line of native text, or a triple with a mark, a
    weight or a dict of data. A pair in a `frozenset` is undirected. Numbers that could be edges or
    a matrix need `format="arcs"` or `format="matrix"`. The masked cells of an array are no edges.

    A set, a view or an iterator may stand for a list, and any object with `__array__()` or
    `to_networkx()` is read by that method. Other objects are refused even if they can be iterated,
    because most graphs yield their vertices. If yours yields edges, give `list(it)`.

    Parameters
    ----------
    source
        A path, "-" for standard input, text, an array, a data frame, or a graph of a library such
        as NetworkX or causal-learn.
    format
        The format's name. By default it is recognised from the content.

    Returns
    -------
    Graph
        The graph just as it is given, in no class yet.

    Raises
    ------
    ReadError
        The source is missing, malformed or ambiguous, or has a self-loop.
    UsageError
        An option is unknown or out of range.
    LimitError
        The input is past a size limit.

    Examples
    --------
    >>> from posetdist import read
    >>> read("x -> y", rename={"x": "rain"})
    Graph.parse('rain -> y')
    >>> read([[0, 1], [0, 0]], "matrix", names=["x", "y"])
    Graph.parse('x -> y')
    """
    graph = graph_of(source, Reading.in_options({**options, "format": format}))
    _warn(graph, source, "the graph")
    return graph


def with_loops_listed(source: object) -> Graph:
    """As its reader gave it, for a caller that passes its self-loops on."""
    graph = source if isinstance(source, Graph) else _as_stored(source, AS_IT_COMES)
    _warn(graph, source, "the graph")
    return graph


def load(source: object, label: str, reading: Reading = AS_IT_COMES) -> Graph:
    if type(source) is Graph and reading is AS_IT_COMES:
        return source
    with blaming(label):
        graph = graph_of(source, reading)
    _warn(graph, source, label)
    return graph
