"""What `repair` returns."""

from dataclasses import dataclass

from posetdist.api.results.base import Illustrated, Record
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph


class Edit(Record):
    """The change at one pair of vertices. None is no edge."""

    old: str | None
    new: str | None


@dataclass
class Repair(Illustrated):
    graph_class: ClassName
    graph: Graph
    changes: int  # the SHD1 from the input
    edits: list[Edit]
    optimal: bool  # whether no valid graph is nearer
    lower: int  # no valid graph is nearer than this
    ties: bool | None  # whether another valid graph is as near; None if unknown
    notes: list[str]
    # For PAGs, how many statements of the input it contradicts. `optimal` and `lower` are of these.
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
