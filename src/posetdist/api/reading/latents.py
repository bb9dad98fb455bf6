"""Projects latent vertices out of the graphs that have them, before vertices are matched.

A name that only numbers a column, such as 2 or X3, means another variable once a column is dropped.
So the danger here is to take an estimate's observed vertex for the truth's hidden one.
"""

import re
from collections.abc import Collection

from posetdist.api.reading import refusals
from posetdist.api.reading.cautions import caution
from posetdist.api.reading.matching import named_by_position
from posetdist.api.reading.memory import NO_MEMORY, Memory
from posetdist.api.reading.refusals import Mender
from posetdist.api.reading.roles import Note, legend
from posetdist.errors import InvalidGraphError, UsageError, VertexMismatchError
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.pag import FILLED_IN, projection, what_it_is
from posetdist.graphs.faults import Fault, clash
from posetdist.graphs.graph import Graph
from posetdist.graphs.naming import indexed, named
from posetdist.graphs.text import name_list
from posetdist.spelling import option

Names = tuple[str, ...]
_PROJECTED = "a graph with latent vertices stands for the PAG over its other vertices"
_NUMBERED = re.compile(r"([XxVv]?)(\d{1,9})")


def projected(graph: Graph, hidden: Collection[str], label: str) -> Graph:
    """The PAG over the other vertices, which keep their order."""
    names, kept = sorted(graph.vertices), tuple(v for v in graph.vertices if v not in hidden)
    if not kept:
        raise UsageError(
            f"every vertex of {label} is latent; leave at least one observed{legend()}"
        )
    latent = [i for i, name in enumerate(names) if name in hidden]
    found = clash(graph, names) or projection(indexed(graph, names), latent)
    if isinstance(found, Fault):
        raise refusals.invalid(label, class_named("pag"), found.words(names))
    origin = graph._origin._replace(latent=())
    return named(found, sorted(kept))._listing(kept)._from(origin)


def _numbers(graph: Graph) -> list[int] | None:
    """If the vertices are named as tools name columns: one prefix, and a number each."""
    found = [match for match in map(_NUMBERED.fullmatch, graph.vertices) if match]
    alike = len(found) == len(graph.vertices) and len({match[1] for match in found}) == 1
    return [int(match[2]) for match in found] if alike else None


def _counts_columns(graph: Graph) -> bool:
    numbers = sorted(_numbers(graph) or ())
    return bool(numbers) and numbers[0] <= 1 and numbers[-1] - numbers[0] == len(numbers) - 1


def _found(names: Names, graphs: dict[str, Graph]) -> set[str]:
    """The names, with `u,v` taken for two unless a vertex is called so."""
    present = {v for graph in graphs.values() for v in graph.vertices}
    parts = ([name] if name in present else map(str.strip, name.split(",")) for name in names)
    found = {part for several in parts for part in several}
    if absent := sorted(found - present):
        has = "; ".join(f"{label} has {name_list(g.vertices)}" for label, g in graphs.items())
        raise UsageError(
            f"there is no vertex {name_list(absent)} to take as latent ({has}); check the spelling"
            + legend()
        )._blaming(tuple(graph.vertices for graph in graphs.values()))
    return found


def _check_numbering(
    graphs: dict[str, Graph], hidden: dict[str, set[str]], mine: str, theirs: str, notes: list[str]
) -> None:
    """Refuses where the vertices of `mine` may be the observed ones of `theirs`, numbered anew."""
    graph, other = graphs[mine], graphs[theirs]
    if not hidden[theirs]:
        return
    renaming = f"name the vertices of {mine} as {theirs} does, with {option('rename')}"
    reused = sorted(hidden[theirs].intersection(graph.vertices))
    # An edge list may have more vertices than it shows, so its size settles nothing.
    unsure = graph._origin.lists_vertices and not other._origin.lists_vertices
    if graph._origin.nameless and other._origin.lists_vertices and not hidden[mine]:
        numbers = _numbers(other)
        if numbers and numbers != sorted(numbers):
            raise VertexMismatchError(
                f"{mine} is a matrix without names, and {theirs} numbers its vertices in another "
                f"order ({name_list(other.vertices)}); {renaming}{legend()}"
            )
    elif reused and _counts_columns(graph) and len(graph.vertices) < len(other.vertices):
        raise VertexMismatchError(
            f"{mine} has fewer vertices than {theirs} and only numbers them "
            f"({name_list(graph.vertices)}), so its {name_list(reused)} may not be the latent "
            f"one of {theirs}; {renaming}, or list them all{legend()}"
        )
    elif observed := [name for name in reused if name not in hidden[mine]]:
        raise VertexMismatchError(
            f"{name_list(observed)} is latent in {theirs} but observed in {mine}; make it latent "
            f"in both with {option('latent')}, or tell the two apart with {option('rename')}"
            + legend()
        )
    elif reused and _counts_columns(graph) and unsure:
        caution(
            f"{mine} only numbers its vertices, and its {name_list(reused)} is taken for the "
            f"latent one of {theirs}; if it numbers the observed ones alone, {renaming}{legend()}",
            notes,
        )


