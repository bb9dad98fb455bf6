"""`validate`, `complete`, `compare` and `neighbors`."""

from collections.abc import Callable, Iterable
from typing import Unpack, cast

from posetdist.api.pairings import paired
from posetdist.api.query import Query
from posetdist.api.reading import inputs
from posetdist.api.reading.refusals import refuse_if_transposed
from posetdist.api.reading.series import conflict_words, like
from posetdist.api.results.base import named_tiers
from posetdist.api.results.order import Comparison, Neighbors, Validation
from posetdist.choices import (
    Relation,
)
from posetdist.errors import LimitError, UsageError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.options.functions import (
    MAX_GRAPHS,
    CompareOptions,
    CompleteOptions,
    NeighborsOptions,
    ValidateOptions,
)
from posetdist.options.keywords import with_options
from posetdist.proofs.format import Vertices
from posetdist.proofs.tiers import tier_claim
from posetdist.solver import relations
from posetdist.solver.bounds import Question
from posetdist.solver.checkable import checkable
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of
from posetdist.spelling import argument, option

_SMALL = 9  # vertices, up to which an MPDAG is searched whole
_EDGES_PER_GRAPH = 50  # larger graphs count as several against the limit


@with_options
def validate(graph: object, **options: Unpack[ValidateOptions]) -> Validation:
    """Whether the graph, just as it is given, belongs to the class.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.

    Returns
    -------
    Validation
        True for a member. Otherwise it names the offending structure.

    Raises
    ------
    ReadError
        A graph cannot be read.
    UsageError
        An option is unknown, out of range, or does not go with the class.
    InvalidGraphError
        The graph looks like a matrix that was read the wrong way round.
    LimitError
        Time ran out.

    Examples
    --------
    >>> from posetdist import validate
    >>> validate("x -> y <- z").valid
    True
    >>> validate("x -> y").valid  # the CPDAG of this DAG is x -- y
    False
    """
    query = Query(options)
    return validated(lambda: query.read_one(graph), query)


def validated(read: Callable[[], Graph], query: Query) -> Validation:
    clock = query.clock()
    with clock.all_or_nothing("the graph was checked"):
        return _validation(read(), query, clock)


def _validation(given: Graph, query: Query, clock: Clock) -> Validation:
    if any(query.background.knowledge) and not query.kind.takes_tiers:
        raise UsageError(
            f"a graph is validated against tiers only, under {option('graph_class', 'cpdag')}; "
            f"use that class, or leave out {option('knowledge')}"
        )
    notes = inputs.origin_notes(given, "the graph", query.kind)
    kind = inputs.class_of(given, query.kind, query.background, notes)
    refuse_if_transposed(given, kind, "the graph")
    names = sorted(given.vertices)
    fault = kind.fault_as_given(given, names)
    claim = {"kind": "validity", "class": kind.name, "valid": not fault, "graph": str(given)}
    claim |= tier_claim(kind.tiers, names)
    certificate = None
    try:
        certificate = checkable(claim, clock) if query.options["proof"] else None
    except LimitError as limit:
        notes.append(f"there is no certificate: {limit}")
    return Validation(
        kind.name,
        fault is None,
        conflict_words(given) or fault.words(names) if fault else None,
        [names[v] for v in fault.vertices] if fault else [],
        notes,
        certificate,
        named_tiers(kind, names),
    )


@with_options
def complete(graph: object, **options: Unpack[CompleteOptions]) -> Graph:
    """The member of the class that the graph stands for.

    By default that is the CPDAG of a DAG, or of a PDAG that has a consistent extension. Under "pag"
    it is the PAG of a MAG, DAG, CPDAG or ADMG, and under "mpdag" the Meek closure. With
    tiers as `knowledge` it is the tiered MPDAG.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.

    Returns
    -------
    Graph
        A valid graph of the class.

    Raises
    ------
    ReadError
        A graph cannot be read.
    InvalidGraphError
        A graph has no reading in the class.
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        Time ran out.

    Examples
    --------
    >>> from posetdist import complete
    >>> complete("x -> y -> z")
    Graph.parse('x -- y; y -- z')
    >>> complete("x <- u -> y", graph_class="pag", latent=["u"])
    Graph.parse('x o-o y')
    """
    query = Query(options)
    with query.clock().all_or_nothing("the graph was completed"):
        given, notes = inputs.prepared(query.read_one(graph), query.kind, query.background)
        kind = inputs.class_of(given, query.kind, query.background, notes)
        return inputs.completed(given, kind, notes)


@with_options
def compare(a: object, b: object, **options: Unpack[CompareOptions]) -> Comparison:
    """How the model of `a` relates to that of `b`, and whether they are neighbours.

    To decide whether two PAGs that differ by several edges are neighbours, it may have to search
    for a MAG between them. That search takes 21 edges at most.

    Parameters
    ----------
    a, b
        Two graphs on the same vertices: each a `Graph`, or anything that `read` takes.

    Returns
    -------
    Comparison
        The relation, which is "below" if the model of `b` strictly contains that of `a`.

    Raises
    ------
    ReadError
        A graph cannot be read.
    InvalidGraphError
        A graph has no reading in the class.
    VertexMismatchError
        The graphs do not name the same vertices.
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        The input is past a size limit, or time ran out.

    Examples
    --------
    >>> from posetdist import compare
    >>> compare("x -- y; z", "x -- y -- z").relation
    'below'
    """
    query = Query(options)
    return compared(lambda: query.read_pair(a, b), query)


