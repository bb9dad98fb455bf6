"""The checker's own order of MPDAGs: by listing them all, or by evidence for one pair."""

from collections.abc import Iterable
from functools import cached_property, reduce
from operator import or_
from typing import Any

from posetdist.encodings.nonexistence import Wanted, escape, wanted_graph
from posetdist.graphs.bit_graphs import bits
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.mpdag import below_by_rule, bucket_of, extends, is_unit_step
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags import dags
from posetdist.graphs.traversal import directed_cycle
from posetdist.proofs.enumeration import Listing
from posetdist.proofs.format import field, require, typed
from posetdist.proofs.members import member
from posetdist.proofs.order import Order


class _Mpdags(Listing):
    """A DAG is a subgraph of a DAG of H when H has its marks and one of its orders."""

    def _graphs(self, edges: list[Pair]) -> Iterable[tuple[int, int]]:
        found = set(self._classes(edges))
        for edge in edges:
            found |= {
                part for orders in found for part in self._split(orders, [self._before[edge]])
            }
        return (self._summary(edges, orders) for orders in sorted(found))

    @cached_property
    def _with_order(self) -> dict[int, int]:
        return self._holders(self._orders.__getitem__)

    def up_set(self, code: int) -> int:
        sets = [self._with_mark[mark] for mark in bits(code)]
        for _, orders in self._dags(code):
            sets.append(reduce(or_, (self._with_order[order] for order in bits(orders))))
        return self._common(sets)


class MpdagOrder(Order):
    def below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        require(lower.marks <= upper.marks, "a graph has a mark that the one above it lacks")
        if "rule" in typed(evidence, dict, "the evidence of an order"):
            holds = field(evidence, "rule", bool) and below_by_rule(lower, upper)
            require(holds, "no rule puts the one graph below the other")
            self.audit.note("order: a unit step, or the same skeleton and v-structures")
            return
        self.audit.refutation("order", escape(lower, upper)[0], field(evidence, "drup", list))
        self.audit.note("order: a DRUP proof that every DAG of the lower graph extends")

    def not_below(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        if lower.marks <= upper.marks:
            dag = MarkGraph(
                lower.n, frozenset(map(self.vertices.pair, field(evidence, "dag", list)))
            )
            acyclic = not dag.lines and directed_cycle(dag.children) is None
            oriented = dag.marks <= lower.marks and dag.skeleton == lower.skeleton
            same = not dags.gains_v_structure(lower, dag)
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
        middle = member(
            field(evidence, "between", str),
            class_named("mpdag"),
            self.vertices,
            "the graph between",
        )
        require(middle not in (lower, upper), "the graph between is one of the two")
        self.below(lower, middle, field(evidence, "lower", dict))
        self.below(middle, upper, field(evidence, "upper", dict))
        self.audit.note("no cover: a graph lies between")


LISTING, ORDER = _Mpdags, MpdagOrder