def _takes_names_later(graph: Graph, other: Graph) -> bool:
    """A matrix without names that is the smaller graph holds the other's observed vertices."""
    smaller = len(graph.vertices) < len(other.vertices)
    return graph._origin.nameless and other._origin.lists_vertices and smaller


def without_latents(
    graphs: dict[str, Graph],
    shared: Names,
    a: Names,
    b: Names,
    optional: Names,
    *,
    notes: list[str],
    mend: Mender | None,
    memory: Memory = NO_MEMORY,
) -> dict[str, Graph]:
    marked = [name for graph in graphs.values() for name in graph._origin.latent]
    if not (shared or a or b or optional or marked):
        return graphs
    graphs = dict(graphs)
    sides = [("A", "B"), ("B", "A")] if len(graphs) == 2 else []
    if sides and len(graphs["A"].vertices) == len(graphs["B"].vertices):
        graphs["A"], graphs["B"] = named_by_position(graphs["A"], graphs["B"], notes)
    waiting = {mine for mine, theirs in sides if _takes_names_later(graphs[mine], graphs[theirs])}
    having = {label: graph for label, graph in graphs.items() if label not in waiting}
    present = {v for graph in having.values() for v in graph.vertices}
    if idle := [name for name in optional if name not in present]:
        note = f"neither graph has the latent {name_list(idle)}, so that changed nothing"
        # If it is misspelt, the vertex that was meant is still in one graph and not in the other.
        if any(
            present.difference(graph.vertices, optional, shared, a, b, marked)
            for graph in having.values()
        ):
            caution(note, notes)
        else:
            notes.append(note)
    everywhere = _found(shared, having).union(optional, marked)
    hidden = {
        label: _found(own, {label: graph})
        | everywhere.intersection(graph.vertices if label in having else ())
        for (label, graph), own in zip(graphs.items(), (a, b), strict=False)
    }
    for mine, theirs in sides:
        _check_numbering(graphs, hidden, mine, theirs, notes)
    for label, graph in graphs.items():
        if hidden[label]:
            graphs[label] = _told(graph, hidden[label], label, notes, mend, memory)
        if waiting and label not in waiting:  # its numbers now have gaps, and serve as the names
            graphs[label] = _taken_as_named(graphs[label], memory)
    return graphs


def _taken_as_named(graph: Graph, memory: Memory) -> Graph:
    origin = graph._origin._replace(nameless=False)
    return memory.once(("named",), graph, "", [], lambda _: graph._from(origin))


def _told(
    graph: Graph,
    hidden: set[str],
    label: str,
    notes: list[str],
    mend: Mender | None,
    memory: Memory,
) -> Graph:
    def project(_: list[str]) -> tuple[Graph, tuple[str, bool]]:
        return projected(graph, hidden, label), what_it_is(graph)

    kind = class_named("pag")
    refusals.refuse_if_transposed(graph, kind, label)
    try:
        result, nature = memory.once(("projected", frozenset(hidden)), graph, label, notes, project)
    except InvalidGraphError:
        if mend is None:
            raise
        graph = mend(graph, kind, label, notes)._listing(graph.vertices)._from(graph._origin)
        result, nature = project(notes)
    words, assumed = nature
    note = Note.on(
        label,
        f"is {words}, so with the latent {name_list(sorted(hidden))} projected "
        "out it stands for the PAG over its other vertices",
        FILLED_IN if assumed else _PROJECTED,
    )
    if assumed:
        caution(note, notes)
    else:
        notes.append(note)
    return result
