"""The checker's front door."""

from typing import Any

from posetdist.errors import LimitError
from posetdist.proofs import distance, relation
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import Rejected, check_envelope, field, require
from posetdist.proofs.theorems import counterexample, theorem

_CHECKS = {
    "distance": distance.check,
    "validity": relation.check_validity,
    "relation": relation.check_relation,
    "theorem": theorem.check,
    "table": theorem.check_table,
    "counterexample": counterexample.check,
}


def rejection(document: Any, audit: Audit) -> str | None:
    """Why the certificate does not prove its claim, or None if it does."""
    check_envelope(document)
    try:
        kind = field(field(document, "claim", dict), "kind", str)
        require(kind in _CHECKS, "the kind of claim is unknown")
        _CHECKS[kind](document, audit)
    except (Rejected, LimitError) as failure:
        return str(failure)
    return None
