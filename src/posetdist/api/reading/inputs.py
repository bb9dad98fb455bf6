"""Reads graphs as members of a class, with a note for everything that was assumed."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

from posetdist.api.reading.background import CLASS_OF, NO_BACKGROUND, Background, applied
from posetdist.api.reading.cautions import caution, silenced
from posetdist.api.reading.matching import match
from posetdist.api.reading.memory import NO_MEMORY, Memory
from posetdist.api.reading.options import turned
from posetdist.api.reading.refusals import Mender, refuse_circles, refuse_if_transposed
from posetdist.api.reading.refusals import invalid as invalid
from posetdist.api.reading.roles import Note
from posetdist.api.reading.series import alike, conflict_words, like
from posetdist.api.reading.tiers import narrowed
from posetdist.errors import InvalidGraphError
from posetdist.formats.series.folding import looks_lagged
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.faults import Fault, clash
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed, named
from posetdist.graphs.text import name_list
from posetdist.solver.family import family_of
from posetdist.spelling import audience, option


class Pairing(NamedTuple):
    names: list[str]
    a: MarkGraph
    b: MarkGraph
    notes: list[str]
    kind: GraphClass  # the class that was asked for, narrowed if there are tiers


def origin_notes(graph: Graph, label: str, kind: GraphClass) -> list[str]:
    notes: list[str] = [Note.on(label, words) for words in graph._origin.notes]
    if graph._origin.latent and kind.name != CLASS_OF["latent"]:
        marked = name_list(graph._origin.latent)
        words = f"marks {marked} as latent, which is ignored except by the class pag"
        caution(Note.on(label, words), notes)
    if not graph._origin.lagged and looks_lagged(graph):
        words = "has names like those of a time series; to read it as one, give "
        notes.append(Note.on(label, words + option("lagged", True)))
    return notes


def _fits_as_read(graph: Graph, names: list[str], other: MarkGraph, memory: Memory) -> bool:
    """Whether its transpose shares no more marks with the other graph, and so is no suspect."""
    forward, back = memory.once(
        ("both ways", tuple(names)),
        graph,
        "",
        [],
        lambda _: (indexed(graph, names).marks, indexed(turned(graph), names).marks),
    )
    return len(back & other.marks) <= len(forward & other.marks)


def _read_transposed(
    given: Sequence[Graph],
    side: int,
    pairing: Pairing,
    kind: GraphClass,
    background: Background,
    memory: Memory,
) -> MarkGraph | Fault | None:
    """What the class would make of one graph's transpose, which need not project as it does."""
    graphs = list(given)
    graphs[side] = memory.once(("turned",), given[side], "", [], lambda _: turned(given[side]))
    try:
        with silenced():
            back = matched(graphs[0], graphs[1], kind, background, None, memory)[side]
    except InvalidGraphError:
        return None
    assert isinstance(back, Graph)
    marks, other = indexed(back, pairing.names), pairing.a if side else pairing.b
    if len(back.vertices) == len(given[side].vertices):
        forward = indexed(turned(back), pairing.names)
        if len(marks.marks & other.marks) <= len(forward.marks & other.marks):
            return None
    return kind.reading(marks)


def _caution_if_transposed(
    given: Sequence[Graph],
    side: int,
    pairing: Pairing,
    kind: GraphClass,
    background: Background,
    memory: Memory,
) -> None:
    """A transposed DAG is still a DAG. Only the other graph can show that it was not meant."""
    label, (mine, other) = "AB"[side], (pairing.b, pairing.a) if side else (pairing.a, pairing.b)
    transposed = _read_transposed(given, side, pairing, kind, background, memory)
    if not isinstance(transposed, MarkGraph):
        return
    as_read, otherwise = shd1(mine, other), shd1(transposed, other)
    # Edges that only one graph has say nothing of direction, so only the shared ones are counted.
    turned_now = as_read - kind.unshared_edges(mine, other)
    turned_then = otherwise - kind.unshared_edges(transposed, other)
    # A count of errors varies by about its square root, so a smaller gap may well be chance.
    is_clear = as_read - otherwise >= max(2, sqrt(as_read))
    if is_clear and turned_now >= 2 * turned_then:
        remedy = option("transpose", True)
        if audience() == "command":
            remedy += f"-{label.lower()}"
        elif audience() == "python":
            remedy += " in read()"
        words = (
            f"may be transposed: its SHD1 to the other graph is {as_read} when read as "
            f"row → column, but {otherwise} as column → row; if that is meant, give {remedy}"
        )
        caution(Note.on(label, words), pairing.notes)


def member(
    graph: Graph,
    names: Sequence[str],
    graph_class: GraphClass,
    label: str,
    notes: list[str],
    engine: str = "auto",
    asked: bool = False,
) -> MarkGraph:
    """With `asked`, the user wants the graph completed, so a doubtful reading is taken too."""
    refuse_if_transposed(graph, graph_class, label, names)
    found = family_of(graph_class).read(graph_class, graph, names, engine)
    if isinstance(found, Fault):
        refuse_circles(graph, graph_class, label)
        doubtful = not clash(graph, names) and graph_class.doubtful_reading(indexed(graph, names))
        if not (doubtful and asked):
            words = conflict_words(graph) or found.words(names)
            raise invalid(label, graph_class, words, bool(doubtful))
        found = doubtful, False
    marks, as_given = found
    if not as_given:
        words, gist, assumed = graph_class.reading_note(graph)
        if assumed:
            caution(Note.on(label, words, gist), notes)
        else:
            notes.append(Note.on(label, words, gist))
        if graph_class.tiers:
            from posetdist.api.reading.knowledge import losses

            if doubt := losses(graph, marks, names):
                caution(Note.on(label, doubt), notes)
    return marks


