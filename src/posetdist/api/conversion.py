"""`convert`: a graph in another format."""

from posetdist.api.reading import inputs
from posetdist.api.reading.premises import Latent, Premises
from posetdist.api.results.documents import Conversion
from posetdist.formats.writing import to_text
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName


def convert(
    graph: object,
    to: str = "native",
    *,
    complete: bool = False,
    graph_class: ClassName = "cpdag",
    latent: Latent = None,
    knowledge: object = None,
) -> Conversion:
    """The graph as text in a format.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.
    to
        The format to write, such as "native", "dot", "tetrad" or "matrix".
    complete
        First replace the graph by the member of the class that it stands for. `latent` and
        `knowledge` always do that.
    graph_class
        The class of graphs, one of `ClassName`.
    latent
        Under "pag", the vertices to project out of each graph that has them.
    knowledge
        Under "mpdag", tiers and required and forbidden arcs, as a dict or a file. A graph becomes
        the DAGs of its equivalence class that obey them.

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

    Examples
    --------
    >>> from posetdist import convert
    >>> convert("x -> y", complete=True).text.strip()
    'x -- y'
    """
    kind = class_named(graph_class)
    given, notes = inputs.prepared(graph, kind, Premises.of(latent, knowledge).under(kind))
    if complete:
        given = inputs.completed(given, kind, notes)._listing(given.vertices)
    return Conversion(to, to_text(given, to), given, notes)
