"""Tetrad's XML for a graph, a Bayesian network or a structural equation model."""

from xml.etree.ElementTree import Element

from posetdist.errors import ReadError
from posetdist.formats import xml_documents
from posetdist.formats.builder import Builder, Options
from posetdist.formats.declared import Declared
from posetdist.formats.languages import tetrad
from posetdist.formats.languages.tetrad_bootstrap import Bootstrap
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list, quote

# For each root: the section of the variables, the section of the edges, and the others known.
_SEM = ("semVariables", "edges", "jointErrorDistribution", "marginalErrorDistribution")
_SECTIONS = {
    "graph": ("variables", "edges", "ambiguities"),
    "bayesNet": ("bnVariables", "parents", "cpts"),
    "sem": _SEM,
    "semIm": _SEM,
}


def _attribute(element: Element, key: str) -> str:
    if not (value := element.get(key)):
        raise ReadError(f"<{element.tag[:60]}> needs the attribute {key} in Tetrad's XML; add it")
    return value


def _vertex(element: Element, key: str, known: Declared) -> str:
    name = _attribute(element, key)
    if name not in known:
        raise ReadError(f"{quote(name[:60])} is not among the variables; add it")
    return name


def _is_present(builder: Builder, edge: Element, threshold: float | None) -> bool:
    try:
        weight = float(edge.get("coef") or edge.get("value") or "")
    except ValueError:
        return True
    builder.weighted = True
    return threshold is None or not abs(weight) <= threshold


def _add_equations(builder: Builder, root: Element, threshold: float | None) -> None:
    known = Declared(builder.vertices)
    for edge in root.iterfind("edges/*"):
        cause, effect = (_vertex(edge, key, known) for key in ("causeNode", "effectNode"))
        if _is_present(builder, edge, threshold):
            builder.add(cause, "->", effect)
    # Errors that covary are a bidirected edge. The error of X is named E_X.
    names = Declared(prefix + name for name in builder.vertices for prefix in ("", "E_"))
    for pair in root.iterfind("jointErrorDistribution/*"):
        ends = (_vertex(pair, key, names) for key in ("node1", "node2"))
        u, v = (end if end in known else end.removeprefix("E_") for end in ends)
        builder.add(u, "<->", v)


def read(text: str, options: Options) -> Graph:
    root = xml_documents.parse(text)
    sections = _SECTIONS.get(root.tag)
    if not sections or root.find(sections[0]) is None:
        raise ReadError(
            f"this XML, whose root is <{root.tag[:60]}>, lacks Tetrad's list of variables; "
            "it may be XGMML or a piece of GraphML, so export the graph as GraphML"
        )
    if len(root.findall(sections[0])) > 1 or root.find(f".//{root.tag}") is not None:
        raise ReadError("the XML holds several graphs; give one")
    variables = root.findall(f"{sections[0]}/*")
    builder = Builder((v.text or "").strip() or _attribute(v, "name") for v in variables)
    builder.latent += [
        name
        for name, variable in zip(builder.vertices, variables, strict=True)
        if {variable.get("latent"), variable.get("isLatent")} & {"yes", "true"}
    ]
    known = Declared(builder.vertices)
    if root.tag == "graph":
        edges = Bootstrap(builder, options.threshold)
        for number, edge in enumerate(root.iterfind("edges/*"), 1):
            tetrad.add_edge(edges, known, (edge.text or "").strip(), f"edge {number}")
        edges.finish()
    elif root.tag == "bayesNet":
        for family in root.iterfind("parents/*"):
            for parent in family:
                builder.add(_vertex(parent, "name", known), "->", _vertex(family, "name", known))
    else:
        _add_equations(builder, root, options.threshold)
    if root.find("ambiguities/*") is not None:
        builder.notes.append(tetrad.AMBIGUOUS_TRIPLES)
    if root.find(sections[1]) is None:
        builder.assume(f"has no <{sections[1]}>, and so is read without edges")
    if ignored := sorted({section.tag for section in root} - set(sections)):
        builder.notes.append(f"has sections that are ignored: {name_list(ignored)}")
    return builder.graph(lists_vertices=True)
