"""`verify`: check a certificate without trusting the search that made it."""

import os
from dataclasses import dataclass
from typing import Any

from posetdist.api.reading.sources import blaming
from posetdist.api.result import Result
from posetdist.encodings.cnf import Formula
from posetdist.errors import ReadError
from posetdist.files import FilePath, make_folder, write_atomically
from posetdist.formats import decoding
from posetdist.proofs import format
from posetdist.proofs.audit import Audit
from posetdist.proofs.checker import rejection


@dataclass
class Verification(Result):
    verified: bool
    claim: Any  # as the certificate states it
    statement: str  # the claim in words; empty if it could not even be read
    reason: str | None  # why the certificate was rejected
    checked: list[str]  # how the claim was established
    exported: list[str]

    _keys = ("verified", "claim", "statement", "reason", "checked", "exported")

    def __bool__(self) -> bool:
        return self.verified

    def to_json(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self._keys}

    def __str__(self) -> str:
        if not self.verified:
            claimed = f"\nunproven claim: {self.statement}" if self.statement else ""
            return f"rejected: {self.reason}{claimed}"
        lines = [f"verified: {self.statement}"]
        for key in ("a", "b", "c", "graph"):
            if key in self.claim:
                lines.append(f"  {key}: {_shortened(self.claim[key])}")
        return "\n".join(lines + [f"  {words}" for words in self.checked])


def _shortened(text: str) -> str:
    from posetdist.graphs.graph import Graph

    statements = str(Graph.parse(text)).split("\n")
    more = f"; and {len(statements) - 6} more (see the file)" if len(statements) > 12 else ""
    return "; ".join(statements[:6] if more else statements) + more


def _document(certificate: object) -> Any:
    if certificate is None:
        raise ReadError("there is no certificate; ask for one with proof=True")
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        return format.loads(certificate)
    if isinstance(certificate, str | os.PathLike):
        with blaming(os.fspath(certificate)):
            return format.loads(decoding.decode(decoding.read_bytes(certificate)).text)
    return certificate


def verify(certificate: object, *, export: FilePath | None = None) -> Verification:
    """Check a certificate, given as a dict, as JSON text or as a path.

    With `export`, each formula and its refutation are written to that folder as DIMACS and DRAT.
    """
    document = _document(certificate)
    exported: list[str] = []

    def write(name: str, formula: Formula, lines: list[str]) -> None:
        assert export is not None
        stem = make_folder(export) / name
        write_atomically(f"{stem}.cnf", formula.dimacs())
        write_atomically(f"{stem}.drat", (f"{line}\n" for line in lines))
        exported.extend((f"{stem}.cnf", f"{stem}.drat"))

    audit = Audit(None if export is None else write)
    reason = rejection(document, audit)
    if export is not None:
        make_folder(export)
    checked = [] if reason else audit.checked
    return Verification(
        not reason, document.get("claim"), audit.statement, reason, checked, exported
    )
