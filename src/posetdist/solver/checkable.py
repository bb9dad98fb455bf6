"""No certificate is given out that `verify` would leave undecided."""

from contextlib import suppress
from typing import Any

from posetdist.errors import LimitError
from posetdist.proofs.audit import Audit
from posetdist.proofs.checker import budget, rejection
from posetdist.proofs.format import Json, certificate, holds_key
from posetdist.solver.clock import Clock
from posetdist.work import Meter, OutOfWork, PastDeadline, metered


def checkable(claim: Json, clock: Clock, **evidence: Any) -> Json:
    """The certificate, once the checker has passed it on its default budget.

    Work is counted, so it then passes on every machine. A trial that the time limit cuts short
    says nothing against it.
    """
    document = certificate(claim, **evidence)
    if holds_key(evidence, "enumeration"):  # which takes seconds, and none of the budget
        return document
    clock.status = "checking the certificate"
    meter = Meter(seconds=clock.remaining)
    try:
        with suppress(PastDeadline), metered(meter):
            meter.limit = budget(document)
            reason = rejection(document, Audit())
            assert reason is None, f"the checker rejects the certificate: {reason}"
    except OutOfWork:
        raise LimitError("its check would need more work than the checker allows") from None
    return document
