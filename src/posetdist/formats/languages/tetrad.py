"""The text of Tetrad and causal-learn: `Graph Nodes:`, then `Graph Edges:`."""

import re
from collections.abc import Sequence

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder, Options
from posetdist.formats.declared import Declared
from posetdist.formats.languages import tetrad_bootstrap
from posetdist.formats.languages.tetrad_bootstrap import Bootstrap
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import past_and_present
from posetdist.graphs.text import name_list

AMBIGUOUS_TRIPLES = "lists ambiguous triples, which are read as their edges are drawn"
_NODES, _EDGES = (
    re.compile(rf"(?im)^[^\S\n]*+Graph {part}:|(?<=\w:)[ \t]*+Graph {part}:")
    for part in ("Nodes", "Edges")
)
_NUMBER = re.compile(r"\d+[.)]\s+")
_MARK = re.compile(r"\s([<o-]-[>o-]|\.\.\.)\s")
_LIKE_AN_EDGE = re.compile(rf"{_MARK.pattern}|->|<-")
_PROPERTIES = {"dd", "nl", "pd", "pl"}
_PROPERTY = r"\s++(?:dd|nl|pd|pl)"
_EDGE_STRING = re.compile(
    rf"\s*+(?:{_NUMBER.pattern})?(?P<edge>(?P<u>[^\s\"]++){_MARK.pattern}(?P<v>[^\s\"]++)"
    rf"(?P<more>(?:{_PROPERTY})*+(?:\s++\[(?=.*?\]:).*+)?))\s*+"
)
_HEADING = re.compile(r'(?i)(?:"")?[,;\t]"?\w++"?|"?edges?"?|"x"|0|graph edges ?:')
_ROW_NUMBER = re.compile(r'^"?\d++"?[,;\t]')
_SCORES = re.compile(r"(?i)graph (?:node )?attributes")


def _second_name(rest: str, known: Declared) -> str:
    """What follows the name may be properties, or bootstrap frequencies in brackets."""
    if rest in known:
        return rest
    for text in (rest, re.split(r"\s\[", rest, maxsplit=1)[0].strip()):
        for _ in range(len(_PROPERTIES) + 1):
            if text in known:
                return text
            *start, last = text.rsplit(maxsplit=1) or [""]
            text = "".join(start) if last in _PROPERTIES else text
    return rest


def add_edge(edges: Bootstrap, known: Declared, edge: str, where: str) -> None:
    """Add an edge as Tetrad prints it, such as `a --> b dd nl`."""
    mark = _MARK.search(edge)
    if not mark:
        raise ReadError(f"{where}: expected an edge such as `a --> b`, `a <-> b` or `a o-> b`")
    rest = edge[mark.end() :].strip()
    u, v = edge[: mark.start()].strip(), _second_name(rest, known)
    if unknown := [name[:60] for name in (u, v) if name not in known]:
        raise ReadError(f"{where}: {name_list(unknown)} is not among the graph's nodes; add it")
    if mark[1] != "...":
        frequencies = tetrad_bootstrap.printed(rest[len(v) :], where)
        edges.add(u, endpoints.LONG_MARKS.get(mark[1], mark[1]), v, frequencies)


def edge_strings(text: str) -> list[str]:
    """Edges with no headings: one to a line, in a list as Java prints it, or a column of a CSV."""
    lines = [line for line in map(str.strip, text.split("\n")) if line[:1] not in ("", "#")]
    if len(lines) == 1 and lines[0][0] == "[" and lines[0][-1] == "]":
        return lines[0][1:-1].split(", ")
    if lines and _HEADING.fullmatch(lines[0]):
        return [_ROW_NUMBER.sub("", line).strip('"') for line in lines[1:]]
    return lines


def are_edge_strings(lines: Sequence[str]) -> bool:
    """Whether these are edges with no headings, and some have what only Tetrad adds to an edge."""
    has_more = False
    for line in lines:
        if not (found := _EDGE_STRING.fullmatch(line)):
            return False
        has_more = has_more or bool(found["more"])
    return has_more


def from_edge_strings(lines: Sequence[str], options: Options) -> Graph:
    found = []
    for number, line in enumerate(lines, 1):
        if not (edge := _EDGE_STRING.fullmatch(line)):
            raise ReadError(f"edge {number}: expected an edge such as `a --> b dd nl`")
        found.append(edge)
    builder = Builder(dict.fromkeys(edge[end] for edge in found for end in "uv"))
    known, edges = Declared(builder.vertices), Bootstrap(builder, options.threshold)
    for number, edge in enumerate(found, 1):
        add_edge(edges, known, edge["edge"], f"edge {number}")
    edges.finish()
    return builder.graph(lists_vertices=False)


