"""Graphs as they reach a worker. Each is parsed once, for as long as there is room to keep it."""

import json
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from posetdist.api.pairings import Memo, size_of
from posetdist.api.query import Query
from posetdist.api.reading.background import CLASS_OF, Background, PerGraph, takes
from posetdist.api.reading.options import Reading
from posetdist.errors import Error, ReadError
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.graph import Graph
from posetdist.service.batch import fingerprints
from posetdist.service.batch.tasks import graph_of
from posetdist.service.payloads import graph_from
from posetdist.service.running.chunks import Documents
from posetdist.spelling import audience

# Keys are contents, never names or numbers, since a cluster's workers outlive a batch.
MEMO = Memo(150_000)
_CHARACTERS_AN_EDGE = 100  # so that a key's text counts towards the size too


class _Read(NamedTuple):
    graph: Graph
    digest: str


class Pair(NamedTuple):
    """A task as it was read."""

    a: Graph
    b: Graph
    query: Query
    notes: list[str]
    digest: str  # of all these, less the options that the whole batch shares


def _once(text: str, options: Hashable, read: Callable[[], Graph]) -> _Read:
    key = text, options, audience()
    found: _Read | tuple[type[Error], str] | None = MEMO.get(key)
    if found is None:
        size = len(text) // _CHARACTERS_AN_EDGE
        try:
            graph = read()
            found = _Read(graph, fingerprints.of_graph(graph))
            size += size_of(graph)
        except Error as error:
            found = type(error), str(error)
        MEMO.put(key, found, size)
    if isinstance(found, _Read):
        return found
    raise found[0](found[1])


def _of_document(text: str) -> _Read:
    return _once(text, None, lambda: graph_of(json.loads(text)))


def _of_line(
    line: dict[str, Any], side: str, reading: dict[str, Any], background: Background
) -> _Read:
    value, vertices, label = line.get(side), line.get("vertices"), f"graph {side}"

    def read() -> Graph:
        return graph_from(value, label, vertices, Reading(**reading), background)

    try:
        return _once(repr((value, vertices)), (repr(reading), repr(background)), read)
    except Error:
        read()  # the message that was kept may name the other side
        raise


def knowledge_of(line: dict[str, Any], kind: GraphClass) -> object:
    """Where tiers narrow the class, a line may state them as an answer does."""
    own, tiers = line.get("knowledge"), line.get("tiers")
    listed = tiers and isinstance(tiers, list) and all(isinstance(tier, list) for tier in tiers)
    return {"tiers": tiers} if own is None and listed and kind.takes_tiers else own


def _with_own_knowledge(
    background: Background, own: object, graph_class: Any, notes: list[str]
) -> Background:
    """A line holds its knowledge as it does its graphs, and never names a file."""
    kind, text = class_named(graph_class), None
    if kind.takes_tiers or kind.family == CLASS_OF["knowledge"]:
        text = Background.of(knowledge=own, trusted=False).knowledge.shared
    if not takes(kind, "knowledge", text):
        notes.append(
            f'its "knowledge" was not used, as that takes the class {CLASS_OF["knowledge"]}'
        )
        return background
    return background._replace(knowledge=background.knowledge._replace(optional=text))


class PairReader:
    """For the tasks of one chunk. `options` are those of their queries."""

    def __init__(
        self, document: Documents, settings: dict[str, Any], options: dict[str, Any]
    ) -> None:
        self._document, self._readings, self._options = document, settings["readings"], options
        given = settings["background"]
        self._background = Background(**{name: PerGraph(*x) for name, x in given.items()})
        self._queries: dict[tuple[str, str], tuple[Query, str]] = {}
        self._graphs: dict[int, _Read] = {}

    def _query(self, graph_class: Any, background: Background) -> tuple[Query, str]:
        """With a digest of what a line can change in it."""
        key = repr(graph_class), "" if background is self._background else repr(background)
        if key not in self._queries:
            query = Query(self._options | {"graph_class": graph_class}, background)
            digest = fingerprints.of_values(query.kind.name, query.measure, background, length=32)
            self._queries[key] = query, digest
        return self._queries[key]

    def _shared(self, number: int) -> _Read:
        if number not in self._graphs:
            self._graphs[number] = _of_document(self._document(number))
        return self._graphs[number]

    def _asked_by(self, line: dict[str, Any], notes: list[str]) -> tuple[Any, Background]:
        graph_class, background = self._options["graph_class"], self._background
        named = line.get("class", graph_class)
        if named is None or (isinstance(named, str) and not named.strip()):
            notes.append(f'its "class" is empty, so it was taken as {graph_class}')
        else:
            graph_class = named
        if str(graph_class).strip().lower() == CLASS_OF["latent"]:
            # A line may record the latents of a graph that it holds already projected.
            hidden = background.latent._replace(optional=line.get("latent"))
            background = Background.of(hidden, background.knowledge)
        if (own := knowledge_of(line, class_named(graph_class))) is not None:
            background = _with_own_knowledge(background, own, graph_class, notes)
        return graph_class, background

    def read(self, task: dict[str, Any]) -> Pair:
        if "error" in task:
            raise ReadError(task["error"])
        graph_class, background = self._options["graph_class"], self._background
        notes: list[str] = []
        if "line" in task:
            line = json.loads(task["line"])
            graph_class, background = self._asked_by(line, notes)
            sides = zip("ab", self._readings, strict=True)
            a, b = (_of_line(line, side, reading, background) for side, reading in sides)
        elif "graphs" in task:
            a, b = map(_of_document, task["graphs"])
        else:
            a, b = map(self._shared, task["documents"])
        query, asked = self._query(graph_class, background)
        digest = fingerprints.hashed("".join((a.digest, b.digest, asked, *notes)))
        return Pair(a.graph, b.graph, query, notes, digest)
