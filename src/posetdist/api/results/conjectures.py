"""What `search` returns."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Certificate, Record, Result
from posetdist.graphs.declarations import ClassName, declaration_of
from posetdist.graphs.graph import Graph, one_line


class Counterexample(Record):
    """A graph for each role that the claim names.

    Attributes
    ----------
    a, b, c
        The graphs. One that the claim does not use is absent.

    Examples
    --------
    >>> from posetdist import search
    >>> sorted(search("d == shd1", 3).counterexample)
    ['a', 'b']
    """

    a: Graph
    b: Graph
    c: Graph


@dataclass
class Search(Result):
    """What `search` returns. It is true only if the claim holds.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    claim
        The claim that was tested.
    n
        The counterexample's size, or else the largest size that was asked for.
    holds
        The verdict. None when nothing was found, but not everything was tried.
    exhaustive
        Whether the verdict comes from the exhaustive part.
    exhaustive_through
        The claim holds on up to this many vertices.
    samples
        The number of random cases.
    counterexample
        The graphs that refute the claim, if any were found.
    values
        Each term at the counterexample. None is infinite.
    notes
        What was assumed or left out on the way.
    certificate
        The input of `verify`. None unless `proof` was set and one could be made.

    Examples
    --------
    >>> from posetdist import search
    >>> found = search("d >= 0", 3)
    >>> found.holds, found.exhaustive_through
    (True, 3)
    """

    graph_class: ClassName
    claim: str
    n: int
    holds: bool | None = None
    exhaustive: bool = False
    exhaustive_through: int = 0
    samples: int = 0
    counterexample: Counterexample | None = None
    values: dict[str, int | None] | None = None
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

    def __str__(self) -> str:
        graphs = f"{declaration_of(self.graph_class).title}s"
        if self.holds:
            return (
                f"holds: {self.claim}, for all {graphs} on up to {self.n} vertices "
                "(exhaustive; nothing is claimed for more)"
            )
        through = f"exhaustive up to {self.exhaustive_through} vertices"
        if self.counterexample is None or self.values is None:
            return (
                f"none found, which proves nothing beyond the exhaustive part: {self.claim}, for "
                f"{graphs} ({through}, then {self.samples:,} random cases on up to {self.n})"
            )
        how = (
            "exhaustive, so there is none smaller"
            if self.exhaustive
            else f"found at random and shrunk; {through}"
        )
        lines = [f"refuted: {self.claim}, by {graphs} on {self.n} vertices ({how})"]
        lines += [
            f"  graph {role}:  {one_line(graph)}" for role, graph in self.counterexample.items()
        ]
        values = (f"{term} = {'infinite' if x is None else x}" for term, x in self.values.items())
        return "\n".join([*lines, "  " + ", ".join(values)])
