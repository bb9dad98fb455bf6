"""Reads graphs as members of a class, with a note for everything that was assumed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from posetdist.api.arguments import argument, command
from posetdist.api.reading.cautions import caution
from posetdist.api.reading.matching import match
from posetdist.api.reading.sources import load
from posetdist.errors import InvalidGraphError, ReadError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed
from posetdist.solver.family import family_of
from posetdist.spelling import audience, option

Mender = Callable[[Graph, GraphClass, str, list[str]], Graph]  # given the label, and the notes


class Pairing(NamedTuple):
    names: list[str]
    a: MarkGraph
    b: MarkGraph
    notes: list[str]


def origin_notes(graph: Graph, label: str) -> list[str]:
    return [f"{label} {note}" for note in graph._origin.notes]


def _reversed(graph: MarkGraph) -> MarkGraph:
    return MarkGraph(graph.n, frozenset((v, u) for u, v in graph.marks), graph.bidirected)


def refuse_if_transposed(graph: Graph, graph_class: GraphClass, label: str) -> None:
    """A transposed CPDAG is often still extendable, and would be completed to a wrong answer."""
    if not (graph._origin.direction_assumed and graph.undirected and graph_class.completes):
        return
    marks = indexed(graph, graph.vertices)
    if graph_class.fault(marks) and not graph_class.fault(_reversed(marks)):
        raise ReadError(
            f"{label}: the matrix is not {graph_class.one} when read as row → column, but its "
            f"transpose is; say which is meant with {option('format', 'pcalg')} for column → row, "
            f"or {option('format', 'matrix')}"
        )


def _caution_if_transposed(
    given: Graph, pairing: Pairing, label: str, graph_class: GraphClass
) -> None:
    """A transposed DAG is still a DAG. Only the other graph can show that it was not meant."""
    mine, other = (pairing.a, pairing.b) if label == "A" else (pairing.b, pairing.a)
    turned = _reversed(indexed(given, pairing.names))
    if len(turned.marks & other.marks) <= len(_reversed(turned).marks & other.marks):
        return
    transposed = graph_class.reading(turned)
    if isinstance(transposed, Fault):
        return
    # Edges that only one graph has differ either way, so only the shared ones are counted.
    unshared = len(mine.skeleton ^ other.skeleton) + len(mine.bidirected ^ other.bidirected)
    as_read, otherwise = shd1(mine, other), shd1(transposed, other)
    if as_read - otherwise >= 2 and as_read - unshared >= 2 * (otherwise - unshared):
        remedy = option("transpose", True) + f"-{label.lower()}" * (audience() == "command")
        caution(
            f"{label} may be transposed: its SHD1 to the other graph is {as_read} when read as "
            f"row → column, but {otherwise} as column → row; if that is meant, give {remedy}",
            pairing.notes,
        )


def invalid(label: str, graph_class: GraphClass, words: str) -> InvalidGraphError:
    repairs = command("distance", option("repair", True))
    if audience() != "service":  # it has no route for repair alone
        repairs = f"posetdist{'.' if audience() == 'python' else ' '}repair, or {repairs}"
    return InvalidGraphError(
        f"{label} is not {graph_class.one}: {words}. Correct the graph, choose another "
        f"{argument('graph_class')}, or take the nearest valid graph ({repairs})"
    )


def member(
    graph: Graph,
    names: Sequence[str],
    graph_class: GraphClass,
    label: str,
    notes: list[str],
    engine: str = "auto",
) -> MarkGraph:
    refuse_if_transposed(graph, graph_class, label)
    found = family_of(graph_class).read(graph_class, graph, names, engine)
    if isinstance(found, Fault):
        raise invalid(label, graph_class, found.words(names))
    marks, as_given = found
    if not as_given:
        kind = "a PDAG" if graph.undirected else "a DAG"
        notes.append(
            f"{label} is {kind}, so it was completed to the CPDAG of its equivalence class"
        )
    return marks


def has_reading(graph: Graph, graph_class: GraphClass) -> bool:
    found = family_of(graph_class).read(graph_class, graph, sorted(graph.vertices), "auto")
    return not isinstance(found, Fault)


def one_graph(source: object, graph_class: GraphClass) -> tuple[list[str], MarkGraph, list[str]]:
    graph = load(source, "the graph")
    names, notes = sorted(graph.vertices), origin_notes(graph, "the graph")
    return names, member(graph, names, graph_class, "the graph", notes), notes


def matched(a: object, b: object) -> tuple[Graph, Graph, list[str], list[str]]:
    first, second = load(a, "graph A"), load(b, "graph B")
    notes = origin_notes(first, "A") + origin_notes(second, "B")
    return *match(first, second, notes), notes


def two_graphs(
    a: object, b: object, graph_class: GraphClass, engine: str = "auto", mend: Mender | None = None
) -> Pairing:
    """`mend` may replace each graph once the vertices are matched, before the class reads it."""
    first, second, names, notes = matched(a, b)
    if mend:
        first, second = mend(first, graph_class, "A", notes), mend(second, graph_class, "B", notes)
    pairing = Pairing(
        names,
        member(first, names, graph_class, "A", notes, engine),
        member(second, names, graph_class, "B", notes, engine),
        notes,
    )
    for label, given in (("A", first), ("B", second)):
        if given._origin.direction_assumed:
            _caution_if_transposed(given, pairing, label, graph_class)
    return pairing
