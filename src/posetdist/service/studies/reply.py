"""`POST /study`: the runs of a request, scored in this process within one time limit."""

import json
import time
from typing import Any

from posetdist.api.pairings import Memo
from posetdist.api.scoring.aid import require_gadjid
from posetdist.api.scoring.rows import CLAIMS, failed
from posetdist.errors import Error
from posetdist.service.batch.tasks import Payload
from posetdist.service.studies.grouping import grouping
from posetdist.service.studies.plan import Plan
from posetdist.service.studies.scoring import REMEMBERED, RunScorer
from posetdist.service.studies.tally import Tally

_NOT_REACHED = "not scored, as the time limit came first; send fewer runs, or use posetdist study"


def study_reply(request: dict[str, Any], end: float) -> dict[str, Any]:
    """Each run gets an even share of the time that is left. None is begun after the `end`."""
    deadline, proof = time.monotonic() + request["time_limit"], request["proof"]
    if request["aid"]:
        require_gadjid()
    documents: dict[int, str] = {}

    def store(number: int, document: Payload) -> None:
        documents[number] = json.dumps(document)

    plan = Plan(request, store, trusted=False)
    halfway = (time.monotonic() + end) / 2  # or reading could leave no time to score any run
    is_late = False
    for run in request["runs"]:
        is_late = is_late or time.monotonic() > halfway
        plan.add(run, _NOT_REACHED if is_late else None)
    plan.check()
    by, tally = grouping(request["by"], plan.keys), Tally(plan.rows)
    settings = {key: request[key] for key in ("repair", "aid", "proof")}
    scorer = RunScorer(settings, documents.__getitem__, lambda _: None, Memo(REMEMBERED))
    for done, place in enumerate(plan.by_truth()):
        task = plan.tasks[place].payload
        if "error" in task:
            tally.take(place, failed(task["error"]))
            continue
        now = time.monotonic()
        share = max(deadline - now, 0) / (len(plan.rows) - done)
        try:
            scored = failed(_NOT_REACHED) if now > end else scorer.scored(task, share)
        except Error as error:
            scored = failed(str(error))
        if proof and "error" not in scored.row:
            scored.row.update({f"{x}_certificate": scored.certificates.get(x) for x in CLAIMS})
        tally.take(place, scored)
    return tally.result(by, request["skip_failed"]).to_json()
