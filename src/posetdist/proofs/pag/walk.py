"""Checks a path of unit steps between PAGs that is given as edits of a MAG."""

from typing import Any

from posetdist.errors import LimitError
from posetdist.graphs.ancestral.completion import pag_of
from posetdist.graphs.ancestral.mags import is_mag
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.proofs.format import Vertices, field, require, typed

Edge = tuple[int, str, int]
_MOST_WORK = 50_000_000  # vertices and edges, over all the MAGs of a path


def check_walk_size(start: MarkGraph, steps: int) -> None:
    if steps * (start.n + len(start.marks) + len(start.bidirected) + steps) > _MOST_WORK:
        raise LimitError(
            f"a path of {steps:,} steps between graphs this large is too long to check"
        )


def _edge(entry: Any, at: Vertices) -> tuple[Pair, Edge]:
    shaped = len(typed(entry, list, "an edge")) == 3 and entry[1] in ("->", "<->")
    require(shaped, 'an edge is not [u, "->", v] or [u, "<->", v]')
    u, v = at.pair(entry[::2])
    if entry[1] == "<->":
        u, v = pair(u, v)
    return pair(u, v), (u, entry[1], v)


def _edges(entries: Any, at: Vertices) -> dict[Pair, Edge]:
    edges = dict(_edge(entry, at) for entry in typed(entries, list, "a list of edges"))
    require(len(edges) == len(entries), "the path joins two vertices twice")
    return edges


def _mag(n: int, edges: dict[Pair, Edge]) -> MarkGraph:
    graph = MarkGraph.of_edges(n, edges.values())
    require(is_mag(graph), "a graph of the path is not ancestral, or not maximal")
    return graph


def check_walk(path: Any, a: MarkGraph, b: MarkGraph, at: Vertices) -> list[bool]:
    """For each step, whether it goes up. MAGs are equivalent when they have the same PAG."""
    edges, steps = _edges(field(path, "start", list), at), field(path, "steps", list)
    mag = _mag(a.n, edges)
    check_walk_size(mag, len(steps))
    require(pag_of(mag) == a, "the path does not start at graph a")
    for step in steps:
        if changed := _edges(typed(step, dict, "a step").get("reorient", []), at):
            require(changed.keys() <= edges.keys(), "the path reorients an edge that is not there")
            edges |= changed
            same = pag_of(_mag(a.n, edges)) == pag_of(mag)
            require(same, "a reorientation changes the equivalence class")
        require(("add" in step) != ("remove" in step), "a step must add or remove one edge")
        ends, edge = _edge(step["add" if "add" in step else "remove"], at)
        if "add" in step:
            require(ends not in edges, "the path adds an edge that is there")
            edges[ends] = edge
        else:
            require(edges.pop(ends, None) == edge, "the path removes an edge that is not there")
        mag = _mag(a.n, edges)
    require(pag_of(mag) == b, "the path does not end at graph b")
    return ["add" in step for step in steps]
