"""Pairs of graphs that recur, as in a batch: the class reads each graph only once."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, NamedTuple, TypeVar

from posetdist.api.reading import inputs
from posetdist.api.reading.inputs import Pairing
from posetdist.api.reading.options import turned
from posetdist.api.reading.premises import CLASS_OF, Premises
from posetdist.api.reading.refusals import Mender, refuse_circles
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed
from posetdist.solver.clock import Clock
from posetdist.spelling import audience

Value = TypeVar("Value")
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


class _Own(NamedTuple):
    """A graph as the class reads it on its own vertices."""

    graph: Graph
    names: list[str]
    member: MarkGraph
    notes: tuple[list[str], list[str]]  # as A, and as B


class Pairings:
    """`inputs.two_graphs` with a memory. It gives the same graphs and notes, but no warnings."""

    def __init__(self, memo: Memo) -> None:
        self._memo = memo

    def _once(
        self,
        key: tuple[Hashable, ...],
        graph: Graph,
        label: str,
        notes: list[str],
        make: Callable[[list[str]], Value],
        lasting: Callable[[], bool] = lambda: True,
    ) -> Value:
        """`make` may add notes, which begin with the label and are told again under any other."""
        # An entry holds its graph, so no other graph can have that id while it is here.
        key = (id(graph), audience(), *key)
        entry = self._memo.get(key)
        if entry is None:
            own: list[str] = []
            entry = make(own), [note.removeprefix(label) for note in own], graph
            assert all(note.startswith(f"{label} ") for note in own)
            if lasting():
                self._memo.put(key, entry, size_of(graph))
        for note in entry[1]:
            notes.append(label + note)
        value: Value = entry[0]
        return value

    def remembering(self, mend: Mender, clock: Clock) -> Mender:
        """A repair that the pair's time limit cut short is not kept for other pairs."""

        def mended(graph: Graph, kind: GraphClass, label: str, notes: list[str]) -> Graph:
            return self._once(
                ("mended", kind.name),
                graph,
                label,
                notes,
                lambda own: mend(graph, kind, label, own),
                lambda: clock.remaining > 0,
            )

        return mended

    def _member(
        self,
        graph: Graph,
        names: list[str],
        kind: GraphClass,
        label: str,
        notes: list[str],
        engine: str,
    ) -> MarkGraph:
        # The names include the graph's own, so if they are as many they are the same.
        more = () if len(names) == len(graph.vertices) else tuple(names)
        return self._once(
            ("member", kind.name, engine, more),
            graph,
            label,
            notes,
            lambda own: inputs.member(graph, names, kind, label, own, engine),
        )

    def _fits_as_read(self, graph: Graph, names: list[str], other: MarkGraph) -> bool:
        """Whether its transpose shares no more marks with the other graph, and so is no suspect."""
        forward, back = self._once(
            ("both ways", tuple(names)),
            graph,
            "",
            [],
            lambda _: (indexed(graph, names).marks, indexed(turned(graph), names).marks),
        )
        return len(back & other.marks) <= len(forward & other.marks)

    def two_graphs(
        self,
        a: Graph,
        b: Graph,
        kind: GraphClass,
        engine: str,
        mend: Mender | None,
        premises: Premises,
    ) -> Pairing:
        plain = not (mend or kind.name in CLASS_OF.values())
        context = kind.name, engine, audience()
        if plain and (pairing := self._side_by_side(a, b, context)):
            return self._cautioned((a, b), (a, b), pairing, kind, premises)
        refuse_circles(a, kind, "A")
        refuse_circles(b, kind, "B")
        first, second, names, notes = inputs.matched(a, b, kind, premises, mend)
        if mend:
            first, second = mend(first, kind, "A", notes), mend(second, kind, "B", notes)
        pairing = Pairing(
            names,
            self._member(first, names, kind, "A", notes, engine),
            self._member(second, names, kind, "B", notes, engine),
            notes,
        )
        for graph, member, label in ((first, pairing.a, "A"), (second, pairing.b, "B")):
            if plain and (graph is a or graph is b) and len(graph.vertices) == len(names):
                told: list[str] = []
                self._member(graph, names, kind, label, told, engine)
                as_a, as_b = ([side + note[1:] for note in told] for side in "AB")
                own = _Own(graph, list(names), member, (as_a, as_b))
                self._memo.put((id(graph), context), own, size_of(graph))
        return self._cautioned((a, b), (first, second), pairing, kind, premises)

    def _side_by_side(self, a: Graph, b: Graph, context: Hashable) -> Pairing | None:
        """The usual case: both were read before, and matching their vertices changes nothing."""
        first: _Own | None = self._memo.get((id(a), context))
        second: _Own | None = self._memo.get((id(b), context))
        if not (first and second and first.names == second.names):
            return None
        if (a._origin.nameless or b._origin.nameless) and a.vertices != b.vertices:
            return None
        notes = first.notes[0] + second.notes[1]
        if a._origin.notes or b._origin.notes:
            notes[:0] = inputs.origin_notes(a, "A") + inputs.origin_notes(b, "B")
        return Pairing(first.names, first.member, second.member, notes)

    def _cautioned(
        self,
        given: tuple[Graph, Graph],
        used: tuple[Graph, Graph],
        pairing: Pairing,
        kind: GraphClass,
        premises: Premises,
    ) -> Pairing:
        for side, other in enumerate((pairing.b, pairing.a)):
            graph = used[side]
            if graph._origin.direction_assumed and not (
                graph is given[side] and self._fits_as_read(graph, pairing.names, other)
            ):
                inputs._caution_if_transposed(given, side, pairing, kind, premises)
        return pairing
