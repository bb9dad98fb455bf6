"""What `encode` and `convert` return."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Result
from posetdist.choices import EncodedQuestion
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph


@dataclass
class Encoding(Result):
    """What `encode` returns.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    question
        What was encoded.
    variables, clauses
        The formula's size.
    exact
        Whether it is satisfiable exactly when the answer is yes. If not, only its having no model
        is an answer, which is no.
    legend
        The meaning of each variable that is no gate.
    dimacs
        The formula, with the legend as comments.
    notes
        What was assumed or left out on the way.

    Examples
    --------
    >>> from posetdist import encode
    >>> encode("validity", n=3).exact
    True
    """

    graph_class: ClassName
    question: EncodedQuestion
    variables: int
    clauses: int
    exact: bool
    legend: dict[int, str] = field(repr=False)
    dimacs: str = field(repr=False)
    notes: list[str]

    _keys = ("class", "question", "variables", "clauses", "exact", "legend", "dimacs", "notes")

    def __str__(self) -> str:
        return self.dimacs.removesuffix("\n")


@dataclass
class Conversion(Result):
    """What `convert` returns.

    Attributes
    ----------
    format
        The format that was written.
    text
        The content of a file in that format.
    graph
        The graph that it holds.
    notes
        What was assumed or left out on the way.

    Examples
    --------
    >>> from posetdist import convert, read
    >>> read(convert("x -> y", "tetrad").text)
    Graph.parse('x -> y')
    """

    format: str
    text: str
    graph: Graph
    notes: list[str]

    _keys = ("format", "text", "graph", "notes")

    def __str__(self) -> str:
        return self.text
