"""From a task of a batch to its row. Only workers load this, and the solver with it."""

import gc
import json
from functools import partial
from typing import Any

from posetdist.api.distances import answer
from posetdist.api.pairings import Pairings
from posetdist.api.query import Query
from posetdist.api.reading.background import CLASS_OF, Background, PerGraph
from posetdist.api.results.distances import DistanceResult
from posetdist.api.results.paths import size_of, steps_of, within
from posetdist.errors import Error, LimitError, ReadError
from posetdist.files import file_stem
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.trails import Trail
from posetdist.service.batch import documents
from posetdist.service.batch.rows import Finished, Row, finished, packed_path
from posetdist.service.running.chunks import Documents, Task
from posetdist.solver.clock import Progress
from posetdist.solver.family import family_of
from posetdist.solver.routes import trail_of
from posetdist.spelling import argument

LONGEST_PATH = 500_000  # characters; a longer one travels as its steps
_PAIRINGS = Pairings(documents.MEMO)


def _with_own_knowledge(
    background: Background, own: object, graph_class: Any, notes: list[str]
) -> Background:
    """A line holds its knowledge as it does its graphs, and never names a file."""
    if class_named(graph_class).family != CLASS_OF["knowledge"]:
        notes.append(
            f'its "knowledge" was not used, as that takes the class {CLASS_OF["knowledge"]}'
        )
        return background
    text = Background.of(knowledge=own, trusted=False).knowledge.shared
    return background._replace(knowledge=background.knowledge._replace(optional=text))


def _is_certified(result: DistanceResult) -> bool:
    """Whether a certificate proves all that was asked for and found."""
    if result.certificate is None:
        return False
    claim = result.certificate["claim"]
    return "holds" in claim or (
        claim["lower"] >= result.lower and (result.upper is None or claim["upper"] <= result.upper)
    )


class Solver:
    """The runner's `Start` for a batch. A result is a `Finished`."""

    def __init__(self, settings: dict[str, Any], document: Documents, watch: Progress) -> None:
        self._settings, self._document, self._watch = settings, document, watch
        given = settings.get("premises", {})
        self._background = Background(**{name: PerGraph(*x) for name, x in given.items()})
        self._queries: dict[tuple[str, str], Query] = {}
        self._graphs: dict[int, Graph] = {}

    def _query(self, graph_class: Any, background: Background) -> Query:
        key = repr(graph_class), "" if background is self._background else repr(background)
        if key not in self._queries:
            own = {"graph_class": graph_class, "progress": self._watch}
            self._queries[key] = Query(self._settings["options"] | own, background)
        return self._queries[key]

    def _graph(self, number: int) -> Graph:
        if number not in self._graphs:
            self._graphs[number] = documents.of_document(self._document(number))
        return self._graphs[number]

    def _result(self, task: Task) -> DistanceResult:
        if "error" in task:
            raise ReadError(task["error"])
        graph_class, background, notes = (
            self._settings["options"]["graph_class"],
            self._background,
            [],
        )
        if "line" in task:
            pair = json.loads(task["line"])
            named = pair.get("class", graph_class)
            if named is None or (isinstance(named, str) and not named.strip()):
                notes.append(f'its "class" is empty, so it was taken as {graph_class}')
            else:
                graph_class = named
            if str(graph_class).strip().lower() == CLASS_OF["latent"]:
                # A line may record the latents of a graph that it holds already projected.
                hidden = background.latent._replace(optional=pair.get("latent"))
                background = Background.of(hidden, background.knowledge)
            if pair.get("knowledge") is not None:
                background = _with_own_knowledge(background, pair["knowledge"], graph_class, notes)
            a, b = (
                documents.of_pair(pair, side, reading, background)
                for side, reading in zip("ab", self._settings["readings"], strict=True)
            )
        elif "graphs" in task:
            a, b = map(documents.of_document, task["graphs"])
        else:
            a, b = map(self._graph, task["documents"])
        result = answer(a, b, self._query(graph_class, background), _PAIRINGS)
        result.notes[:0] = notes
        return result

    def _add_path(self, row: Row, result: DistanceResult) -> dict[str, Any] | None:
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
        texts = within(trail.texts(names), len, LONGEST_PATH, tick) if graphs else None
        if steps is None or (graphs and texts is None):
            return packed_path(trail, names, tick) | {"graphs": graphs}
        row.update(steps=steps, path=texts)
        return None

    def _answer(self, task: Task) -> Finished:
        result, settings = self._result(task), self._settings
        row, certificate = result._outline(), None
        path = self._add_path(row, result) if settings["rows"] and not settings["csv"] else None
        if result.certificate is not None:
            from posetdist.proofs.format import dumps

            row["certificate"] = f"{file_stem(task['id'], 'pair')}-{task['fingerprint']}.json"
            certificate = dumps(result.certificate)
        cut_short = result.stopped or (settings["options"]["proof"] and not _is_certified(result))
        return finished(task, row, settings, not cut_short, certificate, path)

    def __call__(self, task: Task) -> Finished:
        try:
            return self._answer(task)
        except Error as error:
            return finished(
                task, {"error": str(error)}, self._settings, not isinstance(error, LimitError)
            )
        except MemoryError:
            failure = f"its worker ran out of memory; try a lower {argument('memory_limit')}"
            return finished(task, {"error": failure}, self._settings, False)


def warm_up(graph_class: str) -> None:
    """Only for a batch's own processes, whose modules the collector need never search again."""
    family_of(class_named(graph_class))
    gc.freeze()
