"""What runs on a worker, local or on a cluster."""

import gc
import json
import re
import time
from collections.abc import Callable
from typing import Any

from posetdist.api.distances import answer
from posetdist.api.pairings import Pairings
from posetdist.api.query import Query
from posetdist.api.reading import cautions
from posetdist.api.reading.background import CLASS_OF, Background, PerGraph
from posetdist.api.results.distances import DistanceResult
from posetdist.api.results.paths import size_of, steps_of, within
from posetdist.errors import Error, LimitError, ReadError
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.trails import Trail
from posetdist.service.batch import documents
from posetdist.service.batch.rows import Finished, Row, finished, packed_path
from posetdist.solver.family import family_of
from posetdist.solver.routes import trail_of
from posetdist.spelling import argument, speaking_to

CHUNK_SECONDS = 0.3  # after this, what is left of a chunk goes back
PAIR_SECONDS = 0.2  # after this, a pair that shares its chunk goes back, to be sent by itself
LONGEST_PATH = 500_000  # characters; a longer one travels as its steps
_PAIRINGS = Pairings(documents.MEMO)


class _Slow(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    pass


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


class _Chunk:
    def __init__(
        self, chunk: dict[str, Any], settings: dict[str, Any], unwanted: Callable[[], bool]
    ) -> None:
        self._unwanted = unwanted
        self._documents: dict[str, str] = chunk["documents"]
        self._settings, self._alone = settings, len(chunk["tasks"]) == 1
        given = settings.get("premises", {})
        self._background = Background(**{name: PerGraph(*x) for name, x in given.items()})
        self._queries: dict[tuple[str, str], Query] = {}
        self._graphs: dict[int, Graph] = {}
        self._started = 0.0

    def _watch(self, _: str = "") -> None:
        if time.monotonic() - self._started > PAIR_SECONDS and (
            not self._alone or self._unwanted()
        ):
            raise _Slow

    def _query(self, graph_class: Any, background: Background) -> Query:
        key = repr(graph_class), "" if background is self._background else repr(background)
        if key not in self._queries:
            own = {"graph_class": graph_class, "progress": self._watch}
            self._queries[key] = Query(self._settings["options"] | own, background)
        return self._queries[key]

    def _graph(self, number: int) -> Graph:
        if number not in self._graphs:
            self._graphs[number] = documents.of_document(self._documents[str(number)])
        return self._graphs[number]

    def _result(self, task: dict[str, Any]) -> DistanceResult:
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
        graphs, names = self._settings["path"], result._names
        row["regions"] = result._regions(self._watch)
        if result._route is None:
            row.update(steps=[], path=[] if graphs else None)
            return None
        trail, changes = trail_of(result._route), []
        for change in trail.changes:  # found once, for both lists
            self._watch()
            changes.append(change)
        trail = Trail(trail.start, changes)
        steps = within(steps_of(trail, names), size_of, LONGEST_PATH, self._watch)
        texts = within(trail.texts(names), len, LONGEST_PATH, self._watch) if graphs else None
        if steps is None or (graphs and texts is None):
            return packed_path(trail, names, self._watch) | {"graphs": graphs}
        row.update(steps=steps, path=texts)
        return None

    def _answer(self, task: dict[str, Any]) -> Finished:
        result, settings = self._result(task), self._settings
        row, certificate = result._outline(), None
        path = self._add_path(row, result) if settings["rows"] and not settings["csv"] else None
        if result.certificate is not None:
            from posetdist.proofs.format import dumps

            stem = re.sub(r"[^A-Za-z0-9_]+", "-", str(task["id"]))[-60:].strip("-") or "pair"
            row["certificate"] = f"{stem}-{task['fingerprint']}.json"
            certificate = dumps(result.certificate)
        cut_short = result.stopped or any("certificate" in note for note in result.notes)
        return finished(task, row, settings, not cut_short, certificate, path)

    def solve(self, task: dict[str, Any]) -> Finished | None:
        """None if the pair is too slow to keep the others of its chunk waiting."""
        self._started = time.monotonic()
        try:
            return self._answer(task)
        except _Slow:
            return None
        except Error as error:
            return finished(
                task, {"error": str(error)}, self._settings, not isinstance(error, LimitError)
            )
        except MemoryError:
            failure = f"its worker ran out of memory; try a lower {argument('memory_limit')}"
            return finished(task, {"error": failure}, self._settings, False)
        except Exception as error:  # a fault on one pair must not cost the others
            failure = f"posetdist failed on this pair ({error!r}); please report it"
            return finished(task, {"error": failure}, self._settings, False)


def warm_up(graph_class: str) -> None:
    """Only for a batch's own processes, whose modules the collector need never search again."""
    family_of(class_named(graph_class))
    gc.freeze()


def solve_chunk(
    chunk: dict[str, Any], settings: dict[str, Any], unwanted: Callable[[], bool] = lambda: False
) -> dict[str, Any]:
    """Results for the first few tasks, and whether the next one proved `slow`.

    A long pair is given up once it is `unwanted`.
    """
    started, solver, results, slow = time.monotonic(), _Chunk(chunk, settings, unwanted), [], False
    with speaking_to(settings["audience"]), cautions.silenced():
        for task in chunk["tasks"]:
            result = solver.solve(task)
            if result is None:
                slow = True
                break
            results.append(tuple(result))
            if time.monotonic() - started > CHUNK_SECONDS:
                break
    return {"results": results, "slow": slow, "seconds": time.monotonic() - started}
