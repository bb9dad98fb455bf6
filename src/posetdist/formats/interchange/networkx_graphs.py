"""networkx graphs, pgmpy's among them."""

from collections.abc import Mapping
from typing import Any

from posetdist.formats import endpoints
from posetdist.formats.builder import Options
from posetdist.formats.interchange.attributed import Edge, Network
from posetdist.formats.object_types import lineage
from posetdist.formats.tables import marks
from posetdist.formats.tables.edge_data import Link
from posetdist.graphs.edges import KINDS
from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.text import clean_name

_NO_OPTIONS = Options()


def edge_of(u: Any, v: Any, data: Mapping[Any, Any], default: str) -> Edge:
    """pgmpy keeps a mark for each end: under "marks" in a MAG, and bare in a _CoreGraph."""
    nested = isinstance(data.get("marks"), Mapping)
    ends = data["marks"] if nested else data
    if nested or (u in ends and v in ends):
        first, second = (marks.endpoint(str(ends.get(end, ""))) for end in (u, v))
        if first and second:
            used = ("marks",) if nested else (u, v)
            rest = {str(key): value for key, value in data.items() if key not in used}
            return Edge(str(u), str(v), endpoints.between(first, second), rest)
        if nested:
            raise Link(str(u), str(v)).error("its marks must give -, > or o for each end")
    return Edge(str(u), str(v), default, {str(key): value for key, value in data.items()})


def network_of(source: Any) -> Network:
    """The graph without its edges."""
    network = Network(keeps_zero_weights=True)
    network.keeps_order = source.is_directed()
    for node, data in source.nodes(data=True):
        network.add_node(str(node), {str(k): value for k, value in data.items() if k != "roles"})
    network.latent = sorted(map(str, getattr(source, "latents", ())))
    network.unread = [str(key) for key in source.graph if key != "name"]
    return network


def from_networkx(source: Any, options: Options = _NO_OPTIONS) -> Graph:
    network = network_of(source)
    default = "->" if source.is_directed() else "--"
    network.edges = [edge_of(u, v, data, default) for u, v, data in source.edges(data=True)]
    return network.graph(options)


def _graph_behind(view: Any) -> Any:
    """From networkx 3.7 a view may outlive its graph. It then still has all the edges."""
    import networkx

    edges = getattr(view, "_viewer", view)
    try:
        return edges._graph
    except ReferenceError:
        is_directed = lineage(edges).isdisjoint({"networkx.EdgeView", "networkx.MultiEdgeView"})
        graph = networkx.MultiDiGraph() if is_directed else networkx.MultiGraph()
        graph.add_edges_from(edges(data=True))
        return graph


def from_edge_view(view: Any, options: Options) -> Graph:
    """Only the graph behind a view of edges has all their marks, and knows its latent vertices."""
    whole = from_networkx(_graph_behind(view), options)
    shown = {frozenset(map(clean_name, edge[:2])) for edge in view}
    kept = [(u, mark, v) for u, mark, v in whole._marked_edges() if frozenset((u, v)) in shown]
    loops = tuple(name for name in whole._origin.loops if frozenset([name]) in shown)
    part = Graph._of_edges(loops, kept)
    latent = tuple(filter(set(part.vertices).__contains__, whole._origin.latent))
    return part._from(whole._origin._replace(lists_vertices=False, latent=latent, loops=loops))


def to_networkx(graph: Graph) -> Any:
    import networkx

    typed = bool(graph.bidirected) or has_circles(graph)
    target: Any = networkx.MultiDiGraph() if typed else networkx.DiGraph()
    target.add_nodes_from(graph.vertices)
    target.add_nodes_from(set(graph._origin.latent).intersection(graph.vertices), latent=True)
    for u, mark, v in graph._marked_edges():
        arcs = [(u, v), (v, u)] if mark in marks.SYMMETRIC else [(u, v)]
        target.add_edges_from(arcs, **({"type": KINDS[mark]} if typed else {}))
    return target
