"""`convert`: a graph in another format."""

from dataclasses import dataclass

from posetdist.api.reading import inputs
from posetdist.api.reading.sources import load
from posetdist.api.result import Result
from posetdist.formats.writing import to_text
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import named


@dataclass
class Conversion(Result):
    format: str
    text: str
    graph: Graph
    notes: list[str]

    _keys = ("format", "text", "graph", "notes")

    def __str__(self) -> str:
        return self.text


def convert(graph: object, to: str = "native", *, complete: bool = False) -> Conversion:
    """The graph as text in a format. With `complete`, a DAG or PDAG first becomes its CPDAG."""
    given = load(graph, "the graph")
    notes = inputs.origin_notes(given, "the graph")
    if complete:
        names, cpdag, notes = inputs.one_graph(given, class_named("cpdag"))
        whole = named(cpdag, names)
        given = Graph(given.vertices, whole.directed, whole.undirected)
    return Conversion(to, to_text(given, to), given, notes)
