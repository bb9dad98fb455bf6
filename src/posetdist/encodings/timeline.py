"""The timeline formula: is there a path of unit steps between MPDAGs within given budgets?

A mark with budget B has B events, which cut time into B + 1 spans. The mark is as in graph a in the
first span, as in graph b in the last, and free in the others. The formula orders all the events,
and says of each forbidden pattern that the spans in which its marks fit never overlap. Intervals
share a point exactly when each starts before each other ends.

Any path within the budgets is a model, whichever patterns are stated and whatever other marks do.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations, product
from math import prod
from typing import NamedTuple

from posetdist.encodings.cnf import FALSE, Formula, constant
from posetdist.encodings.orders import Orders
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.work import spend

# The arc u -> v may not come or go while u -- w -- v, as that is no cover. Vertices: u, v, w.
ACROSS = "across"


class Span(NamedTuple):
    conditions: tuple[int, ...]
    start: int | None
    end: int | None


def is_well_formed(pattern: Pattern) -> bool:
    if pattern.kind == ACROSS:
        return len(set(pattern.vertices)) == len(pattern.vertices) == 3
    return pattern.is_well_formed()


def needs(pattern: Pattern) -> dict[Pair, bool | None]:
    """For each mark of the pattern: present, absent, or (None) changing."""
    if pattern.kind != ACROSS:
        return dict(pattern.states())
    u, v, w = pattern.vertices
    return {(u, v): None, (v, u): False} | dict.fromkeys([(u, w), (w, u), (v, w), (w, v)], True)


class Timeline:
    def __init__(self, a: MarkGraph, b: MarkGraph) -> None:
        self._a, self._b = a, b
        self.formula = Formula()
        self._ranks: dict[int, int] = {}
        self.order = Orders(self.formula, self._ranks, 1)
        # For each mark and extra: its events, and its state in each span.
        self.courses: dict[tuple[Pair, int], tuple[list[int], list[int]]] = {}

    def course(self, mark: Pair, extra: int) -> tuple[list[int], list[int]]:
        if (mark, extra) not in self.courses:
            first, last = constant(mark in self._a.marks), constant(mark in self._b.marks)
            budget = (first != last) + 2 * extra
            states = [first, *self.formula.variables(budget - 1), last] if budget else [first]
            events = list(range(len(self._ranks), len(self._ranks) + budget))
            self._ranks.update((event, -event) for event in events)
            for event in events[1:]:
                self.formula.add(*self.order.before(event - 1, event))
            self.courses[mark, extra] = events, states
        return self.courses[mark, extra]

    def _spans(self, mark: Pair, extra: int, need: bool | None) -> Iterator[Span]:
        events, states = self.course(mark, extra)
        if need is None:
            for event, old, new in zip(events, states, states[1:], strict=False):
                yield from (Span((sign * old, -sign * new), event, event) for sign in (1, -1))
        else:
            for state, start, end in zip(states, [None, *events], [*events, None], strict=True):
                yield Span((state if need else -state,), start, end)

    def forbid(
        self, pattern: Pattern, extras: Mapping[Pair, int], guards: Iterable[int] = ()
    ) -> bool:
        """Returns whether the pattern could occur at all."""
        choices = []
        for mark, need in needs(pattern).items():
            spans = self._spans(mark, extras.get(mark, 0), need)
            choices.append([span for span in spans if FALSE not in span.conditions])
            if not choices[-1]:
                return False
        self.formula.check_size(prod(map(len, choices)), len(choices))
        excuses = [-guard for guard in guards]
        for chosen in product(*choices):
            timed = [span for span in chosen if span.start is not None or span.end is not None]
            spend(len(timed) ** 2)
            apart = [
                self.order.before(one.end, other.start)[0]
                for one, other in permutations(timed, 2)
                if one.end is not None and other.start is not None
            ]
            self.formula.add(*excuses, *(-x for span in chosen for x in span.conditions), *apart)
        return True


def cut_formula(
    a: MarkGraph, b: MarkGraph, extras: Mapping[Pair, int], patterns: Iterable[Pattern]
) -> Formula:
    """Unsatisfiable only if every path spends more than these extras on a mark of the patterns."""
    timeline = Timeline(a, b)
    for pattern in patterns:
        timeline.forbid(pattern, extras)
    return timeline.formula
