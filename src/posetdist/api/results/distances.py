"""What `distance` returns."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

from posetdist.api.results.base import (
    Certificate,
    Hidden,
    Illustrated,
    NamedTiers,
    Record,
    class_words,
    named_tiers,
)
from posetdist.api.results.steps import path_lines
from posetdist.choices import Stop
from posetdist.formats.interchange.paths import steps_of
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName, Measure, counts_unit_steps
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.graphs.naming import named_path
from posetdist.graphs.regions import groups_of
from posetdist.graphs.series import as_series
from posetdist.solver.bounds import Bounds, Question, Route
from posetdist.solver.routes import storable, toggled_pairs, trail_of
from posetdist.spelling import leaving_out_paths

_STOPS = {"time": "time ran out", "interrupt": "interrupted", "limit": "out of reach"}
_Ranks = int | Callable[[], int] | None  # r(a) + r(b), or how to count it; older pickles lack it


class Step(Record):
    """What one step of a path changes. Each edge is a line of native text.

    Attributes
    ----------
    added
        The edges between vertices that were not adjacent.
    removed
        The edges that are gone.
    reoriented
        The edges whose marks changed, as they stand after the step.

    Examples
    --------
    >>> from posetdist import distance
    >>> distance("x -- y", "x; y").steps[0].removed
    ['x -- y']
    """

    added: list[str]
    removed: list[str]
    reoriented: list[str]


class Region(Record):
    """A connected group of the edges that a path toggles.

    Edges that are reoriented as a result join no regions. Under mpdag, a step that only reorients
    counts with the edges that it reorients.

    Attributes
    ----------
    vertices
        The ends of those edges.
    distance
        The steps that the path spends there.

    Examples
    --------
    >>> from posetdist import distance
    >>> distance("x -- y; z", "x; y; z").regions
    [{'vertices': ['x', 'y'], 'distance': 1}]
    """

    vertices: list[str]
    distance: int


def normalized_by(distance: int, ranks: int) -> float:
    """`ranks` is the sum of the two graphs' ranks."""
    return 2 * distance / (distance + ranks) if distance else 0.0


@dataclass(eq=False)
class DistanceResult(Illustrated):
    """What `distance` returns. With `at_most`, it is true only if the answer is yes.

    `path`, `steps`, `regions` and `normalized` are worked out when first used, outside the time
    limit. They are not fields of the dataclass, so a data frame of results lacks them.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    measure
        Which paths were counted.
    distance
        The exact distance. None unless `lower` equals `upper`.
    lower
        A proven lower bound.
    upper
        The length of `path`. None if the search stopped before it knew that any path exists.
    shd1
        The structural Hamming distance: the pairs of vertices at which the graphs differ.
    shd2
        The same, counting each of an edge's two directions.
    notes
        What was assumed or left out on the way.
    at_most
        The bound that was asked about, if any.
    holds
        Whether the distance is at most `at_most`. None if not asked, or undecided.
    stopped
        What left the question open: "time", "interrupt" or "limit". Otherwise None.
    certificate
        The input of `verify`. None unless `proof` was set and one could be made.
    pseudo
        Beside a model distance between MPDAGs, their pseudo distance. None unless exact.
    tiers
        The tiers that narrow the class, earliest first. Otherwise None, and no JSON key.

    Examples
    --------
    >>> from posetdist import distance
    >>> result = distance("x -> y <- z", "x -- y -- z")
    >>> result.lower, result.upper, len(result.path)
    (2, 2, 3)
    """

    graph_class: ClassName
    measure: Measure
    distance: int | None
    lower: int
    upper: int | None
    shd1: int
    shd2: int
    notes: list[str]
    at_most: int | None
    holds: bool | None
    stopped: Stop | None
    _names: Hidden[Sequence[str]] = ()
    _route: Hidden[Route | None] = None
    certificate: Certificate | None = field(default=None, repr=False)
    _ranks: Hidden[_Ranks] = None
    pseudo: int | None = None
    tiers: NamedTiers | None = None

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
        "steps",
        "regions",
    )

    def __post_init__(
        self, _names: Sequence[str] = (), _route: Route | None = None, _ranks: _Ranks = None
    ) -> None:
        self._names, self._route, self._ranks = _names, _route, _ranks

    def __bool__(self) -> bool:
        """With `at_most` the result answers yes or no, and is true only for yes."""
        return self.at_most is None or self.holds is True

    def __str__(self) -> str:
        return self.describe()

    _lagged = False  # whether the graphs are time series

    @cached_property
    def path(self) -> list[Graph]:
        """Graphs from a to b, each a neighbour of the last. There are `upper` + 1 of them."""
        graphs = named_path(self._route.graphs(), self._names) if self._route else ()
        return list(map(as_series, graphs) if self._lagged else graphs)

    @cached_property
    def steps(self) -> list[Step]:
        """What changes from each graph of `path` to the next. There are `upper` of them."""
        return list(map(Step, self._each_step()))

    @cached_property
    def regions(self) -> list[Region]:
        """Where the path spends its steps, largest first. Their distances add up to `upper`."""
        return list(map(Region, self._regions()))

    @property
    def normalized(self) -> float | None:
        """2d / (d + r(a) + r(b)), where r counts the unit steps up from the empty graph.

        None unless d is exact and counts unit steps. Also None where it would pass 1, which only
        an up-down distance can make it do.

        It is a metric for the model and pseudo distances. Under ug it is Jaccard's distance.
        """
        if self.distance is None or not counts_unit_steps(self.graph_class, self.measure):
            return None
        if not self.distance:
            return 0.0
        ranks = self._counted_ranks()
        if ranks is None and self._route:
            trail, rank = trail_of(self._route), class_named(self.graph_class).rank
            ranks = self._ranks = rank(trail.start) + rank(trail.end())
        if ranks is None or self.distance > ranks:
            return None
        return normalized_by(self.distance, ranks)

    def _counted_ranks(self) -> int | None:
        if callable(ranks := self._ranks):
            ranks = self._ranks = ranks()
        return ranks

    def to_json(self, *, path: bool = True) -> dict[str, Any]:
        """The result as plain values.

        Parameters
        ----------
        path
            Whether to include the path's graphs. Between large graphs, they are most of it.

        Returns
        -------
        dict
            The object that `--json` prints.

        Examples
        --------
        >>> from posetdist import distance
        >>> distance("x; y", "x -- y").to_json(path=False)["distance"]
        1
        """
        return self._outline() | {
            "path": list(self._path_texts()) if path else None,
            "steps": list(self._each_step()),
            "regions": self._regions(),
        }

    def _outline(self) -> dict[str, Any]:
        """`to_json` with None for all that takes following the path."""
        asked = {} if self.at_most is None else {"at_most": self.at_most, "holds": self.holds}
        found: dict[str, Any] = {
            "class": self.graph_class,
            "measure": self.measure,
            "distance": self.distance,
            "lower": self.lower,
            "upper": self.upper,
            "shd1": self.shd1,
            "shd2": self.shd2,
            "path": None,
            "notes": list(self.notes),
            "stopped": self.stopped,
            "normalized": self.normalized,
            "steps": None,
            "regions": None,
        }
        if self.tiers:
            found["tiers"] = self.tiers
        beside = self.graph_class == "mpdag" and self.measure == "model"
        return found | ({"pseudo": self.pseudo} if beside else {}) | asked

    def _path_texts(self) -> Iterator[str]:
        """The graphs of `path` as text, one at a time."""
        return trail_of(self._route).texts(self._names, self._lagged) if self._route else iter(())

    def _each_step(self) -> Iterator[dict[str, list[str]]]:
        if self._route and self._route.length:
            yield from steps_of(trail_of(self._route), self._names)

    def _regions(self, tick: Callable[[], None] = lambda: None) -> list[dict[str, Any]]:
        if not (self._route and self._route.length):
            return []
        return [
            {"vertices": [self._names[v] for v in group.vertices], "distance": group.distance}
            for group in groups_of(toggled_pairs(self._route), tick=tick)
        ]

    def __getstate__(self) -> dict[str, Any]:
        route = self._route and storable(self._route)
        state = self.__dict__ | {"_route": route, "_ranks": self._counted_ranks()}
        for cached in ("path", "steps", "regions"):
            state.pop(cached, None)
        return state

    def describe(self, *, full_path: bool = False) -> str:
        """The answer in words.

        Parameters
        ----------
        full_path
            Tell every step, even of a long path.

        Returns
        -------
        str
            What the command prints.

        Examples
        --------
        >>> from posetdist import distance
        >>> "x -- y" in distance("x; y", "x -- y").describe(full_path=True)
        True
        """
        return "\n".join(lines(self, full_path))


