"""Checks a distance between undirected graphs, DAGs or ADMGs."""

from posetdist.graphs.classes.subgraph import has_upper_bound
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim
from posetdist.proofs.format import Json, require
from posetdist.proofs.members import class_of_ends


def check(claim: DistanceClaim, _: Json, audit: Audit) -> None:
    """Each step adds or removes one edge, and removing first never makes a cycle."""
    class_of_ends(claim)
    exists = claim.measure != "up-down" or has_upper_bound(claim.a, claim.b)
    require(exists, "the graphs have no common upper bound")
    differing = len(claim.a.edges() ^ claim.b.edges())
    require(claim.lower <= differing == claim.upper, f"the graphs differ in {differing} edges")
    audit.note("both bounds: the checker counted the edges that only one graph has")
