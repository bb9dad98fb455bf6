"""The MAG that has the m-separations of a DAG or ADMG among its observed vertices."""

from collections.abc import Collection

from posetdist.graphs.ancestral.mags import Ancestry
from posetdist.graphs.marks import MarkGraph, both_ways, pair
from posetdist.graphs.reachability import reachable


def without_latents(graph: MarkGraph, latent: Collection[int]) -> MarkGraph:
    """Verma's latent projection, an ADMG. The other vertices are renumbered in their order."""
    hidden = set(latent)
    place = {v: i for i, v in enumerate(v for v in range(graph.n) if v not in hidden)}

    def observed_below(v: int) -> list[int]:
        """The vertex if it is observed, or else the first observed ones on each path from it."""
        found = reachable([v], lambda u: graph.children[u] if u in hidden else ())
        return [place[u] for u in found if u not in hidden]

    below = [observed_below(v) for v in range(graph.n)]
    arcs = {(place[u], w) for u, v in graph.arcs if u in place for w in below[v]}
    sources = [*both_ways(graph.bidirected), *((v, v) for v in hidden)]
    links = {pair(x, y) for u, v in sources for x in below[u] for y in below[v] if x != y}
    return MarkGraph(len(place), frozenset(arcs), frozenset(links))


def mag_of(admg: MarkGraph) -> MarkGraph:
    """Vertices are adjacent if an inducing path joins them, with a tail at an ancestor.

    An ancestor of v has such a path to v exactly when it is in, or is a parent of, the district of
    v among v's ancestors (Hu and Evans 2020).
    """
    if not admg.bidirected:
        return admg
    ancestry, arcs = Ancestry(admg), set[tuple[int, int]]()
    for v in range(admg.n):
        for u in ancestry.district(v, ancestry.ancestors[v]):
            arcs.update((w, v) for w in (u, *admg.parents[u]) if w != v)
    return MarkGraph(admg.n, frozenset(arcs), frozenset(ancestry.confounded_pairs()))