def counts_unit_steps_unsaid(graph_class: str, measure: str) -> bool:
    """Whether a measure that counts covers in other classes counts unit steps in this one."""
    return graph_class == "pag" and measure in ("down-up", "up-down")


def result_of(
    question: Question, bounds: Bounds, names: Sequence[str], notes: list[str], stopped: Stop | None
) -> DistanceResult:
    """Every other field follows from what was asked and what was proved."""
    kind, measure, a, b = question
    return DistanceResult(
        graph_class=kind.name,
        measure=cast("Measure", measure),
        distance=bounds.lower if bounds.exact else None,
        lower=bounds.lower,
        upper=bounds.route.length if bounds.route else None,
        shd1=shd1(a, b),
        shd2=kind.shd2(a, b),
        notes=notes,
        at_most=bounds.at_most,
        holds=bounds.holds,
        stopped=stopped,
        _names=names,
        _route=bounds.route,
        _ranks=lambda: kind.rank(a) + kind.rank(b),
        pseudo=bounds.pseudo,
        tiers=named_tiers(kind, names),
    )


def headline(result: DistanceResult) -> str:
    name = "distance" if result.measure == "model" else f"{result.measure} distance"
    if result.distance is not None:
        value = f"{name} {result.distance}"
    elif result.upper is None:
        value = f"{name} at least {result.lower}, if it exists"
    else:
        value = f"{name} between {result.lower} and {result.upper}"
    if result.holds is not None:
        relation = "at most" if result.holds else "more than"
        value = f"{'yes' if result.holds else 'no'}, {relation} {result.at_most}: {value}"
    elif result.stopped:
        value = f"undecided ({_STOPS[result.stopped]}): {value}"
    measure = "model-oriented, " if result.measure == "model" else ""
    if counts_unit_steps_unsaid(result.graph_class, result.measure):
        measure += "in unit steps, "
    return f"{value} ({measure}{class_words(result.graph_class, result.tiers)})"


def lines(result: DistanceResult, full_path: bool) -> Iterator[str]:
    yield headline(result)
    yield f"structural Hamming distances: SHD1 {result.shd1}, SHD2 {result.shd2}"
    if result.pseudo is not None:
        yield f"pseudo distance, which takes one mark at a time: {result.pseudo}"
    if result._route and result._route.length:
        yield from path_lines(result._route, result._names, result.distance is not None, full_path)


def large_path_note(characters: int) -> str:
    return (
        f"the path holds a whole graph for each step, about {characters / 1e6:,.0f} MB in all; "
        f"{leaving_out_paths()} leaves it out"
    )
