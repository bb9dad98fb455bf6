"""The default engine for unit steps between PAGs: the native search, then SAT where it fell short.

Deleting vertices keeps a MAG a MAG, and equivalent MAGs equivalent. So every path gives one between
the subgraphs on any set of vertices, and a cut found there holds for the whole pair.
"""

from collections import Counter
from collections.abc import Sequence

from posetdist.graphs.ancestral.completion import member, pag_of
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Cut, Question, Route
from posetdist.solver.clock import Clock
from posetdist.solver.pag.walks import UnitStep, UpAndDown, Walk

_FIRST_ATTEMPTS, _MORE_ATTEMPTS = 40, 200  # at a path, in each region
_MOST_IDLE_ROUNDS = 2  # that move neither bound


def _natively(
    question: Question, bounds: Bounds, attempts: int, guess: Sequence[Pair] = ()
) -> list[list[int]]:
    """Returns the vertices of each region that more cuts or a better guess could settle."""
    _, measure, a, b = question
    cuts = [list(cut.extras.items()) for cut in bounds.cuts]
    found = native.RegionSearch(a, b, measure, cuts, guess, attempts, bounds.clock)
    known = {frozenset(cut) for cut in cuts}
    bounds.cuts += (Cut(dict(sorted(c)), []) for c in found.path_cuts if frozenset(c) not in known)
    bounds.improve(found.lower)
    if found.has_path:
        steps = [UnitStep(None, *step) for step in found.steps()]
        bounds.improve(route=Route(len(steps), Walk(MarkGraph.of_edges(a.n, found.start()), steps)))
    return found.open


def _renumbered(cut: Cut, number: Sequence[int]) -> Cut:
    """The numbers rise, so each pair keeps its smaller vertex first."""

    def moved(pairs: Sequence[Pair]) -> tuple[Pair, ...]:
        return tuple((number[u], number[v]) for u, v in pairs)

    extras = dict(zip(moved(list(cut.extras)), cut.extras.values(), strict=True))
    if isinstance(cut.reason, frozenset):
        return Cut(extras, frozenset(number[v] for v in cut.reason))
    assert isinstance(cut.reason, list)
    obstructions = [
        one._replace(
            arcs=moved(one.arcs),
            bidirected=moved(one.bidirected),
            apart=one.apart and moved([one.apart])[0],
        )
        for one in cut.reason
    ]
    return Cut(extras, obstructions)


def _extras(bounds: Bounds) -> Counter[Pair]:
    """Those that the best path spends. None for one that fills whole components, as it is long."""
    assert bounds.route and isinstance(bounds.route.graphs, Walk)
    walk = bounds.route.graphs
    if isinstance(walk.steps, UpAndDown) and not bounds.exact:
        return Counter()
    toggles = Counter(ends for [ends] in walk.toggled_pairs())
    return Counter({ends: count // 2 for ends, count in toggles.items() if count > 1})


class _Subgraphs:
    """Solves the pair on a few vertices at a time, for its cuts and for a guess at the extras."""

    def __init__(self, question: Question, bounds: Bounds) -> None:
        self._question, self._bounds = question, bounds
        self._members = member(question.a), member(question.b)
        self._around = adjacency(
            question.a.n, both_ways(pairs_of(question.a) | pairs_of(question.b))
        )
        self._solved: set[frozenset[int]] = set()
        self.guess = _extras(bounds)

    def next_around(self, region: list[int]) -> list[int]:
        """The region, widened until it is a set that has not been solved, or cannot grow."""
        vertices = frozenset(region)
        while vertices in self._solved:
            wider = vertices.union(*(self._around[v] for v in vertices))
            if wider == vertices:
                break
            vertices = wider
        self._solved.add(vertices)
        return sorted(vertices)

    def _pag_on(self, mag: MarkGraph, vertices: list[int]) -> MarkGraph:
        place = {v: i for i, v in enumerate(vertices)}
        ends = [(u, v) for u in vertices for v in self._around[u] if v in place]
        arcs, links = (
            frozenset((place[u], place[v]) for u, v in part.intersection(ends))
            for part in (mag.marks, mag.bidirected)
        )
        return pag_of(MarkGraph(len(vertices), arcs, links))

    def solve(self, vertices: list[int]) -> None:
        a, b = (self._pag_on(mag, vertices) for mag in self._members)
        clock = self._bounds.clock  # its status stays that of the whole pair
        local = Bounds(Clock(clock.remaining, lambda _: clock.tick(), clock.memory_limit >> 20))
        question = self._question._replace(a=a, b=b)
        _natively(question, local, _FIRST_ATTEMPTS)
        _by_sat(question, local)
        known = {frozenset(cut.extras.items()) for cut in self._bounds.cuts}
        cuts = (_renumbered(cut, vertices) for cut in local.cuts)
        self._bounds.cuts += (cut for cut in cuts if frozenset(cut.extras.items()) not in known)
        inside = set(vertices)
        self.guess = Counter({p: y for p, y in self.guess.items() if not inside.issuperset(p)})
        self.guess.update({(vertices[u], vertices[v]): y for (u, v), y in _extras(local).items()})


def _by_sat(
    question: Question, bounds: Bounds, natively: bool = True, guess: Counter[Pair] | None = None
) -> None:
    if not bounds.exact:
        from posetdist.solver.pag.unit_distance import BudgetSearch

        BudgetSearch(question, bounds).solve(natively, guess)


def solve(question: Question, engine: str, bounds: Bounds) -> None:
    if engine == "sat":
        _by_sat(question, bounds, natively=False)
        return
    regions = _natively(question, bounds, _FIRST_ATTEMPTS)
    if bounds.exact:
        return
    from posetdist.solver.pag.unit_distance import first_bounds

    first_bounds(question, bounds)  # at hubs these are better
    if bounds.exact:
        return
    subgraphs = _Subgraphs(question, bounds)
    idle_rounds, guess = 0, None
    while not bounds.exact and idle_rounds < _MOST_IDLE_ROUNDS:
        wanted = sorted(map(subgraphs.next_around, regions), key=len)
        small = [vertices for vertices in wanted if 2 * len(vertices) <= question.a.n]
        if not small:
            break
        for vertices in small:
            bounds.tick()
            subgraphs.solve(vertices)
        before, guess = (bounds.lower, bounds.route), subgraphs.guess
        regions = _natively(question, bounds, _MORE_ATTEMPTS, list(guess.elements()))
        idle_rounds += bounds.lower == before[0] and bounds.route is before[1]
    _by_sat(question, bounds, guess=guess)
