"""What `adjust` returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from posetdist.api.results.base import Record, Result
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.text import name_list, quote


class AdjustmentSet(Record):
    """How one set fares as edges are added to the graph.

    Attributes
    ----------
    set
        Its vertices.
    valid
        Whether it is a valid adjustment set in the graph as given.
    breaks_at
        The fewest added edges that break it. None if none do, or if undecided.
    valid_up_to
        The most added edges that it can survive. None if it is invalid, or if undecided.
    breaking_edges, farthest_edges
        Edges that attain `breaks_at` and `valid_up_to`.
    undecided
        The keys on which time ran out.
    valid_in
        In how many of the supergraphs it is valid, if they were counted.

    Examples
    --------
    >>> from posetdist import adjust
    >>> [entry] = adjust("z -> x -> y; z -> y", "x", "y", sets=[[]]).sets
    >>> entry.valid, entry.breaks_at
    (False, 0)
    """

    set: list[str]
    valid: bool
    breaks_at: int | None
    valid_up_to: int | None
    breaking_edges: list[str] | None
    farthest_edges: list[str] | None
    undecided: list[str]
    valid_in: int | None


@dataclass
class Adjustment(Result):
    """What `adjust` returns.

    Attributes
    ----------
    treatment, outcome
        The vertices of the effect.
    sets
        An `AdjustmentSet` for each set, the most robust first.
    supergraphs
        How many graphs hold this one and obey the options. None unless there are few.
    notes
        What was assumed or left out on the way.
    graph_class
        Always "admg".

    Examples
    --------
    >>> from posetdist import adjust
    >>> [entry.valid for entry in adjust("z -> x -> y; z -> y", "x", "y").sets]
    [True, False]
    """

    treatment: str
    outcome: str
    sets: list[AdjustmentSet]
    supergraphs: int | None
    notes: list[str]
    graph_class: ClassName = "admg"

    _keys = ("class", "treatment", "outcome", "sets", "supergraphs", "notes")

    def __str__(self) -> str:
        rows = [["set", "valid", "breaks at", "valid up to", "broken by adding"]]
        for entry in self.sets:
            if not entry.valid:
                rows.append([braces(entry.set), "no", "0", "-", ""])
                continue
            breaks, holds = (
                "?" if key in entry.undecided else entry[key]
                for key in ("breaks_at", "valid_up_to")
            )
            edits = ", ".join(entry.breaking_edges or ())
            rows.append(
                [
                    braces(entry.set),
                    "yes",
                    str("never" if breaks is None else breaks),
                    str(holds),
                    edits,
                ]
            )
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(
            [
                f"adjustment sets for {quote(self.treatment)} on {quote(self.outcome)}, "
                "most robust first (class admg)",
                *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows),
                'A set is sure to be valid while fewer edges are missing than it "breaks at".',
                '"Valid up to" is only the best case.',
            ]
        )


def braces(names: Sequence[str]) -> str:
    return "{" + name_list(names, 8) + "}"
