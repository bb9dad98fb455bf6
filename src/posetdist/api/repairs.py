"""`repair`: the nearest valid graph."""

from collections.abc import Sequence
from dataclasses import dataclass

from posetdist.api.reading import inputs
from posetdist.api.reading.sources import load
from posetdist.api.result import Record, Result
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.graph import Graph, edges_by_pair
from posetdist.graphs.marks import named
from posetdist.graphs.text import Edge, counted, quote
from posetdist.solver import repair as solver
from posetdist.solver.clock import Clock, Progress

_SECONDS = 60


@dataclass
class Repair(Result):
    graph_class: str
    graph: Graph
    changes: int  # the SHD1 from the input
    edits: list[Record]  # for each changed pair: `old` and `new`, or None for no edge
    optimal: bool  # whether no valid graph is nearer
    lower: int  # no valid graph is nearer than this
    ties: bool | None  # whether another valid graph is as near; None if unknown
    notes: list[str]

    _keys = ("class", "graph", "changes", "edits", "optimal", "lower", "ties", "notes")

    def _summary(self) -> str:
        if not self.optimal:
            quality = f"not proven least, as time ran out; at least {self.lower} are needed"
        else:
            others = {True: "other graphs tie", False: "no other graph ties", None: "ties unknown"}
            quality = f"proven least; {others[self.ties]}"
        return (
            f"{counted(self.changes, 'change')} to make {class_named(self.graph_class).one} "
            f"({quality})"
        )

    def _edit_words(self) -> list[str]:
        return [
            f"{old} becomes {new}" if old and new else f"remove {old}" if old else f"add {new}"
            for old, new in ((edit.old, edit.new) for edit in self.edits)
        ]

    def __str__(self) -> str:
        """The graph in the native format, with the changes as comments above it."""
        comments = [self._summary(), *(f"  {words}" for words in self._edit_words())]
        return "\n".join([*(f"# {line}" for line in comments), str(self.graph)])

    def _repr_svg_(self) -> str | None:
        return self.graph._repr_svg_()


def _words_by_pair(graph: Graph) -> dict[Edge, str]:
    return {
        ends: ", ".join(f"{quote(u)} {mark} {quote(v)}" for u, mark, v in edges)
        for ends, edges in edges_by_pair(graph).items()
    }


def nearest(graph: Graph, names: Sequence[str], kind: GraphClass, clock: Clock) -> Repair:
    found, lower, ties = solver.repair(kind, graph, names, clock)
    assert not kind.fault(found), "the repaired graph is not valid"
    result = named(found, names)
    old, new = _words_by_pair(graph), _words_by_pair(result)
    changed = sorted(ends for ends in old.keys() | new.keys() if old.get(ends) != new.get(ends))
    edits = [Record(old=old.get(ends), new=new.get(ends)) for ends in changed]
    return Repair(kind.name, result, len(edits), edits, len(edits) == lower, lower, ties, [])


def repaired_if_needed(
    graph: Graph, kind: GraphClass, label: str, notes: list[str], clock: Clock
) -> Graph:
    inputs.refuse_if_transposed(graph, kind, label)
    if inputs.has_reading(graph, kind):
        return graph
    own = Clock(max(0.0, min(clock.remaining, _SECONDS)))
    result = nearest(graph, sorted(graph.vertices), kind, own)
    notes.append(f"{label} was repaired: {result._summary()}: {'; '.join(result._edit_words())}")
    return result.graph


def repair(
    graph: object,
    *,
    graph_class: str = "cpdag",
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Repair:
    """A valid graph of the class at the least SHD1. The default time limit is a minute."""
    kind, given = class_named(graph_class), load(graph, "the graph")
    inputs.refuse_if_transposed(given, kind, "the graph")
    clock = Clock(_SECONDS if time_limit is None else time_limit, progress)
    result = nearest(given, sorted(given.vertices), kind, clock)
    result.notes = inputs.origin_notes(given, "the graph")
    if result.changes and kind.completes and inputs.has_reading(given, kind):
        result.notes.append(
            "the graph also stands for an equivalence class, which may be another CPDAG than the "
            "nearest; convert --complete gives that one"
        )
    return result
