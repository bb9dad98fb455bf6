"""Finds the patterns that keep a graph from being a MAG, so that a formula can forbid them."""

from collections.abc import Iterator
from itertools import pairwise

from posetdist.encodings.ancestral.schedule import Obstruction
from posetdist.graphs.ancestral.mags import Ancestry
from posetdist.graphs.marks import MarkGraph, both_ways, pair
from posetdist.graphs.traversal import directed_cycle, strong_components


def obstructions_in(graph: MarkGraph) -> Iterator[Obstruction]:
    """At least one, unless the graph is a MAG."""
    if directed_cycle(graph.children):
        for part in strong_components(graph.children):
            if len(part) > 1:
                ring = [part[v] for v in directed_cycle(graph.induced(part).children) or ()]
                yield Obstruction(tuple(pairwise([*ring, ring[0]])))
        return
    ancestry = Ancestry(graph)
    spoilt = [edge for edge in sorted(both_ways(graph.bidirected)) if ancestry.is_ancestor(*edge)]
    for u, v in spoilt:
        yield Obstruction(tuple(pairwise(ancestry.directed_path(u, v))), (pair(u, v),))
    for path in () if spoilt else ancestry.inducing_paths():
        u, v = path[0], path[-1]
        chains = (
            ancestry.directed_path(w, u if ancestry.is_ancestor(w, u) else v) for w in path[1:-1]
        )
        arcs = sorted({arc for chain in chains for arc in pairwise(chain)})
        yield Obstruction(tuple(arcs), tuple(pair(*edge) for edge in pairwise(path)), pair(u, v))
