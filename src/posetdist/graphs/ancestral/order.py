"""The order of MAGs: one is below another when it has all the other's m-separations."""

from collections.abc import Callable, Iterator

from posetdist.graphs.ancestral.mags import Ancestry
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.traversal import components
from posetdist.work import spend


def pairs_of(graph: MarkGraph) -> frozenset[Pair]:
    """The adjacent pairs. `MarkGraph.skeleton` leaves out the bidirected ones."""
    return graph.skeleton | graph.bidirected


def lost_separation(
    lower: MarkGraph, upper: MarkGraph, tick: Callable[[], None] = lambda: None
) -> Pair | None:
    """Two vertices that their ancestors in `upper` separate there, but not in `lower`.

    If there are none, `lower` is below: m-separation is a compositional graphoid, in which these
    statements imply all those of a MAG (Sadeghi and Lauritzen 2014).
    """
    joined = pairs_of(upper)
    if stray := pairs_of(lower) - joined:
        return min(stray)
    small, large = Ancestry(lower), Ancestry(upper)
    # Among ancestors that no other edge of `lower` points into, it is a subgraph of `upper`.
    heads = {v for _, v in lower.marks - upper.marks}.union(*(lower.bidirected - upper.bidirected))
    changed = sum(1 << v for v in heads)
    touched = [v for v in range(upper.n) if large.ancestors[v] & changed]
    around = adjacency(lower.n, both_ways(pairs_of(lower)))
    component_of = {v: part for part in map(set, components(around)) for v in part}
    tried = set[int]()
    for u in touched:
        tried.add(u)
        for v in sorted(component_of[u] - tried):
            tick()
            spend(1 + upper.n // 1024)
            given = (large.ancestors[u] | large.ancestors[v]) & ~(1 << u | 1 << v)
            if pair(u, v) not in joined and v in small.m_connected(u, given):
                return pair(u, v)
    return None


def deletions(upper: MarkGraph, lower: MarkGraph) -> Iterator[tuple[int, str, int]]:
    """The edges that a MAG has beyond a sub-MAG, in an order that keeps it a MAG at each step.

    An inducing path in an ancestral graph joins two vertices of which neither is an ancestor of the
    other, by bidirected edges. The arcs go first, then the bidirected edges with fewest ancestors.
    """
    yield from ((u, "->", v) for u, v in sorted(upper.marks - lower.marks))
    ancestors = Ancestry(lower).ancestors
    links = sorted(upper.bidirected - lower.bidirected)
    for u, v in sorted(links, key=lambda e: (ancestors[e[0]] | ancestors[e[1]]).bit_count()):
        yield u, "<->", v
