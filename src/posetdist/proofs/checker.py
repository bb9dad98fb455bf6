"""The checker's front door."""

from importlib import import_module
from typing import Any

from posetdist.proofs.audit import Audit
from posetdist.proofs.format import Rejected, check_envelope, field, require

# Only the module for the claim at hand is loaded, so only that one has to be trusted.
_CHECKS = {
    "distance": ("distance", "check"),
    "discoveries": ("discoveries", "check"),
    "validity": ("relation", "check_validity"),
    "relation": ("relation", "check_relation"),
    "theorem": ("theorems.theorem", "check"),
    "table": ("theorems.theorem", "check_table"),
    "counterexample": ("theorems.counterexample", "check"),
}


def rejection(document: Any, audit: Audit) -> str | None:
    """Why the certificate does not prove its claim, or None if it does.

    A limit is no reason, so its exception passes through.
    """
    check_envelope(document)
    try:
        kind = field(field(document, "claim", dict), "kind", str)
        require(kind in _CHECKS, "the kind of claim is unknown")
        module, function = _CHECKS[kind]
        getattr(import_module(f"posetdist.proofs.{module}"), function)(document, audit)
    except Rejected as failure:
        return str(failure)
    return None
