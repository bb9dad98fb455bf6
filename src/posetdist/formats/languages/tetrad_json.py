"""Tetrad's JSON: `nodes`, and an `edgesSet` whose edges have two nodes and two endpoints."""

import json
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder, Options
from posetdist.formats.declared import Declared
from posetdist.formats.interchange import json_text
from posetdist.formats.languages.tetrad import AMBIGUOUS_TRIPLES
from posetdist.formats.languages.tetrad_bootstrap import NO_EDGE, Bootstrap, Frequencies
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list, quote

# Older versions write a constant as its place in one of these lists, and newer ones by name.
_ENDPOINTS = ("tail", "arrow", "circle", "star", "null")
_EDGE_TYPES = ("nil", "ta", "at", "ca", "ac", "cc", "aa", "tt")
_NODE_TYPES = ("measured", "latent")
# What is used, scores and display, and the indexes that Tetrad derives from the edges.
_GRAPH_KEYS = {
    *("nodes", "edgesSet", "ambiguousTriples", "attributes", "highlightedEdges"),
    *("pattern", "cpdag", "pag", "graphType", "stuffRemovedSinceLastTripleAccess"),
    *("edgeLists", "namesHash", "parentsHash", "ancestorCache", "potentiallyDirectedPathCache"),
}
_EDGE_KEYS = {
    *("node1", "node2", "endpoint1", "endpoint2"),
    *("bold", "highlighted", "lineColor", "properties", "edgeTypeProbabilities"),
}


def _document(text: str) -> Any:
    try:
        values = json_text.values_in(text)
    except json.JSONDecodeError as error:
        raise ReadError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise ReadError(
            "the JSON is nested too deep or has a huge number; export it again"
        ) from None
    if len(values) > 1:
        raise ReadError("the JSON holds several graphs, or more after its graph; give one")
    return values[0]


def _the_graph(document: Any) -> dict[str, Any]:
    """causal-cmd and others wrap the graph in a result."""
    graphs, waiting = [], [document]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict) and "edgesSet" in value:
            graphs.append(value)
        elif isinstance(value, dict | list):
            waiting += value.values() if isinstance(value, dict) else value
    if len(graphs) > 1:
        raise ReadError(f"the JSON holds {len(graphs)} graphs; give one")
    if not graphs or not all(isinstance(graphs[0].get(key), list) for key in ("nodes", "edgesSet")):
        raise ReadError('Tetrad\'s JSON needs the lists "nodes" and "edgesSet"')
    return graphs[0]


def _constant(value: Any, names: tuple[str, ...]) -> str | None:
    if isinstance(value, dict):
        value = value.get("ordinal", value.get("name"))
    word = str(value).lower().removesuffix(".0") if isinstance(value, str | int | float) else ""
    return word if word in names else {str(i): name for i, name in enumerate(names)}.get(word)


def _name(node: Any) -> str:
    name = node.get("name") if isinstance(node, dict) else node
    if not isinstance(name, str):
        raise ReadError('a node in Tetrad\'s JSON has no "name" that is text; give it one')
    return name


def _frequencies(edge: dict[str, Any]) -> Frequencies:
    listed = edge.get("edgeTypeProbabilities") or []
    frequencies = []
    for outcome in listed if isinstance(listed, list) else [None]:
        fields = outcome if isinstance(outcome, dict) else {}
        kind, share = _constant(fields.get("edgeType"), _EDGE_TYPES), fields.get("probability")
        if kind is None or not isinstance(share, int | float) or not 0 <= share < 2:
            raise ReadError(
                'each of an edge\'s "edgeTypeProbabilities" needs an "edgeType" of Tetrad and a '
                '"probability"; export the graph again'
            )
        frequencies.append((NO_EDGE if kind == "nil" else kind, share))
    return frequencies


def _add_edge(edges: Bootstrap, known: Declared, edge: Any) -> None:
    if not isinstance(edge, dict):
        raise ReadError("an edge in edgesSet needs node1, node2, endpoint1 and endpoint2")
    u, v = _name(edge.get("node1")), _name(edge.get("node2"))
    if unknown := [name[:60] for name in (u, v) if name not in known]:
        raise ReadError(f"{name_list(unknown)} is not among the graph's nodes; add it")
    first, second = (_constant(edge.get(key), _ENDPOINTS) for key in ("endpoint1", "endpoint2"))
    if first == second == "null":  # a bootstrap's "no edge"
        return
    if first not in endpoints.SYMBOLS or second not in endpoints.SYMBOLS:
        raise ReadError(
            f"the edge between {quote(u)} and {quote(v)} needs the endpoints TAIL, ARROW or CIRCLE"
        )
    edges.add(u, endpoints.between(first, second), v, _frequencies(edge))


def read(text: str, options: Options) -> Graph:
    document = _document(text)
    graph = _the_graph(document)
    builder = Builder(map(_name, graph["nodes"]))
    builder.latent += [
        node["name"]
        for node in graph["nodes"]
        if isinstance(node, dict) and _constant(node.get("nodeType"), _NODE_TYPES) == "latent"
    ]
    known, edges = Declared(builder.vertices), Bootstrap(builder, options.threshold)
    ignored = {key for key in graph.keys() - _GRAPH_KEYS if graph[key]}
    if document is not graph and isinstance(document, dict):
        ignored |= {key for key in document.keys() - {"graph"} if document[key] is not graph}
    for edge in graph["edgesSet"]:
        _add_edge(edges, known, edge)
        ignored |= {key for key in edge.keys() - _EDGE_KEYS if edge[key]}
    edges.finish()
    if graph.get("ambiguousTriples"):
        builder.notes.append(AMBIGUOUS_TRIPLES)
    if ignored:
        builder.notes.append(f"has fields that are ignored: {name_list(sorted(ignored))}")
    return builder.graph(lists_vertices=True)
