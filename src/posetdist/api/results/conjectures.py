"""What `search` returns."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Certificate, Record, Result
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph


class Counterexample(Record):
    """A graph for each role that the claim names."""

    a: Graph
    b: Graph
    c: Graph


@dataclass
class Search(Result):
    graph_class: ClassName
    claim: str
    n: int  # the counterexample's size, or else the largest size that was asked for
    holds: bool | None = None  # None when nothing was found, but not everything was tried
    exhaustive: bool = False  # whether the verdict comes from the exhaustive part
    exhaustive_through: int = 0  # the claim holds on up to this many vertices
    samples: int = 0
    counterexample: Counterexample | None = None
    values: dict[str, int | None] | None = None  # at the counterexample; None is infinite
    notes: list[str] = field(default_factory=list)
    certificate: Certificate | None = field(default=None, repr=False)

    _keys = (
        "class",
        "claim",
        "holds",
        "exhaustive",
        "n",
        "counterexample",
        "values",
        "exhaustive_through",
        "samples",
        "notes",
    )

    def __bool__(self) -> bool:
        return self.holds is True
