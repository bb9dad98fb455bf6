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

    With `complete`, it first becomes the member of the class that it stands for. Under `pag`, a
    graph with `latent` vertices always does, and so does one with `knowledge` under `mpdag`.
    """
    kind = class_named(graph_class)
    given, notes = inputs.prepared(graph, kind, Premises.of(latent, knowledge).under(kind))
    if complete:
        given = inputs.completed(given, kind, notes)._listing(given.vertices)
    return Conversion(to, to_text(given, to), given, notes)
