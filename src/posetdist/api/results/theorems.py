"""What `certify` returns."""

from dataclasses import dataclass, field
from typing import Literal

from posetdist.api.results.base import Certificate, Illustrated, Record, Result
from posetdist.choices import Method, Property
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph

Proof = Literal["witness", "refutations", "enumeration"]


class Witness(Record):
    """Graphs that refute a property.

    Attributes
    ----------
    kind
        The shape of the refutation, such as "two-maximal" or "chains".
    explanation
        Why these graphs refute it, in words.
    graphs
        The graphs by role. The explanation writes roles in capitals, so A is `graphs["a"]`.
    chains
        Only against gradedness: two chains of covers with the same ends and unequal lengths.

    Examples
    --------
    >>> from posetdist import certify
    >>> certify("greatest", 2, graph_class="dag").witness.kind
    'two-maximal'
    """

    kind: str
    explanation: str
    graphs: dict[str, Graph]
    chains: list[list[Graph]]


@dataclass
class Theorem(Illustrated):
    """What `certify` returns for one property. It is true only if that holds.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    property
        The property, by its full name.
    n
        The number of vertices.
    holds
        The verdict, or None if time ran out.
    method
        How it was decided.
    witness
        Graphs that refute the property, if it fails.
    proof
        What the certificate rests on, if there is one.
    notes
        What was assumed or left out on the way.
    certificate
        The input of `verify`. None unless `proof` was set and one could be made.

    Examples
    --------
    >>> from posetdist import certify
    >>> result = certify("meet", 2)
    >>> result.property, result.holds
    ('meet-semilattice', True)
    """

    graph_class: ClassName
    property: Property
    n: int
    holds: bool | None
    method: Method
    witness: Witness | None
    proof: Proof | None
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)

    _keys = ("class", "property", "n", "holds", "witness", "method", "proof", "notes")

    def __bool__(self) -> bool:
        return self.holds is True


@dataclass
class Table(Result):
    """What `certify` returns for "table".

    Attributes
    ----------
    n
        The number of vertices.
    table
        The verdicts by class, then by property. None where time ran out.
    notes
        What was assumed or left out on the way.
    certificate
        The input of `verify`. None unless `proof` was set and one could be made.
    property
        Always "table".
    holds, witness
        Always None, as a table is no yes or no.

    Examples
    --------
    >>> from posetdist import certify
    >>> certify("table", 2).table["dag"]["greatest"]
    False
    """

    n: int
    table: dict[ClassName, dict[Property, bool | None]]
    notes: list[str]
    certificate: Certificate | None = field(default=None, repr=False)
    property: Literal["table"] = "table"
    holds: bool | None = None
    witness: None = None

    _keys = ("property", "n", "table", "holds", "witness", "notes")
