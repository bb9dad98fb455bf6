"""What `validate`, `compare` and `neighbors` return."""

from dataclasses import dataclass, field
from typing import Any

from posetdist.api.results.base import Certificate, Result
from posetdist.choices import Relation
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph


@dataclass
class Validation(Result):
    graph_class: ClassName
    valid: bool
    reason: str | None
    vertices: list[str]  # those of the offending structure
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)

    _keys = ("class", "valid", "reason", "vertices", "notes")

    def __bool__(self) -> bool:
        return self.valid


@dataclass
class Comparison(Result):
    graph_class: ClassName
    relation: Relation  # of a to b
    cover: bool  # whether they are neighbours
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)

    _keys = ("class", "relation", "cover", "notes")


@dataclass
class Neighbors(Result):
    graph_class: ClassName
    below: list[Graph]
    above: list[Graph]
    notes: list[str]
    radius: int | None = None
    graphs: list[Graph] | None = None  # the ball, nearest first, beginning with the graph itself
    distances: list[int] | None = None  # for each of `graphs`
    complete: bool = True  # if not, `notes` say which graphs may be missing

    _keys = ("class", "below", "above", "complete", "notes")

    def to_json(self) -> dict[str, Any]:
        if self.graphs is None:
            return super().to_json()
        ball = {"radius": self.radius, "distances": self.distances}
        return super().to_json() | ball | {"graphs": list(map(str, self.graphs))}
