"""Checks both bounds on the model distance between PAGs. It assumes no list of long covers."""

from itertools import pairwise
from typing import Any

from posetdist.graphs.classes import GraphClass
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim
from posetdist.proofs.format import field, require
from posetdist.proofs.long_steps import check_long_step_bound
from posetdist.proofs.members import class_of_ends, member
from posetdist.proofs.order import order_of
from posetdist.proofs.pag.walk import check_walk


def _check_covers(
    claim: DistanceClaim, graph_class: GraphClass, texts: list[Any], audit: Audit
) -> None:
    graphs = [member(text, graph_class, claim.vertices, "a graph of the path") for text in texts]
    require(graphs[:1] == [claim.a], "the path does not start at graph a")
    require(graphs[-1] == claim.b, "the path does not end at graph b")
    claim.check_shape([graph_class.rank(x) < graph_class.rank(y) for x, y in pairwise(graphs)])
    order = order_of(graph_class, claim.vertices, audit)
    for step in pairwise(graphs):
        lower, upper = sorted(step, key=graph_class.rank)
        order.cover(lower, upper, {})


def check(claim: DistanceClaim, document: Any, audit: Audit) -> None:
    graph_class, path = class_of_ends(claim), field(document, "path", dict)
    if "graphs" in path:
        with claim.replaying():
            _check_covers(claim, graph_class, field(path, "graphs", list), audit)
        audit.note(f"upper bound: a path of length {claim.upper}, each step checked to be a cover")
    else:
        with claim.replaying():
            claim.check_shape(check_walk(path, claim.a, claim.b, claim.vertices))
        audit.note(f"upper bound: a path of {claim.upper} unit steps, replayed on MAGs")
    check_long_step_bound(claim, graph_class, field(document, "bound", dict), audit)
