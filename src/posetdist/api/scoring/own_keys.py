"""The keys that a user gives a run, such as its method and seed."""

import sys
from collections.abc import Mapping
from typing import Any

from posetdist.api.results.scores import AID_COLUMNS, COLUMNS, WITHIN_TIERS
from posetdist.api.scoring.rows import CLAIMS
from posetdist.errors import UsageError

INPUTS = ("truth", "estimate", "class", "latent", "knowledge")
COUNTS = ("runs", "repaired", "failed")
_PROOFS = tuple(f"{claim}_certificate" for claim in CLAIMS)
SCORED = frozenset((*COLUMNS, *AID_COLUMNS, *_PROOFS, "repaired", "error", WITHIN_TIERS)) - {"id"}
_STORED = ("fingerprint", "scoring_notes", "scoring_warnings")  # only in the file of rows
_TAKEN = SCORED.union(COUNTS, _STORED)


def own_keys(run: Mapping[Any, object]) -> dict[str, Any]:
    """With their values. None may have a name that a row or a summary needs."""
    own: dict[str, Any] = {}
    for key, value in run.items():
        name = sys.intern(str(key))
        if name in _TAKEN:
            raise UsageError(
                f'a run has the key "{name}", which the study needs for a column of its own; '
                f'rename it, for example to "my_{name}"'
            )
        if name in own:
            raise UsageError(f'two keys of a run are both "{name}" as text; rename one')
        if name not in INPUTS:
            own[name] = value
    return own
