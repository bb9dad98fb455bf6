"""The structure in an XMLBIF file, which each DEFINITION gives with FOR and GIVEN."""

from xml.etree.ElementTree import Element

from posetdist.errors import ReadError
from posetdist.formats import xml_documents
from posetdist.formats.bayesnets.network import SEVERAL_GRAPHS, Network
from posetdist.formats.builder import Options
from posetdist.graphs.graph import Graph

_DECORATION = {"NAME", "PROPERTY", "OUTCOME", "VALUE", "TYPE", "TABLE", "DEFAULT", "ENTRY"}


def _texts(element: Element, tag: str) -> list[str]:
    return [(child.text or "").strip() for child in element.iterfind(tag)]


def _only(element: Element, tag: str) -> str:
    texts = _texts(element, tag)
    if len(texts) != 1:
        raise ReadError(f"each <{element.tag}> in XMLBIF needs exactly one <{tag}>")
    return texts[0]


def read(text: str, options: Options) -> Graph:
    root = xml_documents.parse(text)
    for element in root.iter():
        element.tag = element.tag.upper()
    bodies = list(root.iter("NETWORK"))
    if len(bodies) != 1:
        raise ReadError(SEVERAL_GRAPHS if bodies else "XMLBIF needs a <NETWORK> inside <BIF>")
    network = Network()
    if root is not bodies[0]:
        network.ignored |= {part.tag for part in root if part is not bodies[0]}
    for part in bodies[0]:
        if part.tag == "VARIABLE":
            network.variables.append(_only(part, "NAME"))
            if part.get("TYPE", part.get("type", "")).lower() in ("decision", "utility"):
                network.not_random.append(network.variables[-1])
            network.ignored |= {child.tag for child in part} - _DECORATION
        elif part.tag in ("DEFINITION", "PROBABILITY"):  # the latter before version 0.3
            network.add_family(_only(part, "FOR"), _texts(part, "GIVEN"))
            network.ignored |= {child.tag for child in part} - _DECORATION - {"FOR", "GIVEN"}
        elif part.tag not in _DECORATION:
            network.ignored.add(part.tag)
    return network.graph()
