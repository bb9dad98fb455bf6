"""The seven properties, decided by the checker on its own listing of a poset."""

from collections.abc import Callable
from functools import cache
from itertools import combinations

from posetdist.proofs.enumeration import Listing
from posetdist.work import spend


def _least(poset: Listing) -> bool:
    return poset.up_set(0).bit_count() == len(poset.codes)


def _greatest(poset: Listing) -> bool:
    return sum(not covers for covers in poset.diagram.above.values()) == 1


def _graded(poset: Listing) -> bool:
    height, queue = {0: 0}, [0]
    for code in queue:
        for cover in poset.diagram.above[code]:
            if cover not in height:
                queue.append(cover)
            if height.setdefault(cover, height[code] + 1) != height[code] + 1:
                return False
    return True


def _joins(poset: Listing, unbounded_allowed: bool) -> bool:
    """With a least element, every pair has a meet exactly when every bounded pair has a join."""
    up_set = cache(lambda index: poset.up_set(poset.codes[index]))
    for code in poset.diagram.types:
        spend()
        first = up_set(poset.index[code])
        for other in reversed(range(len(poset.codes))):
            common = first & up_set(other)
            if common != up_set(common.bit_length() - 1) if common else not unbounded_allowed:
                return False
    return True


def _semimodular(poset: Listing, covers: dict[int, list[int]]) -> bool:
    pairs = (pair for code in poset.diagram.types for pair in combinations(covers[code], 2))
    return all(set(covers[a]).intersection(covers[b]) for a, b in pairs)


_TESTS: dict[str, Callable[[Listing], bool]] = {
    "least": _least,
    "greatest": _greatest,
    "graded": _graded,
    "meet-semilattice": lambda poset: _joins(poset, unbounded_allowed=True),
    "join-semilattice": lambda poset: _joins(poset, unbounded_allowed=False),
    "lower-semimodular": lambda poset: _semimodular(poset, poset.diagram.below),
    "upper-semimodular": lambda poset: _semimodular(poset, poset.diagram.above),
}


@cache
def holds(poset: Listing, name: str) -> bool:
    # The diagram is grown from the empty graph, so it is whole only if that graph is least.
    return _least(poset) and _TESTS[name](poset)
