"""From whatever the user has (a Graph, a path, text, another library's object) to a Graph."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from posetdist.errors import Error, ReadError
from posetdist.files import FilePath
from posetdist.formats import decoding, reading
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import counted

_GRAPH_TEXT = re.compile(r'->|<-|--|[,;\n"\[{]|^\s*\w?\s*$')
_FILE_NAME = re.compile(
    r'[^\n;>"]*(\.(txt|csv|tsv|json|dot|gv|gml|graphml|npy|bif|gz))|\.*/[^\n>]*'
)


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Say which input an error is about."""
    try:
        yield
    except Error as error:
        raise type(error)(f"{culprit}: {error}") from None


def renamed(graph: Graph, names: Sequence[object]) -> Graph:
    new = Graph(names).vertices
    if len(new) != len(graph.vertices) or len(new) != len(names):
        wanted = counted(len(graph.vertices), "distinct name")
        raise ReadError(f"the matrix needs {wanted}, not {len(new)}; name each row once")
    name = dict(zip(graph.vertices, new, strict=True))
    kinds = (graph.directed, graph.undirected, graph.bidirected)
    edges = ([(name[u], name[v]) for u, v in kind] for kind in kinds)
    return Graph(new, *edges)._from(graph._origin._replace(nameless=False))


def is_text(source: str) -> bool:
    if source == "-" or os.path.exists(source):
        return False
    return bool(_GRAPH_TEXT.search(source)) and not _FILE_NAME.fullmatch(source)


def _from_file(path: FilePath, format: str | None, encoding: str | None) -> Graph:
    with blaming("standard input" if path == "-" else os.fspath(path)):
        return reading.from_bytes(decoding.read_bytes(path), format, encoding)


def read(
    source: object,
    format: str | None = None,
    *,
    encoding: str | None = None,
    names: Sequence[object] | None = None,
) -> Graph:
    """Read a graph from a file, from text, or from an object of another library.

    The format is recognised from the content unless `format` names it. `names` names the rows of
    a matrix that has no names of its own.
    """
    if isinstance(source, Graph):
        graph = source
    elif isinstance(source, str) and is_text(source):
        graph = reading.from_text(decoding.tidy(source), format)
    elif isinstance(source, str | os.PathLike):
        graph = _from_file(source, format, encoding)
    else:
        from posetdist.formats.objects import from_object

        graph = from_object(source, reading.format_name(format))
    if not graph.vertices and graph is not source:
        raise ReadError("the input has no vertices; give at least one")
    if names is None:
        return graph
    if not graph._origin.nameless:
        raise ReadError("the graph already names its vertices; leave out the names")
    return renamed(graph, list(names))


def load(
    source: object, label: str, format: str | None = None, encoding: str | None = None
) -> Graph:
    if type(source) is Graph:
        return source
    with blaming(label):
        return read(source, format, encoding=encoding)
