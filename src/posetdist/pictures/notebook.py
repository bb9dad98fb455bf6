"""Display in Jupyter, which falls back on text for what is too large to take in."""

from posetdist.graphs.graph import Graph
from posetdist.pictures import compose
from posetdist.pictures.graphviz import svg

MOST_ELEMENTS = 600  # vertices and edges


def fits(graph: Graph) -> bool:
    return 0 < len(graph.vertices) + sum(len(edges) for _, edges in graph._kinds()) <= MOST_ELEMENTS


def graph_svg(graph: Graph) -> str | None:
    return svg(compose.one_graph(graph)) if fits(graph) else None
