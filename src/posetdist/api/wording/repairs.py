"""The words for what `repair` returns."""

from posetdist.api.results.repairs import Repair
from posetdist.api.wording.steps import becoming
from posetdist.graphs.declarations import declaration_of
from posetdist.graphs.edges import normal
from posetdist.graphs.text import counted, parse, quote


def summary(result: Repair) -> str:
    noun, nouns = ("graph", "graphs") if result.contradictions is None else ("class", "classes")
    if not result.optimal:
        quality = f"not proven least, as time ran out; at least {result.lower} are needed"
    else:
        others = {True: f"other {nouns} tie", False: f"no other {noun} ties", None: "ties unknown"}
        quality = f"proven least; {others[result.ties]}"
    words = f"{counted(result.changes, 'change')} to make {declaration_of(result.graph_class).one}"
    if result.contradictions is not None:
        words += f", which contradicts {counted(result.contradictions, 'statement')} of the graph"
    return f"{words} ({quality})"


def _becomes(old: str, new: str) -> str:
    """Two single edges are written with their ends in one order."""
    edges = [parse(text)[1] for text in (old, new) if ", " not in text]
    if len(edges) == 2:
        ends = becoming(*(normal(*edge) for [edge] in edges))
        old, new = (f"{quote(u)} {mark} {quote(v)}" for u, mark, v in ends)
    return f"{old} becomes {new}"


def edit_words(result: Repair) -> list[str]:
    return [
        _becomes(old, new) if old and new else f"remove {old}" if old else f"add {new}"
        for old, new in ((edit.old, edit.new) for edit in result.edits)
    ]


def _repair(result: Repair) -> str:
    """The graph in the native format, with the changes as comments above it."""
    comments = [summary(result), *(f"  {words}" for words in edit_words(result))]
    return "\n".join([*(f"# {line}" for line in comments), str(result.graph)])


WORDS = {Repair: _repair}
