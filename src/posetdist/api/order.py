"""`validate`, `complete`, `compare` and `neighbors`."""

from collections.abc import Iterable
from typing import cast

from posetdist.api.arguments import argument, require_whole
from posetdist.api.reading import inputs
from posetdist.api.reading.premises import Latent, Premises
from posetdist.api.reading.refusals import refuse_if_transposed
from posetdist.api.reading.sources import load
from posetdist.api.results.order import Comparison, Neighbors, Validation
from posetdist.choices import (
    ENGINES,
    Engine,
    Relation,
)
from posetdist.errors import LimitError, require_choice
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.declarations import ClassName
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.proofs.format import Vertices, certificate
from posetdist.solver import relations
from posetdist.solver.bounds import Question
from posetdist.solver.clock import Clock, Progress
from posetdist.solver.family import family_of

MAX_GRAPHS = 100_000
_SMALL = 9  # vertices, up to which an MPDAG is searched whole
_EDGES_PER_GRAPH = 50  # larger graphs count as several against the limit


def validate(graph: object, *, graph_class: ClassName = "cpdag", proof: bool = False) -> Validation:
    """Whether the graph, just as it is given, belongs to the class.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.
    graph_class
        The class of graphs, one of `ClassName`.
    proof
        Whether the result carries a `certificate` for `verify`.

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

    Examples
    --------
    >>> from posetdist import validate
    >>> validate("x -> y <- z").valid
    True
    >>> validate("x -> y").valid  # the CPDAG of this DAG is x -- y
    False
    """
    kind, given = class_named(graph_class), load(graph, "the graph")
    refuse_if_transposed(given, kind, "the graph")
    names = sorted(given.vertices)
    fault = kind.fault_as_given(given, names)
    claim = {"kind": "validity", "class": kind.name, "valid": not fault, "graph": str(given)}
    return Validation(
        kind.name,
        fault is None,
        fault.words(names) if fault else None,
        [names[v] for v in fault.vertices] if fault else [],
        inputs.origin_notes(given, "the graph"),
        certificate(claim) if proof else None,
    )


def complete(
    graph: object,
    *,
    graph_class: ClassName = "cpdag",
    latent: Latent = None,
    knowledge: object = None,
) -> Graph:
    """The member of the class that the graph stands for.

    By default that is the CPDAG of a DAG, or of a PDAG that has a consistent extension. Under "pag"
    it is the PAG of a MAG, DAG, CPDAG or ADMG, and under "mpdag" the Meek closure.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.
    graph_class
        The class of graphs, one of `ClassName`.
    latent
        Under "pag", the vertices to project out of each graph that has them.
    knowledge
        Under "mpdag", tiers and required and forbidden arcs, as a dict or a file. A graph becomes
        the DAGs of its equivalence class that obey them.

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

    Examples
    --------
    >>> from posetdist import complete
    >>> complete("x -> y -> z")
    Graph.parse('x -- y; y -- z')
    >>> complete("x <- u -> y", graph_class="pag", latent=["u"])
    Graph.parse('x o-o y')
    """
    kind = class_named(graph_class)
    given, notes = inputs.prepared(graph, kind, Premises.of(latent, knowledge).under(kind))
    return inputs.completed(given, kind, notes)


def compare(
    a: object,
    b: object,
    *,
    graph_class: ClassName = "cpdag",
    engine: Engine = "auto",
    proof: bool = False,
    latent: Latent = None,
    knowledge: object = None,
) -> Comparison:
    """How the model of `a` relates to that of `b`, and whether they are neighbours.

    Parameters
    ----------
    a, b
        Two graphs on the same vertices: each a `Graph`, or anything that `read` takes.
    graph_class
        The class of graphs, one of `ClassName`.
    engine
        "sat" and "astar" are independent routes to the same answer, and "auto" picks.
    proof
        Whether the result carries a `certificate` for `verify`.
    latent
        Under "pag", the vertices to project out of each graph that has them.
    knowledge
        Under "mpdag", tiers and required and forbidden arcs, as a dict or a file. A graph becomes
        the DAGs of its equivalence class that obey them.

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
        The input is past a size limit.

    Examples
    --------
    >>> from posetdist import compare
    >>> compare("x -- y; z", "x -- y -- z").relation
    'below'
    """
    require_choice("engine", engine, ENGINES)
    kind, clock = class_named(graph_class), Clock()
    premises = Premises.of(latent, knowledge).under(kind)
    names, first, second, notes = inputs.two_graphs(a, b, kind, engine, premises=premises)
    question = Question(kind, kind.measures[0], first, second)
    found = relations.relate(question, engine, clock)
    result = Comparison(kind.name, cast(Relation, found.relation), found.cover, notes)
    if proof:
        claim = {"kind": "relation", "class": kind.name, **found._asdict()}
        claim |= {"a": str(named(first, names)), "b": str(named(second, names))}
        try:
            evidence = relations.evidence(question, found, Vertices(names), clock)
            result.certificate = certificate(claim, **evidence)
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


def neighbors(
    graph: object,
    *,
    graph_class: ClassName = "cpdag",
    radius: int | None = None,
    engine: Engine = "auto",
    max_graphs: int = MAX_GRAPHS,
    latent: Latent = None,
    knowledge: object = None,
    progress: Progress | None = None,
) -> Neighbors:
    """The graphs just below and above this one and, with `radius`, all within that distance.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.
    graph_class
        The class of graphs, one of `ClassName`.
    radius
        Also list every graph within this many steps.
    engine
        "sat" and "astar" are independent routes to the same answer, and "auto" picks.
    max_graphs
        Refuse to list more. A graph counts once for each 50 of its vertices and marks.
    latent
        Under "pag", the vertices to project out of each graph that has them.
    knowledge
        Under "mpdag", tiers and required and forbidden arcs, as a dict or a file. A graph becomes
        the DAGs of its equivalence class that obey them.
    progress
        Called often with a short line of status.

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
        There are more than `max_graphs`, or the ball cannot be listed in full.

    Examples
    --------
    >>> from posetdist import neighbors
    >>> neighbors("x -- y").below
    [Graph.parse('x; y')]
    """
    require_choice("engine", engine, ENGINES)
    require_whole("radius", 0 if radius is None else radius)
    require_whole("max_graphs", max_graphs, 1)
    kind = class_named(graph_class)
    names, centre, notes = inputs.one_graph(graph, kind, Premises.of(latent, knowledge).under(kind))
    ball = _Ball(kind, centre, radius or 1, engine, min(max_graphs, 10**9), Clock(None, progress))
    sides = [ball.grow(centre, upward) for upward in (False, True)]
    below, above = (sorted((named(g, names) for g in side), key=str) for side in sides)
    notes += ball.gaps
    if radius is None:
        return Neighbors(kind.name, below, above, notes, complete=not ball.gaps)
    for reached in range(1, radius):
        rim = [g for g, d in ball.distances.items() if d == reached]
        if not rim:
            break
        for member in rim:
            ball.grow(member, False)
            ball.grow(member, True)
    found = [(d, named(g, names)) for g, d in ball.distances.items() if d <= radius]
    found.sort(key=lambda entry: (entry[0], str(entry[1])))
    graphs, distances = [g for _, g in found], [d for d, _ in found]
    return Neighbors(kind.name, below, above, notes, radius, graphs, distances, not ball.gaps)
