"""A step of a path in words: which edge came or went, and what was reoriented as a result."""

from collections.abc import Sequence

from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.text import quote

_MOST_NAMED = 2


def edge_words(graph: MarkGraph, edge: Pair, names: Sequence[str]) -> str:
    u, v = edge if edge in graph.marks else edge[::-1]
    return f"{quote(names[u])} {'--' if (v, u) in graph.marks else '->'} {quote(names[v])}"


def _some(phrases: list[str], most: int | None) -> str:
    if most is not None and len(phrases) > most + 1:
        return f"{', '.join(phrases[:most])} and {len(phrases) - most} more"
    return ", ".join(phrases)


def step_words(old: MarkGraph, new: MarkGraph, names: Sequence[str], brief: bool = True) -> str:
    most = _MOST_NAMED if brief else None
    changed = sorted({pair(*mark) for mark in old.marks ^ new.marks})
    edits = []
    for verb, here, there in (("remove", old, new), ("add", new, old)):
        edges = [edge_words(here, e, names) for e in changed if e not in there.skeleton]
        for u, v in sorted(here.bidirected - there.bidirected):
            edges.append(f"{quote(names[u])} <-> {quote(names[v])}")
        if edges:
            edits.append(f"{verb} {_some(edges, most)}")
    turned = [
        f"{edge_words(old, edge, names)} becomes {edge_words(new, edge, names)}"
        for edge in changed
        if edge in old.skeleton and edge in new.skeleton
    ]
    if turned:
        edits.append(("as a result " if edits else "") + _some(turned, most))
    return "; ".join(edits)
