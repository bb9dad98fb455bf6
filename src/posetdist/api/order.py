"""`validate`, `complete`, `compare` and `neighbors`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from posetdist.api.reading import inputs
from posetdist.api.reading.sources import load
from posetdist.api.result import Result
from posetdist.errors import LimitError, require_choice, require_count
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.graph import Graph, one_line
from posetdist.graphs.marks import MarkGraph, named
from posetdist.graphs.text import counted
from posetdist.proofs.format import Vertices, certificate
from posetdist.solver import relations
from posetdist.solver.bounds import Question
from posetdist.solver.clock import Clock, Progress
from posetdist.solver.engines import ENGINES
from posetdist.solver.family import family_of

MAX_GRAPHS = 100_000
_EDGES_PER_GRAPH = 50  # larger graphs count as several against the limit


@dataclass
class Validation(Result):
    graph_class: str
    valid: bool
    reason: str | None
    vertices: list[str]  # those of the offending structure
    notes: list[str]
    certificate: dict[str, Any] | None = field(default=None, repr=False)

    _keys = ("class", "valid", "reason", "vertices", "notes")

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        one = class_named(self.graph_class).one
        verdict = f"valid: {one}" if self.valid else f"not {one}: {self.reason}"
        return f"{verdict} (class {self.graph_class})"


def validate(graph: object, *, graph_class: str = "cpdag", proof: bool = False) -> Validation:
    """Whether the graph, just as it is given, belongs to the class."""
    kind, given = class_named(graph_class), load(graph, "the graph")
    inputs.refuse_if_transposed(given, kind, "the graph")
    names = sorted(given.vertices)
    fault = kind.fault_as_given(given, names)
    claim = {"kind": "validity", "class": kind.name, "valid": not fault, "graph": str(given)}
    return Validation(
        kind.name,
        fault is None,
        fault.words(names) if fault else None,
        [names[v] for v in fault.vertices] if fault else [],
        inputs.origin_notes(given, "the graph"),
        certificate(claim) if proof else None,
    )


def complete(graph: object) -> Graph:
    """The CPDAG of a DAG, or of a PDAG that has a consistent extension."""
    names, cpdag, _ = inputs.one_graph(graph, class_named("cpdag"))
    return named(cpdag, names)


@dataclass
class Comparison(Result):
    graph_class: str
    relation: str  # of a to b: "equal", "below", "above" or "incomparable"
    cover: bool  # whether they are neighbours
    notes: list[str]
    certificate: dict[str, Any] | None = field(default=None, repr=False)

    _keys = ("class", "relation", "cover", "notes")

    def __str__(self) -> str:
        meaning = {
            "equal": "A and B have the same model",
            "below": "the model of A is strictly inside that of B",
            "above": "the model of B is strictly inside that of A",
            "incomparable": "neither model contains the other",
        }[self.relation]
        if self.relation in ("below", "above"):
            meaning += ", with nothing between" if self.cover else ", and others lie between"
        return f"{self.relation}: {meaning} (class {self.graph_class})"


def compare(
    a: object, b: object, *, graph_class: str = "cpdag", engine: str = "auto", proof: bool = False
) -> Comparison:
    """How the model of `a` relates to that of `b`, and whether they are neighbours."""
    require_choice("engine", engine, ENGINES)
    kind, clock = class_named(graph_class), Clock()
    names, first, second, notes = inputs.two_graphs(a, b, kind, engine)
    question = Question(kind, "model", first, second)
    found = relations.relate(question, engine, clock)
    result = Comparison(kind.name, *found, notes)
    if proof:
        claim = {"kind": "relation", "class": kind.name, **found._asdict()}
        claim |= {"a": str(named(first, names)), "b": str(named(second, names))}
        try:
            evidence = relations.evidence(question, found, Vertices(names), clock)
            result.certificate = certificate(claim, **evidence)
        except LimitError as limit:
            notes.append(f"there is no certificate: {limit}")
    return result


@dataclass
class Neighbors(Result):
    graph_class: str
    below: list[Graph]
    above: list[Graph]
    notes: list[str]
    radius: int | None = None
    graphs: list[Graph] | None = None  # the ball, nearest first, beginning with the graph itself
    distances: list[int] | None = None  # for each of `graphs`

    _keys = ("class", "below", "above", "notes")

    def to_json(self) -> dict[str, Any]:
        if self.graphs is None:
            return super().to_json()
        ball = {"radius": self.radius, "distances": self.distances}
        return super().to_json() | ball | {"graphs": list(map(str, self.graphs))}

    def __str__(self) -> str:
        if self.graphs is not None and self.distances is not None:
            size = counted(len(self.graphs), "graph")
            lines = [f"{size} within distance {self.radius} (class {self.graph_class})"]
            pairs = zip(self.distances, self.graphs, strict=True)
            return "\n".join(lines + [f"{d:3}  {one_line(graph)}" for d, graph in pairs])
        lines = [f"{len(self.below)} below, {len(self.above)} above (class {self.graph_class})"]
        for side, graphs in (("below", self.below), ("above", self.above)):
            lines += [f"{side}  {one_line(graph)}" for graph in graphs]
        return "\n".join(lines)


class _Ball:
    def __init__(
        self, kind: GraphClass, centre: MarkGraph, engine: str, most: int, clock: Clock
    ) -> None:
        self._kind, self._clock = kind, clock
        self._most = most // max(1, (centre.n + len(centre.marks)) // _EDGES_PER_GRAPH)
        self._sat = None
        if engine == "sat":
            from posetdist.solver.sat_covers import SatCovers

            self._sat = SatCovers(kind, centre.n, clock)
        self.distances = {centre: 0}

    def _covers(self, graph: MarkGraph, upward: bool) -> Iterator[MarkGraph]:
        if self._sat:
            return self._sat.covers(graph, upward)
        return family_of(self._kind).covers(self._kind, graph, upward, self._most, self._clock)

    def grow(self, graph: MarkGraph, upward: bool) -> list[MarkGraph]:
        found = []
        for cover in self._covers(graph, upward):
            found.append(cover)
            self.distances.setdefault(cover, self.distances[graph] + 1)
            if len(self.distances) > self._most:
                raise LimitError(
                    f"there are more than {self._most:,} graphs, the limit at this size; "
                    "take a smaller --radius, or raise --max-graphs"
                )
            self._clock.tick(f"{len(self.distances):,} graphs, distance {self.distances[cover]}")
        return found


def neighbors(
    graph: object,
    *,
    graph_class: str = "cpdag",
    radius: int | None = None,
    engine: str = "auto",
    max_graphs: int = MAX_GRAPHS,
    progress: Progress | None = None,
) -> Neighbors:
    """The graphs just below and above this one and, with `radius`, all within that distance."""
    require_choice("engine", engine, ENGINES)
    require_count("--radius", 0 if radius is None else radius)
    require_count("--max-graphs", max_graphs, 1)
    kind = class_named(graph_class)
    names, centre, notes = inputs.one_graph(graph, kind)
    ball = _Ball(kind, centre, engine, min(max_graphs, 10**9), Clock(None, progress))
    sides = [ball.grow(centre, upward) for upward in (False, True)]
    below, above = (sorted((named(g, names) for g in side), key=str) for side in sides)
    if radius is None:
        return Neighbors(kind.name, below, above, notes)
    for reached in range(1, radius):
        rim = [g for g, d in ball.distances.items() if d == reached]
        if not rim:
            break
        for member in rim:
            ball.grow(member, False)
            ball.grow(member, True)
    found = [(d, named(g, names)) for g, d in ball.distances.items() if d <= radius]
    found.sort(key=lambda entry: (entry[0], str(entry[1])))
    return Neighbors(
        kind.name, below, above, notes, radius, [g for _, g in found], [d for d, _ in found]
    )
