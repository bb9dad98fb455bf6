"""From what the user gives to members of the class on one set of vertices. None is left out."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from posetdist.api.query import Query
from posetdist.api.reading import cautions, inputs, refusals, series
from posetdist.api.reading.background import CLASS_OF, PerGraph
from posetdist.api.reading.matching import match, named_by_position
from posetdist.api.reading.options import Reading, require_renamed, turned
from posetdist.api.reading.roles import Note, Roles, naming
from posetdist.api.reading.several import is_one_series
from posetdist.api.reading.sources import blaming, graph_of, is_text
from posetdist.api.reading.tiers import narrowed
from posetdist.api.repairs import nearest
from posetdist.api.scoring.estimates import Id, identified, merged
from posetdist.api.tables.sheet import one_line
from posetdist.errors import ReadError, UsageError, VertexMismatchError
from posetdist.formats import decoding, recognition
from posetdist.formats.reading import from_bytes
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph, Origin
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.graphs.series import as_series, variables
from posetdist.graphs.text import counted, name_list
from posetdist.solver.clock import Clock
from posetdist.spelling import option

_LABEL = "the member"


class Members(NamedTuple):
    """The lists after `order` have an entry for each member, as they were given."""

    names: list[str]  # sorted, as the graphs number them
    order: tuple[str, ...]  # the same names as they came, for the rows of a matrix
    ids: list[Id]
    graphs: list[MarkGraph]
    repaired: list[bool]
    kind: GraphClass  # the class that was asked for, narrowed if there are tiers
    lagged: bool = False  # whether they are time series

    def named(self, graph: MarkGraph) -> Graph:
        found = named(graph, self.names)._listing(self.order)
        return as_series(found) if self.lagged else found


class _Read(NamedTuple):
    graph: MarkGraph
    repaired: bool
    notes: list[str]
    warnings: list[str]


def called(name: Id) -> str:
    return f"member {name}" if isinstance(name, int) else one_line(name)


def sources_in(given: object, lagged: bool = False) -> list[tuple[Id, object]]:
    found = identified(given, "graphs", lagged)
    if sum(isinstance(x, str) and x == "-" for _, x in found) > 1:
        raise UsageError("standard input can be read only once; give the others as files")
    return found


def _is_stack(source: object, reading: Reading) -> bool:
    return getattr(source, "ndim", None) == 3 and not is_one_series(source, reading.lagged)


def _layers(stack: Any, notes: list[str]) -> list[Any]:
    count, rows, columns = shape = tuple(stack.shape)
    if rows != columns or not count:
        remedy = "; move the last axis first, with numpy.moveaxis(array, -1, 0)" * (count == rows)
        raise ReadError(
            f"stacked matrices have the shape (members, n, n), and these have {shape}{remedy}"
        )
    if count == rows > 1:
        notes.append(f"the array has shape {shape}, and its first axis is taken for the members")
    return list(stack)


def _in_file(path: Any, reading: Reading, notes: list[str]) -> Graph | list[Any]:
    """A file is read once, as it may be a pipe."""
    data = decoding.read_bytes(path)
    if recognition.of_bytes(data) == "npy":
        from posetdist.formats.matrices.arrays import array_in

        if _is_stack(array := array_in(data), reading):
            return _layers(array, notes)
        if array.ndim == 4 and len(array) and is_one_series(array[0], reading.lagged):
            return list(array)
    graph = from_bytes(data, reading.format, reading.encoding, reading.threshold, reading.lagged)
    if not graph.vertices:
        raise ReadError("it has no vertices; give at least one")
    return graph


def _each(name: Id, source: Any, reading: Reading, notes: list[str]) -> Iterator[tuple[Id, Graph]]:
    with blaming(called(name)):
        if isinstance(source, os.PathLike) or (isinstance(source, str) and not is_text(source)):
            source = _in_file(source, reading, notes)
            layers = source if isinstance(source, list) else None
        else:
            layers = _layers(source, notes) if _is_stack(source, reading) else None
        if layers is None:
            yield name, graph_of(source, reading)
            return
    if reading.format == "npy":
        reading = reading._replace(format=None)
    for number, layer in enumerate(layers):
        with blaming(f"{called(name)}[{number}]"):
            yield f"{name}[{number}]", graph_of(layer, reading)


def read(
    given: object, sources: Sequence[tuple[Id, object]], query: Query, notes: list[str]
) -> list[tuple[Id, Graph]]:
    """Each matrix of a stack is a member."""
    if _is_stack(given, query.reading):
        _layers(given, notes)
    reading, found = query.reading_of("a"), list[tuple[Id, Graph]]()
    for name, source in sources:
        if progress := query.options.get("progress"):
            progress(f"{len(found):,} members read")
        found += _each(name, source, reading, notes)
    require_renamed([graph for _, graph in found], reading.shared_rename)
    return found


def _with_names(given: Sequence[Graph], ids: Sequence[Id], notes: list[str]) -> list[Graph]:
    """A bare matrix takes the names of the first member that lists its vertices."""
    listing = (
        i for i, x in enumerate(given) if x._origin.lists_vertices and not x._origin.nameless
    )
    if (first := next(listing, None)) is None:
        return list(given)
    graphs, model = [], given[first]
    for i, graph in enumerate(given):
        with naming(Roles(called(ids[i]), called(ids[first]))), cautions.silenced():
            graphs.append(named_by_position(graph, model, [])[0])
    if any(new is not old for new, old in zip(graphs, given, strict=True)):
        words = f"matrices without vertex names take those of {called(ids[first])} by position"
        cautions.caution(f"{words}: {name_list(variables(model))}", notes)
    return graphs


def _vertices(
    graphs: Sequence[Graph], ids: Sequence[Id], hidden: set[str], notes: list[str]
) -> list[str]:
    """All the observed vertices, if the members agree on them as a pair must."""
    seen = [frozenset(graph.vertices) - hidden for graph in graphs]
    mentions = Counter(v for own in seen for v in own)
    everything, checked = Graph(sorted(mentions)), set[tuple[frozenset[str], Origin]]()
    for name, graph, own in zip(ids, graphs, seen, strict=True):
        if len(own) == len(mentions) or (own, graph._origin) in checked:
            continue
        checked.add((own, graph._origin))
        if all(mentions[v] == 1 for v in own):
            raise VertexMismatchError(
                f"{called(name)} shares no vertex name with the others (it has "
                f"{name_list(graph.vertices)}); vertices are matched by name, so use "
                f"{option('rename')}"
            )
        stub = Graph(sorted(own))._from(graph._origin._replace(nameless=False))
        with naming(Roles(called(name), "all the members together")):
            match(stub, everything, [])
    if rare := sorted(v for v, count in mentions.items() if count < len(graphs)):
        notes.append(f"some members do not mention {name_list(rare)}; there, each is isolated")
    return list(everything.vertices)


def _one_direction(
    graphs: list[Graph], ids: Sequence[Id], kind: GraphClass, names: list[str], notes: list[str]
) -> list[Graph]:
    """A faulty matrix may fit the class when transposed, by chance. The others can outvote it."""
    order = names if kind.tiers else ()
    matrices = Counter(graph for graph in graphs if graph._origin.direction_assumed)
    suspects = {x for x in graphs if refusals.looks_transposed(x, kind, order)}
    if not suspects:
        return graphs
    fitting = (
        count * (refusals.fits(graph, kind, order) - refusals.fits(turned(graph), kind, order))
        for graph, count in matrices.items()
    )
    if sum(fitting) <= 0:
        return graphs
    words = (
        "the matrix fits the class only if transposed, but was read as row → column, since more "
        "members fit only that way"
    )
    told = [[words] * (x in suspects and x._origin.direction_assumed) for x in graphs]
    cautions.caution(merged(ids, told, "member")[0], notes)
    return [graph._from(graph._origin._replace(direction_assumed=False)) for graph in graphs]


class _Reader:
    """Reads equal graphs once. Repairs share `clock`, and no hard one may take all of it."""

    def __init__(
        self, query: Query, kind: GraphClass, names: list[str], hidden: set[str], clock: Clock
    ) -> None:
        self._query, self._names, self._hidden, self._clock = query, names, hidden, clock
        self._known: dict[tuple[Graph, Origin], _Read] = {}
        self._kind, self._repairs = kind, 0

    def _mend(self, graph: Graph, kind: GraphClass, label: str, notes: list[str]) -> Graph:
        refusals.refuse_if_transposed(graph, kind, label)
        if inputs.has_reading(graph, kind):
            return graph
        result = nearest(
            graph, sorted(graph.vertices), kind, self._clock.part(self._clock.remaining / 4)
        )
        self._repairs += 1
        if not result.optimal:
            notes.append("a repair was cut short, so it may have changed more than it had to")
        return result.graph

    def member(self, graph: Graph) -> _Read:
        if (key := (graph, graph._origin)) in self._known:
            return self._known[key]
        kind, background, before = self._kind, self._query.background, self._repairs
        mend = self._mend if self._query.options["repair"] else None
        if self._hidden:
            own = tuple(sorted(self._hidden.intersection(graph.vertices)))
            background = background._replace(latent=PerGraph(own, (), (), ()))
        warned = [f"{_LABEL} {note}" for note in graph._origin.assumptions]
        graph = graph._listing(tuple(dict.fromkeys([*graph.vertices, *self._names])))
        with cautions.telling(warned.append):
            refusals.refuse_circles(graph, kind, _LABEL)
            graph, notes = inputs.prepared(graph, kind, background, mend, _LABEL)
            graph = mend(graph, kind, _LABEL, notes) if mend else graph
            marks = inputs.member(graph, self._names, kind, _LABEL, notes)
        self._known[key] = _Read(marks, self._repairs > before, notes, warned)
        return self._known[key]


def _said_once(ids: Sequence[Id], told: Sequence[list[str]]) -> list[str]:
    common = set(told[0]).intersection(*told)

    def worded(note: str) -> str:
        if isinstance(note, Note) and note in common:
            return Note.on("each member", note.words, note.gist)
        return note

    return merged(ids, [list(map(worded, own)) for own in told], "member")


def in_class(
    given: Sequence[tuple[Id, Graph]], query: Query, clock: Clock, notes: list[str]
) -> Members:
    ids = [name for name, _ in given]
    labelled = {f"member {i + 1}": graph for i, (_, graph) in enumerate(given)}
    graphs = _with_names(list(series.alike(labelled, query.kind).values()), ids, notes)
    hidden = set(query.background.latent.shared)
    if absent := hidden.difference(*(graph.vertices for graph in graphs)):
        raise UsageError(
            f"no member has the latent {name_list(sorted(absent))}; correct {option('latent')}"
        )
    if query.kind.name == CLASS_OF["latent"]:
        hidden.update(v for graph in graphs for v in graph._origin.latent)
    names = _vertices(graphs, ids, hidden, notes)
    kind = narrowed(query.kind, graphs, names, query.background, notes)
    graphs = _one_direction(graphs, ids, kind, names, notes)
    reader, found = _Reader(query, kind, names, hidden, clock), list[_Read]()
    for name, graph in zip(ids, graphs, strict=True):
        if progress := query.options.get("progress"):
            progress(f"{len(found):,} of {counted(len(ids), 'member')} checked")
        with blaming(called(name)):
            found.append(reader.member(graph))
    marks, repaired, told, warned = zip(*found, strict=True)
    for note in merged(ids, warned, "member"):
        cautions.warn(note)
    notes += _said_once(ids, told)
    if count := sum(repaired):
        notes.append(
            f"{count:,} of {counted(len(ids), 'member')} had no reading as {kind.one}, and "
            "the nearest valid graph stands for each"
        )
    lagged = series.any_series(graphs)
    order = dict.fromkeys(v for graph in graphs for v in graph.vertices if v not in hidden)
    return Members(names, tuple(order), ids, list(marks), list(repaired), kind, lagged)
