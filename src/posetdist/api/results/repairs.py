"""What `repair` returns."""

from dataclasses import dataclass

from posetdist.api.results.base import Illustrated, Record
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph


class Edit(Record):
    """The change at one pair of vertices.

    Attributes
    ----------
    old, new
        The edge before and after, as native text. None is no edge.

    Examples
    --------
    >>> from posetdist import repair
    >>> repair("x -> y", graph_class="ug").edits[0].old
    'x -> y'
    """

    old: str | None
    new: str | None


@dataclass
class Repair(Illustrated):
    """What `repair` returns.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    graph
        The valid graph.
    changes
        The pairs of vertices at which it differs from the input.
    edits
        An `Edit` for each of those.
    optimal
        Whether it is proved that no valid graph is nearer.
    lower
        No valid graph is nearer than this.
    ties
        Whether another valid graph is as near. None if unknown.
    notes
        What was assumed or left out on the way.
    contradictions
        For PAGs, how many statements of the input it contradicts. `optimal` and `lower` are then of
        these.

    Examples
    --------
    >>> from posetdist import repair
    >>> result = repair("x -> y <- z")
    >>> result.changes, result.optimal
    (0, True)
    """

    graph_class: ClassName
    graph: Graph
    changes: int
    edits: list[Edit]
    optimal: bool
    lower: int
    ties: bool | None
    notes: list[str]
    contradictions: int | None = None

    _keys = (
        "class",
        "graph",
        "changes",
        "edits",
        "optimal",
        "lower",
        "ties",
        "notes",
        "contradictions",
    )
