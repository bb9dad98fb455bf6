"""GraphML, as networkx, igraph, yEd, Gephi and Cytoscape write it.

Nested graphs are merged, with a warning. The edges of a yEd file are read by the arrowheads that it
draws.
"""

import io
import re
from xml.etree.ElementTree import Element

from posetdist.errors import ReadError
from posetdist.formats import xml_documents
from posetdist.formats.builder import Options
from posetdist.formats.interchange.attributed import Edge, Network, check_length, several_graphs
from posetdist.formats.interchange.networkx_graphs import to_networkx
from posetdist.formats.tables import marks
from posetdist.graphs.graph import Graph

_MADE_UP_ID = re.compile(r"n\d+(?:::n\d+)*")  # as igraph and yEd number their nodes
_DEFAULT_MARKS = {"directed": "->", "undirected": "--"}


class _Keys:
    """The declared attributes: their names, and their values where an element gives none."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str | None, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        for key in root.findall("key"):
            name = key.get("attr.name") or key.get("id", "")
            self._names[key.get("id")] = name
            for owner, defaults in self._defaults.items():
                default = key.findtext("default", "").strip()
                if default and key.get("for", "all") in (owner, "all"):
                    defaults[name] = default

    def attributes(self, element: Element) -> dict[str, str]:
        found = dict(self._defaults[element.tag])
        for data in element.findall("data"):
            if len(data) == 0:
                name = self._names.get(data.get("key"), data.get("key", ""))
                found[name] = (data.text or "").strip()
            elif label := data.findtext(f".//{element.tag.title()}Label", "").strip():
                found["label"] = label  # the rest is how yEd draws it
        return found


def _required(element: Element, name: str) -> str:
    value = element.get(name)
    if value is None:
        raise ReadError(f"a <{element.tag}> of the GraphML has no {name}; export it again")
    return value


def _edge(element: Element, default: str, keys: _Keys, network: Network) -> Edge:
    mark, attributes = default, keys.attributes(element)
    if "directed" in element.attrib:
        directed = marks.flag(element.attrib["directed"])
        if directed is None:
            raise ReadError("an edge's directed must be true or false; correct the GraphML")
        mark = "->" if directed else "--"
    elif (arrows := element.find("data/*/Arrows")) is not None and default == "->":
        heads = (arrows.get(end, "none") != "none" for end in ("source", "target"))
        mark = network.drawn_mark(*heads)
    for name, value in element.attrib.items():  # Gephi writes type and label here
        if name not in ("id", "source", "target", "directed", "sourceport", "targetport"):
            attributes.setdefault(name, value)
    return Edge(_required(element, "source"), _required(element, "target"), mark, attributes)


def _add(graph: Element, keys: _Keys, network: Network) -> None:
    declared = graph.get("edgedefault")
    if declared is None and any("directed" not in e.attrib for e in graph.findall("edge")):
        network.assumptions.append("has no edgedefault, so its edges were read as undirected")
    default = _DEFAULT_MARKS.get((declared or "undirected").lower())
    if default is None:
        raise ReadError("edgedefault must be directed or undirected; correct the GraphML")
    network.unread += [k for k, value in keys.attributes(graph).items() if value and k != "name"]
    for element in graph:
        if element.tag == "node":
            network.add_node(_required(element, "id"), keys.attributes(element))
        elif element.tag == "edge":
            network.edges.append(_edge(element, default, keys, network))
        elif element.tag not in ("data", "desc"):
            raise ReadError(
                f"the GraphML has a <{element.tag[:40]}>; only nodes, and edges between two of "
                "them, are read"
            )


def read(text: str, options: Options) -> Graph:
    check_length("GraphML", text)
    root = xml_documents.parse(text)
    count = len(root.findall("graph"))
    if root.tag != "graphml" or not count:
        raise ReadError(
            "this is not valid GraphML: it has no <graph> in <graphml>; export it again"
        )
    if count > 1:
        raise several_graphs(count)
    if root.find(".//locator") is not None:
        raise ReadError("the GraphML points to another file, which is never fetched; merge the two")
    keys, network = _Keys(root), Network(keeps_zero_weights=True)
    graphs = list(root.iter("graph"))
    for graph in graphs:
        _add(graph, keys, network)
    if len(graphs) > 1:
        network.assumptions.append(
            "has nested graphs, which were merged; each node that holds one is a vertex too"
        )
    cytoscape = any("SUID" in attributes for attributes in network.nodes.values())
    made_up = cytoscape or all(map(_MADE_UP_ID.fullmatch, network.nodes))
    return network.graph(options, ("name", "label") if made_up else ())


def write(graph: Graph, format_name: str) -> str:
    import networkx

    stream = io.BytesIO()
    networkx.write_graphml_xml(to_networkx(graph), stream)
    return stream.getvalue().decode()
