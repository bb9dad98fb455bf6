"""The graphs of a certificate as members of its class."""

from typing import Any

from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim, claimed_tiers
from posetdist.proofs.format import Json, Rejected, Vertices, claimed_declaration


def claimed_class(claim: Json) -> GraphClass:
    return class_named(claimed_declaration(claim).name)


def narrowed_class(claim: Json, at: Vertices, audit: Audit) -> GraphClass:
    """As `claimed_class`, for a claim that may have tiers."""
    if tiers := claimed_tiers(claim, at, audit):
        from posetdist.graphs.classes.tiered import tiered

        return tiered(tiers)
    return claimed_class(claim)


def require_member(graph: MarkGraph, graph_class: GraphClass, at: Vertices, what: str) -> None:
    if fault := graph_class.fault(graph):
        raise Rejected(f"{what} is not {graph_class.one}: {fault.words(at.names)}")


def member(text: Any, graph_class: GraphClass, at: Vertices, what: str) -> MarkGraph:
    graph = at.graph(text, what)
    require_member(graph, graph_class, at, what)
    return graph


def class_of_ends(claim: DistanceClaim) -> GraphClass:
    """The class of the claim, once both its graphs have been found valid."""
    graph_class = class_named(claim.declaration.name)
    require_member(claim.a, graph_class, claim.vertices, "graph a")
    require_member(claim.b, graph_class, claim.vertices, "graph b")
    return graph_class
