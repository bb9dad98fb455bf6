"""The graphs of igraph, pyAgrum and pywhy-graphs, and of the libraries that write DOT."""

from collections.abc import Iterator
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder, Options
from posetdist.formats.interchange.attributed import Edge
from posetdist.formats.interchange.networkx_graphs import edge_of, from_networkx, network_of
from posetdist.formats.object_types import lineage, type_name
from posetdist.formats.tables.edge_data import Link
from posetdist.graphs.graph import Graph

_PYWHY_MARKS = {"directed": "->", "undirected": "--", "bidirected": "<->"}


def from_igraph(source: Any, options: Options) -> Graph:
    import networkx

    named = "name" in source.vs.attributes()
    names = Builder(source.vs["name"] if named else range(source.vcount())).vertices
    copy = networkx.MultiDiGraph() if source.is_directed() else networkx.MultiGraph()
    copy.add_nodes_from(names)
    for edge in source.es:
        data = {key: x for key, x in edge.attributes().items() if x is not None}
        copy.add_edges_from([(names[edge.source], names[edge.target], data)])
    return from_networkx(copy, options)


def _pyagrum_names(source: Any) -> dict[int, str]:
    nodes = sorted(source.nodes())
    if hasattr(source, "variable"):
        return {node: source.variable(node).name() for node in nodes}
    if hasattr(source, "pdag"):
        # An essential graph asks its network for the names, and crashes if that has been freed.
        # Its PDAG has a copy of them, in releases whose graphs have names.
        pdag = source.pdag()
        if hasattr(pdag, "hasName") and all(map(pdag.hasName, nodes)):
            source = pdag
    name_of = getattr(source, "nameFromId", str)
    return {node: name_of(node) for node in nodes}


def _pyagrum_edges(source: Any) -> Iterator[tuple[int, str, int]]:
    if "pyagrum.PAG" in lineage(source):  # its edges() are its skeleton

        def end(u: int, v: int) -> str:
            return ">" if source.isArrowhead(u, v) else "o" if source.isCircle(u, v) else "-"

        yield from ((u, endpoints.between(end(v, u), end(u, v)), v) for u, v in source.edges())
        return
    for method, mark in (("arcs", "->"), ("edges", "--")):
        if hasattr(source, method):
            yield from ((u, mark, v) for u, v in sorted(getattr(source, method)()))


def from_pyagrum(source: Any, options: Options) -> Graph:
    if "pyagrum.CliqueGraph" in lineage(source):
        raise ReadError("the nodes of a junction tree are cliques; give the network itself")
    names = _pyagrum_names(source)
    builder = Builder(names.values())
    for u, mark, v in _pyagrum_edges(source):
        builder.add(names[u], mark, names[v])
    builder.merge_opposite_arcs()
    by_position = builder.vertices == list(map(str, range(len(names))))
    return builder.graph(True, nameless=by_position and not hasattr(source, "variable"))


def _with_circles(arcs: Any, circles: Any) -> Iterator[Edge]:
    """In a PAG, (u, v) puts a head at v if it is among the arcs, and a circle if among those."""

    def end(u: Any, v: Any) -> str:
        if arcs.has_edge(u, v) and circles.has_edge(u, v):
            raise Link(str(u), str(v)).error("one end has a head and a circle; remove one of them")
        return ">" if arcs.has_edge(u, v) else "o" if circles.has_edge(u, v) else "-"

    for u, v, data in arcs.edges(data=True):
        yield edge_of(u, v, data, "o->" if (end(v, u), end(u, v)) == ("o", ">") else "->")
    for u, v, data in circles.edges(data=True):
        if not arcs.has_edge(v, u):
            yield edge_of(u, v, data, endpoints.between(end(v, u), "o"))


def from_pywhy(source: Any, options: Options) -> Graph:
    """It holds a networkx graph for each type of edge, under names that the user may choose."""
    import networkx

    layers = dict(source.get_graphs())
    by_kind = {}
    for kind in (*_PYWHY_MARKS, "circle"):
        layer = layers.pop(getattr(source, f"{kind}_edge_name", kind), networkx.DiGraph())
        if kind in ("directed", "circle") and not layer.is_directed():
            raise ReadError(f"the {kind} edges are held with no direction; put them in a DiGraph")
        by_kind[kind] = layer
    for name, layer in layers.items():
        if layer.number_of_edges():
            raise ReadError(
                f"{type_name(source)} has edges of the type {str(name)[:40]!r}; "
                "name the types directed, undirected, bidirected and circle"
            )
    network = network_of(source)
    network.edges += _with_circles(by_kind["directed"], by_kind["circle"])
    for kind in ("undirected", "bidirected"):
        listed = by_kind[kind].edges(data=True)
        network.edges += [edge_of(u, v, data, _PYWHY_MARKS[kind]) for u, v, data in listed]
    return network.graph(options)


def from_drawing(source: Any, options: Options) -> Graph:
    """A graph of pygraphviz, pydot or graphviz is read as its DOT text."""
    from posetdist.formats.languages import dot

    text = source.source if "graphviz.Base" in lineage(source) else source.to_string()
    drawn = dot.read(text, options)
    # pgmpy and networkx hand an undirected edge to these libraries as two opposite arcs.
    builder = Builder(drawn.vertices)
    for u, mark, v in drawn._marked_edges():
        builder.add(u, mark, v)
    builder.merge_opposite_arcs()
    origin = drawn._origin._replace(notes=(*drawn._origin.notes, *builder.notes))
    return builder.graph(lists_vertices=False)._from(origin)


_READERS = {
    "igraph.Graph": from_igraph,
    "pyagrum.IBayesNet": from_pyagrum,
    "pyagrum.IMarkovRandomField": from_pyagrum,
    "pyagrum.EssentialGraph": from_pyagrum,
    "pyagrum.DiGraph": from_pyagrum,
    "pyagrum.UndiGraph": from_pyagrum,
    "pywhy_graphs.MixedEdgeGraph": from_pywhy,
    "pygraphviz.AGraph": from_drawing,
    "pydot.Graph": from_drawing,
    "graphviz.BaseGraph": from_drawing,
    "graphviz.Source": from_drawing,
}


def from_library(source: Any, options: Options) -> Graph | None:
    """None if the object is of none of the known classes."""
    classes = lineage(source)
    for name, reader in _READERS.items():
        if name in classes:
            return reader(source, options)
    return None
