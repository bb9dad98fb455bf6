"""A step of a path in words: which edge came or went, and what was reoriented as a result."""

from collections.abc import Sequence

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.text import quote
from posetdist.graphs.trails import PairEdit, trail_through

_MOST_NAMED = 2


def counts_unit_steps_unsaid(graph_class: str, measure: str) -> bool:
    """Whether a measure that counts covers in other classes counts unit steps in this one."""
    return graph_class == "pag" and measure in ("down-up", "up-down")


def _some(phrases: list[str], most: int | None) -> str:
    if most is not None and len(phrases) > most + 1:
        return f"{', '.join(phrases[:most])} and {len(phrases) - most} more"
    return ", ".join(phrases)


def step_words(old: MarkGraph, new: MarkGraph, names: Sequence[str], brief: bool = True) -> str:
    return edit_words(next(trail_through([old, new]).edits()), names, brief)


def edit_words(step: list[PairEdit], names: Sequence[str], brief: bool = True) -> str:
    most = _MOST_NAMED if brief else None
    removed, added, turned = list[str](), list[str](), list[str]()
    for edit in step:
        before, after = (
            [f"{quote(names[u])} {mark} {quote(names[v])}" for u, mark, v in edges]
            for edges in edit
        )
        if len(before) == len(after) == 1:
            turned.append(f"{before[0]} becomes {after[0]}")
        else:
            removed += [edge for edge in before if edge not in after]
            added += [edge for edge in after if edge not in before]
    edits = [f"{verb} {_some(x, most)}" for verb, x in (("remove", removed), ("add", added)) if x]
    if turned:
        edits.append(("as a result " if edits else "") + _some(turned, most))
    return "; ".join(edits)
