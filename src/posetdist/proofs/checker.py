"""The checker's front door."""

from importlib import import_module
from typing import Any

from posetdist.proofs.audit import Audit
from posetdist.proofs.format import Rejected, check_envelope, field, require
from posetdist.work import spend

# The budget, in the units of `work.spend`. The base is a few seconds of work.
_BASE_WORK = 2_500_000
_WORK_PER_CHARACTER = 20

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


def _characters(document: Any) -> int:
    """About the length of its JSON text, without white space."""
    total, waiting, seen = 0, [document], set()
    while waiting:
        value = waiting.pop()
        total += 3 + (len(value) if isinstance(value, str) else 0)
        if isinstance(value, dict | list) and id(value) not in seen:  # a dict may hold itself
            seen.add(id(value))
            spend(0)
            waiting += value.values() if isinstance(value, dict) else value
    return total


def budget(document: Any) -> int:
    """The work that a check may take by default."""
    return _BASE_WORK + _WORK_PER_CHARACTER * _characters(document)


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
