"""The calls that the tester knows, and how often and on what it draws each."""

from collections.abc import Callable
from typing import NamedTuple

from tester.cases import MOST_VERTICES


class Call(NamedTuple):
    name: str
    run: Callable  # makes the call of a `Case`, and checks it
    weight: float
    spoiled: float  # the share of cases with a graph that is likely to be invalid
    classes: tuple[str, ...]  # all, if empty
    most: dict[str, int]  # vertices, by class or under "*", where no time limit bounds the call
    tiered: bool  # whether it takes tiers

    def most_vertices(self, graph_class):
        return self.most.get(graph_class, self.most.get("*", MOST_VERTICES))


CALLS: dict[str, Call] = {}


def call(weight, *, spoiled=0.08, classes=(), most=None, tiered=False):
    """Registers a function of a `Case` under its own name."""

    def register(run):
        CALLS[run.__name__] = Call(run.__name__, run, weight, spoiled, classes, most or {}, tiered)
        return run

    return register
