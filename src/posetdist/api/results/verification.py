"""What `verify` returns."""

from dataclasses import dataclass
from typing import Any

from posetdist.api.results.base import Result
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import counted


@dataclass
class Verification(Result):
    """What `verify` returns. It is true only for a verified certificate.

    Attributes
    ----------
    verified
        The verdict, or None if the check stopped at a limit.
    claim
        The claim, as the certificate states it.
    statement
        The claim in words. Empty if it could not even be read.
    reason
        Why the certificate was rejected, or why that is undecided.
    checked
        How the claim was established.
    exported
        The files that were written to `export`.
    outside
        None without `checker`. Otherwise its `program`, the `converter` to LRAT if it needs one,
        and the number of DRUP `proofs` and of their `steps` that were handed over.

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

    _keys = ("verified", "claim", "statement", "reason", "checked", "exported", "outside")

    def __bool__(self) -> bool:
        return self.verified is True

    def __str__(self) -> str:
        if not self.verified:
            claimed = f"\nunproven claim: {self.statement}" if self.statement else ""
            verdict = "undecided" if self.verified is None else "rejected"
            seen = f"\n{outside_words(self.outside)}" if self.outside else ""
            return f"{verdict}: {self.reason}{claimed}{seen}"
        lines = [f"verified: {self.statement}"]
        for key in ("a", "b", "c", "graph"):
            if key in self.claim:
                lines.append(f"  {key}: {_shortened(self.claim[key])}")
        return "\n".join(lines + [f"  {words}" for words in self.checked])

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
        return {key: getattr(self, key) for key in self._keys}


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
