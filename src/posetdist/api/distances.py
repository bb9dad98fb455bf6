"""`distance`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

from posetdist.api.narration import step_words
from posetdist.api.reading import inputs
from posetdist.api.result import Result, jsonable
from posetdist.errors import LimitError, UsageError, require_choice, require_count
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import named_path, shd1, shd2
from posetdist.graphs.text import counted
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question, Route
from posetdist.solver.clock import Clock, Progress

_MOST_STEPS = 20
_STOPS = {"time": "time ran out", "interrupt": "interrupted", "limit": "out of reach"}


@dataclass(eq=False)
class DistanceResult(Result):
    graph_class: str
    measure: str
    distance: int | None  # None unless lower == upper
    lower: int
    upper: int | None  # None only if the search stopped before it knew that any path exists
    shd1: int
    shd2: int
    notes: list[str]
    at_most: int | None
    holds: bool | None  # whether distance <= at_most; None if not asked, or undecided
    stopped: str | None  # "time", "interrupt" or "limit", if that left the question open
    _names: Sequence[str] = field(repr=False)
    _route: Route | None = field(repr=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False)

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
    )

    def __bool__(self) -> bool:
        """With `at_most` the result answers yes or no, and is true only for yes."""
        return self.at_most is None or self.holds is True

    @cached_property
    def path(self) -> list[Graph]:
        """Graphs from a to b, each a neighbour of the last. There are `upper` + 1 of them."""
        return list(named_path(self._route.graphs(), self._names)) if self._route else []

    def to_json(self, *, path: bool = True) -> dict[str, Any]:
        """The object that `--json` prints. Between large graphs, the path is most of it."""
        asked = {} if self.at_most is None else {"at_most": self.at_most, "holds": self.holds}
        keys = (key for key in self._keys if path or key != "path")
        return (
            dict.fromkeys(self._keys) | {key: jsonable(getattr(self, key)) for key in keys} | asked
        )

    def __getstate__(self) -> dict[str, Any]:
        from posetdist.solver.bounds import listed

        route = self._route and listed(list(self._route.graphs()))
        return self.__dict__ | {"_route": route}

    def _headline(self) -> str:
        name = "distance" if self.measure == "model" else f"{self.measure} distance"
        if self.distance is not None:
            value = f"{name} {self.distance}"
        elif self.upper is None:
            value = f"{name} at least {self.lower}, if it exists"
        else:
            value = f"{name} between {self.lower} and {self.upper}"
        if self.holds is not None:
            relation = "at most" if self.holds else "more than"
            value = f"{'yes' if self.holds else 'no'}, {relation} {self.at_most}: {value}"
        elif self.stopped:
            value = f"undecided ({_STOPS[self.stopped]}): {value}"
        measure = "model-oriented, " * (self.measure == "model")
        return f"{value} ({measure}class {self.graph_class})"

    def _steps(self, whole: bool) -> Iterator[str]:
        if not (self._route and self._route.length):
            return
        length = self._route.length
        kind = "a shortest path" if self.distance is not None else "the best path found"
        yield f"{kind} from A to B:"
        shown = length if whole or length <= _MOST_STEPS else _MOST_STEPS // 2
        for number, (old, new) in enumerate(islice(pairwise(self._route.graphs()), shown), 1):
            yield f"{number:4}. {step_words(old, new, self._names, brief=not whole)}"
        if shown < length:
            yield f"      and {counted(length - shown, 'more step')} (--full-path shows them)"

    def describe(self, *, full_path: bool = False) -> str:
        """The answer in words, as the command prints it."""
        hamming = f"structural Hamming distances: SHD1 {self.shd1}, SHD2 {self.shd2}"
        return "\n".join([self._headline(), hamming, *self._steps(full_path)])

    def __str__(self) -> str:
        return self.describe()

    def _repr_svg_(self) -> str | None:
        from posetdist.api.drawing import notebook_svg

        return notebook_svg(self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `distance`. `result` holds the bounds proved so far."""

    def __init__(self, result: DistanceResult) -> None:
        super().__init__()
        self.result = result


def check_options(graph_class: str, measure: str, engine: str, at_most: int | None) -> None:
    require_choice("measure", measure, engines.MEASURES)
    require_choice("engine", engine, engines.ENGINES)
    if measure not in class_named(graph_class).measures:
        raise UsageError(
            f"the pseudo distance counts edge marks of MPDAGs, so class {graph_class} has none; "
            "use --class mpdag, or --measure model"
        )
    if at_most is not None:
        require_count("--at-most", at_most)


def distance(
    a: object,
    b: object,
    *,
    graph_class: str = "cpdag",
    measure: str = "model",
    engine: str = "auto",
    at_most: int | None = None,
    time_limit: float | None = None,
    memory_limit: int = 2048,
    proof: bool = False,
    repair: bool = False,
    progress: Progress | None = None,
) -> DistanceResult:
    """The distance between two graphs of a class, or proven bounds on it.

    With `at_most`, the search stops as soon as it knows whether the distance is at most that.
    With `proof`, the result carries a certificate, which may take `time_limit` again to write.
    With `repair`, a graph that has no reading in the class is replaced by the nearest valid one.
    `memory_limit`, in MB, caps the graphs that a native search holds.
    `progress` is called often with a short line of status.
    """
    check_options(graph_class, measure, engine, at_most)
    require_count("--memory-limit", memory_limit, 1)
    bounds = Bounds(
        Clock(time_limit, progress, memory_limit), None if at_most is None else int(at_most)
    )
    kind = class_named(graph_class)
    names, first, second, notes = inputs.two_graphs(
        a, b, kind, engine, bounds.clock if repair else None
    )
    question = Question(kind, measure, first, second)
    stopped = engines.run(question, engine, bounds, notes)
    result = DistanceResult(
        kind.name,
        measure,
        bounds.lower if bounds.exact else None,
        bounds.lower,
        bounds.route.length if bounds.route else None,
        shd1(first, second),
        shd2(first, second),
        notes,
        bounds.at_most,
        bounds.holds,
        stopped,
        names,
        bounds.route,
    )
    if proof:
        from posetdist.solver.distance_proof import certify

        try:
            seconds = 0.3 if stopped == "interrupt" else time_limit
            result.certificate = certify(
                question, engine, bounds, names, Clock(seconds, progress), notes
            )
        except LimitError as limit:
            notes.append(f"there is no certificate: {limit}")
        except KeyboardInterrupt:
            notes.append("interrupted while the certificate was being made, so there is none")
            raise Interrupted(result) from None
    if stopped == "interrupt":
        raise Interrupted(result)
    return result
