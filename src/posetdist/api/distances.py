"""`distance`."""

from collections.abc import Callable
from typing import Any, Unpack, cast

from posetdist.api.pairings import Pairings, paired
from posetdist.api.query import Query
from posetdist.api.reading.inputs import Pairing
from posetdist.api.results.distances import DistanceResult, counts_unit_steps_unsaid, result_of
from posetdist.choices import Stop
from posetdist.errors import LimitError
from posetdist.graphs.graph import Graph
from posetdist.options.functions import DistanceOptions
from posetdist.options.keywords import with_options
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import GRACE, SEARCH_SHARE, Clock
from posetdist.spelling import option


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `distance` or `consensus`. It is a `KeyboardInterrupt`.

    Attributes
    ----------
    result
        The `DistanceResult` or `Consensus`, with the bounds proved so far.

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

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type, tuple[Any]]:
        return type(self), (self.result,)


@with_options
def distance(a: object, b: object, **options: Unpack[DistanceOptions]) -> DistanceResult:
    """The distance between two graphs of a class, or proven bounds on it.

    It is the length of a shortest path between them, each step of which goes to a model just above
    or just below.

    Parameters
    ----------
    a, b
        Two graphs on the same vertices: each a `Graph`, or anything that `read` takes.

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
        The input is past a size limit, or cannot be read in time.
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
    query = Query(options)
    return answer(lambda: query.read_pair(a, b), query, query.clock(), jobs=options["jobs"])


def answer(
    read: Callable[[], tuple[Graph, Graph]],
    query: Query,
    clock: Clock,
    known: Pairings | None = None,
    jobs: int = 1,
) -> DistanceResult:
    """`known` remembers what the class made of earlier graphs.

    `jobs` is not taken from the query, where it may count the workers of a batch.
    """
    with clock.reading():
        a, b = read()
        pairing = paired(a, b, query, clock, known)
    result = answer_for(pairing, query, clock, jobs)
    if a._origin.lagged or b._origin.lagged:
        result._lagged = True
    return result


def _pointing_to_tiers(query: Query, names: list[str], notes: list[str]) -> None:
    """For a model distance between MPDAGs that is only bounded."""
    from posetdist.api.reading.knowledge import would_narrow

    if would_narrow(query.background.knowledge, names):
        notes.append(
            f"the knowledge is tiers over all the vertices, so {option('graph_class', 'cpdag')} "
            "takes it too, and gives another distance between the same graphs, which orders them "
            "by their independences and is exact on large graphs"
        )


def answer_for(pairing: Pairing, query: Query, clock: Clock, jobs: int = 1) -> DistanceResult:
    names, first, second, notes, kind = pairing
    measure, engine = query.measure, query.engine
    if counts_unit_steps_unsaid(kind.name, measure):
        notes.append(
            f"the {measure} distance counts unit steps, which add or delete one edge of a MAG"
        )
    question = Question(kind, measure, first, second)
    share = SEARCH_SHARE if query.options.get("proof") else 1
    bounds = Bounds(clock.stage(share), query.options.get("at_most"), jobs)
    bounds.names = names if query.options.get("proof") else None
    with bounds.clock.all_or_nothing("any bound was found", GRACE):
        stopped = engines.run(question, engine, bounds, notes)
    if stopped and (kind.name, measure) == ("mpdag", "model") and any(query.background.knowledge):
        _pointing_to_tiers(query, names, notes)
    result = result_of(question, bounds, names, notes, cast("Stop | None", stopped))
    if query.options.get("proof"):
        from posetdist.solver.distance_proof import certify

        try:
            clock = clock.stage()
            if stopped == "interrupt":
                clock = Clock(0.3, query.options.get("progress"))
            with clock.reporting("the certificate", notes.append):
                result.certificate = certify(question, engine, bounds, names, clock, notes)
        except LimitError as limit:
            notes.append(f"there is no certificate: {limit}")
        except KeyboardInterrupt:
            notes.append("interrupted while the certificate was being made, so there is none")
            raise Interrupted(result) from None
    if stopped == "interrupt":
        raise Interrupted(result)
    return result
