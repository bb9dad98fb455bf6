"""The checker's order of PAGs, from m-separation."""

from typing import Any

from posetdist.graphs.ancestral import completion
from posetdist.graphs.ancestral.between import mag_between
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.format import field, require
from posetdist.proofs.members import member
from posetdist.proofs.order import Order
from posetdist.proofs.pag.listing import PagListing
from posetdist.work import own_search, spend


class PagOrder(Order):
    """MAGs in order with one skeleton are equivalent, so one more edge always makes a cover."""

    def cover(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        if self._rise(lower, upper) < 2:
            return super().cover(lower, upper, evidence)
        self.below(lower, upper, evidence)
        with own_search():
            middle = mag_between(
                completion.member(lower), completion.member(upper), lambda: spend(3)
            )
        require(middle is None, "two graphs are not neighbours")
        self.audit.note("long covers: an exhaustive search finds no MAG between")

    def not_cover(self, lower: MarkGraph, upper: MarkGraph, evidence: Any) -> None:
        text = field(evidence, "between", str)
        middle = member(text, self.graph_class, self.vertices, "the graph between")
        require(middle not in (lower, upper), "the graph between is one of the two")
        self.below(lower, middle, {})
        self.below(middle, upper, {})
        self.audit.note("no cover: a graph lies between")


LISTING, ORDER = PagListing, PagOrder
