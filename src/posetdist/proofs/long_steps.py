"""Checks a lower bound on a distance whose steps may be long covers, which no cut bounds."""

from posetdist.graphs.bit_graphs import Diagram
from posetdist.graphs.classes import GraphClass
from posetdist.proofs import enumeration
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim
from posetdist.proofs.format import Json, field, require
from posetdist.proofs.order import order_of
from posetdist.work import spend


def _within(diagram: Diagram, start: int, radius: int, measure: str) -> set[int]:
    """The ends of all the paths of this measure that have at most `radius` steps."""
    first, second = diagram.below, diagram.above
    if measure == "up-down":
        first, second = second, first
    straight, turned = {start}, set[int]()
    straight_rim, turned_rim = set(straight), set[int]()
    for _ in range(radius):
        spend()
        onward = set[int]().union(*(first[code] for code in straight_rim))
        back = set[int]().union(*(second[code] for code in straight_rim | turned_rim))
        if measure == "model":
            onward, back = onward | back, set()
        straight_rim, turned_rim = onward - straight, back - turned
        straight |= straight_rim
        turned |= turned_rim
    return straight | turned


def check_long_step_bound(
    claim: DistanceClaim, graph_class: GraphClass, bound: Json, audit: Audit
) -> None:
    a, b = claim.a, claim.b
    if claim.lower <= 2:
        require(a != b or claim.lower == 0, "the graphs are equal")
        if claim.lower == 2:
            order = order_of(graph_class, claim.vertices, audit)
            order.relation(a, b, field(bound, "relation", str), False, bound)
            audit.note("lower bound: the graphs are distinct and not neighbours")
        elif claim.lower:
            audit.note("lower bound: the graphs are distinct")
        return
    listing = enumeration.listing(graph_class, a.n, audit)
    with enumeration.listing_is_free():
        near = _within(listing.diagram, listing.code(a), claim.lower - 1, claim.measure)
    require(listing.code(b) not in near, "there is a shorter path")
