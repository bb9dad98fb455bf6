"""Display in Jupyter, which falls back on text for what is too large to take in."""

from posetdist.graphs.graph import Graph
from posetdist.pictures import compose
from posetdist.pictures.svg import svg

MOST_ELEMENTS = 600  # vertices and edges


def fits(graph: Graph) -> bool:
    parts = (graph.vertices, graph.directed, graph.undirected, graph.bidirected)
    return 0 < sum(map(len, parts)) <= MOST_ELEMENTS


def graph_svg(graph: Graph) -> str | None:
    return svg(compose.one_graph(graph)) if fits(graph) else None
