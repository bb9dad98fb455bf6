"""Graphs in JSON: nodes and edges, networkx's adjacency form, Cytoscape's, and edge tables."""

from collections.abc import Sequence
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.interchange import adjacency_lists, json_text
from posetdist.formats.interchange.attributed import Edge, Network, several_graphs
from posetdist.formats.tables import edges, headings, marks
from posetdist.formats.tables.cells import Row
from posetdist.formats.tables.columns import cell_text, columns_of
from posetdist.graphs.edges import KINDS
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list

_NODE_KEYS = ("nodes", "vertices", "variables")
_EDGE_KEYS = ("edges", "links", "arcs", "adjacency")
_KINDS = {f"{word}_edges": mark for mark, word in KINDS.items()}


def _all(items: Any, kind: type) -> bool:
    return isinstance(items, list) and all(isinstance(item, kind) for item in items)


def _name(value: Any) -> str:
    if isinstance(value, list) and not any(isinstance(part, list | dict) for part in value):
        return str(tuple(value))  # networkx writes a tuple as a list
    if isinstance(value, dict) and isinstance(value.get("id"), str | int):
        return str(value["id"])  # d3 puts the node itself in place of its id
    if value is None or isinstance(value, dict | list):
        raise ReadError("a node of the JSON has no name; give a string or a number")
    return str(value)


