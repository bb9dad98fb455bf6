"""Checks that one graph is or is not below another, and is or is not covered by it."""

from importlib import import_module
from typing import Any

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import Vertices, field, require
from posetdist.work import allowance

_MOST_SEARCHES = 1024


class Order:
    """For a class whose order takes polynomial time: the checker looks for itself."""

    def __init__(self, graph_class: GraphClass, vertices: Vertices, audit: Audit) -> None:
        self.graph_class, self.vertices, self.audit = graph_class, vertices, audit

    def _is_below(self, lower: MarkGraph, upper: MarkGraph) -> bool:
        """It may take a search of the graph from each vertex, which the text does not pay for."""
        searches = upper.n if upper.n <= _MOST_SEARCHES else 0
        with allowance(2 * searches * (upper.n + len(upper.marks))):
            return self.graph_class.below(lower, upper)

    def below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        require(self._is_below(lower, upper), "a graph is not below the other")
        self.audit.note("order: decided by the checker from the definition")

    def not_below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        require(not self._is_below(lower, upper), "a graph is below the other")
        self.audit.note("order: decided by the checker from the definition")

    def cover(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        self.below(lower, upper, evidence)
        require(self._rise(lower, upper) == 1, "two graphs are not neighbours")
        self.audit.note("covers: the ranks differ by one")

    def not_cover(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        """For graphs already known to be in order."""
        require(
            self.graph_class.graded and self._rise(lower, upper) > 1, "the graphs are neighbours"
        )
        self.audit.note("no cover: the class is graded, and the ranks differ by more than one")

    def _rise(self, lower: MarkGraph, upper: MarkGraph) -> int:
        return self.graph_class.rank(upper) - self.graph_class.rank(lower)

    def relation(self, a: MarkGraph, b: MarkGraph, relation: str, cover: bool, proof: Any) -> None:
        if relation in ("below", "above"):
            lower, upper = (a, b) if relation == "below" else (b, a)
            require(a != b, "the graphs are equal")
            self.below(lower, upper, field(proof, "order", dict))
            (self.cover if cover else self.not_cover)(lower, upper, field(proof, "cover", dict))
            return
        require(relation in ("equal", "incomparable") and not cover, "there is no such relation")
        require((a == b) == (relation == "equal"), f"the graphs are not {relation}")
        if a != b:
            self.not_below(a, b, field(proof, "forward", dict))
            self.not_below(b, a, field(proof, "backward", dict))


def order_of(graph_class: GraphClass, vertices: Vertices, audit: Audit) -> Order:
    order: type[Order] = import_module(f"posetdist.proofs.{graph_class.family}.poset").ORDER
    return order(graph_class, vertices, audit)
