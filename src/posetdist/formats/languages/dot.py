"""Graphviz DOT, parsed by Graphviz and read as it is drawn."""

import html
import re

from posetdist.formats import libgraphviz
from posetdist.formats.builder import Builder, Options
from posetdist.formats.declared import says_latent
from posetdist.formats.languages.dot_edges import DECORATION, EdgeReader
from posetdist.formats.languages.dot_screening import screen
from posetdist.formats.libgraphviz import Attributes, Html
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list, quote

# The attributes that draw each kind of edge in a digraph.
DRAWINGS = {
    "->": "",
    "--": "dir=none",
    "<->": "dir=both",
    "o->": "dir=both, arrowtail=odot, arrowhead=normal",
    "o-o": "dir=both, arrowtail=odot, arrowhead=odot",
    "o--": "dir=both, arrowtail=odot, arrowhead=none",
}
_LINE_BREAKS = {"n": "\n", "l": "\n", "r": "\n"}


def _label(node: str, attributes: Attributes) -> str:
    """The text that Graphviz shows in a node."""
    label = attributes.get("label", "\\N")
    if isinstance(label, Html):
        return html.unescape(re.sub(r"<[^<>]*+>", "", label)).strip() or node
    if label == "\\N":
        return node
    escapes = _LINE_BREAKS | {"N": node[:100]}
    text = re.sub(r"(?s)\\(.)", lambda escape: escapes.get(escape[1], escape[1]), label)
    return re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity.group()), text)


def _is_invisible(attributes: Attributes) -> bool:
    return "invis" in attributes.get("style", "")


def _is_drawn(edge: Attributes) -> bool:
    return not _is_invisible(edge) and edge.get("color") not in ("transparent", "invis", "none")


def _is_latent(attributes: Attributes) -> bool:
    return any(says_latent(key, value) for key, value in attributes.items())


def _causal_learn_squares(parsed: libgraphviz.Parsed) -> list[str]:
    """causal-learn gives a shape to its latent nodes alone. Elsewhere a square means nothing."""
    shapes = {node: own.get("shape") for node, own in parsed.nodes.items()}
    in_its_style = (
        set(shapes.values()) == {"square", None}
        and all(node.isdigit() and "label" in own for node, own in parsed.nodes.items())
        and all(
            e.get("dir") == "both" and {"arrowhead", "arrowtail"} <= e.keys()
            for _, _, e in parsed.edges
        )
    )
    return (
        [node for node, shape in shapes.items() if shape] if in_its_style and parsed.edges else []
    )


def _vertices(nodes: dict[str, Attributes]) -> tuple[Builder, dict[str, str]]:
    # igraph and causal-learn number their nodes, and keep the names in `name` and in `label`.
    numbered = all(node.isdigit() for node in nodes)
    labels = {node: _label(node, attributes) for node, attributes in nodes.items()}
    all_alike = len(nodes) > 1 and len(set(labels.values())) == 1  # a default names no node
    names = {
        n: nodes[n].get("name", n if all_alike else labels[n]) if numbered else n for n in nodes
    }
    builder = Builder(names.values())
    if any(label not in (node, names[node]) for node, label in labels.items()):
        builder.notes.append("is read by its node names, not by their labels")
    builder.latent += [names[node] for node in nodes if _is_latent(nodes[node])]
    keys = {
        key
        for attributes in nodes.values()
        for key, value in attributes.items()
        if says_latent(key, value) is None
    }
    keys -= {"label", "name" if numbered else "label"}
    if ignored := sorted(key for key in keys if not DECORATION.fullmatch(key)):
        builder.notes.append(f"has node attributes that are ignored: {name_list(ignored)}")
    return builder, names


def read(text: str, options: Options) -> Graph:
    screened = screen(text)
    parsed = libgraphviz.parse(screened.text, screened.attribute_names)
    edges = [edge for edge in parsed.edges if _is_drawn(edge[2])]
    touched = {end for u, v, _ in edges for end in (u, v)}
    shown = {n: own for n, own in parsed.nodes.items() if n in touched or not _is_invisible(own)}
    builder, names = _vertices(shown)
    builder.latent += [names[node] for node in _causal_learn_squares(parsed) if node in shown]
    if len(edges) < len(parsed.edges):
        builder.notes.append("has invisible edges, which are left out")
    if hidden := [node for node in parsed.nodes if node not in shown]:
        builder.assume(f"has invisible nodes, which are left out: {name_list(hidden)}")
    if whole := [name for name in screened.kept_whole if name in shown]:
        builder.notes.append(
            f"has unquoted names such as {quote(whole[0])}, which are read whole "
            "though Graphviz would split them"
        )
    reader = EdgeReader(builder, parsed.directed, options.threshold)
    for u, v, attributes in edges:
        reader.add(names[u], names[v], attributes)
    reader.finish()
    return builder.graph(lists_vertices=False)


def text_string(text: str) -> str:
    """A quoted string that Graphviz shows as it is."""
    for special, escaped in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(special, escaped)
    return f'"{text}"'


def write(graph: Graph, format: str) -> str:
    ids = {name: text_string(name) for name in graph.vertices}
    if all(quoted[1:-1] == name and name[0] != "%" for name, quoted in ids.items()):
        lines = list(ids.values())
    else:  # a node's name has fewer escapes than its label, and cannot start with %
        lines = [f"{i} [label={label}]" for i, label in enumerate(ids.values())]
        ids = {name: str(i) for i, name in enumerate(ids)}
    lines += [f"{ids[name]} [latent=true]" for name in graph._origin.latent if name in ids]
    for u, mark, v in graph._marked_edges():
        drawing = "" if mark == "->" else f" [{DRAWINGS[mark]}]"
        lines.append(f"{ids[u]} -> {ids[v]}{drawing}")
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
