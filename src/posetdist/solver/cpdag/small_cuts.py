"""Most cuts lie on four or five vertices. The native core finds those by trying every path."""

from collections.abc import Iterable, Set

from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.solver.backends import native
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock

MOST_SCANNED = 64  # vertices
_MOST_SETS = 50_000  # in one scan


def window(a: MarkGraph, b: MarkGraph, trouble: Pair) -> set[int]:
    """The vertices that may keep a pair from being settled: those of its triples with a head."""
    around = [a.parents[v] | a.children[v] | b.parents[v] | b.children[v] for v in trouble]
    ends = [
        u
        for v in trouble
        for u in sorted(a.parents[v] | b.parents[v])
        if pair(u, v) in a.skeleton and pair(u, v) in b.skeleton
    ]
    nearest_first = dict.fromkeys([*trouble, *sorted(around[0] & around[1]), *ends])
    return set(list(nearest_first)[:MOST_SCANNED])


class SmallCuts:
    """A scan finds many cuts at once. They wait here until extras that miss them are tried."""

    def __init__(self, a: native.Sparse, b: native.Sparse, block: Set[int], clock: Clock) -> None:
        self._a, self._b, self._block, self._clock = a, b, block, clock
        self._waiting: list[Extras] = []
        self._clear: dict[frozenset[int], Extras] = {}  # where these extras missed no cut

    def scan(self, vertices: Set[int], extras: Extras, sizes: Iterable[int]) -> None:
        """Among vertices of the block and its parents, up to the first size that has a cut."""
        block, parents = sorted(vertices & self._block), sorted(vertices - self._block)
        spent = [(edge, y) for edge, y in extras.items() if edge[0] in vertices]
        for size in sizes:
            found = native.small_cuts(
                self._a, self._b, block, parents, spent, size, _MOST_SETS, self._clock
            )
            if found:
                self._waiting += map(dict, found)
                return

    def scan_window(self, vertices: Set[int], extras: Extras) -> None:
        """Unless it had no cut with fewer extras. Searches get stuck at the same places often."""
        place, waiting = frozenset(vertices), len(self._waiting)
        enough = self._clear.get(place)
        if enough is None or any(extras.get(edge, 0) < y for edge, y in enough.items()):
            self.scan(vertices, extras, (4, 5))
            if len(self._waiting) == waiting:
                self._clear[place] = {p: y for p, y in extras.items() if place.issuperset(p)}

    def missed_by(self, extras: Extras) -> Cut | None:
        while self._waiting:
            cut = self._waiting.pop()
            if all(extras.get(edge, 0) <= extra for edge, extra in cut.items()):
                return Cut(cut)
        return None
