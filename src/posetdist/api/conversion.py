"""`convert`: a graph in another format."""

from posetdist.api.reading import inputs
from posetdist.api.reading.sources import load
from posetdist.api.results.documents import Conversion
from posetdist.formats.writing import to_text
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.naming import named


def convert(graph: object, to: str = "native", *, complete: bool = False) -> Conversion:
    """The graph as text in a format. With `complete`, a DAG or PDAG first becomes its CPDAG."""
    given = load(graph, "the graph")
    notes = inputs.origin_notes(given, "the graph")
    if complete:
        names, cpdag, notes = inputs.one_graph(given, class_named("cpdag"))
        whole = named(cpdag, names)
        given = Graph(given.vertices, whole.directed, whole.undirected)
    return Conversion(to, to_text(given, to), given, notes)
