"""The structure in a GeNIe .xdsl file, where each node lists its parents.

Submodels, display names and positions are all under <extensions>. They only arrange the picture.
"""

from xml.etree.ElementTree import Element

from posetdist.errors import ReadError
from posetdist.formats import xml_documents
from posetdist.formats.bayesnets.network import SEVERAL_GRAPHS, TIME_SERIES, Network
from posetdist.formats.builder import Options
from posetdist.graphs.graph import Graph

_SECTIONS = {"nodes", "dynamic", "extensions", "properties"}


def _id(element: Element) -> str:
    if not (name := element.get("id")):
        raise ReadError(f"<{element.tag[:60]}> needs an id in a GeNIe file; add one")
    return name


def _parents(node: Element) -> list[str]:
    listed = [name for part in node.iterfind("parents") for name in (part.text or "").split()]
    return listed + [_id(parent) for parent in node.iterfind("parents/*")]


def read(text: str, options: Options) -> Graph:
    root = xml_documents.parse(text)
    if root.tag != "smile":
        raise ReadError(f"a GeNIe file has the root <smile>, not <{root.tag[:60]}>")
    if len(root.findall("nodes")) > 1 or root.find(".//smile") is not None:
        raise ReadError(SEVERAL_GRAPHS)
    if root.find("dynamic/*") is not None:
        raise ReadError(TIME_SERIES)
    network = Network()
    network.ignored = {section.tag for section in root} - _SECTIONS
    for node in root.iterfind("nodes/*"):
        name = _id(node)
        network.variables.append(name)
        network.add_family(name, _parents(node))
        if node.tag in ("decision", "utility", "mau"):
            network.not_random.append(name)
    return network.graph()
