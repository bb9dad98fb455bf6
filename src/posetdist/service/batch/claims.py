"""On a worker: whether a stored row holds, though its input or the program has changed."""

import json
import unicodedata
from typing import Any

from posetdist.api.distances import answer
from posetdist.api.pairings import Pairings
from posetdist.errors import Error
from posetdist.graphs.graph import Graph
from posetdist.service.batch.documents import MEMO, Pair, PairReader, knowledge_of
from posetdist.service.batch.fingerprints import Fingerprint
from posetdist.service.running.chunks import Documents
from posetdist.solver.clock import Progress
from posetdist.spelling import repairing_by


def _states(text: str, graph: Graph) -> bool:
    """Whether the text is that graph by the native grammar, as every release has read it."""
    try:
        stated = Graph.parse(text)
    except Error:
        return False
    return (
        stated._kinds() == graph._kinds()
        and set(stated.vertices) <= set(graph.vertices)
        and unicodedata.is_normalized("NFC", text)  # 0.1.0 told the forms of an accent apart
    )


def _is_native(source: object, format: str | None, graph: Graph) -> bool:
    """A note means that the reader now has doubts, which the stored row would not tell."""
    if graph._origin.notes:
        return False
    if isinstance(source, list):
        return True
    return format in (None, "native") and isinstance(source, str) and _states(source, graph)


def _was_read_alike(sent: str, graph: Graph) -> bool:
    document = json.loads(sent)
    if "text" in document:  # its former fingerprint covered the graph as it was read
        return True
    text = document["bytes"].encode("latin-1").decode(errors="replace")
    return document["encoding"] in (None, "utf-8") and _is_native(text, document["format"], graph)


class Claims:
    """The runner's `Start` for tasks that each have a "stored" row."""

    def __init__(self, settings: dict[str, Any], document: Documents, _: Progress) -> None:
        self._document, self._format = document, settings["readings"][0]["format"]
        self._alike: dict[int, bool] = {}  # by document, as many pairs share one
        # A refusal comes before any search.
        self._reader = PairReader(document, settings, settings["options"] | {"time_limit": 0})

    def __call__(self, task: dict[str, Any]) -> bool:
        """An answer holds if it is for the same graphs, and a refusal if it is given again."""
        row = task["stored"]
        if "error" in row:  # up to 0.2.0, its advice named distance
            return any(self._refusal(task, name) == row["error"] for name in ("batch", "distance"))
        try:
            pair = self._reader.read(task)
        except Error:
            return False
        stored = Fingerprint.parse(row["fingerprint"])
        return stored.graphs == pair.digest if stored.source else self._held_formerly(task, pair)

    def _refusal(self, task: dict[str, Any], advised: str) -> str | None:
        try:
            with repairing_by(advised):
                pair = self._reader.read(task)
                answer(lambda: (pair.a, pair.b), pair.query, pair.query.clock(), Pairings(MEMO))
        except Error as error:
            return str(error)
        return None

    def _held_formerly(self, task: dict[str, Any], pair: Pair) -> bool:
        """Up to 0.2.0 a row did not say what was read. Only for native text do we know."""
        if task["stored"].get("measure") != pair.query.measure:
            return False
        graphs = pair.a, pair.b
        if "line" in task:
            line = json.loads(task["line"])
            return knowledge_of(line, pair.query.kind) is None and all(  # which 0.1.0 ignored
                _is_native(line.get(side), self._format, graph)
                for side, graph in zip("ab", graphs, strict=True)
            )
        if "graphs" in task:
            return all(map(_was_read_alike, task["graphs"], graphs))
        for number, graph in zip(task["documents"], graphs, strict=True):
            if number not in self._alike:
                self._alike[number] = _was_read_alike(self._document(number), graph)
        return all(map(self._alike.get, task["documents"]))
