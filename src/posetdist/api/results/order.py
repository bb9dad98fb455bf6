"""What `validate`, `compare` and `neighbors` return."""

from dataclasses import dataclass, field
from typing import Any

from posetdist.api.results.base import Certificate, NamedTiers, Result, class_words
from posetdist.choices import Relation
from posetdist.graphs.classes.tiered import TIERED_ONE
from posetdist.graphs.declarations import ClassName, declaration_of
from posetdist.graphs.graph import Graph, one_line
from posetdist.graphs.text import counted


@dataclass
class Validation(Result):
    """What `validate` returns. It is true only for a valid graph.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    valid
        Whether the graph belongs to the class.
    reason
        Why not, or None.
    vertices
        Those of the offending structure.
    notes
        What was assumed or left out on the way.
    certificate
        The input of `verify`. None unless `proof` was set and one could be made.
    tiers
        The tiers that narrow the class, earliest first. Otherwise None, and no JSON key.

    Examples
    --------
    >>> from posetdist import validate
    >>> sorted(validate("w -> x -> y -> z -> x", graph_class="dag").vertices)
    ['x', 'y', 'z']
    """

    graph_class: ClassName
    valid: bool
    reason: str | None
    vertices: list[str]
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)
    tiers: NamedTiers | None = None

    _keys = ("class", "valid", "reason", "vertices", "notes")
    _keys_if_set = ("tiers",)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        one = TIERED_ONE if self.tiers else declaration_of(self.graph_class).one
        verdict = f"valid: {one}" if self.valid else f"not {one}: {self.reason}"
        return f"{verdict} ({class_words(self.graph_class, self.tiers)})"


@dataclass
class Comparison(Result):
    """What `compare` returns.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    relation
        Of the first graph to the second: "equal", "below", "above" or "incomparable".
    cover
        Whether they are neighbours: one is above the other, with nothing between.
    notes
        What was assumed or left out on the way.
    certificate
        The input of `verify`. None unless `proof` was set and one could be made.
    tiers
        The tiers that narrow the class, earliest first. Otherwise None, and no JSON key.

    Examples
    --------
    >>> from posetdist import compare
    >>> result = compare("x -- y -- z", "x; y; z")
    >>> result.relation, result.cover
    ('above', False)
    """

    graph_class: ClassName
    relation: Relation
    cover: bool
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)
    tiers: NamedTiers | None = None

    _keys = ("class", "relation", "cover", "notes")
    _keys_if_set = ("tiers",)

    def __str__(self) -> str:
        meaning = {
            "equal": "A and B have the same model",
            "below": "the model of A is strictly inside that of B",
            "above": "the model of B is strictly inside that of A",
            "incomparable": "neither model contains the other",
        }[self.relation]
        if self.relation in ("below", "above"):
            meaning += ", with nothing between" if self.cover else ", and others lie between"
        return f"{self.relation}: {meaning} ({class_words(self.graph_class, self.tiers)})"


@dataclass
class Neighbors(Result):
    """What `neighbors` returns.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    below, above
        The graphs that this one covers, and those that cover it.
    notes
        What was assumed or left out on the way.
    radius
        The radius, if one was asked for.
    graphs
        With `radius`, all graphs within it, nearest first, beginning with the graph itself.
    distances
        The distance of each of `graphs`.
    complete
        If false, `notes` say which graphs may be missing.
    tiers
        The tiers that narrow the class, earliest first. Otherwise None, and no JSON key.

    Examples
    --------
    >>> from posetdist import neighbors
    >>> neighbors("x; y; z", radius=1).distances
    [0, 1, 1, 1]
    """

    graph_class: ClassName
    below: list[Graph]
    above: list[Graph]
    notes: list[str]
    radius: int | None = None
    graphs: list[Graph] | None = None
    distances: list[int] | None = None
    complete: bool = True
    tiers: NamedTiers | None = None

    _keys = ("class", "below", "above", "complete", "notes")
    _keys_if_set = ("tiers",)

    def __str__(self) -> str:
        where = class_words(self.graph_class, self.tiers)
        if self.graphs is not None and self.distances is not None:
            size = counted(len(self.graphs), "graph")
            lines = [f"{size} within distance {self.radius} ({where})"]
            pairs = zip(self.distances, self.graphs, strict=True)
            return "\n".join(lines + [f"{d:3}  {one_line(graph)}" for d, graph in pairs])
        some = "" if self.complete or self.graph_class != "mpdag" else "at least "
        counts = f"{len(self.below)} below, {some}{len(self.above)} above"
        lines = [f"{counts} ({where})"]
        for side, graphs in (("below", self.below), ("above", self.above)):
            lines += [f"{side}  {one_line(graph)}" for graph in graphs]
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        """The result as plain values.

        Returns
        -------
        dict
            The object that `--json` prints. It has `radius`, `graphs` and `distances` only if a
            radius was asked for.

        Examples
        --------
        >>> from posetdist import neighbors
        >>> neighbors("x; y").to_json()["above"]
        ['x -- y']
        """
        if self.graphs is None:
            return super().to_json()
        ball = {"radius": self.radius, "distances": self.distances}
        return super().to_json() | ball | {"graphs": list(map(str, self.graphs))}
