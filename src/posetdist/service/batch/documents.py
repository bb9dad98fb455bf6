"""Graphs as they reach a worker. Each is parsed once, for as long as there is room to keep it."""

import json
from collections.abc import Callable, Hashable
from typing import Any

from posetdist.api.pairings import Memo, size_of
from posetdist.api.reading.background import Background
from posetdist.api.reading.options import Reading
from posetdist.errors import Error
from posetdist.graphs.graph import Graph
from posetdist.service.batch.tasks import format_of, graph_of
from posetdist.service.payloads import graph_from
from posetdist.spelling import audience

# Keys are contents, never names or numbers, since a cluster's workers outlive a batch.
MEMO = Memo(150_000)
_CHARACTERS_AN_EDGE = 100  # so that a key's text counts towards the size too


def _once(text: str, options: Hashable, read: Callable[[], Graph]) -> Graph:
    key = text, options, audience()
    found: Graph | tuple[type[Error], str] | None = MEMO.get(key)
    if found is None:
        size = len(text) // _CHARACTERS_AN_EDGE
        try:
            found = read()
            size += size_of(found)
        except Error as error:
            found = type(error), str(error)
        MEMO.put(key, found, size)
    if isinstance(found, Graph):
        return found
    raise found[0](found[1])


def of_document(text: str) -> Graph:
    return _once(text, None, lambda: graph_of(json.loads(text)))


def of_pair(
    pair: dict[str, Any], side: str, reading: dict[str, Any], background: Background
) -> Graph:
    value, vertices, label = pair.get(side), pair.get("vertices"), f"graph {side}"

    def read() -> Graph:
        own = Reading(**reading)._replace(format=format_of(value, reading["format"]))
        return graph_from(value, label, vertices, own, background)

    try:
        return _once(repr((value, vertices)), (repr(reading), repr(background)), read)
    except Error:
        return read()  # the message that was kept may name the other side
