"""Graphviz DOT, read as it is drawn: a head shows if `dir` allows it and it is not `none`."""

import html
import re
import warnings
from collections.abc import Mapping
from typing import Any

from posetdist.errors import LimitError, ReadError
from posetdist.formats.builder import Builder
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import PAG_MESSAGE, error_at

MAX_CHARACTERS = 8_000_000
MAX_NESTING = 5  # pydot's time doubles with each level
_STRING = r'"(?:[^"\\]|\\.)*+"?'
_STRUCTURE = re.compile(
    rf"{_STRING}|//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z)|(?P<sign>[{{}}]|->|--)|(?P<angle>[<>])",
    re.DOTALL,
)
_ID = re.compile(rf"{_STRING}|<.*>|[^:]*", re.DOTALL)
_STYLES = {"->": "", "--": " [dir=none]", "<->": " [dir=both]"}
Attributes = dict[str, str]


def _check_structure(text: str, directed: bool | None) -> None:
    depth = markup = 0
    for token in _STRUCTURE.finditer(text):
        sign = token["sign"] if not markup else None
        markup = max(0, markup + {"<": 1, ">": -1}.get(token["angle"], 0))
        depth += {"{": 1, "}": -1}.get(sign or "", 0)
        if depth > MAX_NESTING:
            raise LimitError(f"DOT braces are nested more than {MAX_NESTING} deep; flatten them")
        if directed is not None and sign == ("--" if directed else "->"):  # pydot lets this pass
            remedy = "a -> b [dir=none]" if directed else "digraph in place of graph"
            raise error_at(text, token.start(), f"{sign} is not allowed here; write {remedy}")


def _unquoted(word: object) -> str:
    text = str(word)
    return text[1:-1].replace('\\"', '"') if text[:1] == '"' else text


def _label(word: str) -> str:
    text = word[1:-1] if word[:1] == '"' else word
    text = re.sub(r"(?s)\\(.)", lambda escape: "\n" if escape[1] in "nlr" else escape[1], text)
    return re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity.group()), text)


def _mark(attributes: Attributes, directed: bool) -> str:
    direction = attributes.get("dir") or ("forward" if directed else "none")
    if direction not in ("forward", "back", "both", "none"):
        raise ReadError(f"unknown dir={direction[:20]}; use forward, back, both or none")
    ends = []
    for end, allowing in (("arrowtail", "back"), ("arrowhead", "forward")):
        style = attributes.get(end, "normal") if direction in (allowing, "both") else "none"
        if style in ("odot", "dot"):
            raise ReadError(PAG_MESSAGE)
        ends.append(style != "none")
    return ("--", "->", "<-", "<->")[2 * ends[0] + ends[1]]


class _Walk:
    """Follows the statements in order, as default attributes apply only to what comes later."""

    def __init__(self, directed: bool) -> None:
        self._directed = directed
        self.labels: dict[str, str | None] = {}
        self.edges: list[tuple[list[str], str, list[str]]] = []
        self.invisible = False

    def _vertices(self, end: Any, defaults: Attributes) -> list[str]:
        if isinstance(end, Mapping):
            return self.statements(end, defaults)
        without_port = _ID.match(end)
        assert without_port
        name = _unquoted(without_port.group())
        self.labels.setdefault(name, None)
        return [name]

    def statements(self, graph: Mapping[str, Any], defaults: Attributes) -> list[str]:
        entries = [
            (entry["sequence"], kind, entry)
            for kind in ("nodes", "edges", "subgraphs")
            for group in graph[kind].values()
            for entry in group
        ]
        members = []
        for _, kind, entry in sorted(entries, key=lambda item: item[0]):
            own = {_unquoted(key): _unquoted(value) for key, value in entry["attributes"].items()}
            if kind == "subgraphs":
                members += self.statements(entry, defaults)
            elif kind == "edges":
                tails, heads = (self._vertices(end, defaults) for end in entry["points"])
                members += tails + heads
                if "invis" in (defaults | own).get("style", ""):
                    self.invisible = True
                else:
                    self.edges.append((tails, _mark(defaults | own, self._directed), heads))
            elif entry["name"].lower() == "edge":
                defaults = defaults | own
            elif entry["name"].lower() not in ("node", "graph"):
                members += self._vertices(entry["name"], defaults)
                if own.get("label") not in (None, "", "\\N"):
                    self.labels[members[-1]] = _label(str(entry["attributes"].get("label")))
        return list(dict.fromkeys(members))


def _parse(text: str) -> Any:
    with warnings.catch_warnings(action="ignore"):  # pydot uses pyparsing's old names
        from pydot.dot_parser import GraphParser
        from pyparsing import ParseBaseException
    try:
        graphs = GraphParser.parser.parse_string(text, parse_all=True)
    except ParseBaseException as error:
        raise error_at(text, error.loc, "this is not valid DOT; check it with Graphviz") from None
    except (AssertionError, AttributeError, LookupError, TypeError, ValueError, RecursionError):
        raise ReadError("pydot cannot read this DOT; check it with Graphviz") from None
    if len(graphs) != 1:
        raise ReadError(f"the DOT text holds {len(graphs)} graphs; give one")
    return graphs[0]


def read(text: str) -> Graph:
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"DOT is read up to {MAX_CHARACTERS:,} characters; use another format")
    _check_structure(text, None)
    parsed = _parse(text)
    directed = parsed.get_type().lower() == "digraph"
    _check_structure(text, directed)
    walk = _Walk(directed)
    walk.statements(parsed.obj_dict, {})
    # causal-learn numbers its nodes, and keeps their names in the labels.
    numbered = all(node.isdigit() for node in walk.labels)
    name = {node: label if numbered and label else node for node, label in walk.labels.items()}
    builder = Builder(name.values())
    if any(label not in (None, name[node]) for node, label in walk.labels.items()):
        builder.notes.append("is read by its node names, not by their labels")
    if walk.invisible:
        builder.notes.append("has invisible edges, which are left out")
    for tails, mark, heads in walk.edges:
        builder.reserve(len(tails) * len(heads))
        for u in tails:
            for v in heads:
                builder.add(name[u], mark, name[v])
    return builder.graph(lists_vertices=False)


def text_string(text: str) -> str:
    """A quoted string that Graphviz shows as it is."""
    for special, escaped in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(special, escaped)
    return f'"{text}"'


def write(graph: Graph) -> str:
    ids = {name: text_string(name) for name in graph.vertices}
    if all(quoted[1:-1] == name for name, quoted in ids.items()):
        lines = list(ids.values())
    else:  # a node's name has fewer escapes than its label
        lines = [f"{i} [label={label}]" for i, label in enumerate(ids.values())]
        ids = {name: str(i) for i, name in enumerate(ids)}
    lines += [f"{ids[u]} -> {ids[v]}{_STYLES[mark]}" for u, mark, v in graph._marked_edges()]
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
