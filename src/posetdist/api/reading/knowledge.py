"""Reads background knowledge, and cuts each graph's equivalence class down by it.

Once read, knowledge is held as JSON text, so that it can be hashed, sent and fingerprinted.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from posetdist.api.reading import refusals, series
from posetdist.api.reading.cautions import caution
from posetdist.api.reading.matching import named_by_position
from posetdist.api.reading.memory import Memory
from posetdist.api.reading.refusals import Mender
from posetdist.api.reading.roles import Note, legend
from posetdist.api.reading.sources import blaming
from posetdist.errors import InvalidGraphError, ReadError, UsageError
from posetdist.formats import decoding
from posetdist.formats.interchange import json_text
from posetdist.formats.knowledge import plain, tetrad
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.graphs.pdags.knowledge import Constraints, Knowledge, arc_words
from posetdist.graphs.pdags.restriction import restricted
from posetdist.graphs.text import Edge, counted, name_list
from posetdist.solver.family import family_of
from posetdist.spelling import option

_OBEYING = "a graph stands for the DAGs of its equivalence class that obey the knowledge"


@lru_cache(maxsize=8)
def _of_text(text: str) -> Knowledge:
    if not text.lstrip().startswith(("{", "[")):
        return tetrad.read(text)
    given = json_text.parse(text)
    if not isinstance(given, Mapping):
        raise ReadError('its JSON must be one object, such as {"tiers": [["a"], ["b", "c"]]}')
    return plain.read(given)


def _of_source(source: object, trusted: bool) -> Knowledge:
    if isinstance(source, str):
        is_text = "\n" in source or source.lstrip().startswith("{")
        if is_text or not trusted:
            return _of_text(decoding.tidy(source))
    if isinstance(source, str | os.PathLike):
        if source == "-":
            raise ReadError("standard input is for graphs; name a file")
        with blaming(os.fspath(source)):
            return _of_text(decoding.decode(decoding.read_bytes(source)).text)
    if isinstance(source, Mapping):
        return plain.read(source)
    if hasattr(source, "tier_value_map"):
        return plain.from_causal_learn(source)
    if hasattr(source, "temporal_ordering"):
        return plain.from_pgmpy(source)
    raise ReadError(
        f"it cannot be a {type(source).__name__}; give a Tetrad file, causal-learn's "
        "BackgroundKnowledge, pgmpy's ExpertKnowledge, "
        'or a dict with "tiers", "required" or "forbidden"'
    )


def held(source: object, trusted: bool = True) -> str:
    """What is not `trusted` names no file, and has no regular expression, which may never end."""
    with blaming("the knowledge"):
        knowledge = _of_source(source, trusted)
        if knowledge.patterns() and not trusted:
            raise ReadError(
                "regular expressions are not taken here; use names, with * for any text"
            )
    return _checked_text(knowledge)


@lru_cache(maxsize=8)
def _checked_text(knowledge: Knowledge) -> str:
    text = plain.to_json(knowledge)
    # That checks it. Tiers usually name just the graphs' vertices, so the result serves again.
    constraints(text, frozenset([name for name in knowledge.names() if "*" not in name]))
    return text


@lru_cache(maxsize=8)
def constraints(text: str, vertices: frozenset[str]) -> Constraints:
    return Constraints(_of_text(text), vertices)


def require_known(text: str, vertices: frozenset[str]) -> None:
    if idle := constraints(text, vertices).idle:
        raise UsageError(
            f"the knowledge names {name_list(idle)}, which no graph has (the vertices are "
            f"{name_list(sorted(vertices))}); check the spelling, and add an isolated vertex "
            "to a graph or take it out of the knowledge"
        )._blaming(vertices)


def check_names(
    vertices: frozenset[str], texts: Iterable[str | None], optional: str | None, notes: list[str]
) -> None:
    for text in filter(None, texts):
        require_known(text, vertices)
    if optional and (idle := constraints(optional, vertices).idle):
        notes.append(f"neither graph has {name_list(idle)}, which the knowledge names")


def is_only_tiers(text: str) -> bool:
    return _of_text(text).is_only_tiers()


def would_narrow(known: tuple[str | None, ...], names: list[str]) -> bool:
    """Whether the class cpdag would take this knowledge for graphs on these vertices."""
    shared, a, b, optional = known
    texts = list(filter(None, (shared, optional)))
    if a or b or len(texts) != 1 or not is_only_tiers(texts[0]):
        return False
    return not constraints(texts[0], frozenset(names)).in_no_tier()


def losses(given: Graph, found: MarkGraph, names: Sequence[str]) -> str | None:
    """A DAG's arcs are expected to become undirected, but not to be reversed. A PDAG's neither."""
    place, marks = dict(zip(names, range(len(names)), strict=True)), found.marks
    suspects: Iterable[Edge] = given.directed
    if not given.undirected:
        suspects = [(u, v) for u, v in suspects if (place[u], place[v]) not in marks]
    lost = [(u, v) for u, v in suspects if (place[v], place[u]) in marks]
    if not lost:
        return None
    shown = ", ".join(arc_words(u, v) for u, v in sorted(lost)[:5])
    if len(lost) > 5:
        shown += ", ..."
    if given.undirected:
        return f"has orientations that its class and the knowledge do not keep: {shown}"
    return f"breaks the knowledge, though an equivalent DAG obeys it by reversing {shown}"


def _equivalence_class(graph: Graph, kind: GraphClass, names: list[str]) -> MarkGraph | Fault:
    """The same graphs stand for a CPDAG as for an MPDAG: those with a consistent extension."""
    essential = class_named("polytree-cpdag" if kind.forest else "cpdag")
    found = family_of(essential).read(essential, graph, names, "auto")
    return found if isinstance(found, Fault) else found[0]


def _cut(
    graph: Graph, kind: GraphClass, known: list[Constraints], label: str
) -> tuple[Graph, str, str | None] | Fault:
    """The MPDAG, a note, and perhaps a caution."""
    names = sorted(graph.vertices)
    cpdag = _equivalence_class(graph, kind, names)
    if isinstance(cpdag, Fault):
        return cpdag
    found = restricted(cpdag, names, known)
    if isinstance(found, str):
        remedy = "Correct the graph or the knowledge"
        if graph._origin.direction_assumed:
            remedy += f", or give {option('transpose', True)} if the matrix is column → row"
        raise InvalidGraphError(
            f"no DAG in the equivalence class of {label} obeys the knowledge: {found}. {remedy}"
            + legend()
        )._blaming(label)
    note = (
        "stands for the DAGs of its equivalence class that obey the knowledge, which orients "
        f"{len(cpdag.lines) - len(found.lines):,} of the "
        f"{counted(len(cpdag.lines), 'undirected edge')} of its CPDAG"
    )
    result = named(found, names)._listing(graph.vertices)._from(graph._origin)
    return result, note, losses(graph, found, names)


def _told(
    graph: Graph,
    kind: GraphClass,
    texts: tuple[str, ...],
    vertices: frozenset[str],
    label: str,
    notes: list[str],
    mend: Mender | None,
    memory: Memory,
) -> Graph:
    def cut(given: Graph) -> tuple[Graph, str, str | None] | Fault:
        known = [constraints(text, vertices) for text in texts]
        key = "knowledge", kind.name, texts, vertices
        return memory.once(key, given, label, notes, lambda _: _cut(given, kind, known, label))

    refusals.refuse_circles(graph, kind, label)
    refusals.refuse_if_transposed(graph, kind, label)
    found = cut(graph)
    if isinstance(found, Fault) and mend:
        found = cut(mend(graph, kind, label, notes)._listing(graph.vertices)._from(graph._origin))
    if isinstance(found, Fault):
        raise refusals.invalid(label, kind, found.words(sorted(graph.vertices)))
    result, note, doubt = found
    notes.append(Note.on(label, note, _OBEYING))
    if doubt:
        caution(Note.on(label, doubt), notes)
    return result


def with_knowledge(
    graphs: dict[str, Graph],
    kind: GraphClass,
    shared: str,
    a: str,
    b: str,
    optional: str,
    *,
    notes: list[str],
    mend: Mender | None,
    memory: Memory,
) -> dict[str, Graph]:
    graphs = dict(graphs)
    if len(graphs) == 2:
        graphs["A"], graphs["B"] = named_by_position(graphs["A"], graphs["B"], notes)
    vertices = frozenset(v for graph in graphs.values() for v in graph.vertices)
    check_names(vertices, (shared, a, b), optional, notes)
    for (label, graph), own in zip(graphs.items(), (a, b), strict=False):
        timed = series.as_knowledge(vertices) if graph._origin.lagged else None
        if texts := tuple(filter(None, (shared, own, optional, timed))):
            graphs[label] = _told(graph, kind, texts, vertices, label, notes, mend, memory)
    return graphs
