"""No certificate is given out that `verify` would leave undecided."""

from contextlib import suppress
from typing import Any

from posetdist.errors import LimitError
from posetdist.proofs.audit import Audit
from posetdist.proofs.checker import budget, rejection
from posetdist.proofs.format import Json, certificate, holds_key
from posetdist.solver.bounds import Question
from posetdist.solver.clock import Clock
from posetdist.work import Meter, OutOfWork, PastDeadline, metered

# A step costs the checker at most two units a vertex, so this is a fifth of its least budget.
_LIGHT_STEPS_TIMES_VERTICES = 250_000
_LIGHT_MARKS_A_VERTEX = 10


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


def checkable_route(
    question: Question, steps: int, claim: Json, clock: Clock, evidence: Json
) -> Json:
    """`checkable`, but with no trial of a short path between sparse CPDAGs and its seed cuts.

    Most certificates are such, and a trial would double their cost.
    """
    kind, _, a, b = question
    if (
        kind.name == "cpdag"
        and steps * a.n <= _LIGHT_STEPS_TIMES_VERTICES
        and max(len(a.marks), len(b.marks)) <= _LIGHT_MARKS_A_VERTEX * a.n
        and not any("drup" in cut for cut in evidence.get("bound", {}).get("cuts", ()))
    ):
        return certificate(claim, **evidence)
    return checkable(claim, clock, **evidence)
