"""From a task of a batch to its row. Only workers load this, and the solver with it."""

import gc
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from posetdist.api.distances import answer
from posetdist.api.pairings import Pairings, paired
from posetdist.api.query import Query
from posetdist.api.reading.background import Background
from posetdist.api.reading.cautions import silenced
from posetdist.api.reading.roles import Roles, naming
from posetdist.api.results.distances import DistanceResult
from posetdist.errors import Error, InvalidGraphError
from posetdist.files import file_stem
from posetdist.formats.interchange.paths import size_of, steps_of, within
from posetdist.graphs.classes import class_named
from posetdist.graphs.trails import Trail
from posetdist.service.batch import documents
from posetdist.service.batch.rows import Finished, Lasts, Row, finished, packed_path
from posetdist.service.running.chunks import Documents, Task
from posetdist.solver.clock import REPORT_GRACE, Clock, OutOfTime, Progress
from posetdist.solver.family import family_of
from posetdist.solver.routes import trail_of
from posetdist.spelling import argument, repairing_by

LONGEST_PATH = 500_000  # characters; a longer one travels as its steps
_CHARACTERS_A_SECOND = 50_000_000  # of a path, as it is written to a row
_PAIRINGS = Pairings(documents.MEMO)


def _is_certified(result: DistanceResult) -> bool:
    """Whether a certificate proves all that was asked for and found."""
    if result.certificate is None:
        return False
    claim = result.certificate["claim"]
    return "holds" in claim or (
        claim["lower"] >= result.lower and (result.upper is None or claim["upper"] <= result.upper)
    )


def _can_be_written(trail: Trail, names: Sequence[str], clock: Clock) -> bool:
    """The process that writes a long path has no clock for the pair, so its time is estimated."""
    if math.isinf(clock.remaining):
        return True
    ends = (len(next(Trail(end, ()).texts(names))) for end in (trail.start, trail.end()))
    size = max(ends) * sum(1 for _ in trail.changes)
    return size <= _CHARACTERS_A_SECOND * (max(clock.remaining, 0) + REPORT_GRACE)


class Solver:
    """The runner's `Start` for a batch. A result is a `Finished`."""

    def __init__(self, settings: dict[str, Any], document: Documents, watch: Progress) -> None:
        self._settings, self._watch = settings, watch
        options = settings["options"] | {"progress": watch}
        self._reader = documents.PairReader(document, settings, options)

    def _add_path(self, row: Row, result: DistanceResult, clock: Clock) -> dict[str, Any] | None:
        """Puts the regions, and a short path and its steps, in the row. A long one is packed."""
        graphs, names, tick = self._settings["path"], result._names, partial(self._watch, "")
        row["regions"] = result._regions(tick)
        if result._route is None:
            row.update(steps=[], path=[] if graphs else None)
            return None
        trail, changes = trail_of(result._route), []
        for change in trail.changes:  # found once, for both lists
            tick()
            changes.append(change)
        trail = Trail(trail.start, changes)
        steps = within(steps_of(trail, names), size_of, LONGEST_PATH, tick)
        texts = (
            within(trail.texts(names, result._lagged), len, LONGEST_PATH, tick) if graphs else None
        )
        if steps is None or (graphs and texts is None):
            if graphs and not _can_be_written(trail, names, clock):
                row["steps"] = steps
                raise OutOfTime
            return packed_path(trail, names, tick) | {"graphs": graphs, "lagged": result._lagged}
        row.update(steps=steps, path=texts)
        return None

    def _answer(self, task: Task) -> Finished:
        settings, options = self._settings, self._settings["options"]
        clock = Clock(options["time_limit"], self._watch, options["memory_limit"])
        with clock.reading():
            pair = self._reader.read(task)
        result = answer(lambda: (pair.a, pair.b), pair.query, clock, _PAIRINGS)
        result.notes[:0] = pair.notes
        row, certificate, path, late = result._outline(), None, None, list[str]()
        if settings["rows"] and not settings["csv"]:
            with clock.reporting("the whole path", late.append):
                path = self._add_path(row, result, clock)
        row["notes"] += late
        if result.certificate is not None:
            from posetdist.proofs.format import dumps

            row["certificate"] = f"{file_stem(task['id'], 'pair')}-{task['fingerprint']}.json"
            certificate = dumps(result.certificate)
        cut_short = result.stopped or late or (options["proof"] and not _is_certified(result))
        lasts = Lasts.UNDER_THESE_LIMITS if cut_short else Lasts.ALWAYS
        return finished(task, row, settings, lasts, pair.digest, certificate, path)

    def __call__(self, task: Task) -> Finished:
        try:
            with repairing_by("batch"):
                return self._answer(task)
        except Error as error:
            return finished(task, {"error": str(error)}, self._settings, Lasts.of(error))
        except MemoryError:
            failure = f"its worker ran out of memory; try a lower {argument('memory_limit')}"
            return finished(task, {"error": failure}, self._settings, Lasts.NEVER)


class Faults:
    """The runner's `Start` for a graph paired with itself. A result is its fault, if any."""

    def __init__(self, settings: dict[str, Any], document: Documents, watch: Progress) -> None:
        options = settings["options"] | {"progress": watch}
        self._reader = documents.PairReader(document, settings, options)

    def __call__(self, task: Task) -> str | None:
        try:
            pair = self._reader.read(task)
            with naming(Roles(task["id"], task["id"])), repairing_by("batch"), silenced():
                paired(pair.a, pair.b, pair.query, pair.query.clock(), _PAIRINGS)
        except Error as error:
            return str(error)
        return None


def require_valid_truth(settings: dict[str, Any], document: Documents) -> None:
    """Raises if the truth has no reading in the class even when it is paired with itself."""
    pair = documents.PairReader(document, settings, settings["options"]).read({"documents": [0, 0]})
    alike = Background(*(sides._replace(b=sides.a) for sides in pair.query.background))
    query = Query(pair.query.options, alike)
    clock = query.clock()
    with naming(Roles("the truth", "the truth")), repairing_by("batch"), silenced():
        try:
            with clock.reading():
                paired(pair.a, pair.b, query, clock)
        except InvalidGraphError:
            raise
        except Error:
            return  # it may come of the pairing, so the rows tell of it


def warm_up(graph_class: str) -> None:
    """Only for a batch's own processes, whose modules the collector need never search again."""
    family_of(class_named(graph_class))
    gc.freeze()
