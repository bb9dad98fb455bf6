"""Checks a certificate without trusting the search that made it."""

import math
import os
from collections.abc import Iterable, Iterator
from typing import Any, Unpack

from posetdist.api.reading.sources import blaming
from posetdist.api.results.verification import Verification, outside_words
from posetdist.encodings.cnf import Formula
from posetdist.errors import LimitError, ReadError
from posetdist.files import make_folder, write_atomically
from posetdist.formats import decoding
from posetdist.options.functions import VerifyOptions
from posetdist.options.keywords import with_options
from posetdist.proofs import format
from posetdist.proofs.audit import Audit
from posetdist.proofs.checker import budget, rejection
from posetdist.proofs.outside import OutsideChecker
from posetdist.spelling import audience, option, speaking_to
from posetdist.work import Meter, OutOfWork, PastDeadline, metered, spend


def _document(certificate: object) -> Any:
    if certificate is None:
        raise ReadError("there is no certificate; ask for one with proof=True")
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        return format.loads(certificate)
    if isinstance(certificate, str | os.PathLike):
        with blaming(os.fspath(certificate)):
            return format.loads(decoding.decode(decoding.read_bytes(certificate)).text)
    return certificate


def _watched(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        spend(0)
        yield line


def _verdict(
    document: Any, audit: Audit, meter: Meter, effort: float
) -> tuple[bool | None, str | None]:
    try:
        with metered(meter):
            meter.limit = effort * budget(document)
            reason = rejection(document, audit)
        return reason is None, reason
    except PastDeadline:
        remedy = "use the command" if audience() == "service" else f"raise {option('time_limit')}"
        return None, f"time ran out before the check ended; {remedy}"
    except OutOfWork:
        remedy = option("effort", math.ceil(10 * effort))
        if audience() == "service":
            with speaking_to("command"):
                remedy = f"the command with {option('effort', 10)}"
        return None, (
            "the check needs more work than a certificate of this size is allowed; "
            f"if you trust its source, try {remedy}"
        )
    except LimitError as error:
        return None, str(error)
    except MemoryError:
        return None, "memory ran out before the check ended; allow it more"


@with_options
def check(certificate: object, **options: Unpack[VerifyOptions]) -> Verification:
    """One certificate by itself: a dict, JSON text or a path."""
    export, checker, seconds = options["export"], options["checker"], options["time_limit"]
    meter = Meter(seconds=math.inf if seconds is None else seconds)
    outside = None if checker is None else OutsideChecker(checker, meter.deadline)
    document = _document(certificate)
    format.check_envelope(document)
    exported: list[str] = []

    def write(name: str, formula: Formula, lines: list[str]) -> None:
        assert export is not None
        stem = make_folder(export) / name
        write_atomically(f"{stem}.cnf", _watched(formula.dimacs()))
        write_atomically(f"{stem}.drat", (f"{line}\n" for line in lines))
        exported.extend((f"{stem}.cnf", f"{stem}.drat"))

    audit = Audit(None if export is None else write, outside)
    verified, reason = _verdict(document, audit, meter, options["effort"])
    if export is not None:
        make_folder(export)
    seen = outside.to_json() if outside else None
    if seen:
        audit.note(outside_words(seen))
    checked = audit.checked if verified else []
    return Verification(
        verified, document.get("claim"), audit.statement, reason, checked, exported, seen
    )
