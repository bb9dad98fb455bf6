"""On a worker: from a task of a study to its scores."""

import json
from typing import Any, NamedTuple

from posetdist.api.pairings import Memo, Pairings, size_of
from posetdist.api.query import Query
from posetdist.api.reading.background import Background, PerGraph
from posetdist.api.scoring.rows import CLAIMS, Scored, Scorer, failed
from posetdist.errors import Error
from posetdist.graphs.graph import Graph
from posetdist.service.batch import tasks
from posetdist.service.batch.rows import Lasts
from posetdist.service.running.chunks import Documents, Task
from posetdist.solver.clock import Progress

# In vertices and edges. The runs of one truth come together, so little need be kept.
REMEMBERED = 20_000
_MEMO = Memo(REMEMBERED)  # its keys are contents, since a cluster's workers outlive a study
# Repair is the default here, and no column counts this.
_TRUTH_REPAIRED = "the truth is not valid in its class, so the scores are against its repair"


class Reply(NamedTuple):
    scored: Scored
    lasts: str  # the name of one of `Lasts`


class RunScorer:
    """The runner's `Start` for a study. A result is a `Reply`."""

    def __init__(
        self, settings: dict[str, Any], document: Documents, watch: Progress, memo: Memo = _MEMO
    ) -> None:
        self._settings, self._document, self._watch, self._memo = settings, document, watch, memo

    def _truth(self, number: int) -> Graph:
        """The same object each time, by which its completion is found again."""
        text = self._document(number)
        truth: Graph | None = self._memo.get(text)
        if truth is None:
            truth = tasks.graph_of(json.loads(text))
            self._memo.put(text, truth, size_of(truth))
        return truth

    def scored(self, task: Task, seconds: float | None) -> Scored:
        if "error" in task:
            return failed(task["error"])
        first, second = task["documents"]
        run = json.loads(self._document(second))
        background = Background(
            **{
                name: PerGraph(*(tuple(x) if isinstance(x, list) else x for x in sides))
                for name, sides in run["background"].items()
            }
        )
        query = Query(self._settings | {"graph_class": run["class"]}, background)
        proof, known = self._settings["proof"], Pairings(self._memo)
        scorer = Scorer(self._truth(first), query, proof, known, "study")
        scored = scorer.score(tasks.graph_of(run["estimate"]), seconds, self._watch).in_brief()
        repaired = [_TRUTH_REPAIRED] if scored.truth_repaired else []
        return scored._replace(cautions=[*run["assumed"], *repaired, *scored.cautions])

    def __call__(self, task: Task) -> Reply:
        try:
            scored = self.scored(task, self._settings["time_limit"])
        except Error as error:
            lasts = Lasts.NEVER if Lasts.of(error) is Lasts.NEVER else Lasts.UNDER_THESE_LIMITS
            return Reply(failed(str(error)), lasts.name)
        row = scored.row
        is_final = (
            None not in (row.get("distance"), row.get("true_discoveries"))
            and (not self._settings["proof"] or len(scored.certificates) == len(CLAIMS))
            # A time limit may have cut a repair short.
            and (
                self._settings["time_limit"] is None
                or not (row["repaired"] or scored.truth_repaired)
            )
        )
        return Reply(scored, (Lasts.ALWAYS if is_final else Lasts.UNDER_THESE_LIMITS).name)
