"""What `adjust` returns."""

from dataclasses import dataclass

from posetdist.api.results.base import Record, Result
from posetdist.graphs.declarations import ClassName


class AdjustmentSet(Record):
    """How one set fares as edges are added to the graph."""

    set: list[str]
    valid: bool
    breaks_at: int | None  # the fewest added edges that break it; None if none do, or undecided
    valid_up_to: int | None  # the most added edges that it can survive
    breaking_edges: list[str] | None
    farthest_edges: list[str] | None
    undecided: list[str]  # the keys on which time ran out
    valid_in: int | None  # how many of the supergraphs, if they were counted


@dataclass
class Adjustment(Result):
    treatment: str
    outcome: str
    sets: list[AdjustmentSet]  # the most robust first
    supergraphs: int | None  # counted only where there are few
    notes: list[str]
    graph_class: ClassName = "admg"

    _keys = ("class", "treatment", "outcome", "sets", "supergraphs", "notes")
