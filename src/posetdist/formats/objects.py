"""Graphs held in other libraries' objects. They are told apart without importing the library."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import MAX_EDGES, Builder, with_latent
from posetdist.formats.matrices import grids
from posetdist.formats.options import Options
from posetdist.formats.tables import edges
from posetdist.formats.tables.headings import directed_ends
from posetdist.graphs.graph import Graph
from posetdist.spelling import option


def _libraries(source: Any) -> set[str]:
    return {str(kind.__module__).partition(".")[0] for kind in type(source).__mro__}


def _latent_names(nodes: Iterable[Any]) -> list[str]:
    """Of causal-learn's nodes."""
    return [str(node.get_name()) for node in nodes if str(node.get_node_type()) == "LATENT"]


def _from_causal_learn_edges(items: list[Any]) -> Graph:
    builder = Builder()
    for edge in items:
        ends = [end.name.lower() for end in (edge.get_endpoint1(), edge.get_endpoint2())]
        known = all(end in endpoints.SYMBOLS for end in ends)
        u, v = edge.get_node1().get_name(), edge.get_node2().get_name()
        builder.add(u, endpoints.between(*ends) if known else "-".join(ends), v)
        builder.latent += _latent_names([edge.get_node1(), edge.get_node2()])
    return builder.graph(lists_vertices=False)


def _from_items(source: Iterable[Any], options: Options) -> Graph:
    items = list(islice(source, MAX_EDGES + 1))
    Builder().reserve(len(items))
    if all(isinstance(item, str) for item in items):
        return Graph.parse("\n".join(items))
    if len(items) == 2 and hasattr(items[0], "get_node_names") and isinstance(items[1], list):
        return from_object(items[0], options)  # fci returns the graph and a list of its edges
    if all(hasattr(item, "get_endpoint1") for item in items):
        return _from_causal_learn_edges(items)
    if all(isinstance(item, Mapping) for item in items):
        return grids.from_records(items, options)
    if all(isinstance(item, set | frozenset) and len(item) == 2 for item in items):
        return grids.from_pairs(items)
    rows = [item.tolist() if hasattr(item, "tolist") else item for item in items]
    if not all(isinstance(row, list | tuple) for row in rows):
        raise ReadError(
            f"cannot read a graph from this {type(source).__name__}; give pairs of vertices, "
            "the rows of a matrix, or lines of text, and only one graph"
        )
    if all(hasattr(row, "_asdict") for row in rows) and edges.is_edge_header(list(rows[0]._fields)):
        return grids.from_records([row._asdict() for row in rows], options)
    if any(isinstance(x, list) for x in rows[0]):
        raise ReadError("this list holds several graphs, or lists as vertices; give one graph")
    return grids.from_rows(rows, options)


def _from_array(source: Any, options: Options) -> Graph:
    from posetdist.formats.matrices import arrays

    array = arrays.as_array(source)
    coding = "gcastle" if "castle" in _libraries(source) else None
    if hasattr(source, "columns") and array.ndim == 2:
        columns = list(map(str, source.columns))
        rows = list(map(str, source.index)) if hasattr(source, "index") else None
        if directed_ends(columns) and set(rows or ()) != set(columns):
            return grids.from_table(columns, array.tolist(), options)
        if not (rows == columns == [str(i) for i in range(len(columns))]):
            return grids.from_matrix(array, options, coding, rows, columns)
    if array.ndim == 1 and array.dtype.kind in "UOV":
        return _from_items(array.tolist(), options)
    if array.ndim == 2 and array.size:
        pairs = array.shape[1] == 2 != len(array) and array.dtype.kind in "iu"
        if pairs or array.dtype.kind in "UO" or options.format == "arcs":
            return grids.from_rows(array.tolist(), options)
    return grids.from_matrix(array, options, coding)


def _from_networkx(source: Any, options: Options) -> Graph:
    from posetdist.formats.interchange.networkx_graphs import from_networkx

    if hasattr(source, "is_directed"):
        return from_networkx(source, options)
    # Only the graph behind a view of edges knows whether they are directed, and their marks.
    whole = from_networkx(getattr(source, "_viewer", source)._graph, options)
    shown = Graph(undirected=[edge[:2] for edge in source]).undirected
    kept = [(u, m, v) for u, m, v in whole._marked_edges() if (min(u, v), max(u, v)) in shown]
    part = Graph._of_edges((), kept)
    latent = tuple(filter(set(part.vertices).__contains__, whole._origin.latent))
    return part._from(whole._origin._replace(lists_vertices=False, latent=latent))


