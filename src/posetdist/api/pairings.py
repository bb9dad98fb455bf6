"""Pairs of graphs that recur, as in a batch: the class reads each graph only once."""

from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable
from functools import partial
from threading import Lock
from typing import Any

from posetdist.api.query import Query
from posetdist.api.reading import inputs
from posetdist.api.reading.inputs import Pairing
from posetdist.api.reading.memory import NO_MEMORY, Memory, Value
from posetdist.api.reading.refusals import Mender
from posetdist.api.reading.roles import Note
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.solver.clock import Clock
from posetdist.spelling import audience

_FEWEST = 8  # entries, however large: what one pair needs, so that a truth is never read again
_OVERHEAD = 20  # what an entry weighs beyond its graph


def size_of(graph: Graph) -> int:
    return len(graph.vertices) + sum(len(edges) for _, edges in graph._kinds())


class Memo:
    """Keeps what was used last, up to a total size in vertices and edges. Threads may share it."""

    def __init__(self, capacity: int) -> None:
        self._room = capacity
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
            return entry and entry[0]

    def put(self, key: Hashable, value: Value, size: int) -> Value:
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value, size + _OVERHEAD
                self._room -= size + _OVERHEAD
            while self._room < 0 and len(self._entries) > _FEWEST:
                self._room += self._entries.popitem(last=False)[1][1]
        return value


class Pairings(Memory):
    """With this memory, pairs get the same graphs and notes, but a warning is not repeated."""

    def __init__(self, memo: Memo) -> None:
        self._memo = memo

    def once(
        self,
        key: tuple[Hashable, ...],
        graph: Graph,
        label: str,
        notes: list[str],
        make: Callable[[list[str]], Value],
        lasting: Callable[[], bool] = lambda: True,
    ) -> Value:
        """`make` may add notes, which are told again under any other label."""
        # An entry holds its graph, so no other graph can have that id while it is here.
        key = (id(graph), audience(), *key)
        entry = self._memo.get(key)
        if entry is None:
            own: list[str] = []
            entry = make(own), own, graph
            if lasting():
                self._memo.put(key, entry, size_of(graph))
        for note in entry[1]:
            notes.append(Note.on(label, note.words, note.gist))
        value: Value = entry[0]
        return value

    def remembering(self, mend: Mender, clock: Clock) -> Mender:
        """A repair that the pair's time limit cut short is not kept for other pairs."""

        def mended(graph: Graph, kind: GraphClass, label: str, notes: list[str]) -> Graph:
            return self.once(
                ("mended", kind.name, kind.tiers),
                graph,
                label,
                notes,
                lambda own: mend(graph, kind, label, own),
                lambda: clock.remaining > 0,
            )

        return mended


def paired(
    a: Graph,
    b: Graph,
    query: Query,
    clock: Clock,
    known: Pairings | None = None,
    moved: Counter[str] | None = None,
) -> Pairing:
    """Two graphs as members of the query's class, repaired if it asks for that.

    `moved` gains the SHD1 that repair moved each graph, under "A" and "B".
    """
    mend: Mender | None = None
    if query.options.get("repair"):
        from posetdist.api.repairs import counting, repaired_if_needed

        mend = partial(repaired_if_needed, clock=clock)
        if known:
            mend = known.remembering(mend, clock)
        if moved is not None:
            mend = counting(mend, moved)
    memory = known or NO_MEMORY
    return inputs.two_graphs(a, b, query.kind, query.engine, mend, query.background, memory)
