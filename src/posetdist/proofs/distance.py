"""Checks a distance claim, by the rules of its class's family."""

from importlib import import_module

from posetdist.graphs.text import counted
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import TIER_KEYS, DistanceClaim, claimed_tiers
from posetdist.proofs.format import (
    Json,
    claimed_declaration,
    claimed_vertices,
    count,
    field,
    only_keys,
    require,
)


def measure_words(measure: str) -> str:
    return "model-oriented distance" if measure == "model" else f"{measure} distance"


def read(stated: Json) -> tuple[DistanceClaim, str]:
    only_keys(stated, "measure", "a", "b", "lower", "upper", "at_most", "holds", *TIER_KEYS)
    declaration, vertices = claimed_declaration(stated), claimed_vertices(stated)
    a, b = (vertices.graph(field(stated, key, str), f"graph {key}") for key in "ab")
    measure = field(stated, "measure", str)
    require(measure in declaration.measures, "the class has no such measure")
    lower, upper = (count(field(stated, key, int), f'"{key}"') for key in ("lower", "upper"))
    value = f"exactly {lower}" if lower == upper else f"at least {lower} and at most {upper}"
    words = (
        f"the {measure_words(measure)} between the {declaration.title}s a and b "
        f"({counted(a.n, 'vertex', 'vertices')}) is {value}"
    )
    if "at_most" in stated or "holds" in stated:
        limit, holds = count(field(stated, "at_most", int), "K"), field(stated, "holds", bool)
        require(upper <= limit if holds else lower > limit, "the bounds do not decide d <= K so")
        words += f", so it is {'at most' if holds else 'more than'} {limit}"
    return DistanceClaim(declaration, vertices, a, b, measure, lower, upper), words


def check(document: Json, audit: Audit) -> None:
    claim, audit.statement = read(document["claim"])
    claim = claim._replace(tiers=claimed_tiers(document["claim"], claim.vertices, audit))
    require(claim.lower <= claim.upper, "the lower bound is above the upper bound")
    import_module(f"posetdist.proofs.{claim.declaration.family}.distance").check(
        claim, document, audit
    )
