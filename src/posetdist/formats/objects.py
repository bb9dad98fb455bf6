"""Graphs held in other libraries' objects. They are told apart without importing the library."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import MAX_EDGES, Builder, Options, with_latent
from posetdist.formats.languages import native, tetrad
from posetdist.formats.matrices import grids
from posetdist.formats.object_types import is_collection, libraries, lineage, type_name
from posetdist.formats.series import sources as series
from posetdist.formats.tables import edges
from posetdist.formats.tables.headings import directed_ends
from posetdist.graphs.graph import Graph
from posetdist.spelling import option

_WHAT_IS_READ = (
    "give a list of its edges, such as [('a', 'b')] or [('a', '--', 'b')], a matrix, a path, text, "
    "a graph of networkx, igraph, pgmpy, causal-learn, pyAgrum, pywhy-graphs, pygraphviz, "
    "graphviz or pydot, or an object with a method to_networkx() or __array__()"
)


def _is_causal_learn_graph(source: object) -> bool:
    return all(hasattr(source, name) for name in ("get_node_names", "get_nodes", "graph"))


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
        if tetrad.are_edge_strings(items):
            return tetrad.from_edge_strings(items, options)
        return native.as_stated("\n".join(items))
    if len(items) == 2 and _is_causal_learn_graph(items[0]) and isinstance(items[1], list):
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
        raise ReadError(
            "this list holds several graphs, or lists as vertices; give one graph, or "
            f"{option('lagged', True)} if these are the matrices of a time series"
        )
    if any(isinstance(end, Mapping | list | set) for row in rows for end in row[:2]):
        raise ReadError(
            "these pairs hold a list, a set or a dict in place of a vertex; "
            f"give pairs of vertices, or a dict with {option('format', 'parents', 'children')}"
        )
    return grids.from_rows(rows, options)


def _from_array(source: Any, options: Options) -> Graph:
    from posetdist.formats.matrices import arrays

    array = arrays.as_array(source)
    coding = "gcastle" if "castle" in libraries(source) else None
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


def _from_learner(source: Any, options: Options) -> Graph | None:
    """The graph in a fitted model of gCastle or lingam, or in a result of causal-learn."""
    if _is_causal_learn_graph(source):
        # A Dag's own get_node_names() returns methods in place of the names.
        names = [str(node.get_name()) for node in source.get_nodes()]
        unnamed = options._replace(format=None)
        graph = grids.from_matrix(source.graph, unnamed, "causal-learn", None, names)
        return with_latent(graph, _latent_names(source.get_nodes()))
    if _is_causal_learn_graph(getattr(source, "G", None)):
        return _from_learner(source.G, options)
    if hasattr(source, "adjacency_matrices_"):
        raise ReadError(
            "this model holds several matrices, and is no VARLiNGAM; give one of its "
            f"adjacency_matrices_, with {option('format', 'lingam')}"
        )
    for attribute in ("causal_matrix", "adjacency_matrix_", "causal_graph_"):
        if hasattr(source, attribute):
            result = getattr(source, attribute)
            if result is None:
                raise ReadError(f"this {type(source).__name__} has no graph yet; fit it first")
            if attribute == "adjacency_matrix_" and libraries(source) & {"lingam", "causallearn"}:
                return grids.from_matrix(result, options, "lingam")
            if attribute == "causal_matrix" and not hasattr(result, "columns"):
                return grids.from_matrix(result, options, "gcastle")
            if attribute == "causal_matrix" or not hasattr(source, "causal_graph_"):
                return from_object(result, options)
            return from_object(source.causal_graph_, options)
    return None


def _from_graph_library(source: Any, options: Options) -> Graph | None:
    from posetdist.formats.interchange import library_graphs, networkx_graphs

    classes = lineage(source)
    if "networkx.Graph" in classes:
        return networkx_graphs.from_networkx(source, options)
    if classes & {"networkx.OutEdgeView", "networkx.OutEdgeDataView"}:  # the bases of the others
        return networkx_graphs.from_edge_view(source, options)
    return library_graphs.from_library(source, options)


def _from_export(source: Any, options: Options) -> Graph:
    """An object of an unknown class, by its own to_networkx()."""
    from posetdist.formats.interchange.networkx_graphs import from_networkx

    refusal = f"cannot read a graph from {type_name(source)}"
    remedy = "give a list of its edges, such as [('a', '->', 'b'), ('b', '--', 'c')]"
    try:
        exported = source.to_networkx()
    except Exception as error:  # a foreign method may raise anything
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise ReadError(f"{refusal}, whose to_networkx() fails ({cause}); {remedy}") from error
    if "networkx.Graph" not in lineage(exported):
        raise ReadError(f"{refusal}, whose to_networkx() gives no networkx graph; {remedy}")
    note = f"is {type_name(source)}, and was read as its to_networkx() gives it"
    return from_networkx(exported, options)._noting(note)


def from_object(source: Any, options: Options) -> Graph:
    if isinstance(source, type):
        raise ReadError(f"cannot read a graph from {type_name(source)}; give an instance of it")
    if (graph := _from_graph_library(source, options)) is not None:
        return graph
    if hasattr(source, "tocoo"):  # before Mapping, for a dok_array is one
        from posetdist.formats.matrices.arrays import from_sparse

        return from_sparse(source, options)
    if (graph := series.from_object(source, options)) is not None:
        return graph
    if isinstance(source, Mapping):
        if _is_causal_learn_graph(source.get("G")):  # the result of causal-learn's ges
            return from_object(source["G"], options)
        from posetdist.formats.interchange.adjacency_lists import from_mapping

        return from_mapping(source, options)
    if "pandas" in libraries(source) and hasattr(source, "dtypes") and hasattr(source, "index"):
        if source.ndim == 2:
            return grids.from_frame(source, options)
        if source.index.nlevels == 2:
            table = ([*ends, weight] for ends, weight in source.items())
            return grids.from_table(["from", "to", "weight"], table, options)
    if hasattr(source, "__array__"):
        return _from_array(source, options)
    if (graph := _from_learner(source, options)) is not None:
        return graph
    if is_collection(source) or "igraph.Matrix" in lineage(source):
        return _from_items(source, options)
    if callable(getattr(source, "to_networkx", None)):
        return _from_export(source, options)
    raise ReadError(f"cannot read a graph from {type_name(source)}; {_WHAT_IS_READ}")
