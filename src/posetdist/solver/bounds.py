"""What a distance search has proved so far. Engines write here, so a stopped run loses nothing."""

import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from posetdist.errors import UsageError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.walks import Step
from posetdist.solver.clock import Clock
from posetdist.spelling import option

_IMPROVING = threading.Lock()  # the jobs of one search share its bounds


class Question(NamedTuple):
    graph_class: GraphClass
    measure: str
    a: MarkGraph
    b: MarkGraph


class Route(NamedTuple):
    """A real path. Its graphs are made only when somebody asks for them."""

    length: int
    graphs: Callable[[], Iterable[MarkGraph]]
    walk: Callable[[], tuple[MarkGraph, Sequence[Step]]] | None = (
        None  # the same path, as DAG edits
    )
    tiers: tuple[int, ...] = ()  # under which the DAGs of the walk are completed


class Cut(NamedTuple):
    """Every path spends more than the given extra on at least one of these pairs or marks."""

    extras: dict[Pair, int]
    reason: object = None  # what a certificate needs beyond the extras


class Settled(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    """The bounds already answer "is d <= k?"."""


class Prover(Protocol):
    """A proof of a lower bound."""

    @property
    def lower(self) -> int: ...

    def evidence(self, write: Callable[[Cut], dict[str, Any]]) -> dict[str, Any]: ...


class Bounds:
    def __init__(self, clock: Clock, at_most: int | None = None, jobs: int = 1) -> None:
        self.jobs = jobs  # the cores that the search may use
        self.names: Sequence[str] | None = None  # of the vertices, if a certificate is to follow
        self.prover: Prover | None = None  # the best that a spare job has run
        self.clock = clock
        self.at_most = at_most
        self.lower = 0
        self.route: Route | None = None
        self.cuts: list[Cut] = []  # those that took a search to find
        self.pseudo: int | None = None  # where it is worked out on the way to the model distance

    @property
    def exact(self) -> bool:
        return self.route is not None and self.route.length == self.lower

    @property
    def holds(self) -> bool | None:
        if self.at_most is not None and self.lower > self.at_most:
            return False
        if self.at_most is not None and self.route and self.route.length <= self.at_most:
            return True
        return None

    def improve(self, lower: int = 0, route: Route | None = None) -> None:
        with _IMPROVING:
            self.lower = max(self.lower, lower)
            if route and (self.route is None or route.length < self.route.length):
                self.route = route
        if self.route:
            assert self.lower <= self.route.length, "the bounds have crossed"
            self.clock.status = f"between {self.lower} and {self.route.length}"

    def tick(self) -> None:
        """A point at which the search may end."""
        if self.route and self.holds is not None:
            raise Settled
        self.clock.tick()


def listed(graphs: list[MarkGraph]) -> Route:
    return Route(len(graphs) - 1, graphs.copy)


def no_common_upper_bound(graph_class: GraphClass) -> UsageError:
    return UsageError(
        f"there is no up-down distance, because no {graph_class.title} lies above both graphs "
        f"(they have no common upper bound); use {option('measure', 'model', 'down-up')}"
    )
