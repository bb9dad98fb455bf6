"""What `verify` returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from posetdist.api.results.base import Result
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import counted

VERDICTS = {True: "verified", False: "rejected", None: "undecided"}
_MOST_FAILURES = 10


@dataclass
class Verification(Result):
    """What `verify` returns. It is true only for a verified certificate.

    Attributes
    ----------
    verified
        The verdict, or None if the check stopped at a limit.
    claim
        The claim, as the certificate states it. None for a folder.
    statement
        The claim in words. Empty if it could not even be read. For a folder, the summary.
    reason
        Why the certificate was rejected, or why that is undecided.
    checked
        How the claim was established.
    exported
        The files that were written to `export`.
    outside
        None without `checker`. Otherwise its `program`, the `converter` to LRAT if it needs one,
        and the number of DRUP `proofs` and of their `steps` that were handed over.
    graphs
        With `graphs`, how each graph of a proven claim stands to the one that was given: "same",
        "repaired", "different" or "unknown". Otherwise None, and no JSON key, as for those below.
    repaired
        For each graph of the claim that is a repair, its SHD1 from the one that was given.
    counts
        For a folder, its `certificates`, and how many are `verified`, `rejected` and `undecided`.
        With a table, also its `rows`, how many of them are `confirmed`, and how many are `errors`.
    failures
        For a folder, each certificate or row that is not verified: `where` it is, its `verdict`
        and the `reason`.
    uncovered
        The columns of the table that no certificate covers.
    notes
        What was assumed in reading the graphs.

    Examples
    --------
    >>> from posetdist import validate, verify
    >>> certificate = validate("x -- y", proof=True).certificate
    >>> certificate["claim"]["valid"] = False
    >>> verify(certificate).verified
    False
    """

    verified: bool | None
    claim: Any
    statement: str
    reason: str | None
    checked: list[str]
    exported: list[str]
    outside: dict[str, Any] | None = None
    graphs: dict[str, str] | None = None
    repaired: dict[str, int] | None = None
    counts: dict[str, int] | None = None
    failures: list[dict[str, str]] | None = None
    uncovered: list[str] | None = None
    notes: Sequence[str] = ()

    _keys_if_set = ("graphs", "repaired", "counts", "failures", "uncovered", "notes")
    _keys = ("verified", "claim", "statement", "reason", "checked", "exported", "outside")

    def __bool__(self) -> bool:
        return self.verified is True

    def __str__(self) -> str:
        verdict = VERDICTS[self.verified]
        if self.counts:
            return "\n  ".join([f"{verdict}: {self.statement}", *self._failed(), *self.checked])
        if not self.verified:
            seen = f"\n{outside_words(self.outside)}" if self.outside else ""
            about = "proven, but only of its own graphs" if self.graphs else "unproven claim"
            claimed = f"\n{about}: {self.statement}" if self.statement else ""
            return f"{verdict}: {self.reason}{claimed}{seen}"
        lines = [f"verified: {self.statement}"]
        for key in ("a", "b", "c", "graph"):
            if key in self.claim:
                lines.append(f"  {key}: {_shortened(self.claim[key])}")
        return "\n".join(lines + [f"  {words}" for words in self.checked])

    def _failed(self) -> list[str]:
        lines = [f"{x['where']}: {x['verdict']}: {x['reason']}" for x in self.failures or ()]
        more = len(lines) - _MOST_FAILURES
        return lines if more < 2 else [*lines[:_MOST_FAILURES], f"and {more:,} more; JSON has all"]

    def to_json(self) -> dict[str, Any]:
        """The result as plain values.

        Returns
        -------
        dict
            The object that `--json` prints, with the claim just as the certificate has it.

        Examples
        --------
        >>> from posetdist import validate, verify
        >>> verify(validate("x -- y", proof=True).certificate).to_json()["claim"]["kind"]
        'validity'
        """
        added = (key for key in self._keys_if_set if getattr(self, key) not in (None, ()))
        return {key: getattr(self, key) for key in (*self._keys, *added)}


def outside_words(outside: dict[str, Any]) -> str:
    program, converter = outside["program"], outside["converter"]
    if not outside["proofs"]:
        return f"outside checker: {program} saw 0 steps; it was given no DRUP proof and was not run"
    through = f", by way of {converter}," if converter else ""
    return (
        f"outside checker: {program}{through} saw {counted(outside['steps'], 'step')} in "
        f"{counted(outside['proofs'], 'DRUP proof')}, in place of dratify, and nothing else"
    )


def _shortened(text: str) -> str:
    statements = str(Graph.parse(text)).split("\n")
    more = f"; and {len(statements) - 6} more (see the file)" if len(statements) > 12 else ""
    return "; ".join(statements[:6] if more else statements) + more
