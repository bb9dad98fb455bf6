"""From runs to tasks. Graphs are read here and put away as documents, so that none is held."""

import json
import os
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from posetdist.api.query import Query
from posetdist.api.reading import sources
from posetdist.api.reading.background import (
    CLASS_OF,
    NO_BACKGROUND,
    Background,
    PerGraph,
    names_in,
    takes,
)
from posetdist.api.reading.options import Reading, require_renamed
from posetdist.api.results.scores import ScoreRow
from posetdist.api.scoring.own_keys import own_keys
from posetdist.api.tables.values import is_missing, plain
from posetdist.errors import Error, LimitError, ReadError, UsageError
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.graph import Graph
from posetdist.service.batch import fingerprints, sinks, tasks
from posetdist.service.batch.tasks import Payload, Task
from posetdist.service.payloads import graph_from
from posetdist.service.studies.runs import Run
from posetdist.spelling import option

_MOST_KEYS = 1_000  # each may be a column of every group


class _Truth(NamedTuple):
    number: int  # of its document
    digest: str
    assumed: list[str]


def _given(run: Run, key: str) -> Any:
    value = run.get(key)
    return None if is_missing(value) or (isinstance(value, str) and not value.strip()) else value


class Plan:
    """A row of own keys and a task for each run.

    `store` keeps a document under its number. Paths start from `folder`. If the runs are not
    `trusted`, nothing in them is taken for a path.
    """

    def __init__(
        self,
        options: Any,
        store: Callable[[int, Payload], None],
        folder: str | None = None,
        *,
        trusted: bool = True,
    ) -> None:
        self._store, self._folder, self._trusted = store, folder, trusted
        self._background = Background.in_options(options, trusted=trusted)
        query = Query(options, NO_BACKGROUND)
        self._kind, self._readings = query.kind, (query.reading_of("a"), query.reading_of("b"))
        outputs = map(options.get, ("output", "plot", "rows"))
        self._outputs = [path for path in outputs if path and os.path.isfile(path)]
        self._truths: dict[str, _Truth | str] = {}  # or why it cannot be read
        self._documents, self._twins = 0, Counter[str]()
        self._families: set[str] = set()
        self._used: set[str] = set()  # the parts of the background that some run takes
        self._renamed: set[str] = set()
        self._lacking = {"truth", "estimate"}
        self.keys: dict[str, None] = {}  # the user's own, in order
        self.rows: list[ScoreRow] = []
        self.tasks: list[Task] = []

    def _stored(self, document: Payload) -> int:
        self._documents += 1
        self._store(self._documents, document)
        return self._documents

    def _path(self, source: object) -> Path | None:
        """The file that a graph's source names, if it names one."""
        if not (self._trusted and isinstance(source, str | os.PathLike)):
            return None
        path = os.path.join(self._folder or "", source)
        if isinstance(source, str) and not os.path.exists(path):
            if sources.looks_like_text(source):
                return None
        elif any(sinks.same_file(path, output) for output in self._outputs):
            raise _OverwritingError(f"{path} is one of the graphs; write to another file")
        return Path(path)

    def _reader(
        self, run: Run, key: str, reading: Reading, background: Background
    ) -> tuple[str | None, Callable[[], Graph]]:
        """What reads the graph, and a digest of its source if that is text or a file."""
        source, label, vertices = _given(run, key), f"the {key}", run.get("vertices")
        if source is None:
            raise ReadError(f'{label} is missing; give a graph as "{key}"')
        if path := self._path(source):
            file = tasks.document(path, reading)
            return tasks.digest(file), lambda: _blaming(label, lambda: tasks.graph_of(file))
        # As in a line of a batch, a list of names supplies those that a list of edges lacks.
        listed = vertices if isinstance(vertices, list) else None
        if not self._trusted or isinstance(source, str) or (listed and isinstance(source, list)):
            digest = fingerprints.hashed(repr((source, listed, listed and background)), 32)
            return digest, lambda: graph_from(source, label, listed, reading, background)
        return None, lambda: _blaming(label, lambda: sources.graph_of(source, reading))

    def _document(self, run: Run, key: str, graph: Graph) -> tuple[Payload, list[str]]:
        """With what was assumed in reading. A `Graph` was warned of when it was read."""
        if self._readings[0].shared_rename:
            self._renamed.update(graph.vertices)
        assumed = () if isinstance(run[key], Graph) else graph._origin.assumptions
        return tasks.document(graph, Reading()), [f"the {key} {note}" for note in assumed]

    def _truth(self, run: Run, background: Background) -> _Truth:
        known = self._truths
        source, read = self._reader(run, "truth", self._readings[0], background)
        if source is None or source not in known:
            try:
                document, assumed = self._document(run, "truth", read())
            except Error as error:
                if source is not None:
                    known[source] = str(error)
                raise
            digest = tasks.digest(document)
            if digest not in known:
                known[digest] = _Truth(self._stored(document), digest, assumed)
            source = source or digest
            known[source] = known[digest]
        found = known[source]
        if isinstance(found, str):
            raise ReadError(found)
        return found

    def _knowledge(self, source: object) -> str | None:
        is_text = isinstance(source, str) and ("\n" in source or source.lstrip().startswith("{"))
        if self._folder and isinstance(source, str) and not is_text:
            source = os.path.join(self._folder, source)
        text: str | None = Background.of(knowledge=source, trusted=self._trusted).knowledge.shared
        return text

    def _background_of(self, run: Run, kind: GraphClass, assumed: list[str]) -> Background:
        """That of the options and the run's own, as far as its class takes them."""
        found = {}
        for name, read in (("latent", names_in), ("knowledge", self._knowledge)):
            own, sides = _given(run, name), getattr(self._background, name)
            if kind.family == CLASS_OF[name]:
                found[name] = sides._replace(optional=read(own))
                self._used.add(name)
                continue
            if name == "knowledge" and kind.takes_tiers:
                both = (sides.shared, read(own))
                shared, optional = (x if takes(kind, name, x) else None for x in both)
                found[name] = PerGraph(shared, optional=optional)
                self._used.update([name] if shared else ())
                own = None if optional else own
            if own is not None and (name != "latent" or names_in(own)):
                assumed.append(f'its "{name}" was not used, as that takes class {CLASS_OF[name]}')
        return Background(**found)

    def _payload(self, run: Run, row: ScoreRow) -> tuple[Payload, str]:
        """With a digest of all that the scores depend on, but for the options."""
        kind, assumed = class_named(row["class"]), list[str]()
        row["class"] = kind.name
        self._families.add(kind.family)
        background = self._background_of(run, kind, assumed)
        truth = self._truth(run, background)
        _, read = self._reader(run, "estimate", self._readings[1], background)
        estimate, doubts = self._document(run, "estimate", read())
        document = {
            "estimate": estimate,
            "class": kind.name,
            "background": background.given(),
            "assumed": [*assumed, *truth.assumed, *doubts],
        }
        numbers = [truth.number, self._stored(document)]
        return {"documents": numbers}, truth.digest + tasks.digest(document)

    def add(self, run: Run, failure: str | None = None) -> None:
        """With a `failure`, its graphs are not read."""
        own, named = own_keys(run), _given(run, "class")
        self.keys.update(dict.fromkeys(own))
        if len(self.keys) > _MOST_KEYS:
            raise LimitError(f"the runs have over {_MOST_KEYS:,} different keys; give fewer")
        self._lacking.difference_update(run)
        row = {"id": len(self.rows)} | own
        row["class"] = self._kind.name if named is None else str(named)
        try:
            payload, content = ({"error": failure}, failure) if failure else self._payload(run, row)
        except _OverwritingError as error:
            raise UsageError(str(error)) from None
        except Error as error:
            payload, content = {"error": str(error)}, str(error)
        # A run is known by what it holds, so its stored row outlasts new runs put before it.
        name = fingerprints.hashed(json.dumps(plain(own)) + content, 16)
        self._twins[name] += 1
        self.rows.append(row)
        self.tasks.append(Task(f"{name}-{self._twins[name]}", payload, content))

    def check(self) -> None:
        """The faults that show only once all runs are read."""
        if not self.rows:
            raise ReadError('there are no runs; give at least one, with "truth" and "estimate"')
        for key in sorted(self._lacking, reverse=True):
            raise ReadError(f'no run has the key "{key}"; give each its graph under that name')
        for name in self._background.given():
            if self._families and name not in self._used:
                raise UsageError(
                    f"{option(name)} has no meaning under the class of any run; "
                    f"use {option('graph_class', CLASS_OF[name])}, or leave it out"
                )
        if self._renamed:
            require_renamed([Graph(self._renamed)], self._readings[0].shared_rename)

    def by_truth(self) -> list[int]:
        """The places of the runs. Those of a truth come together, so that it is completed once."""
        tasks = self.tasks
        return sorted(range(len(tasks)), key=lambda i: tasks[i].payload.get("documents", []))


class _OverwritingError(Exception):
    """Unlike an `Error`, it ends the study and not only its run."""


def _blaming(label: str, read: Callable[[], Graph]) -> Graph:
    with sources.blaming(label):
        return read()
