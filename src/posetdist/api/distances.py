"""`distance`."""

from functools import partial
from typing import NamedTuple, cast

from posetdist.api.arguments import check_search, measure_of, require_whole
from posetdist.api.pairings import Pairings
from posetdist.api.reading import inputs
from posetdist.api.reading.premises import Latent, Premises
from posetdist.api.reading.refusals import Mender
from posetdist.api.results.distances import DistanceResult
from posetdist.api.wording.steps import counts_unit_steps_unsaid
from posetdist.choices import Engine, Stop
from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.declarations import ClassName, Measure
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock, Progress


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `distance`. It is a `KeyboardInterrupt`.

    Attributes
    ----------
    result
        The `DistanceResult` with the bounds proved so far.

    Examples
    --------
    >>> from posetdist import Interrupted, distance
    >>> try:
    ...     result = distance("x -> y <- z", "x -- y -- z")
    ... except Interrupted as stop:
    ...     result = stop.result
    >>> result.lower
    2
    """

    def __init__(self, result: DistanceResult) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type, tuple[DistanceResult]]:
        return type(self), (self.result,)


class Query(NamedTuple):
    """The options of `distance`, checked once for any number of pairs."""

    kind: GraphClass
    measure: Measure
    engine: Engine
    at_most: int | None
    time_limit: float | None
    proof: bool
    repair: bool
    premises: Premises
    memory_limit: int

    @classmethod
    def checked(
        cls,
        graph_class: ClassName,
        measure: Measure | None,
        engine: Engine,
        at_most: int | None,
        time_limit: float | None,
        proof: bool,
        repair: bool,
        latent: Latent = None,
        memory_limit: int = 2048,
        knowledge: object = None,
    ) -> "Query":
        check_search(measure, engine, at_most)
        kind = class_named(graph_class)
        measure, premises = measure_of(kind, measure), Premises.of(latent, knowledge).under(kind)
        require_whole("memory_limit", memory_limit, 1)
        most = None if at_most is None else int(at_most)
        return cls(kind, measure, engine, most, time_limit, proof, repair, premises, memory_limit)


def distance(
    a: object,
    b: object,
    *,
    graph_class: ClassName = "cpdag",
    measure: Measure | None = None,
    engine: Engine = "auto",
    at_most: int | None = None,
    time_limit: float | None = None,
    memory_limit: int = 2048,
    proof: bool = False,
    repair: bool = False,
    latent: Latent = None,
    knowledge: object = None,
    progress: Progress | None = None,
) -> DistanceResult:
    """The distance between two graphs of a class, or proven bounds on it.

    It is the length of a shortest path between them, each step of which goes to a model just above
    or just below.

    Parameters
    ----------
    a, b
        Two graphs on the same vertices: each a `Graph`, or anything that `read` takes.
    graph_class
        The class of graphs, one of `ClassName`.
    measure
        Which paths count, one of `Measure`. By default "model", and "pseudo" for PAGs.
    engine
        "sat" and "astar" are independent routes to the same answer, and "auto" picks.
    at_most
        Stop as soon as it is known whether the distance is at most this.
    time_limit
        Seconds after which the bounds proved so far are returned. By default there is none.
    memory_limit
        The megabytes of graphs that a native search may hold.
    proof
        Whether the result carries a `certificate`, which may take `time_limit` again to write.
    repair
        Drop self-loops, and replace a graph that has no reading in the class by the nearest one.
    latent
        Under "pag", the vertices to project out of each graph that has them.
    knowledge
        Under "mpdag", tiers and required and forbidden arcs, as a dict or a file. A graph becomes
        the DAGs of its equivalence class that obey them.
    progress
        Called often with a short line of status.

    Returns
    -------
    DistanceResult
        The distance and a shortest path. If the search stopped early, `distance` is None and
        `lower` and `upper` hold the bounds.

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
    Interrupted
        On Ctrl-C, with the bounds proved so far.

    Examples
    --------
    >>> from posetdist import distance
    >>> distance("x -> y <- z", "x -- y -- z").distance
    2
    >>> distance("x -> y <- z", "x -- y -- z", at_most=1).holds
    False
    """
    query = Query.checked(
        graph_class,
        measure,
        engine,
        at_most,
        time_limit,
        proof,
        repair,
        latent,
        memory_limit,
        knowledge,
    )
    return answer(a, b, query, progress)


def answer(
    a: object, b: object, query: Query, progress: Progress | None, known: Pairings | None = None
) -> DistanceResult:
    """With `known`, which remembers how graphs were read, they must be `Graph`s."""
    kind, measure, engine, at_most, time_limit, proof, repair, premises, memory_limit = query
    bounds = Bounds(Clock(time_limit, progress, memory_limit), at_most)
    mend: Mender | None = None
    if repair:
        from posetdist.api.repairs import repaired_if_needed

        mend = partial(repaired_if_needed, clock=bounds.clock)
        mend = known.remembering(mend, bounds.clock) if known else mend
    if known:
        assert isinstance(a, Graph) and isinstance(b, Graph)
        names, first, second, notes = known.two_graphs(a, b, kind, engine, mend, premises)
    else:
        names, first, second, notes = inputs.two_graphs(a, b, kind, engine, mend, premises)
    if counts_unit_steps_unsaid(kind.name, measure):
        notes.append(
            f"the {measure} distance counts unit steps, which add or delete one edge of a MAG"
        )
    question = Question(kind, measure, first, second)
    stopped = engines.run(question, engine, bounds, notes)
    result = DistanceResult(
        kind.name,
        measure,
        bounds.lower if bounds.exact else None,
        bounds.lower,
        bounds.route.length if bounds.route else None,
        shd1(first, second),
        kind.shd2(first, second),
        notes,
        bounds.at_most,
        bounds.holds,
        cast("Stop | None", stopped),
        names,
        bounds.route,
        _ranks=kind.rank(first) + kind.rank(second),
        pseudo=bounds.pseudo,
    )
    if proof:
        from posetdist.solver.distance_proof import certify

        try:
            seconds = 0.3 if stopped == "interrupt" else time_limit
            result.certificate = certify(
                question, engine, bounds, names, Clock(seconds, progress), notes
            )
        except LimitError as limit:
            notes.append(f"there is no certificate: {limit}")
        except KeyboardInterrupt:
            notes.append("interrupted while the certificate was being made, so there is none")
            raise Interrupted(result) from None
    if stopped == "interrupt":
        raise Interrupted(result)
    return result
