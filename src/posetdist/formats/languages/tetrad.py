"""The text of Tetrad and causal-learn: `Graph Nodes:`, then `Graph Edges:`."""

import re

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list

_NUMBER = re.compile(r"\d+[.)]\s+")
_MARK = re.compile(r"\s([<o-]-[>o-]|\.\.\.)\s")
_MARKS = {"-->": "->", "<--": "<-", "---": "--"}
_PROPERTIES = {"dd", "nl", "pd", "pl"}


def _sections(text: str) -> tuple[list[str], list[tuple[int, str]]]:
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    starts = {line.lower()[:12]: i for i, (_, line) in reversed(list(enumerate(lines)))}
    nodes, edges = starts.get("graph nodes:", -1), starts.get("graph edges:", -1)
    if not 0 <= nodes < edges:
        raise ReadError('Tetrad text needs the line "Graph Nodes:", and later "Graph Edges:"')
    listed = [lines[nodes][1][12:].strip(), *(line for _, line in lines[nodes + 1 : edges])]
    rest = [(lines[edges][0], lines[edges][1][12:].strip()), *lines[edges + 1 :]]
    return [line for line in listed if line], [entry for entry in rest if entry[1]]


def _second_name(rest: str, known: set[str]) -> str:
    """What follows the name may be properties, or bootstrap frequencies in brackets."""
    for text in (rest, rest.partition(" [")[0].strip()):
        for _ in range(len(_PROPERTIES) + 1):
            if text in known:
                return text
            start, _, last = text.rpartition(" ")
            text = start.strip() if last in _PROPERTIES else text
    return rest


def read(text: str) -> Graph:
    listed, lines = _sections(text)
    separator = ";" if any(";" in line for line in listed) else ","
    entries = [name.strip() for line in listed for name in line.split(separator) if name.strip()]
    latent = {name: name[1:-1] for name in entries if name[0] + name[-1] == "()"}
    builder = Builder(latent.get(name, name) for name in entries)
    if latent:
        builder.notes.append(f"marks {name_list(latent.values())} as latent, which is ignored")
    known = set(builder.vertices)
    for number, line in lines:
        counter = _NUMBER.match(line)
        edge = line[counter.end() :] if counter else line
        mark = _MARK.search(edge)
        if not (mark or counter) and (":" in line or "triples" in line):
            break  # a later section, such as "Graph Attributes:"
        if not mark:
            raise ReadError(f"line {number}: expected an edge such as `1. a --> b`")
        u, v = edge[: mark.start()].strip(), _second_name(edge[mark.end() :].strip(), known)
        if unknown := [name[:60] for name in (u, v) if name not in known]:
            raise ReadError(f"line {number}: {name_list(unknown)} is not under Graph Nodes; add it")
        if mark[1] != "...":
            builder.add(u, _MARKS.get(mark[1], mark[1]), v)
    return builder.graph(lists_vertices=True)


def write(graph: Graph) -> str:
    marks = {"->": "-->", "--": "---", "<->": "<->"}
    edges = (f"{i}. {u} {marks[m]} {v}\n" for i, (u, m, v) in enumerate(graph._marked_edges(), 1))
    return f"Graph Nodes:\n{';'.join(graph.vertices)}\n\nGraph Edges:\n{''.join(edges)}"
