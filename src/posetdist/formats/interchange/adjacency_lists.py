"""A dict from each vertex to its parents or to its children. The user must say which."""

from collections.abc import Iterable, Mapping
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.interchange import json_text
from posetdist.formats.interchange.attributed import Attributes, Edge, Network
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import quote
from posetdist.spelling import option


def _neighbours(vertex: str, listed: Any) -> Iterable[tuple[str, Attributes]]:
    if isinstance(listed, Mapping):  # networkx's dict of dicts, or a dict of weights
        for name, data in listed.items():
            if not isinstance(data, Mapping):
                yield str(name), {"weight": data}
            elif data and all(isinstance(part, Mapping) for part in data.values()):
                yield from ((str(name), _keyed(part)) for part in data.values())  # a multigraph
            else:
                yield str(name), _keyed(data)
        return
    if listed is None:
        return
    if isinstance(listed, str | bytes) or not isinstance(listed, Iterable):
        raise ReadError(f"expected a list of vertices for {quote(vertex)}; put them in [...]")
    if getattr(listed, "ndim", 1) != 1:
        raise ReadError(f"expected a list of vertices for {quote(vertex)}, not an array")
    for name in listed:
        if name is None or isinstance(name, Mapping | list | tuple | set | bool | float):
            raise ReadError(f"the list for {quote(vertex)} holds more than names; give names only")
        yield str(name), {}


def _keyed(data: Mapping[Any, Any]) -> Attributes:
    return {str(key): value for key, value in data.items()}


def from_mapping(mapping: Mapping[Any, Any], options: Options) -> Graph:
    if options.format not in ("parents", "children"):
        raise ReadError(
            "a dict may list the parents or the children of each vertex; "
            f"say which with {option('format', 'parents', 'children')}"
        )
    network = Network()
    for key in mapping:
        network.add_node(str(key), {})
    for key, listed in mapping.items():
        for name, attributes in _neighbours(str(key), listed):
            network.nodes.setdefault(name, {})
            u, v = (name, str(key)) if options.format == "parents" else (str(key), name)
            network.edges.append(Edge(u, v, "->", attributes))
    return network.graph(options)


def read(text: str, options: Options) -> Graph:
    mapping = json_text.parse(text)
    if not isinstance(mapping, dict):
        raise ReadError('expected a dict of lists, such as {"a": [], "b": ["a"]}')
    return from_mapping(mapping, options)
