"""The pseudo distance between MPDAGs, by budgets on marks and the timeline formula."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, permutations

from posetdist.encodings.descents import DownUpTimeline, kept_marks
from posetdist.encodings.timeline import ACROSS, Timeline, needs
from posetdist.graphs.classes.mpdag import descending_marks
from posetdist.graphs.marks import MarkGraph, Pair, adjacency
from posetdist.graphs.pdags import patterns
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.graphs.pdags.walks import toggling
from posetdist.graphs.reachability import topological_order
from posetdist.graphs.trails import Change, Trail
from posetdist.graphs.traversal import components
from posetdist.solver.backends import native
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.bounds import Bounds, Cut, Question, Route
from posetdist.solver.budgets.benders import Oracle, Part, close_gap
from posetdist.solver.budgets.master import Extras
from posetdist.solver.clock import Clock
from posetdist.solver.mpdag.native_oracle import NativeOracle
from posetdist.solver.routes import trail_of

_SPELL = 30  # cuts


def mark_route(start: MarkGraph, marks: Sequence[Pair]) -> Route:
    return Route(len(marks), Trail(start, [Change((mark,)) for mark in marks]))


def plain_path(a: MarkGraph, b: MarkGraph) -> list[Pair]:
    """Down to a DAG, down to the arcs that both DAGs have, and up again.

    A bucket that is the same in both graphs, with the same parents, is left alone.
    """
    same = {
        v
        for bucket in components(a.siblings)
        if all(a.parents[v] == b.parents[v] and a.siblings[v] == b.siblings[v] for v in bucket)
        for v in bucket
    }
    descents = [descending_marks(graph) for graph in (a, b)]
    common = set.intersection(
        *(set(marks[len(graph.lines) :]) for marks, graph in zip(descents, (a, b), strict=True))
    )
    down, up = ([m for m in marks if m[1] not in same and m not in common] for marks in descents)
    return down + up[::-1]


@cache
def _possible_on_three(states: tuple[bool | None, ...]) -> list[Pattern]:
    """The patterns that fit the marks among 0, 1, 2: always present, never, or (None) changing."""
    state = dict(zip(permutations(range(3), 2), states, strict=True))
    kinds = ("meek1", "cycle", ACROSS)
    every = (Pattern(kind, vertices) for vertices in permutations(range(3)) for kind in kinds)
    return [p for p in every if all(state[m] in (None, need) for m, need in needs(p).items())]


class TimelineOracle:
    """Patterns on three vertices are stated up front, and the others when a path runs into them."""

    timeline_type = Timeline

    def __init__(self, a: MarkGraph, b: MarkGraph, clock: Clock) -> None:
        self._a, self._b, self._clock = a, b, clock
        self._timeline = self.timeline_type(a, b)
        self._solver = Solver(self._timeline.formula, clock)
        self._guards: dict[tuple[Pair, int], int] = {}
        self._met: list[Pattern] = []
        self._stated: set[tuple[object, ...]] = set()
        self._possible: dict[Pattern, set[Pair]] = {}

    def spendable(self, cut: Cut) -> Extras:
        return cut.extras

    def _guard(self, mark: Pair, extra: int) -> int:
        if (mark, extra) not in self._guards:
            self._guards[mark, extra] = self._timeline.formula.variable()
        return self._guards[mark, extra]

    def _forbid(self, pattern: Pattern, extras: Extras) -> None:
        guards = (self._guard(mark, extras.get(mark, 0)) for mark in needs(pattern))
        if self._timeline.forbid(pattern, extras, guards):
            self._possible[pattern] = set(needs(pattern))

    def _is_new(self, subject: object, vertices: tuple[int, ...], extras: Extras) -> bool:
        key = (subject, *(extras.get((u, v), 0) for u, v in permutations(vertices, 2)))
        new = key not in self._stated
        self._stated.add(key)
        return new

    def _state_patterns(self, extras: Extras) -> None:
        reach = MarkGraph(self._a.n, self._a.marks | self._b.marks | frozenset(extras))
        changing = (self._a.marks ^ self._b.marks).union(m for m in extras if extras[m])
        for middle, around in enumerate(reach.adjacent):
            for ends in combinations(sorted(around), 2):
                self._clock.tick()
                triple = tuple(sorted((middle, *ends)))
                if self._is_new(triple, triple, extras):
                    marks = permutations(triple, 2)
                    states = tuple(None if m in changing else m in self._a.marks for m in marks)
                    for kind, places in _possible_on_three(states):
                        self._forbid(Pattern(kind, tuple(triple[i] for i in places)), extras)
        for pattern in self._met:
            self._clock.tick()
            if self._is_new(pattern, pattern.vertices, extras):
                self._forbid(pattern, extras)

    def _toggles(self, extras: Extras) -> list[Pair]:
        holds, changes = self._solver.model(), {}
        for mark in sorted((self._a.marks ^ self._b.marks).union(extras)):
            events, states = self._timeline.course(mark, extras.get(mark, 0))
            for event, old, new in zip(events, states, states[1:], strict=False):
                changes[event] = mark if holds(old) != holds(new) else None
        place = {event: i for i, event in enumerate(changes)}
        earlier = [
            (place[first], place[second])
            for (first, second), [x] in self._timeline.order.literals.items()
            if first in place and second in place and holds(x)
        ]
        events = list(changes)
        ordered = [events[i] for i in topological_order(adjacency(len(place), earlier))]
        return [m for event in self._in_time(ordered) if (m := changes[event])]

    def _in_time(self, events: list[int]) -> list[int]:
        """From an order that agrees with the formula's variables."""
        return events

    def _violations(self, toggles: list[Pair]) -> Iterator[Pattern]:
        for graph in toggling(self._a, toggles):
            self._clock.tick()
            yield from patterns.violations(graph)

    def check(self, extras: Extras) -> list[Pair] | Cut:
        for mark in sorted((self._a.marks ^ self._b.marks).union(extras)):
            self._timeline.course(mark, extras.get(mark, 0))
        while True:
            self._state_patterns(extras)
            guards = {m: x for (m, extra), x in self._guards.items() if extra == extras.get(m, 0)}
            if not self._solver.solve(guards.values()):
                order = sorted(self._solver.core(guards), key=lambda m: (-extras.get(m, 0), m))
                core = set(self._solver.shrink(guards, order))
                reason = [pattern for pattern, marks in self._possible.items() if marks <= core]
                return Cut({mark: extras.get(mark, 0) for mark in sorted(core)}, reason)
            toggles = self._toggles(extras)
            met = list(dict.fromkeys(self._violations(toggles)))
            if not met:
                return toggles
            assert not set(met) <= set(self._met), "a path ran into a pattern that was forbidden"
            self._met += met


