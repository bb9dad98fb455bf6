"""Cuts a CPDAG down to the DAGs that obey background knowledge.

The DAGs of a class share their skeleton, so forbidding one direction of an edge demands the other.
"""

from collections.abc import Sequence

from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.closure import meek_closure
from posetdist.graphs.pdags.knowledge import Constraints, arc_words
from posetdist.graphs.text import quote

_MOST_SHOWN = 12


def _meeting(cpdag: MarkGraph, demands: Sequence[Pair]) -> MarkGraph | None:
    """The CPDAG with these edges oriented, if one of its DAGs has them so."""
    graph = cpdag.toggled((v, u) for u, v in demands)
    if any(len(graph.parents[v] - graph.adjacent[u]) > 1 for u, v in demands):
        return None  # a new v-structure
    return graph if len(dags.sinks_first(graph)) == graph.n else None


def _irreducible(cpdag: MarkGraph, demands: list[Pair]) -> list[Pair]:
    """A part of these demands that no DAG meets, though one does once any is left out."""
    chunk = len(demands)
    while chunk > 1:
        chunk, start = (chunk + 1) // 2, 0
        while start < len(demands):
            fewer = demands[:start] + demands[start + chunk :]
            demands, start = (demands, start + chunk) if _meeting(cpdag, fewer) else (fewer, start)
    return demands


def _missing_edge(cpdag: MarkGraph, names: Sequence[str], known: Constraints) -> str | None:
    place = {name: i for i, name in enumerate(names)}
    for mark, edges in (("->", sorted(known.required)), ("--", known.adjacent)):
        for u, v in edges:
            if u not in place or v not in place or pair(place[u], place[v]) not in cpdag.skeleton:
                return f"{quote(u)} {mark} {quote(v)} is required, but the two are not adjacent"
    return None


def restricted(
    cpdag: MarkGraph, names: Sequence[str], knowledge: Sequence[Constraints]
) -> MarkGraph | str:
    """The MPDAG of the DAGs that obey all the knowledge or, if there are none, the conflict."""

    def against(u: int, v: int) -> str | None:
        return next(filter(None, (known.against(names[u], names[v]) for known in knowledge)), None)

    for known in knowledge:
        if words := _missing_edge(cpdag, names, known):
            return words
    for u, v in cpdag.arcs:
        if reason := against(u, v):
            return f"each of them has {arc_words(names[u], names[v])}, but {reason}"
    demands: dict[Pair, str] = {}
    for u, v in cpdag.lines:
        forward, back = against(u, v), against(v, u)
        if forward and back:
            reasons = " and ".join(dict.fromkeys((forward, back)))
            return f"{quote(names[u])} and {quote(names[v])} are adjacent, but {reasons}"
        if reason := forward or back:
            demands[(v, u) if forward else (u, v)] = reason
    if graph := _meeting(cpdag, list(demands)):
        return meek_closure(graph)
    core = _irreducible(cpdag, list(demands))
    shown = [f"{arc_words(names[u], names[v])} (as {demands[u, v]})" for u, v in core[:_MOST_SHOWN]]
    if len(core) > _MOST_SHOWN:
        shown.append(f"{len(core) - _MOST_SHOWN} more")
    return (
        f"it takes {' and '.join(shown)}, and with those every way to orient the rest makes a "
        "directed cycle or a new v-structure"
    )
