"""Why a class cannot read a graph, with the remedies that fit the cause."""

from collections.abc import Callable, Sequence

from posetdist.api.reading.options import turned
from posetdist.api.reading.roles import subject
from posetdist.errors import InvalidGraphError, ReadError
from posetdist.graphs import faults
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.naming import indexed
from posetdist.spelling import argument, audience, option, speaking_to, with_repair

# What replaces a graph that would be refused. It is given the label, and the notes.
Mender = Callable[[Graph, GraphClass, str, list[str]], Graph]


def completing(kind: GraphClass) -> str:
    """How to ask for the class's reading of a graph."""
    with speaking_to("command" if audience() == "service" else audience()):  # it has no such route
        named = [] if kind.name == "cpdag" else [option("graph_class", kind.name)]
        if audience() == "python":
            return f"posetdist.complete({', '.join(['graph', *named])})"
        return " ".join(["posetdist convert", option("complete", True), *named])


def invalid(
    label: str, graph_class: GraphClass, words: str, projectable: bool = False
) -> InvalidGraphError:
    # The service has no route for repair alone.
    alone = {"python": "posetdist.repair", "command": "posetdist repair"}.get(audience())
    repairs = ", or ".join(filter(None, (alone, with_repair())))
    remedies = f"Correct the graph, choose another {argument('graph_class')}, or"
    if projectable:
        remedies = (
            f"If it is an ADMG, project it first ({completing(graph_class)}). "
            "If it is faulty output of FCI,"
        )
    if graph_class.tiers:
        remedies = "Correct the graph or the tiers, or"
    return InvalidGraphError(
        f"{subject(label)} is not {graph_class.one}: {words}. "
        f"{remedies} take the nearest valid graph ({repairs})"
    )._blaming(label)


def refuse_circles(graph: Graph, graph_class: GraphClass, label: str) -> None:
    """Repair is no remedy here: it would have to guess what each circle means."""
    if has_circles(graph) and "o-o" not in graph_class.edge_marks:
        names = sorted(graph.vertices)
        fault = faults.foreign_edge(indexed(graph, names), graph_class.edge_marks)
        assert fault
        message = f"{subject(label)} is not {graph_class.one}: {fault.words(names)}"
        raise InvalidGraphError(message)._blaming(label)


def _as_drawn(graph_class: GraphClass) -> GraphClass:
    """A class without undirected edges reads a graph that has them only as a CPDAG."""
    return graph_class if "--" in graph_class.edge_marks else class_named("cpdag")


def fits(graph: Graph, graph_class: GraphClass, names: Sequence[str] = ()) -> bool:
    """Whether it needs no completion.

    Tiers are numbered as the `names` are, by default the graph's own vertices in sorted order.
    """
    marks, drawn = indexed(graph, names or sorted(graph.vertices)), _as_drawn(graph_class)
    return not all(kind.fault(marks) for kind in {drawn, drawn.plain})


def looks_transposed(graph: Graph, graph_class: GraphClass, names: Sequence[str] = ()) -> bool:
    if not (graph._origin.direction_assumed and graph.undirected and graph_class.completes):
        return False
    return not fits(graph, graph_class, names) and fits(turned(graph), graph_class, names)


def refuse_if_transposed(
    graph: Graph, graph_class: GraphClass, label: str, names: Sequence[str] = ()
) -> None:
    """A transposed CPDAG is often still extendable, and would be completed to a wrong answer."""
    if looks_transposed(graph, graph_class, names):
        one = _as_drawn(graph_class).one
        raise ReadError(
            f"{subject(label)}: the matrix is not {one} when read as row → column, "
            f"but its transpose is; say which is meant with {option('format', 'pcalg')} for "
            f"column → row, or {option('format', 'matrix')}"
        )._blaming(label)
