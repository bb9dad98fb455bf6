"""`convert`: a graph in another format."""

from typing import Unpack

from posetdist.api.query import Query
from posetdist.api.reading import inputs
from posetdist.api.results.documents import Conversion
from posetdist.formats.writing import to_text
from posetdist.options.functions import ConvertOptions
from posetdist.options.keywords import with_options


@with_options
def convert(graph: object, to: str = "native", **options: Unpack[ConvertOptions]) -> Conversion:
    """The graph as text in a format.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.
    to
        The format to write, such as "native", "dot", "tetrad" or "matrix".

    Returns
    -------
    Conversion
        The text, and the graph that it holds.

    Raises
    ------
    ReadError
        A graph cannot be read.
    InvalidGraphError
        A graph has no reading in the class.
    UsageError
        The format is unknown, or cannot hold this graph.
    LimitError
        Time ran out.

    Examples
    --------
    >>> from posetdist import convert
    >>> convert("x -> y", complete=True).text.strip()
    'x -- y'
    """
    query = Query(options)
    with query.clock().all_or_nothing("the graph was converted"):
        if options["complete"]:
            given, notes = inputs.prepared(query.read_one(graph), query.kind, query.background)
            kind = inputs.class_of(given, query.kind, query.background, notes)
            given = inputs.completed(given, kind, notes)._listing(given.vertices)
        else:
            given, notes = inputs.informed(query.read_one(graph), query.kind, query.background)
        return Conversion(to, to_text(given, to), given, notes)
