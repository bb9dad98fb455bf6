"""Checks both bounds on a distance between CPDAGs or polytree CPDAGs.

Whatever lies below a polytree is a polytree, so a path of polytrees is a path of CPDAGs, and the
same cuts bound it. Both graphs are valid, since each is the CPDAG of a DAG of the path.

Under tiers every DAG of the path must obey them, and the cuts' formulas fix the orders across them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from posetdist.encodings.cnf import Formula
from posetdist.encodings.schedule import cut_formula, most_extra
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import Demands, DistanceClaim, check_budgets, read_extras
from posetdist.proofs.cpdag.walk import check_walk
from posetdist.proofs.format import Json, field, require

Encoder = Callable[[MarkGraph, MarkGraph, str, dict[Pair, int]], Formula]
TopEncoder = Callable[[MarkGraph, MarkGraph, set[int], dict[Pair, int]], Formula]


def _triple(claim: DistanceClaim, cut: Json) -> dict[Pair, int]:
    """Only a toggle of one of its three pairs can change whether a triple is a v-structure."""
    a, b = claim.a, claim.b
    x, middle, y = claim.vertices.read(cut["triple"], 3)
    legs, shield = (pair(x, middle), pair(y, middle)), pair(x, y)
    for end in (a, b):
        unshielded = end.skeleton.issuperset(legs) and shield not in end.skeleton
        require(unshielded, "a triple is not unshielded in both graphs")
    differs = a.is_collider(x, middle, y) != b.is_collider(x, middle, y)
    require(differs and "drup" not in cut, "a triple is not a collider in just one graph")
    return dict.fromkeys((*legs, shield), 0)


def check_cut(
    claim: DistanceClaim, name: str, cut: Json, audit: Audit, encode: Encoder | None = None
) -> Demands:
    a, b, measure = claim.a, claim.b, claim.measure
    direct = "triple" in cut
    extras = (
        _triple(claim, cut) if direct else read_extras(field(cut, "pairs", list), claim.vertices)
    )
    demands = {}
    for edge, extra in extras.items():
        most = most_extra(a, b, edge, measure)
        require(edge == pair(*edge), "a cut's pair is not in the order of the names")
        require(extra <= (claim.upper if most is None else most), "a cut's extra is too large")
        if extra != most:
            demands[edge] = extra + 1
    if not direct:
        encode = encode or partial(cut_formula, tiers=claim.tier_of)
        audit.refutation(name, encode(a, b, measure, extras), cut.get("drup"))
    return demands


def check_top_cut(
    claim: DistanceClaim, name: str, cut: Json, audit: Audit, top: TopEncoder
) -> Demands:
    """A cut `within` some vertices is about the top of the path."""
    require(claim.measure == "up-down", "only an up-down path has a top")
    require("triple" not in cut, "a cut is of two kinds")
    vertices = set(claim.vertices.read(cut["within"]))

    def encode(a: MarkGraph, b: MarkGraph, _: str, extras: dict[Pair, int]) -> Formula:
        for edge, extra in extras.items():
            require(vertices.issuperset(edge), "a cut's pair is not within its vertices")
            is_apart = not extra and edge not in a.skeleton and edge not in b.skeleton
            require(is_apart, "a cut's pair may be an edge at the top")
        return top(a, b, vertices, extras)

    return check_cut(claim, name, cut, audit, encode)


def _check_any_cut(claim: DistanceClaim, name: str, cut: Json, audit: Audit) -> Demands:
    if "within" not in cut:
        return check_cut(claim, name, cut, audit)
    from posetdist.encodings.top_order import top_formula  # no other cut rests on it

    return check_top_cut(claim, name, cut, audit, partial(top_formula, tiers=claim.tier_of))


def check(claim: DistanceClaim, document: Any, audit: Audit) -> None:
    a, b = claim.a, claim.b
    path = field(document, "path", dict)
    with claim.replaying():
        forest = claim.declaration.forest
        claim.check_shape(check_walk(path, a, b, claim.vertices, forest, claim.tiers))
    audit.note(f"upper bound: a path of length {claim.upper}, replayed from the definitions")
    if claim.tiers:
        audit.note("every DAG of the path obeys the tiers")
    forced = len(a.skeleton ^ b.skeleton)
    bound = field(document, "bound", dict)
    is_recent = document["version"] >= 2
    check_budgets(
        claim, bound, forced, _check_any_cut if is_recent else check_cut, audit, is_recent
    )
