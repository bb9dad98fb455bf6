"""What `certify` returns."""

from dataclasses import dataclass, field
from typing import Literal

from posetdist.api.results.base import Certificate, Illustrated, Record, Tabular
from posetdist.api.tables.sheet import Sheet, grid
from posetdist.choices import HEADINGS, Method, Property
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph, one_line
from posetdist.proofs.theorems.theorem import statement

Proof = Literal["witness", "refutations", "enumeration"]
_METHOD_WORDS = {"sat": "by SAT with refinement", "enumerate": "by listing the poset"}
_PROOF_WORDS = {
    "witness": 'the witness, with DRUP proofs of its "there is none" parts',
    "refutations": "a DRUP refutation of the search for a counterexample",
    "enumeration": "the checker's own enumeration of the poset",
}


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

    def __str__(self) -> str:
        words = statement(
            class_named(self.graph_class), self.property, self.n, self.holds is not False
        )
        if self.holds is None:
            return f"undecided (time ran out): whether {words}"
        how = _METHOD_WORDS[self.method]
        lines = [f"{'holds' if self.holds else 'fails'}: {words} ({how}; for n = {self.n} only)"]
        if self.witness:
            lines.append(self.witness.explanation)
            for chain in self.witness.get("chains", ()):
                lines += [f"  {len(chain) - 1} steps:"] + [f"    {one_line(g)}" for g in chain]
            if "chains" not in self.witness:
                graphs = self.witness.graphs.items()
                lines += [f"  graph {role.upper()}:  {one_line(g)}" for role, g in graphs]
        if self.proof and (self.graph_class, self.property, self.holds) == (
            "pag",
            "graded",
            False,
        ):
            lines.append(
                "the certificate rests on the witness, and the checker's own search of its covers"
            )
        elif self.proof:
            lines.append(f"the certificate rests on {_PROOF_WORDS[self.proof]}")
        return "\n".join(lines)


@dataclass
class Table(Tabular):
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

    def _rows(self) -> list[list[str]]:
        words = {True: "yes", False: "no", None: "?"}
        rows = [["class", *HEADINGS]]
        rows += [[name, *(words[x] for x in row.values())] for name, row in self.table.items()]
        return rows

    def _sheets(self) -> list[Sheet]:
        header, *rows = self._rows()
        return [grid(f"computed for n = {self.n} only", header, rows)]

    def __str__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([f"computed for n = {self.n} only", *lines])
