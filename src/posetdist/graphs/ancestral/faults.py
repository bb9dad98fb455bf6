"""Why a graph is no MAG or no PAG, with the offending structure named."""

from posetdist.graphs.ancestral.mags import Ancestry
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.edges import MARK_OF
from posetdist.graphs.faults import Fault
from posetdist.graphs.marks import MarkGraph, adjacency, both_ways
from posetdist.graphs.pdags import dags, patterns
from posetdist.graphs.traversal import directed_cycle


def _edge(graph: MarkGraph, u: int, v: int) -> str:
    return MARK_OF[graph.end(u, v), graph.end(v, u)]


def _path(graph: MarkGraph, vertices: list[int]) -> str:
    """The template of a path, with the marks that the graph has."""
    steps = zip(vertices, vertices[1:], strict=False)
    return "{0}" + "".join(f" {_edge(graph, *edge)} {{{i}}}" for i, edge in enumerate(steps, 1))


def selection_bias(graph: MarkGraph) -> Fault | None:
    for u, v in graph.lines:
        if _edge(graph, u, v) != "o-o":
            words = f"it has the edge {_path(graph, [u, v])}, which outside a CPDAG means "
            return Fault(words + "selection bias, and this class has none", (u, v))
    return None


def _mag_fault(mag: MarkGraph, given: MarkGraph) -> Fault | None:
    """The structure is told with the marks of the graph as it was given."""
    if twice := mag.skeleton & mag.bidirected:
        return Fault("{0} and {1} are joined twice, once by {0} <-> {1}", min(twice))
    if ring := directed_cycle(mag.children):
        path = [*ring, ring[0]]
        words = f"it has the directed cycle {_path(given, path)}"
        return _filled_in(words.replace(f"{{{len(ring)}}}", "{0}"), ring, given)
    ancestry = Ancestry(mag)
    if ring := ancestry.almost_directed_cycle():
        words = f"it has the almost directed cycle {_path(given, ring)} <-> {{0}}"
        return _filled_in(words, ring, given)
    for path in ancestry.inducing_paths():
        words = (
            f"{{0}} and {{{len(path) - 1}}} are not adjacent, yet nothing separates them: each "
            f"inner vertex of the inducing path {_path(given, path)} is an ancestor of an end"
        )
        return Fault(words, path)
    return None


def _filled_in(words: str, ring: list[int], given: MarkGraph) -> Fault:
    has_circle = any(end in given.circles for end in zip(ring, ring[1:] + ring[:1], strict=True))
    return Fault(f"{words}, with tails for its circles" if has_circle else words, ring)


def _without_new_colliders(graph: MarkGraph, around: list[set[int]]) -> MarkGraph:
    """Each o-o edge points away from a head that it would form an unshielded collider with."""
    marks = set(graph.marks)
    waiting = [(u, v) for u, v in both_ways(pairs_of(graph)) if (v, u) not in marks]
    for u, v in sorted(waiting) if graph.lines else ():
        stack = [(u, v)]
        while stack:
            tail, head = stack.pop()
            for w in sorted(graph.siblings[head] - around[tail] - {tail}):
                if (head, w) in marks and (w, head) in marks:
                    marks.remove((w, head))
                    stack.append((head, w))
    return MarkGraph(graph.n, frozenset(marks), graph.bidirected)


def member_or_fault(graph: MarkGraph) -> MarkGraph | Fault:
    """A MAG with the graph's heads, tails and unshielded colliders, by Zhang's construction."""
    around = adjacency(graph.n, both_ways(pairs_of(graph)))
    forced = _without_new_colliders(graph, around)
    circles_alone = MarkGraph(graph.n, both_ways(forced.lines))
    oriented = dags.extension(forced) or dags.extension(circles_alone)
    if oriented is None:
        hole = patterns.hole(circles_alone)
        assert hole, "an undirected graph with no extension is not chordal"
        ring = list(hole.vertices)
        words = _path(graph, [*ring, ring[0]]).replace(f"{{{len(ring)}}}", "{0}")
        return Fault(f"the cycle {words} has no chord of o-o, so it hides a collider", ring)
    mag = MarkGraph(graph.n, oriented.marks.union(forced.arcs), graph.bidirected)
    for v, u in sorted(graph.circles - mag.marks):
        for w in sorted(around[v] - around[u] - {u}):
            if (v, w) not in mag.marks:
                words = f"however its circles are filled in, {_path(graph, [w, v, u])} or "
                return Fault(words + "another unshielded triple becomes a collider", (w, v, u))
    return _mag_fault(mag, graph) or mag


def wrong_mark(graph: MarkGraph, pag: MarkGraph) -> Fault | None:
    """How a graph differs from the PAG of one of the MAGs that it allows."""
    for u, v in sorted(both_ways(pairs_of(graph))):
        given, right = graph.end(u, v), pag.end(u, v)
        if given != right:
            why = "its MAGs differ there" if right == "circle" else f"all its MAGs have a {right}"
            edge, meant = _path(graph, [u, v]), _path(pag, [u, v])
            return Fault(
                f"the {given} at {{0}} in {edge} is wrong: {why}, so it should be {meant}", (u, v)
            )
    return None