class DownUpOracle(TimelineOracle):
    """For unit steps down and then up. The down-up distance differs: it takes long covers too."""

    timeline_type = DownUpTimeline

    def spendable(self, cut: Cut) -> Extras:
        return dict.fromkeys(kept_marks(self._a, self._b, cut.extras), 0)

    def _in_time(self, events: list[int]) -> list[int]:
        """Variables order the events of each phase only among themselves."""
        assert isinstance(self._timeline, DownUpTimeline)
        return sorted(events, key=self._timeline.rising.__contains__)


def solve(
    question: Question,
    bounds: Bounds,
    natively: bool,
    oracle_type: type[TimelineOracle] = TimelineOracle,
) -> None:
    a, b = question.a, question.b
    if bounds.route:  # the caller knows a path
        moves = [mark for change in trail_of(bounds.route).changes for mark in change.marks]
    else:
        moves = plain_path(a, b)
    part = Part(len(a.marks ^ b.marks), moves, [])

    def report() -> None:
        bounds.improve(part.lower, mark_route(a, part.moves))

    report()
    if part.solved:
        return
    oracle: Oracle[Pair]
    if natively and a.n <= native.MOST_VERTICES:
        oracle = NativeOracle(a, b, bounds.clock, oracle_type.timeline_type is DownUpTimeline)
    else:
        oracle = oracle_type(a, b, bounds.clock)
    heavy_cuts = 0

    def worth_paying(cut: Extras) -> Extras:
        """Dropping common marks always ends in a path.

        Cuts that hold several extras are slow to find and weak, so the master chooses anew. If that
        goes on for long, some are followed after all, to keep the upper bound moving.
        """
        nonlocal heavy_cuts
        if sum(cut.values()) > 1:
            heavy_cuts += 1
            if heavy_cuts % (2 * _SPELL) < _SPELL:
                return {}
        return {m: y for m, y in cut.items() if not y and m in a.marks and m in b.marks}

    close_gap(part, oracle, "pseudo", natively, bounds, report, worth_paying)