def _vertices(listed: str, has_edges: bool) -> Builder:
    separator = ";" if ";" in listed else ","
    entries = [name.strip() for name in re.split(f"[{separator}\n]", listed) if name.strip()]
    if len(entries) == 1 and has_edges:  # an edge needs two: early versions list them with spaces
        entries = entries[0].split()
    latent = {name: name[1:-1] for name in entries if name[0] + name[-1] == "()"}
    builder = Builder(latent.get(name, name) for name in entries)
    builder.latent += latent.values()
    if len(entries) == 1 and len(entries[0].split()) > 1:
        builder.assume("is read as one vertex whose name has spaces; put ; between several")
    return builder


def _note_later_sections(builder: Builder, lines: list[str]) -> None:
    headings = [lines[0], *(line for line in lines[1:] if line.endswith(":"))]
    if any(line.lower().startswith("ambiguous triples") for line in lines):
        builder.notes.append(AMBIGUOUS_TRIPLES)
    others = [
        re.split("[:(]", heading)[0].strip()[:60] or "?"
        for heading in headings
        if not _SCORES.match(heading) and not heading.lower().startswith("ambiguous triples")
    ]
    if others:
        builder.notes.append(f"has sections that are ignored: {name_list(dict.fromkeys(others))}")
    if any(_MARK.search(line) for line in lines):
        builder.assume("has edges in a section after Graph Edges, which are left out")


def _lists_the_present(line: str, vertices: list[str]) -> bool:
    """A TimeLagGraph prints its vertices of lag 0 after its edges."""
    if line[0] + line[-1] != "[]":
        return False
    past, present = past_and_present(vertices)
    return bool(past) and sorted(line[1:-1].split(", ")) == sorted(present)


def read(text: str, options: Options) -> Graph:
    nodes, edges = _NODES.search(text), _EDGES.search(text)
    if not nodes and (not edges or are_edge_strings(edge_strings(text))):
        strings = edge_strings(text)
        if strings and _EDGE_STRING.fullmatch(strings[0]):
            return from_edge_strings(strings, options)
    if not nodes or not edges or edges.start() < nodes.end():
        raise ReadError('Tetrad text needs the line "Graph Nodes:", and later "Graph Edges:"')
    if _NODES.search(text, nodes.end()) or _EDGES.search(text, edges.end()):
        raise ReadError("the Tetrad text holds several graphs; give one")
    numbered = enumerate(text[edges.end() :].split("\n"), text.count("\n", 0, edges.end()) + 1)
    lines = [(number, line.strip()) for number, line in numbered if line.strip()]
    has_edges = bool(lines and _MARK.search(lines[0][1]))
    builder = _vertices(text[nodes.end() : edges.start()], has_edges)
    if re.search(r"(?m)^[^\S\n]*+(?!#|//)\S", text[: nodes.start()]):
        builder.notes.append("has text before Graph Nodes, which is ignored")
    known, bootstrap = Declared(builder.vertices), Bootstrap(builder, options.threshold)
    if lines and _lists_the_present(lines[-1][1], builder.vertices):
        builder.lagged, lines = True, lines[:-1]
    for index, (number, line) in enumerate(lines):
        counter = _NUMBER.match(line)
        if line.startswith(("#", "//")) and _MARK.split(line)[0].strip() not in known:
            continue
        if not (counter or _LIKE_AN_EDGE.search(line)) and (":" in line or "triples" in line):
            _note_later_sections(builder, [line for _, line in lines[index:]])
            break
        add_edge(bootstrap, known, line[counter.end() :] if counter else line, f"line {number}")
    bootstrap.finish()
    return builder.graph(lists_vertices=True)


def write(graph: Graph, format: str) -> str:
    long, latent = {"->": "-->", "--": "---"}, set(graph._origin.latent)
    nodes = (f"({name})" if name in latent else name for name in graph.vertices)
    numbered = enumerate(graph._marked_edges(), 1)
    edges = (f"{i}. {u} {long.get(mark, mark)} {v}\n" for i, (u, mark, v) in numbered)
    return f"Graph Nodes:\n{';'.join(nodes)}\n\nGraph Edges:\n{''.join(edges)}"
