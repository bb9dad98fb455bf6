"""What `distance` returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from posetdist import hooks
from posetdist.api.results.base import Certificate, Hidden, Illustrated
from posetdist.choices import Stop
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName, Measure, counts_unit_steps
from posetdist.graphs.graph import Graph
from posetdist.graphs.naming import named_path
from posetdist.solver.bounds import Route
from posetdist.solver.routes import storable, trail_of


@dataclass(eq=False)
class DistanceResult(Illustrated):
    graph_class: ClassName
    measure: Measure
    distance: int | None  # None unless lower == upper
    lower: int
    upper: int | None  # None only if the search stopped before it knew that any path exists
    shd1: int
    shd2: int
    notes: list[str]
    at_most: int | None
    holds: bool | None  # whether distance <= at_most; None if not asked, or undecided
    stopped: Stop | None  # what left the question open
    _names: Hidden[Sequence[str]] = ()
    _route: Hidden[Route | None] = None
    certificate: Certificate | None = field(default=None, repr=False)
    _ranks: Hidden[int | None] = None  # r(a) + r(b), which older pickles lack

    _keys = (
        "class",
        "measure",
        "distance",
        "lower",
        "upper",
        "shd1",
        "shd2",
        "path",
        "notes",
        "stopped",
        "normalized",
    )

    def __post_init__(
        self, _names: Sequence[str] = (), _route: Route | None = None, _ranks: int | None = None
    ) -> None:
        self._names, self._route, self._ranks = _names, _route, _ranks

    def __bool__(self) -> bool:
        """With `at_most` the result answers yes or no, and is true only for yes."""
        return self.at_most is None or self.holds is True

    @cached_property
    def path(self) -> list[Graph]:
        """Graphs from a to b, each a neighbour of the last. There are `upper` + 1 of them."""
        return list(named_path(self._route.graphs(), self._names)) if self._route else []

    @property
    def normalized(self) -> float | None:
        """2d / (d + r(a) + r(b)), where r counts the unit steps up from the empty graph.

        None unless d is exact and counts unit steps. Also None where it would pass 1, which only
        an up-down distance can make it do.
        """
        if self.distance is None or not counts_unit_steps(self.graph_class, self.measure):
            return None
        if not self.distance:
            return 0.0
        if self._ranks is None and self._route:
            trail, rank = trail_of(self._route), class_named(self.graph_class).rank
            self._ranks = rank(trail.start) + rank(trail.end())
        if self._ranks is None or self.distance > self._ranks:
            return None
        return 2 * self.distance / (self.distance + self._ranks)

    def to_json(self, *, path: bool = True) -> dict[str, Any]:
        """The object that `--json` prints. Between large graphs, the path is most of it."""
        asked = {} if self.at_most is None else {"at_most": self.at_most, "holds": self.holds}
        found = {
            "class": self.graph_class,
            "measure": self.measure,
            "distance": self.distance,
            "lower": self.lower,
            "upper": self.upper,
            "shd1": self.shd1,
            "shd2": self.shd2,
            "path": list(self._path_texts()) if path else None,
            "notes": list(self.notes),
            "stopped": self.stopped,
            "normalized": self.normalized,
        }
        return found | asked

    def _path_texts(self) -> Iterator[str]:
        """The graphs of `path` as text, one at a time."""
        return trail_of(self._route).texts(self._names) if self._route else iter(())

    def __getstate__(self) -> dict[str, Any]:
        state = self.__dict__ | {"_route": self._route and storable(self._route)}
        state.pop("path", None)
        return state

    def describe(self, *, full_path: bool = False) -> str:
        """The answer in words, as the command prints it."""
        words: str = hooks.call("words", self, full_path=full_path)
        return words
