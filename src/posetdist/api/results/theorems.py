"""What `certify` returns."""

from dataclasses import dataclass, field
from typing import Literal

from posetdist.api.results.base import Certificate, Illustrated, Record, Result
from posetdist.choices import Method, Property
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph

Proof = Literal["witness", "refutations", "enumeration"]


class Witness(Record):
    """Graphs that refute a property."""

    kind: str
    explanation: str
    graphs: dict[str, Graph]  # by role
    chains: list[list[Graph]]  # only against gradedness


@dataclass
class Theorem(Illustrated):
    graph_class: ClassName
    property: Property
    n: int
    holds: bool | None  # None if time ran out
    method: Method
    witness: Witness | None
    proof: Proof | None  # what the certificate rests on, if there is one
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)

    _keys = ("class", "property", "n", "holds", "witness", "method", "proof", "notes")

    def __bool__(self) -> bool:
        return self.holds is True


@dataclass
class Table(Result):
    n: int
    table: dict[ClassName, dict[Property, bool | None]]  # by class, then by property
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)
    property: Literal["table"] = "table"
    holds: bool | None = None  # a table is no yes or no
    witness: None = None

    _keys = ("property", "n", "table", "holds", "witness", "notes")
