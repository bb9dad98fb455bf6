"""networkx graphs (pgmpy's among them), and the GML, GraphML and node-link JSON that hold them."""

import io
import json
import re
import warnings
from collections.abc import Callable
from typing import Any

from posetdist.errors import Error, LimitError, ReadError
from posetdist.formats.builder import Builder
from posetdist.graphs.graph import Graph

MAX_CHARACTERS = 100_000_000
_MADE_UP_ID = re.compile(r"n\d+")


def from_networkx(source: Any, name: Callable[[Any], object] = str) -> Graph:
    builder = Builder(map(name, source.nodes))
    default = "->" if source.is_directed() else "--"
    for u, v, data in source.edges(data=True):
        if "marks" in data:
            raise ReadError("MAGs and PAGs are not supported; give a DAG, a PDAG or an ADMG")
        builder.add_typed(name(u), data.get("type"), name(v), default)
    builder.merge_opposite_arcs()
    return builder.graph(lists_vertices=True)


def to_networkx(graph: Graph) -> Any:
    import networkx

    target: Any = networkx.MultiDiGraph() if graph.bidirected else networkx.DiGraph()
    target.add_nodes_from(graph.vertices)
    for u, mark, v in graph._marked_edges():
        kind = {"->": "directed", "--": "undirected", "<->": "bidirected"}[mark]
        arcs = [(u, v)] if mark == "->" else [(u, v), (v, u)]
        target.add_edges_from(arcs, **({"type": kind} if graph.bidirected else {}))
    return target


def _parsed(format: str, text: str, parse: Callable[[Any], Any]) -> Any:
    import networkx

    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"{format} is read up to {MAX_CHARACTERS:,} characters; use an edge list")
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(networkx)
    except RecursionError:
        raise LimitError(f"the {format} is nested too deeply; flatten it") from None
    except (Error, MemoryError):
        raise
    except Exception as error:  # on malformed input, networkx raises all sorts
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise ReadError(f"this is not valid {format} ({cause}); export it again") from None


def _named_by(source: Any, keys: tuple[str, ...]) -> Graph:
    for key in keys:
        if all(key in data for data in source.nodes.values()):
            return from_networkx(source, lambda node, key=key: source.nodes[node][key])  # type: ignore[misc]
    return from_networkx(source)


def read_gml(text: str) -> Graph:
    return _named_by(
        _parsed("GML", text, lambda nx: nx.parse_gml(text, label=None)), ("label", "name")
    )


def read_graphml(text: str) -> Graph:
    if "<!ENTITY" in text:
        raise ReadError("XML entities are never expanded; export the GraphML without them")
    source = _parsed("GraphML", text, lambda nx: nx.parse_graphml(text.lstrip()))
    if len(source) > len(re.findall(r"<(?:\w+:)?node\s", text)):
        raise ReadError("an edge of the GraphML names a node that is not listed; export it again")
    made_up = all(_MADE_UP_ID.fullmatch(node) for node in source.nodes)  # as igraph and yEd do
    return _named_by(source, ("name", "label") if made_up else ())


def read_node_link(text: str) -> Graph:
    def parse(networkx: Any) -> Any:
        data = json.loads(text)
        if "nodes" not in data or type(data.get("directed")) is not bool:
            raise ValueError('it needs "nodes", "edges" and "directed"')
        source = networkx.node_link_graph(data, edges="links" if "links" in data else "edges")
        if len(source) != len(data["nodes"]):
            raise ValueError("a node is listed twice, or an edge names one that is not listed")
        return source

    return from_networkx(_parsed("node-link JSON", text, parse))


def write_graphml(graph: Graph) -> str:
    import networkx

    stream = io.BytesIO()
    networkx.write_graphml_xml(to_networkx(graph), stream)
    return stream.getvalue().decode()
