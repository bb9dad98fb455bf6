"""The native text format as one format among the others. Its grammar is in `graphs.text`.

That grammar takes almost any word for a name. Unless the format was named, text is refused when
its names look like another notation that the grammar has swallowed.
"""

import re

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.series.folding import from_native
from posetdist.graphs.graph import Graph, Origin
from posetdist.graphs.text import parse, place_in, quote, without_heading
from posetdist.spelling import option

_QUOTED_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*+"|#[^\n]*+')
_WORD = re.compile(r"[^\s;,<>-]++")
_CIRCLE_AFTER = re.compile(r"(?<![\w.])([\w.]++)(?<=[\w.]o)(?=-+>|--|-o|→|[–—]>)")
_CIRCLE_BEFORE = re.compile(r"(?:<-|--|o-|←|<[–—])(o[\w.]++)")
_TOUCHING_RING = re.compile(r"[^\s;,][@∘○◦](?:-[->@∘○◦]|[–—→])|(?:[<-]-|[–—←])[@∘○◦][^\s;,]")
_WEIGHT_SUFFIX = re.compile(r".+[:(]\d*\.\d+\)?")
_NUMBER = re.compile(r"\d*\.?\d+")
_NUMBER_AFTER_EDGE = re.compile(
    r"(?m)(?:->|<-|--)[^\n,;>-]*+(?:, *+(\d++)|[,;] *+(\d*+\.\d++)) *+$"
)
# It may be a row of CSV. A semicolon is this format's own separator, and raises no doubt.
_LONE_PAIR = re.compile(r"\s*+\w++ *+, *+\w++\s*+")
_HEADINGS = ("edge", "edges", "arc", "arcs", "links")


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


def _refuse_other_notation(bare: str, graph: Graph, lagged: bool) -> None:
    has_edges = bool(graph._marked_edges() or graph._origin.loops)
    for word in sorted(set(_WORD.findall(bare)).intersection(graph.vertices)):
        broken = word.count("(") != word.count(")") or _WEIGHT_SUFFIX.fullmatch(word)
        if (
            broken
            or word.endswith(":")
            or (not (has_edges or lagged) and re.search(r"[~:']", word))
        ):
            raise _doubt(
                f"{quote(word[:60])} looks like another notation, not like a vertex name",
                "write each edge as a -> b",
            )


def _refuse_weights(bare: str, graph: Graph) -> None:
    """In `a -> b, 0.5` the number is a weight, unless the vertices themselves are numbered."""
    joined = {end for u, _, v in graph._marked_edges() for end in (u, v)}
    joined.update(graph._origin.loops)
    found = _NUMBER_AFTER_EDGE.search(bare)
    if found and not any(_NUMBER.fullmatch(name) for name in joined):
        raise _doubt(
            f"the number {found[1] or found[2]} beside an edge may be a weight",
            "give a table with the header from,to,weight",
        )


def as_stated(text: str) -> Graph:
    """As `Graph.parse`, but self-loops go into the origin, as they do in every reader."""
    text, loops = text.removeprefix("\ufeff"), dict[str, int]()
    text, lagged = without_heading(text)
    graph = Graph._of_edges(*parse(text, loops))
    if loops:
        place = place_in(text, min(loops.values()))
        graph = graph._from(Origin(loops=tuple(loops), loop_place=place))
    return from_native(graph) if lagged else graph


def read(text: str, options: Options) -> Graph:
    graph = as_stated(text)
    if options.format is None and not graph._origin.lagged:
        bare = _QUOTED_OR_COMMENT.sub(" ", text)
        if ring := _TOUCHING_RING.search(bare):
            problem = f"{quote(ring.group())} may hold a circle mark"
            raise _doubt(problem, "put spaces round the mark, as in a o-> b")
        if re.search("o[-–—→]|[-–—←]o", bare):
            _refuse_swallowed_circles(bare, graph)
        if re.search(r"[()~:']", bare):
            _refuse_other_notation(bare, graph, options.lagged)
        if "," in bare or ";" in bare:
            _refuse_weights(bare, graph)
        if _LONE_PAIR.fullmatch(text):
            return graph._noting("was read as two isolated vertices, not as an arc", assumed=True)
        first = graph.vertices[0] if graph.vertices else ""
        if first.lower() in _HEADINGS and not any(first in e for e in graph._marked_edges()):
            note = f"has the isolated vertex {first}, which may be a heading; if so, remove it"
            return graph._noting(note, assumed=True)
    return graph


def write(graph: Graph, format: str) -> str:
    return f"{graph}\n"
