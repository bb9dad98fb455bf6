"""GML. networkx's parser would lose a second graph, and the order of an undirected edge's ends."""

import html
import re

from posetdist.errors import LimitError, ReadError
from posetdist.formats.builder import Options
from posetdist.formats.interchange.attributed import Edge, Network, check_length, several_graphs
from posetdist.formats.tables import marks
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import error_at

Entries = list[tuple[str, "str | Entries"]]

_MAX_DEPTH = 100
_TOKEN = re.compile(r'#[^\n]*+|"[^"]*+"|[^\s\[\]"#]++|\S')
_KEY = re.compile(r"[A-Za-z_]\w*")
_ENTITY = re.compile(r"&(?:\w{1,30}|#\d{1,7}|#x[0-9A-Fa-f]{1,6});")


def _character(entity: re.Match[str]) -> str:
    if entity[0][1] != "#":
        return html.unescape(entity[0])
    digits = entity[0][2:-1]
    code = int(digits[1:], 16) if digits[0] == "x" else int(digits)
    return chr(code) if code < 0x110000 else entity[0]


def _parse(text: str) -> Entries:
    open_lists: list[Entries] = [[]]
    key = None
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word[0] == "#":
            continue
        if key is None and word == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and _KEY.fullmatch(word):
            key = word
        elif key is None or word in ("]", '"'):
            wanted = "a key" if key is None else f"a value for {key[:40]}"
            raise error_at(text, token.start(), f"this is not valid GML; expected {wanted}")
        elif word == "[":
            if len(open_lists) > _MAX_DEPTH:
                raise LimitError("the GML is nested too deeply; flatten it")
            inner: Entries = []
            open_lists[-1].append((key, inner))
            open_lists.append(inner)
            key = None
        else:
            open_lists[-1].append((key, _ENTITY.sub(_character, word.strip('"'))))
            key = None
    if key or len(open_lists) > 1:
        raise error_at(text, len(text), "the GML ends too early; check that the file is complete")
    return open_lists[0]


def _record(kind: str, entries: "str | Entries", *required: str) -> dict[str, "str | Entries"]:
    """The attributes of a node or an edge. networkx writes a list by repeating its key."""
    record: dict[str, str | Entries] = {}
    for key, value in [] if isinstance(entries, str) else entries:
        record[key] = [(key, value)] if key in record else value
    for key in required:
        if not isinstance(record.get(key), str):
            raise ReadError(f"each {kind} of the GML needs one {key}; export it again")
    if "graph" in record or "node" in record or "edge" in record:
        raise ReadError(f"the GML has a graph nested in a {kind}; check its brackets")
    return record


def read(text: str, options: Options) -> Graph:
    check_length("GML", text)
    top = _parse(text)
    graphs = [value for key, value in top if key == "graph" and not isinstance(value, str)]
    if len(graphs) > 1:
        raise several_graphs(len(graphs))
    if not graphs or any(key in ("node", "edge") for key, _ in top):
        raise ReadError(
            "this is not valid GML: nodes and edges go in graph [ ... ]; export it again"
        )
    declared = {marks.flag(str(value)) for key, value in graphs[0] if key == "directed"}
    if None in declared or len(declared) > 1:
        raise ReadError("the GML's directed must be 0 or 1; correct it")
    network, from_yed = Network(keeps_zero_weights=True), ("Creator", "yFiles") in top
    network.unread = [key for key, _ in top if key not in ("graph", "Creator", "Version")]
    for key, value in graphs[0]:
        if key == "node":
            node = _record(key, value, "id")
            network.add_node(str(node.pop("id")), node)
        elif key == "edge":
            edge = _record(key, value, "source", "target")
            mark = "->" if True in declared else "--"
            if from_yed and mark == "->" and isinstance(drawing := edge.get("graphics"), list):
                style = dict(drawing)
                heads = (style.get(end, "none") != "none" for end in ("sourceArrow", "targetArrow"))
                mark = network.drawn_mark(*heads)
            network.edges.append(Edge(str(edge.pop("source")), str(edge.pop("target")), mark, edge))
        elif key not in ("directed", "multigraph", "name", "label", "comment"):
            network.unread.append(key)
    return network.graph(options, ("label", "name"))