def compared(read: Callable[[], tuple[Graph, Graph]], query: Query) -> Comparison:
    clock = query.clock()
    with clock.all_or_nothing("the graphs were compared"):
        names, first, second, notes, kind = paired(*read(), query, clock)
        question = Question(kind, kind.measures[0], first, second)
        found = relations.relate(question, query.engine, clock)
    result = Comparison(kind.name, cast(Relation, found.relation), found.cover, notes)
    result.tiers = named_tiers(kind, names)
    if query.options["proof"]:
        claim = {
            "kind": "relation",
            "class": kind.name,
            **tier_claim(kind.tiers, names),
            **found._asdict(),
        }
        claim |= {"a": str(named(first, names)), "b": str(named(second, names))}
        try:
            with clock.all_or_nothing("it was made"):
                evidence = relations.evidence(question, found, Vertices(names), clock)
            result.certificate = checkable(claim, clock, **evidence)
        except LimitError as limit:
            notes.append(f"there is no certificate: {limit}")
    return result


class _Ball:
    def __init__(
        self, kind: GraphClass, centre: MarkGraph, radius: int, engine: str, most: int, clock: Clock
    ) -> None:
        self._kind, self._radius, self._clock = kind, radius, clock
        self._most = most // max(1, (centre.n + len(centre.marks)) // _EDGES_PER_GRAPH)
        self._sat = None
        if engine == "sat":
            from posetdist.solver.sat_covers import SatCovers

            self._sat = SatCovers(kind, centre.n, clock)
        self._patience = most / MAX_GRAPHS
        self.distances = {centre: 0}
        self.gaps = [] if self._sat else family_of(kind).cover_notes(kind, centre.n)

    def _above_mpdag(self, graph: MarkGraph) -> Iterable[MarkGraph]:
        from posetdist.solver.mpdag.covers import CoversAbove

        covers = CoversAbove(graph, self._most, self._clock, self._patience)
        if not covers.complete and self._radius > 1:
            raise LimitError(
                "not all the covers above an MPDAG in this ball can be listed, so its distances "
                f"could be too large; leave out {argument('radius')} for those that can be"
            )
        yield from covers
        if not covers.complete:
            self.gaps.append(covers.note())

    def _covers(self, graph: MarkGraph, upward: bool) -> Iterable[MarkGraph]:
        if self._sat:
            return self._sat.covers(graph, upward)
        if upward and self._kind.name == "mpdag" and graph.n > _SMALL:
            return self._above_mpdag(graph)
        return family_of(self._kind).covers(self._kind, graph, upward, self._most, self._clock)

    def grow(self, graph: MarkGraph, upward: bool) -> list[MarkGraph]:
        found = []
        for cover in self._covers(graph, upward):
            found.append(cover)
            self.distances.setdefault(cover, self.distances[graph] + 1)
            if len(self.distances) > self._most:
                raise LimitError(
                    f"there are more than {self._most:,} graphs, the limit at this size; "
                    f"take a smaller {argument('radius')}, or raise {argument('max_graphs')}"
                )
            self._clock.tick(f"{len(self.distances):,} graphs, distance {self.distances[cover]}")
        return found


@with_options
def neighbors(graph: object, **options: Unpack[NeighborsOptions]) -> Neighbors:
    """The graphs just below and above this one and, with `radius`, all within that distance.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.

    Returns
    -------
    Neighbors
        The graphs, and whether the lists are known to be complete.

    Raises
    ------
    ReadError
        A graph cannot be read.
    InvalidGraphError
        A graph has no reading in the class.
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        There are more than `max_graphs`, the ball cannot be listed in full, or time ran out.

    Examples
    --------
    >>> from posetdist import neighbors
    >>> neighbors("x -- y").below
    [Graph.parse('x; y')]
    """
    query = Query(options)
    clock = query.clock()
    with clock.all_or_nothing("all the graphs were listed"):
        return _neighbors(graph, query, clock)


def _neighbors(graph: object, query: Query, clock: Clock) -> Neighbors:
    radius, most = query.options["radius"], min(query.options["max_graphs"], 10**9)
    given, notes = inputs.prepared(query.read_one(graph), query.kind, query.background)
    kind = inputs.class_of(given, query.kind, query.background, notes)
    names = sorted(given.vertices)
    centre, tiers = inputs.member(given, names, kind, "the graph", notes), named_tiers(kind, names)
    ball = _Ball(kind, centre, radius or 1, query.engine, most, clock)
    sides = [ball.grow(centre, upward) for upward in (False, True)]
    below, above = (sorted((like(given, named(g, names)) for g in side), key=str) for side in sides)
    notes += ball.gaps
    if radius is None:
        return Neighbors(kind.name, below, above, notes, complete=not ball.gaps, tiers=tiers)
    for reached in range(1, radius):
        rim = [g for g, d in ball.distances.items() if d == reached]
        if not rim:
            break
        for member in rim:
            ball.grow(member, False)
            ball.grow(member, True)
    found = [(d, like(given, named(g, names))) for g, d in ball.distances.items() if d <= radius]
    found.sort(key=lambda entry: (entry[0], str(entry[1])))
    graphs, distances = [g for _, g in found], [d for d, _ in found]
    return Neighbors(
        kind.name, below, above, notes, radius, graphs, distances, not ball.gaps, tiers
    )
