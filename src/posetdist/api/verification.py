"""`verify`: check a certificate without trusting the search that made it."""

import os
from typing import Any

from posetdist.api.reading.sources import blaming
from posetdist.api.results.verification import Verification
from posetdist.encodings.cnf import Formula
from posetdist.errors import ReadError
from posetdist.files import FilePath, make_folder, write_atomically
from posetdist.formats import decoding
from posetdist.proofs import format
from posetdist.proofs.audit import Audit
from posetdist.proofs.checker import rejection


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