def _unwrapped(item: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape keeps what it knows under "data", and other tools under these other keys."""
    flat = dict(item)
    for key in ("data", "attributes", "metadata", "properties"):
        if isinstance(flat.get(key), dict):
            inner = flat.pop(key)
            flat = inner | flat
    return flat


def _edge(item: Any, mark: str) -> Edge:
    if isinstance(item, list) and len(item) in (2, 3):
        extra = item[2] if item[2:] else {}
        if len(item) == 3 and isinstance(item[1], str) and marks.is_symbol(item[1]):
            return Edge(_name(item[0]), _name(item[2]), mark, {"type": item[1]})
        key = "type" if isinstance(extra, str) else "weight"
        data = extra if isinstance(extra, dict) else {key: extra}
        return Edge(_name(item[0]), _name(item[1]), mark, data)
    record = _unwrapped(item) if isinstance(item, dict) else {}
    keys = list(record)
    ends = headings.directed_ends(keys) or headings.numbered_ends(keys)
    ends = ends or headings.lettered_ends(keys)
    if ends is None:
        raise ReadError('an edge of the JSON does not name both ends; give "source" and "target"')
    return Edge(
        _name(record.pop(keys[ends.first])), _name(record.pop(keys[ends.second])), mark, record
    )


def _add_nodes(nodes: Any, network: Network) -> None:
    if isinstance(nodes, dict) and _all(list(nodes.values()), dict):  # JSON Graph Format
        nodes = [node | {"id": key} for key, node in nodes.items()]
    if not isinstance(nodes, list):
        raise ReadError('the "nodes" of the JSON must be a list; export it again')
    for position, node in enumerate(nodes):
        if isinstance(node, dict):
            record = _unwrapped(node)
            network.add_node(_name(record.pop("id", record.pop("key", position))), record)
        else:
            network.add_node(_name(node), {})


def _adjacency(lists: Any, mark: str, network: Network) -> list[Edge]:
    if not (_all(lists, list) and len(lists) == len(network.nodes)) or not all(
        _all(row, dict) for row in lists
    ):
        raise ReadError(
            'the "adjacency" of the JSON must list the neighbours of each node, as networkx does; '
            "save a matrix as CSV"
        )
    return [
        Edge(u, _name(item.get("id")), mark, item)
        for u, row in zip(network.nodes, lists, strict=True)
        for item in row
    ]


def _node_link(data: dict[str, Any], options: Options, naming: Sequence[str] = ()) -> Graph:
    network = Network(keeps_zero_weights=True)
    node_key = next((key for key in _NODE_KEYS if key in data), None)
    edge_keys = [key for key in (*_EDGE_KEYS, *_KINDS) if key in data]
    directed = data.get("directed")
    if len(set(edge_keys) - set(_KINDS)) > 1:
        raise ReadError(f"the JSON has edges under each of {name_list(edge_keys)}; keep one")
    if directed is not None and not isinstance(directed, bool):
        raise ReadError('the "directed" of the JSON must be true or false; correct it')
    _add_nodes(data.get(node_key, []) if node_key else [], network)
    for key in edge_keys:
        mark = _KINDS.get(key, "--" if directed is False else "->")
        if key == "adjacency":
            network.edges += _adjacency(data[key], mark, network)
        elif isinstance(data[key], list):
            network.edges += [_edge(item, mark) for item in data[key]]
        else:
            raise ReadError(f'the "{key}" of the JSON must be a list; export it again')
    ends = dict.fromkeys(end for edge in network.edges for end in edge[:2])
    nodes = data[node_key] if node_key else []
    if node_key is None:
        network.nodes = {end: {} for end in ends}
    elif _all(nodes, dict) and not any({"id", "key", "data"} & set(node) for node in nodes):
        naming = ("name", "label")  # d3's links give positions, and others give the names
        if not ends.keys() <= network.nodes.keys():
            network.nodes = {}
            for node in nodes:
                network.add_node(_name(node.get("name", node.get("label"))), node)
    if directed is None and network.edges and set(edge_keys) & {"edges", "links"}:
        network.assumptions.append(
            'does not say "directed", so an edge with no mark was read as source → target'
        )
    read = {node_key, *edge_keys, "directed", "multigraph", "graph", "name"}
    network.unread = [key for key, value in data.items() if key not in read and value]
    if lost := [key for key in network.unread if "edges" in key.lower() or "directed" in key]:
        raise ReadError(f'the JSON has more edges under {name_list(lost)}; put all under "edges"')
    if isinstance(data.get("graph"), dict):
        network.unread += [key for key in data["graph"] if key != "name"]
    graph = network.graph(options, naming)
    return graph if node_key else graph._from(graph._origin._replace(lists_vertices=False))


def _cytoscape(data: dict[str, Any], options: Options) -> Graph:
    elements = data["elements"]
    if _all(elements, dict):
        links = [item for item in elements if "source" in _unwrapped(item)]
        elements = {"nodes": [i for i in elements if "source" not in _unwrapped(i)], "edges": links}
    if not isinstance(elements, dict):
        raise ReadError('the "elements" of the JSON must hold nodes and edges; export it again')
    rest = {key: value for key, value in data.items() if key not in ("elements", "data")}
    return _node_link({"edges": []} | rest | elements, options, ("name",))


def _table(header: Sequence[str] | None, rows: Sequence[Sequence[Any]], options: Options) -> Graph:
    def text(value: Any) -> str:
        return repr(value) if isinstance(value, dict) else cell_text(value).strip()

    if any(isinstance(value, list) for row in rows for value in row[:2]) and not (
        header and edges.is_edge_header(header)
    ):
        raise ReadError("the JSON has a list where a name should be; give one pair to a row")
    table = [Row(line, list(map(text, row))) for line, row in enumerate(rows, 1)]
    graph = edges.from_rows(header, table, options)
    if "[...]" in graph.vertices or any(name[0] == "{" for name in graph.vertices):
        raise ReadError("the JSON has a collection where a name should be; give one pair to a row")
    return graph


def _from_list(items: list[Any], options: Options) -> Graph:
    if items and _all(items, dict):
        if all("nodes" in item for item in items):
            if len(items) > 1:
                raise several_graphs(len(items))
            return _from_object(items[0], options)
        if all(isinstance(item.get("data"), dict) and "id" in item["data"] for item in items):
            return _cytoscape({"elements": items}, options)
        records = list(map(_unwrapped, items))
        header = [column.heading for column in columns_of(records)]
        return _table(header, [[record.get(key) for key in header] for record in records], options)
    if items and _all(items, list):
        if all(len(r) == len(items) and all(isinstance(x, int | float) for x in r) for r in items):
            raise ReadError(
                "this JSON may be a square matrix or an edge list; save a matrix as CSV, and "
                'edges as records with "from" and "to"'
            )
        if _all(items[0], str) and headings.directed_ends(items[0]):
            return _table(items[0], items[1:], options)
        return _table(None, items, options)
    raise ReadError('this JSON list holds no edges; give pairs, or records with "from" and "to"')


def _by_columns(data: dict[str, Any], options: Options) -> Graph:
    """pandas' default orient, and R's lists of columns."""
    columns = list(data.values())
    if _all(columns, dict):
        labels = dict.fromkeys(label for column in columns for label in column)
        return _table(list(data), [[c.get(label) for c in columns] for label in labels], options)
    if not _all(columns, list) or len(set(map(len, columns))) > 1:
        raise ReadError("the columns of this JSON table differ in length; export it again")
    return _table(list(data), list(zip(*columns, strict=True)), options)


def _from_object(data: dict[str, Any], options: Options) -> Graph:
    values = list(data.values())
    if data.get("format") == "caugi" and isinstance(data.get("graph"), dict):
        # Each edge has its mark under "edge", and the class only says which marks may occur.
        graph = {key: value for key, value in data["graph"].items() if key != "class"}
        return _node_link({"edges": [], "directed": True} | graph, options)
    if "elements" in data:
        return _cytoscape(data, options)
    if any(key in data for key in (*_EDGE_KEYS, *_KINDS)):
        return _node_link(data, options)
    if _all(data.get("graphs"), dict) and len(data["graphs"]) > 1:
        raise several_graphs(len(data["graphs"]))
    if len(data) == 1 and isinstance(inner := data.get("graph", data.get("graphs")), dict | list):
        return _from_value(inner, options)
    if isinstance(data.get("columns"), list) and _all(data.get("data"), list):  # orient="split"
        if data.get("index") == data["columns"]:
            raise ReadError("this JSON holds a matrix; save it as CSV")
        return _table(list(map(str, data["columns"])), data["data"], options)
    if "schema" in data and isinstance(data.get("data"), list):  # orient="table"
        return _from_list(data["data"], options)
    if edges.is_edge_header(list(data)):
        if not any(isinstance(value, dict | list) for value in values):
            return _from_list([data], options)
        # {"cause": ["effect"], "effect": []} lists neighbours, as its keys are among its names.
        listed = (name for value in values if isinstance(value, list | dict) for name in value)
        if "from" in data or not any(isinstance(name, str) and name in data for name in listed):
            return _by_columns(data, options)
    if values and _all(values, dict) and all(edges.is_edge_header(list(v)) for v in values):
        return _from_list(values, options)  # orient="index"
    if any(key in data for key in _NODE_KEYS):
        raise ReadError('the JSON lists nodes but no edges; add "edges", even if it is empty')
    if values and (_all(values, list) or _all(values, dict)):
        return adjacency_lists.from_mapping(data, options)
    raise ReadError(
        f"this JSON holds no graph that is known (its keys: {name_list(data) or 'none'}); "
        'give "nodes" and "edges", or records with "from" and "to"'
    )


def _from_value(data: Any, options: Options) -> Graph:
    if isinstance(data, dict):
        return _from_object(data, options)
    return _from_list(data if isinstance(data, list) else [], options)


def read(text: str, options: Options) -> Graph:
    # To name this format says nothing of whether a table in it holds edges.
    unnamed = options._replace(format=None)
    try:
        return _from_value(json_text.parse(text), unnamed)
    except RecursionError:
        raise ReadError("the JSON is nested too deeply; flatten it") from None
