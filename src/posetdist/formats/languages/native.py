"""The native text format as one format among the others. Its grammar is in `graphs.text`.

That grammar takes almost any word for a name. Unless the format was named, text is refused when
its names look like another notation that the grammar has swallowed.
"""

import re

from posetdist.errors import ReadError
from posetdist.formats.options import Options
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import quote
from posetdist.spelling import option

_QUOTED_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*+"|#[^\n]*+')
_WORD = re.compile(r"[^\s;,<>-]++")
_CIRCLE_AFTER = re.compile(r"(?<![\w.])([\w.]++)(?<=[\w.]o)(?=-+>|--|-o)")
_CIRCLE_BEFORE = re.compile(r"(?:<-|--|o-)(o[\w.]++)")
_WEIGHT_SUFFIX = re.compile(r".+[:(]\d*\.\d+\)?")


def _doubt(problem: str, remedy: str) -> ReadError:
    named = option("format", "native")
    return ReadError(f"{problem}; {remedy}, or give {named} to read it as it stands")


def _refuse_swallowed_circles(bare: str, graph: Graph) -> None:
    """`X1o->X2` means a circle, but `tobacco->cancer` does not."""
    suspects = {name: name[:-1] for name in _CIRCLE_AFTER.findall(bare)}
    suspects |= {name: name[1:] for name in _CIRCLE_BEFORE.findall(bare)}
    others = set(graph.vertices).difference(suspects)
    one_letter = all(len(name) == 1 for name in (*others, *suspects.values()))
    for name, stem in suspects.items():
        numbered = stem[-1].isdigit() if name.endswith("o") else stem[0].isupper()
        if numbered or stem in others or one_letter:
            raise _doubt(
                f"{quote(name)} may be {quote(stem)} with a circle mark",
                "put spaces round the mark, as in a o-> b",
            )


def _refuse_other_notation(bare: str, graph: Graph) -> None:
    has_edges = bool(graph._marked_edges())
    for word in sorted(set(_WORD.findall(bare)).intersection(graph.vertices)):
        broken = word.count("(") != word.count(")") or _WEIGHT_SUFFIX.fullmatch(word)
        if broken or (not has_edges and re.search(r"[~:']", word)):
            raise _doubt(
                f"{quote(word[:60])} looks like another notation, not like a vertex name",
                "write each edge as a -> b",
            )


def read(text: str, options: Options) -> Graph:
    graph = Graph.parse(text)
    if options.format is None:
        bare = _QUOTED_OR_COMMENT.sub(" ", text)
        if "o-" in bare or "-o" in bare:
            _refuse_swallowed_circles(bare, graph)
        if re.search(r"[()~:']", bare):
            _refuse_other_notation(bare, graph)
    return graph


def write(graph: Graph, format: str) -> str:
    return f"{graph}\n"