def _from_igraph(source: Any, options: Options) -> Graph:
    import networkx

    named = "name" in source.vs.attributes()
    names = Builder(source.vs["name"] if named else range(source.vcount())).vertices
    copy = networkx.MultiDiGraph() if source.is_directed() else networkx.MultiGraph()
    copy.add_nodes_from(names)
    for edge in source.es:
        data = {key: x for key, x in edge.attributes().items() if x is not None}
        copy.add_edges_from([(names[edge.source], names[edge.target], data)])
    return _from_networkx(copy, options)


def _from_learner(source: Any, options: Options) -> Graph | None:
    """The graph in a fitted model of gCastle or lingam, or in a result of causal-learn."""
    if hasattr(source, "get_node_names"):
        names = list(map(str, source.get_node_names()))
        unnamed = options._replace(format=None)
        graph = grids.from_matrix(source.graph, unnamed, "causal-learn", None, names)
        return with_latent(graph, _latent_names(source.get_nodes()))
    if hasattr(getattr(source, "G", None), "get_node_names"):
        return _from_learner(source.G, options)
    if hasattr(source, "adjacency_matrices_"):
        raise ReadError(
            "this model holds a matrix for each lag or group; give one of its "
            f"adjacency_matrices_, with {option('format', 'lingam')}"
        )
    for attribute in ("causal_matrix", "adjacency_matrix_", "causal_graph_"):
        if hasattr(source, attribute):
            result = getattr(source, attribute)
            if result is None:
                raise ReadError(f"this {type(source).__name__} has no graph yet; fit it first")
            if attribute == "adjacency_matrix_" and _libraries(source) & {"lingam", "causallearn"}:
                return grids.from_matrix(result, options, "lingam")
            if attribute == "causal_matrix" and not hasattr(result, "columns"):
                return grids.from_matrix(result, options, "gcastle")
            if attribute == "causal_matrix" or not hasattr(source, "causal_graph_"):
                return from_object(result, options)
            return from_object(source.causal_graph_, options)
    return None


def from_object(source: Any, options: Options) -> Graph:
    libraries = _libraries(source)
    if "networkx" in libraries and (
        hasattr(source, "is_directed") or hasattr(getattr(source, "_viewer", source), "_graph")
    ):
        return _from_networkx(source, options)
    if hasattr(source, "get_graphs") and hasattr(source, "edge_types"):
        # To iterate over pywhy-graphs' MixedEdgeGraph would give its vertices and no edge.
        raise ReadError(
            f"a {type(source).__name__} with a graph for each type of edge is not read; "
            "export it in the format of Tetrad, causal-learn or pcalg"
        )
    if "igraph" in libraries and hasattr(source, "vs"):
        return _from_igraph(source, options)
    if hasattr(source, "tocoo"):  # before Mapping, for a dok_array is one
        from posetdist.formats.matrices.arrays import from_sparse

        return from_sparse(source, options)
    if isinstance(source, Mapping):
        if hasattr(source.get("G"), "get_node_names"):  # the result of causal-learn's ges
            return from_object(source["G"], options)
        from posetdist.formats.interchange.adjacency_lists import from_mapping

        return from_mapping(source, options)
    if "pandas" in libraries and hasattr(source, "dtypes") and hasattr(source, "index"):
        if source.ndim == 2:
            return grids.from_frame(source, options)
        if source.index.nlevels == 2:
            table = ([*ends, weight] for ends, weight in source.items())
            return grids.from_table(["from", "to", "weight"], table, options)
    if not isinstance(source, type):
        if hasattr(source, "__array__"):
            return _from_array(source, options)
        if (graph := _from_learner(source, options)) is not None:
            return graph
        if isinstance(source, Iterable) and not isinstance(source, bytes | bytearray):
            return _from_items(source, options)
    raise ReadError(
        f"cannot read a graph from a {type(source).__name__}; give a Graph, a path, text, a "
        "matrix, a list of edges, or a graph of networkx, igraph, pgmpy or causal-learn"
    )
