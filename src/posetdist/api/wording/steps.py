"""A step of a path in words: which edge came or went, and what was reoriented as a result."""

from collections.abc import Sequence

from posetdist.graphs.edges import MARK_OF, normal
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.text import quote

_MOST_NAMED = 2


def counts_unit_steps_unsaid(graph_class: str, measure: str) -> bool:
    """Whether a measure that counts covers in other classes counts unit steps in this one."""
    return graph_class == "pag" and measure in ("down-up", "up-down")


def _edges_at(graph: MarkGraph, ends: Pair, names: Sequence[str]) -> list[str]:
    """Only an ADMG has two edges between the same vertices."""
    u, v = ends
    marks = [MARK_OF[graph.end(u, v), graph.end(v, u)]] if ends in graph.skeleton else []
    edges = (normal(u, mark, v) for mark in marks + ["<->"] * (ends in graph.bidirected))
    return [f"{quote(names[x])} {mark} {quote(names[y])}" for x, mark, y in edges]


def _some(phrases: list[str], most: int | None) -> str:
    if most is not None and len(phrases) > most + 1:
        return f"{', '.join(phrases[:most])} and {len(phrases) - most} more"
    return ", ".join(phrases)


def step_words(old: MarkGraph, new: MarkGraph, names: Sequence[str], brief: bool = True) -> str:
    most = _MOST_NAMED if brief else None
    ends = (old.marks ^ new.marks) | (old.circles ^ new.circles) | (old.bidirected ^ new.bidirected)
    removed, added, turned = list[str](), list[str](), list[str]()
    for changed in sorted({pair(*end) for end in ends}):
        before, after = _edges_at(old, changed, names), _edges_at(new, changed, names)
        if len(before) == len(after) == 1:
            turned.append(f"{before[0]} becomes {after[0]}")
        else:
            removed += [edge for edge in before if edge not in after]
            added += [edge for edge in after if edge not in before]
    edits = [f"{verb} {_some(x, most)}" for verb, x in (("remove", removed), ("add", added)) if x]
    if turned:
        edits.append(("as a result " if edits else "") + _some(turned, most))
    return "; ".join(edits)
