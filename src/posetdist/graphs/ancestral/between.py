"""An exhaustive search for a MAG whose model lies strictly between those of two others."""

from collections.abc import Callable, Iterator
from itertools import combinations

from posetdist.errors import UndecidedError
from posetdist.graphs.ancestral.mags import is_mag
from posetdist.graphs.ancestral.order import lost_separation, pairs_of
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.reachability import reachable

MOST_PAIRS = 21
_MOST_TRIALS = 3_000_000
Edge = tuple[int, str, int]
Colliders = dict[tuple[int, int, int], bool]


def _heads(mag: MarkGraph) -> set[Pair]:
    return {*mag.marks, *mag.bidirected, *((v, u) for u, v in mag.bidirected)}


def _colliders(mag: MarkGraph) -> Colliders:
    """For each unshielded triple, whether it is a collider."""
    joined, heads = pairs_of(mag), _heads(mag)
    return {
        (u, v, w): (u, v) in heads and (w, v) in heads
        for v in range(mag.n)
        for u, w in combinations([x for x in range(mag.n) if x != v and pair(x, v) in joined], 2)
        if (u, w) not in joined
    }


def _ancestral_graphs(
    n: int, pairs: list[Pair], colliders: Colliders, tick: Callable[[], None]
) -> Iterator[MarkGraph]:
    """Those on this skeleton that agree with `colliders` on its unshielded triples."""
    place = {ends: i for i, ends in enumerate(pairs)}
    due: list[Colliders] = [{} for _ in pairs]
    for (u, v, w), collider in colliders.items():
        if pair(u, v) in place and pair(v, w) in place and (u, w) not in place:
            due[max(place[pair(u, v)], place[pair(v, w)])][u, v, w] = collider

    def grow(edges: list[Edge], heads: set[Pair], ancestors: list[int]) -> Iterator[MarkGraph]:
        if len(edges) == len(pairs):
            yield MarkGraph.of_edges(n, edges)
            return
        a, b = pairs[len(edges)]
        for x, kind, y in (a, "->", b), (b, "->", a), (a, "<->", b):
            tick()
            new = heads | ({(x, y)} if kind == "->" else {(x, y), (y, x)})
            triples = due[len(edges)].items()
            if any(((u, v) in new and (w, v) in new) != is_one for (u, v, w), is_one in triples):
                continue
            above = ancestors
            if kind == "->":
                above = [known | ancestors[x] if known >> y & 1 else known for known in ancestors]
            if not any(above[u] >> v & 1 for u, v in new):
                yield from grow([*edges, (x, kind, y)], new, above)

    return grow([], set(), [1 << v for v in range(n)])


def _search(lower: MarkGraph, upper: MarkGraph, tick: Callable[[], None]) -> MarkGraph | None:
    """MAGs in order with one skeleton are equivalent, so the skeleton lies strictly between.

    A triple that is unshielded in two MAGs in order is a collider in both or in neither.
    """
    kept = pairs_of(lower)
    extra = sorted(pairs_of(upper) - kept)
    refusal = "cannot tell whether the PAGs are neighbours: the search for a PAG between them"
    if len(kept) + len(extra) > MOST_PAIRS:
        limit = f"takes components of at most {MOST_PAIRS} edges"
        raise UndecidedError(f"{refusal} {limit}; compare smaller graphs")
    trials = 0

    def count() -> None:
        nonlocal trials
        trials += 1
        if trials > _MOST_TRIALS:
            limit = f"stops at {_MOST_TRIALS:,} trials"
            raise UndecidedError(f"{refusal} {limit}; compare smaller graphs")
        tick()

    colliders = _colliders(lower) | _colliders(upper)
    for size in range(1, len(extra)):
        for added in combinations(extra, size):
            pairs = sorted(kept.union(added), key=lambda ends: ends[::-1])
            for mag in _ancestral_graphs(upper.n, pairs, colliders, count):
                if is_mag(mag) and not (lost_separation(lower, mag) or lost_separation(mag, upper)):
                    return mag
    return None


def mag_between(
    lower: MarkGraph, upper: MarkGraph, tick: Callable[[], None] = lambda: None
) -> MarkGraph | None:
    """For MAGs in order. None means that `upper` covers `lower`.

    The components of `upper` are ordered independently, so one that differs is all that matters.
    """
    extra = pairs_of(upper) - pairs_of(lower)
    if len(extra) < 2:
        return None
    around = adjacency(upper.n, both_ways(pairs_of(upper)))
    part = sorted(reachable(min(extra), around.__getitem__))
    place = {v: i for i, v in enumerate(part)}

    def inside(mag: MarkGraph) -> MarkGraph:
        edges = ((place[u], kind, place[v]) for u, kind, v in mag.edges() if u in place)
        return MarkGraph.of_edges(len(part), edges)

    differs_elsewhere = any(u not in place for u, _ in extra)
    found = inside(upper) if differs_elsewhere else _search(inside(lower), inside(upper), tick)
    if found is None:
        return None
    edges = [(part[u], kind, part[v]) for u, kind, v in found.edges()]
    return MarkGraph.of_edges(upper.n, edges + [e for e in lower.edges() if e[0] not in place])
