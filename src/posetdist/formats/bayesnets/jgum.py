"""pyAgrum's JSON (.jgum), for a Bayesian network or a graph."""

import re
from collections.abc import Container
from typing import Any

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.bayesnets.network import Network
from posetdist.formats.builder import Builder, Options
from posetdist.formats.interchange import json_text
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import quote

# A variable is its name and then its domain: a[2], a[0,5], a+[0.5,1.5,3] or a{yes|no}.
_DOMAIN = re.compile(r"(?s)(?:\+?\[[^][]*+\]|\{[^{]*\})\Z")
_ENDS = {"tail": "-", "arrowhead": ">", "circle": "o"}


def _damaged(key: str) -> ReadError:
    return ReadError(f'the "{key}" of this file are not as pyAgrum writes them; save it again')


def _list(value: Any, kind: type, key: str) -> list[Any]:
    items = [] if value is None else value
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        raise _damaged(key)
    return items


def _name(variable: str, known: Container[str]) -> str:
    """A label may hold brackets, and so may a name."""
    shortest = re.split(r"\+?\[|\{", variable, maxsplit=1)[0]
    longest = _DOMAIN.sub("", variable)
    return shortest if shortest in known and longest not in known else longest


def _network(data: dict[str, Any]) -> Graph:
    network, parents = Network(), data.get("parents") or {}
    if not isinstance(parents, dict):
        raise _damaged("parents")
    known = data["cpt"] if isinstance(data.get("cpt"), dict) else parents
    network.variables = [_name(node, known) for node in _list(data.get("nodes"), str, "nodes")]
    # Some versions leave out the variables that have no parents.
    for child, listed in (dict.fromkeys(network.variables) | parents).items():
        network.add_family(child, _list(listed, str, "parents"))
    return network.graph()


def _graph(data: dict[str, Any]) -> Graph:
    given = data.get("names") or {}
    if not isinstance(given, dict):
        raise _damaged("names")
    numbers = map(str, _list(data.get("nodes"), int, "nodes"))
    names = {number: given.get(number, number) for number in numbers}
    builder = Builder(names.values())
    for key, mark in (("arcs", "->"), ("edges", "--"), ("markedEdges", None)):
        for edge in _list(data.get(key), list, key):
            ends = [names.get(str(end)) for end in edge[:2]]
            ends += [_ENDS.get(str(end)) for end in edge[2:]]
            if None in ends or len(edge) != (2 if mark else 4):
                raise _damaged(key)
            builder.add(ends[0], mark or endpoints.between(str(ends[2]), str(ends[3])), ends[1])
    return builder.graph(lists_vertices=True)


def read(text: str, options: Options) -> Graph:
    data = json_text.parse(text)
    if not isinstance(data, dict) or "type" not in data:
        raise ReadError(
            'pyAgrum\'s JSON is one object with a "type"; give one model as it is saved'
        )
    if data["type"] == "BN":
        return _network(data)
    if "arcs" in data:
        return _graph(data)
    raise ReadError(
        f"this is a pyAgrum model of the type {quote(str(data['type'])[:40])}, which posetdist "
        "does not read; give a Bayesian network or a graph"
    )
