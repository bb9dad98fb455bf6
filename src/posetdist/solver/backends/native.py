"""The native core, in the terms of the rest of the solver."""

from collections.abc import Iterator, Sequence

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.tiers import Tiers
from posetdist.graphs.trails import Change, Trail
from posetdist.solver.backends import _native
from posetdist.solver.bounds import Bounds, Question, Route, no_common_upper_bound
from posetdist.solver.clock import Clock

MOST_VERTICES = 2048  # of a graph held as rows of bits
_NO_TIERS = _native.Tiers((), ())

# These already speak in graphs and clocks.
HasseDiagram = _native.HasseDiagram
PagCompletion = _native.PagCompletion
PathFinder = _native.PathFinder
PrimalDual = _native.PrimalDual
RegionSearch = _native.RegionSearch
Schedule = _native.Schedule
SeedSearch = _native.SeedSearch
small_cuts = _native.small_cuts
Sparse = _native.Sparse
TimelineSearch = _native.TimelineSearch
Turn = _native.Turn
anneal = _native.anneal
between = _native.between
class_path = _native.class_path
hitting_set = _native.hitting_set
long_covers = _native.long_covers
shortened = _native.shortened
unit_steps = _native.unit_steps


def _tiers(tiers: Tiers | None) -> _native.Tiers:
    return _native.Tiers(tiers.of, sorted(tiers.closed)) if tiers else _NO_TIERS


def traits(graph_class: GraphClass) -> _native.ClassTraits:
    return _native.ClassTraits(
        family=getattr(_native.Family, graph_class.family),
        forest=graph_class.forest,
        directed="->" in graph_class.edge_marks,
        bidirected="<->" in graph_class.edge_marks,
        tiers=_tiers(graph_class.tiers),
    )


def read_cpdag(
    graph: Graph, names: Sequence[str], tiers: Tiers | None
) -> tuple[MarkGraph, bool] | None:
    """As `Family.read`, or None unless the graph has a consistent extension within the tiers."""
    place = dict(zip(names, range(len(names)), strict=True))
    found = _native.read_cpdag(graph, place, _tiers(tiers))
    return found and (MarkGraph(len(names), frozenset(found[0])), found[1])


def read_pag(graph: MarkGraph, clock: Clock) -> tuple[MarkGraph, bool] | None:
    """As `Family.read`, or None unless the graph is a PAG or a MAG."""
    if found := _native.read_pag(graph, clock):
        parts, as_given = found
        return graph if as_given else MarkGraph(graph.n, *map(frozenset, parts)), as_given
    return None


def completed_steps(
    dag: MarkGraph, steps: list[list[Pair]], clock: Clock, tiers: Sequence[int] = ()
) -> list[list[Pair]]:
    """The marks that make a DAG its CPDAG, and then those that each step toggles in the CPDAG."""
    return _native.completed_steps(dag, steps, _native.Tiers(tiers, ()), clock)


def agreeing_members(a: MarkGraph, b: MarkGraph) -> tuple[MarkGraph, MarkGraph]:
    first, second = _native.agreeing_members(Sparse(a), Sparse(b))
    return MarkGraph(a.n, frozenset(first)), MarkGraph(a.n, frozenset(second))


def covers(
    graph_class: GraphClass, graph: MarkGraph, upward: bool, most: int, clock: Clock
) -> Iterator[MarkGraph]:
    return map(graph.toggled, _native.covers(traits(graph_class), graph, upward, most, clock))


def is_below(graph_class: GraphClass, lower: MarkGraph, upper: MarkGraph, clock: Clock) -> bool:
    return _native.is_below(traits(graph_class), lower, upper, clock)


def search(question: Question, bounds: Bounds) -> None:
    graph_class, measure, a, b = question

    def route(steps: list[list[Pair]]) -> Route:
        return Route(len(steps), Trail(a, list(map(Change, steps))))

    def listen(lower: int, steps: list[list[Pair]] | None) -> None:
        bounds.improve(lower, None if steps is None else route(steps))
        bounds.tick()

    if not bounds.exact:
        bounds.tick()
        known = bounds.route.length if bounds.route else -1
        if not _native.search(traits(graph_class), measure, a, b, known, listen, bounds.clock):
            raise no_common_upper_bound(graph_class)
