"""Why a graph is not in a class, with the offending structure named."""

from collections.abc import Sequence
from typing import NamedTuple

from posetdist.graphs.edges import MARK_OF, mirrored
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import patterns
from posetdist.graphs.pdags.dags import sinks_first
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.graphs.text import quote
from posetdist.graphs.traversal import directed_cycle, skeleton_cycle
from posetdist.spelling import option

_LONGEST_SHOWN = 30
_MEEK_WORDS = {
    "meek1": "{2} -> {0} -- {1}, with {2} and {1} not adjacent, forces {0} -> {1} (Meek's rule 1)",
    "meek2": "{0} -> {2} -> {1} forces {0} -> {1}, which is undirected (Meek's rule 2)",
    "meek3": "{0} -- {2} -> {1} and {0} -- {3} -> {1}, with {2} and {3} not adjacent, "
    "force {0} -> {1} (Meek's rule 3)",
    "meek4": "{0} -- {3} -> {2} -> {1}, with {3} and {1} not adjacent, "
    "forces {0} -> {1} (Meek's rule 4)",
}


class Fault(NamedTuple):
    template: str  # {i} stands for vertices[i]
    vertices: Sequence[int]

    def words(self, names: Sequence[str]) -> str:
        return self.template.format(*(quote(names[v]) for v in self.vertices))


def _ring(words: str, vertices: Sequence[int], mark: str) -> Fault:
    shown = [f"{{{i}}}" for i in range(min(len(vertices), _LONGEST_SHOWN))]
    gap = ["..."] if len(vertices) > _LONGEST_SHOWN else []
    return Fault(words.replace("%", f" {mark} ".join([*shown, *gap, "{0}"])), vertices)


def of_pattern(pattern: Pattern) -> Fault:
    if pattern.kind == "cycle":
        return _ring("it has the directed cycle %", pattern.vertices, "->")
    if pattern.kind == "hole":
        return _ring("the undirected cycle % has no chord (not chordal)", pattern.vertices, "--")
    return Fault(_MEEK_WORDS[pattern.kind], pattern.vertices)


def clash(graph: Graph, names: Sequence[str]) -> Fault | None:
    """Two edges between the same vertices, which marks cannot tell from one. An ADMG's they can."""
    if opposite := graph.directed & {(v, u) for u, v in graph.directed}:
        words = "it has the directed cycle {0} -> {1} -> {0}"
        return Fault(words, [names.index(end) for end in min(opposite)])
    seen: dict[frozenset[str], tuple[str, str, str]] = {}
    doubled = []
    for mark, edges in graph._kinds():
        for u, v in edges:
            first = seen.setdefault(frozenset((u, v)), (u, mark, v))
            if first != (u, mark, v) and mark != "<->":
                doubled.append((first, (u, mark, v)))
    if not doubled:
        return None
    (u, one, v), (x, other, _) = min(doubled)
    words = f"{{0}} and {{1}} are joined twice, by {{0}} {one} {{1}} and by "
    words += f"{{0}} {other if x == u else mirrored(other)} {{1}}"
    return Fault(words, [names.index(u), names.index(v)])


def foreign_edge(graph: MarkGraph, allowed: Sequence[str]) -> Fault | None:
    if graph.circles and "o-o" not in allowed:
        u, v = min(graph.circles)
        words = (
            f"it has the edge {{0}} {MARK_OF['circle', graph.end(v, u)]} {{1}}, and a circle mark "
        )
        return Fault(words + f"means a PAG (use {option('graph_class', 'pag')})", (u, v))
    for mark, kind, edges in (
        ("<->", "bidirected", graph.bidirected),
        ("--", "undirected", [line for line in graph.lines if line not in graph.circles]),
        ("->", "directed", graph.arcs),
    ):
        if edges and mark not in allowed:
            return Fault(f"it has the {kind} edge {{0}} {mark} {{1}}", min(edges))
    return None


def cycle(graph: MarkGraph) -> Fault | None:
    found = directed_cycle(graph.children)
    return of_pattern(Pattern("cycle", tuple(found))) if found else None


def not_a_forest(graph: MarkGraph) -> Fault | None:
    found = skeleton_cycle(graph.adjacent)
    return _ring("its skeleton has the cycle %", found, "-") if found else None


def forbidden_pattern(graph: MarkGraph) -> Fault | None:
    return next(map(of_pattern, patterns.violations(graph)), None)


def no_extension(graph: MarkGraph) -> Fault:
    """For a graph that has no consistent extension: a small part that already has none."""
    if fault := cycle(graph):
        return fault
    if found := patterns.hole(graph):
        fault = of_pattern(found)
        return Fault(fault.template + ", so it has no consistent extension", fault.vertices)
    core = _stuck(graph, list(range(graph.n)))
    chunk = len(core)
    while chunk > 1:
        chunk, start = (chunk + 1) // 2, 0
        while start < len(core):
            smaller = _stuck(graph, core[:start] + core[start + chunk :])
            core, start = (smaller, start) if smaller else (core, start + chunk)
    part = graph.induced(core)
    edges = [f"{{{u}}} -> {{{v}}}" for u, v in part.arcs]
    edges += [f"{{{u}}} -- {{{v}}}" for u, v in part.lines]
    shown = ", ".join(edges[:_LONGEST_SHOWN])
    if len(edges) > _LONGEST_SHOWN:
        shown += ", ..."
    return Fault(
        f"it has no consistent extension: every way to orient {shown} "
        "makes a directed cycle or a new v-structure",
        core,
    )


def _stuck(graph: MarkGraph, vertices: list[int]) -> list[int]:
    removed = set(sinks_first(graph.induced(vertices)))
    return [v for i, v in enumerate(vertices) if i not in removed]
