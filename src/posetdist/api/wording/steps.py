"""A step of a path in words: which edge came or went, and what was reoriented as a result."""

from collections.abc import Sequence

from posetdist.graphs.edges import Vertex, mirrored
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.text import quote
from posetdist.graphs.trails import Edge, Excerpt, PairEdit, trail_through

MOST_NAMED = 3


def counts_unit_steps_unsaid(graph_class: str, measure: str) -> bool:
    """Whether a measure that counts covers in other classes counts unit steps in this one."""
    return graph_class == "pag" and measure in ("down-up", "up-down")


def _written(edge: Edge, names: Sequence[str]) -> str:
    u, mark, v = edge
    return f"{quote(names[u])} {mark} {quote(names[v])}"


def becoming(
    old: tuple[Vertex, str, Vertex], new: tuple[Vertex, str, Vertex]
) -> tuple[tuple[Vertex, str, Vertex], tuple[Vertex, str, Vertex]]:
    """One edge in two states, with its ends in one order: the old, unless that is arbitrary."""
    if old[0] == new[0]:
        return old, new
    if old[1] == mirrored(old[1]):
        return (old[2], old[1], old[0]), new
    return old, (new[2], mirrored(new[1]), new[0])


def _listed(opening: str, items: list[str], unlisted: int) -> list[str]:
    phrases = [f"{item}," for item in items[:-1]] + items[-1:]
    return [opening + phrases[0], *phrases[1:]] + [f"and {unlisted:,} more"] * bool(unlisted)


def phrases(step: Excerpt, names: Sequence[str], most: int | None) -> list[str]:
    """To be joined by spaces. At most `most` edges of each kind are named, and the rest counted."""
    clauses = []
    for verb, of in (("remove", PairEdit.removed), ("add", PairEdit.added)):
        if edges := [edge for edit in step.edits for edge in of(edit)]:
            shown = [_written(edge, names) for edge in edges[: None if most is None else most or 1]]
            clauses.append(_listed(f"{verb} ", shown, len(edges) - len(shown)))
    if turned := [edit for edit in step.edits if edit.reorients]:
        count = len(turned) + step.unlisted
        shown = [
            " becomes ".join(_written(edge, names) for edge in becoming(old, new))
            for [old], [new] in turned[: 1 if most == 0 and (count == 1 or not clauses) else most]
        ]
        opening = "as a result " if clauses else ""
        if shown:
            clauses.append(_listed(opening, shown, count - len(shown)))
        else:
            clauses.append([f"{opening}{count:,} edges are reoriented"])
    for clause in clauses[:-1]:
        clause[-1] += ";"
    return [phrase for clause in clauses for phrase in clause]


def step_words(old: MarkGraph, new: MarkGraph, names: Sequence[str]) -> str:
    step = Excerpt(next(trail_through([old, new]).edits()))
    return " ".join(phrases(step, names, MOST_NAMED))
