"""What `encode` and `convert` return."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Result
from posetdist.choices import EncodedQuestion
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph


@dataclass
class Encoding(Result):
    graph_class: ClassName
    question: EncodedQuestion
    variables: int
    clauses: int
    exact: bool  # whether it is satisfiable exactly when the answer is yes
    legend: dict[int, str] = field(repr=False)
    dimacs: str = field(repr=False)
    notes: list[str]

    _keys = ("class", "question", "variables", "clauses", "exact", "legend", "dimacs", "notes")


@dataclass
class Conversion(Result):
    format: str
    text: str
    graph: Graph
    notes: list[str]

    _keys = ("format", "text", "graph", "notes")
