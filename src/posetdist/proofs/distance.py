"""Checks a distance claim, by the rules of its class's family."""

from posetdist.graphs.classes.subgraph import has_upper_bound
from posetdist.graphs.text import counted
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim
from posetdist.proofs.cpdag import distance as cpdag_distance
from posetdist.proofs.format import Json, claimed_pair, count, field, only_keys, require
from posetdist.proofs.mpdag import distance as mpdag_distance


def _check_closed_form(claim: DistanceClaim, _: Json, audit: Audit) -> None:
    """Each step adds or removes one edge, and removing first never makes a cycle."""
    exists = claim.measure != "up-down" or has_upper_bound(claim.a, claim.b)
    require(exists, "the graphs have no common upper bound")
    differing = len(claim.a.edges() ^ claim.b.edges())
    require(claim.lower <= differing == claim.upper, f"the graphs differ in {differing} edges")
    audit.note("both bounds: the checker counted the edges that only one graph has")


_CHECKS = {
    "subgraph": _check_closed_form,
    "cpdag": cpdag_distance.check,
    "mpdag": mpdag_distance.check,
}


def measure_words(measure: str) -> str:
    return "model-oriented distance" if measure == "model" else f"{measure} distance"


def read(stated: Json) -> tuple[DistanceClaim, str]:
    only_keys(stated, "measure", "a", "b", "lower", "upper", "at_most", "holds")
    graph_class, vertices, a, b = claimed_pair(stated)
    measure = field(stated, "measure", str)
    require(measure in graph_class.measures, "the class has no such measure")
    lower, upper = (count(field(stated, key, int), f'"{key}"') for key in ("lower", "upper"))
    value = f"exactly {lower}" if lower == upper else f"at least {lower} and at most {upper}"
    words = (
        f"the {measure_words(measure)} between the {graph_class.title}s a and b "
        f"({counted(a.n, 'vertex', 'vertices')}) is {value}"
    )
    if "at_most" in stated or "holds" in stated:
        limit, holds = count(field(stated, "at_most", int), "K"), field(stated, "holds", bool)
        require(upper <= limit if holds else lower > limit, "the bounds do not decide d <= K so")
        words += f", so it is {'at most' if holds else 'more than'} {limit}"
    return DistanceClaim(graph_class, vertices, a, b, measure, lower, upper), words


def check(document: Json, audit: Audit) -> None:
    claim, audit.statement = read(document["claim"])
    require(claim.lower <= claim.upper, "the lower bound is above the upper bound")
    _CHECKS[claim.graph_class.family](claim, document, audit)
