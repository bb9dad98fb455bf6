"""Checks a count of discoveries, as the length of the shortest down-up path of unit steps.

Such a path through G has r(a) + r(b) - 2 r(G) steps: the missed and the false discoveries.
"""

from importlib import import_module

from posetdist.graphs.classes import class_named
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

_COUNTS = ("true_discoveries", "false_discoveries", "missed")


def check(document: Json, audit: Audit) -> None:
    stated = document["claim"]
    only_keys(stated, "a", "b", *_COUNTS, *TIER_KEYS)
    declaration, vertices = claimed_declaration(stated), claimed_vertices(stated)
    a, b = (vertices.graph(field(stated, key, str), f"graph {key}") for key in "ab")
    true, false, missed = (count(field(stated, key, int), f'"{key}"') for key in _COUNTS)
    audit.statement = (
        f"against the truth a ({counted(a.n, 'vertex', 'vertices')}), the {declaration.title} b "
        f"makes exactly {true} true and {false} false discoveries, and misses {missed}"
    )
    tiers, length = claimed_tiers(stated, vertices, audit), false + missed
    kind = class_named(declaration.name)
    require(true + missed == kind.rank(a), "true and missed discoveries do not add up to graph a")
    require(true + false == kind.rank(b), "true and false discoveries do not add up to graph b")
    claim = DistanceClaim(declaration, vertices, a, b, "down-up", length, length, tiers)
    family = import_module(f"posetdist.proofs.{declaration.family}.distance")
    # In every other class, the down-up distance counts unit steps already.
    has_long_steps = declaration.family == "mpdag" and not kind.graded
    (family.check_descents if has_long_steps else family.check)(claim, document, audit)
    audit.note("discoveries: the shortest down-up path of unit steps turns at the greatest rank")
