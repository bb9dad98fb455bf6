"""Checks that one graph is or is not below another, and is or is not covered by it."""

from typing import Any

from posetdist.encodings.nonexistence import Wanted, escape, wanted_graph
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.classes.mpdag import bucket_of, extends, is_unit_step
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import dags
from posetdist.graphs.traversal import directed_cycle
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import Vertices, field, require


class Order:
    """For a class whose order takes polynomial time: the checker looks for itself."""

    def __init__(self, graph_class: GraphClass, vertices: Vertices, audit: Audit) -> None:
        self.graph_class, self.vertices, self.audit = graph_class, vertices, audit

    def below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        require(self.graph_class.below(lower, upper), "a graph is not below the other")
        self.audit.note("order: decided by the checker from the definition")

    def not_below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        require(not self.graph_class.below(lower, upper), "a graph is below the other")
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


class MpdagOrder(Order):
    def below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        require(lower.marks <= upper.marks, "a graph has a mark that the one above it lacks")
        self.audit.refutation("order", escape(lower, upper)[0], field(evidence, "drup", list))
        self.audit.note("order: a DRUP proof that every DAG of the lower graph extends")

    def not_below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        if lower.marks <= upper.marks:
            dag = MarkGraph(
                lower.n, frozenset(map(self.vertices.pair, field(evidence, "dag", list)))
            )
            acyclic = not dag.lines and directed_cycle(dag.children) is None
            oriented = dag.marks <= lower.marks and dag.skeleton == lower.skeleton
            same = dags.v_structures(dag) == dags.v_structures(lower)
            require(acyclic and oriented and same, "the DAG is not one of the graph's")
            require(not extends(dag, upper), "the DAG does extend")
        self.audit.note("not below: a mark or a DAG that the other graph cannot hold")

    def cover(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        require(lower.marks < upper.marks, "two graphs are not neighbours")
        extra = upper.marks - lower.marks
        tail, head = min(extra)
        if len(extra) == 1:
            require(is_unit_step(lower, (tail, head)), "one mark apart, but not neighbours")
            return
        # Buckets are oriented independently, and all of a bucket's vertices share its parents.
        bucket = bucket_of(upper, head)
        if tail not in bucket:
            require(extra == {(tail, v) for v in bucket}, "a long step is no cover")
            return
        require({v for mark in extra for v in mark} <= set(bucket), "a long step is no cover")
        low, high = lower.induced(bucket), upper.induced(bucket)
        self.below(low, high, {"drup": field(evidence, "order", list)})
        require(len(bucket) <= 8, "a long cover's bucket has more than 8 vertices")
        logic, _ = wanted_graph(class_named("mpdag"), Wanted([low], [high], strictly=True))
        self.audit.refutation("gap", logic.formula, field(evidence, "gap", list))
        self.audit.note("long covers: a DRUP proof that no MPDAG lies between")

    def not_cover(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        if self.graph_class.graded:
            return super().not_cover(lower, upper, evidence)
        middle = self.vertices.member(
            field(evidence, "between", str), class_named("mpdag"), "the graph between"
        )
        require(middle not in (lower, upper), "the graph between is one of the two")
        self.below(lower, middle, field(evidence, "lower", dict))
        self.below(middle, upper, field(evidence, "upper", dict))
        self.audit.note("no cover: a graph lies between")


_ORDERS = {"mpdag": MpdagOrder}


def order_of(graph_class: GraphClass, vertices: Vertices, audit: Audit) -> Order:
    return _ORDERS.get(graph_class.family, Order)(graph_class, vertices, audit)
