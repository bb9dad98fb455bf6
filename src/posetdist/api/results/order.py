"""What `validate`, `compare` and `neighbors` return."""

from dataclasses import dataclass, field
from typing import Any

from posetdist.api.results.base import Certificate, Result
from posetdist.choices import Relation
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph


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

    _keys = ("class", "valid", "reason", "vertices", "notes")

    def __bool__(self) -> bool:
        return self.valid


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

    _keys = ("class", "relation", "cover", "notes")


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

    _keys = ("class", "below", "above", "complete", "notes")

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
