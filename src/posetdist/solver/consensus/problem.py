"""The question of a median, and what a search has found of its answer.

`subgraph.py`, `cpdag.py` and `pseudo.py` (for MPDAGs and PAGs) each have a `search` for a median.
Weights and sums are fractions, so that no rounding can make a bound meet a total.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from importlib import import_module
from math import gcd, lcm
from typing import Literal

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.classes.base import unit_measure
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import STEP_GRACE, Clock, OutOfTime
from posetdist.solver.family import family_of

_MOST_WEIGHT = 1 << 28  # in all, so that every cost is an integer which a float holds exactly

Distances = Callable[[MarkGraph, Clock], Sequence[int]]
"""The exact distances from a graph to all members, in order. It may raise `OutOfTime`."""


def exact_weight(weight: float | Fraction) -> Fraction:
    """A float stands for the decimal that it prints as, so that 0.1 + 0.2 ties with 0.3."""
    return Fraction(repr(float(weight))) if isinstance(weight, float) else Fraction(weight)


def rounded(weights: Sequence[Fraction]) -> tuple[Fraction, list[int]]:
    """A unit, and how often it fits into each weight. Rounding down only lowers a bound."""
    unit = Fraction(gcd(*(w.numerator for w in weights)), lcm(*(w.denominator for w in weights)))
    unit = max(unit, sum(weights, Fraction()) / _MOST_WEIGHT)
    return unit, [w // unit for w in weights]


def distance_between(graph_class: GraphClass, a: MarkGraph, b: MarkGraph, clock: Clock) -> int:
    clock.tick()
    if a == b:
        return 0
    bounds = Bounds(clock.part(clock.remaining))  # which keeps its status to itself
    question = Question(graph_class, unit_measure(graph_class), a, b)
    family_of(graph_class).distance(question, "auto", bounds)
    assert bounds.exact, "the engine ended with the question open"
    return bounds.lower


@dataclass(frozen=True)
class Ensemble:
    graph_class: GraphClass
    members: Sequence[MarkGraph]  # at least one; distinct, valid, and on the same vertices
    weights: Sequence[Fraction]  # none is negative, and one at least is positive
    distances: Distances

    @classmethod
    def of(
        cls,
        graph_class: GraphClass,
        members: Sequence[MarkGraph],
        weights: Sequence[float | Fraction] | None = None,
        distances: Distances | None = None,
    ) -> "Ensemble":
        """By default each member weighs 1, and the distances are worked out in this thread."""

        def here(graph: MarkGraph, clock: Clock) -> list[int]:
            return [distance_between(graph_class, graph, member, clock) for member in members]

        exact = [exact_weight(w) for w in ([1] * len(members) if weights is None else weights)]
        return cls(graph_class, members, exact, distances or here)

    @property
    def n(self) -> int:
        return self.members[0].n

    def total(self, distances: Sequence[int]) -> Fraction:
        return sum((w * d for w, d in zip(self.weights, distances, strict=True)), Fraction())


@dataclass
class Median:
    """Searches write here as they go, so a stopped run loses nothing."""

    graph: MarkGraph  # always valid
    distances: Sequence[int] | None = None  # None if stopped before any graph was measured
    total: Fraction | None = None  # None with `distances`
    lower: Fraction = Fraction()  # no graph of the class has a smaller total
    tied: bool | None = None  # whether another graph is a median too; None unless `optimal`
    stopped: Literal["time", "limit", "interrupt"] | None = None
    notes: list[str] = field(default_factory=list)
    offered: set[MarkGraph] = field(default_factory=set)  # none is better than `graph`

    @property
    def optimal(self) -> bool:
        return self.total == self.lower

    def offer(self, graph: MarkGraph, distances: Sequence[int], total: Fraction) -> bool:
        """Keep the graph if it is better than the one in hand, and say whether it was."""
        assert self.lower <= total, "the bounds have crossed"
        is_better = self.total is None or total < self.total
        if is_better:
            # One call, so that Ctrl-C cannot part a graph from its distances.
            vars(self).update(graph=graph, distances=distances, total=total)
        self.offered.add(graph)
        return is_better

    def raise_lower(self, lower: Fraction) -> None:
        assert self.total is None or lower <= self.total, "the bounds have crossed"
        self.lower = max(self.lower, lower)

    @property
    def status(self) -> str:
        upper = "" if self.total is None else f" and at most {float(self.total):g}"
        return f"the least sum is at least {float(self.lower):g}{upper}"


def find_median(ensemble: Ensemble, clock: Clock) -> Median:
    """Never raises for the clock or Ctrl-C: `stopped` says what ended the search."""
    heaviest = max(range(len(ensemble.members)), key=ensemble.weights.__getitem__)
    median = Median(ensemble.members[heaviest])
    try:
        family = ensemble.graph_class.family
        name = "pseudo" if family in ("mpdag", "pag") else family
        module = import_module(f"posetdist.solver.consensus.{name}")
        with clock.enforced(STEP_GRACE):
            module.search(ensemble, median, clock)
    except OutOfTime:
        # With the optimum proved, only the question of a tie is left open.
        median.stopped = None if median.optimal else "time"
    except LimitError as limit:
        median.stopped = "limit"
        median.notes.append(str(limit))
    except KeyboardInterrupt:
        median.stopped = "interrupt"
    return median