def has_reading(graph: Graph, graph_class: GraphClass) -> bool:
    found = family_of(graph_class).read(graph_class, graph, sorted(graph.vertices), "auto")
    return not isinstance(found, Fault)


def prepared(
    graph: Graph,
    kind: GraphClass,
    background: Background,
    mend: Mender | None = None,
    label: str = "the graph",
) -> tuple[Graph, list[str]]:
    """One graph after the class's own reading options, and the notes so far."""
    notes = origin_notes(graph, label, kind)
    return applied(background, {label: graph}, kind, notes, mend)[label], notes


def class_of(
    graph: Graph, kind: GraphClass, background: Background, notes: list[str]
) -> GraphClass:
    """The class for one graph, whose vertices are numbered in sorted order."""
    return narrowed(kind, [graph], sorted(graph.vertices), background, notes)


def informed(
    graph: Graph, kind: GraphClass, background: Background, mend: Mender | None = None
) -> tuple[Graph, list[str]]:
    """`prepared`, for showing a graph: tiers that the options give are applied as knowledge is."""
    graph, notes = prepared(graph, kind, background, mend)
    if mend:
        graph = mend(graph, class_of(graph, kind, background, []), "the graph", notes)
    if kind.takes_tiers and any(background.knowledge):
        found = completed(graph, class_of(graph, kind, background, notes), notes)
        graph = found._listing(graph.vertices)._from(graph._origin)
    return graph, notes


def one_graph(
    graph: Graph, graph_class: GraphClass, background: Background = NO_BACKGROUND
) -> tuple[list[str], MarkGraph, list[str]]:
    graph, notes = prepared(graph, graph_class, background)
    names = sorted(graph.vertices)
    return names, member(graph, names, graph_class, "the graph", notes), notes


def completed(graph: Graph, kind: GraphClass, notes: list[str]) -> Graph:
    names = sorted(graph.vertices)
    return like(graph, named(member(graph, names, kind, "the graph", notes, asked=True), names))


def matched(
    a: Graph,
    b: Graph,
    kind: GraphClass,
    background: Background,
    mend: Mender | None = None,
    memory: Memory = NO_MEMORY,
) -> tuple[Graph, Graph, list[str], list[str]]:
    a, b = alike({"A": a, "B": b}, kind).values()
    notes = origin_notes(a, "A", kind) + origin_notes(b, "B", kind)
    a, b = applied(background, {"A": a, "B": b}, kind, notes, mend, memory).values()
    return *match(a, b, notes, may_hide=kind.name == CLASS_OF["latent"]), notes


def _member_once(
    graph: Graph,
    names: list[str],
    kind: GraphClass,
    label: str,
    notes: list[str],
    engine: str,
    memory: Memory,
) -> MarkGraph:
    # The names include the graph's own, so if they are as many they are the same.
    more = () if len(names) == len(graph.vertices) else tuple(names)
    key = "member", kind.name, kind.tiers, engine, more
    return memory.once(
        key, graph, label, notes, lambda own: member(graph, names, kind, label, own, engine)
    )


def _own_class(graph: Graph, names: list[str], kind: GraphClass) -> GraphClass:
    """For the graph without the vertices that only the other one has."""
    if not kind.tiers or len(graph.vertices) == len(names):
        return kind
    own = set(graph.vertices)
    return kind.induced([v for v, name in enumerate(names) if name in own])


def two_graphs(
    a: Graph,
    b: Graph,
    graph_class: GraphClass,
    engine: str = "auto",
    mend: Mender | None = None,
    background: Background = NO_BACKGROUND,
    memory: Memory = NO_MEMORY,
) -> Pairing:
    """`mend` may replace each graph once the vertices are matched, before the class reads it."""
    given = a, b
    refuse_circles(a, graph_class, "A")
    refuse_circles(b, graph_class, "B")
    first, second, names, notes = matched(*given, graph_class, background, mend, memory)
    graph_class = narrowed(graph_class, [first, second], names, background, notes)
    if mend:
        first = mend(first, _own_class(first, names, graph_class), "A", notes)
        second = mend(second, _own_class(second, names, graph_class), "B", notes)
    pairing = Pairing(
        names,
        _member_once(first, names, graph_class, "A", notes, engine, memory),
        _member_once(second, names, graph_class, "B", notes, engine, memory),
        notes,
        graph_class,
    )
    for side, used, other in ((0, first, pairing.b), (1, second, pairing.a)):
        if used._origin.direction_assumed and not (
            used is given[side] and _fits_as_read(used, names, other, memory)
        ):
            _caution_if_transposed(given, side, pairing, graph_class, background, memory)
    return pairing
