"""A route step by step, and in a form that can be stored. Neither holds the graphs on the way."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.pdags.walk_completion import completed_walk
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.trails import Excerpt, Trail, trail_through
from posetdist.solver.bounds import Route


@dataclass(frozen=True)
class DagWalk:
    """The `walk` of a stored route between CPDAGs. Pickles name this class."""

    dag: MarkGraph
    steps: list[Step]
    tiers: tuple[int, ...] = ()

    def __call__(self) -> tuple[MarkGraph, list[Step]]:
        return self.dag, self.steps

    def graphs(self) -> Iterator[MarkGraph]:
        return completed_walk(self.dag, self.steps, self.tiers)()


@runtime_checkable
class MagWalk(Protocol):
    """The graphs of a route between PAGs, as edits of a MAG."""

    def __call__(self) -> Iterator[MarkGraph]: ...

    def toggled_pairs(self) -> Iterator[list[Pair]]: ...

    def trail(self, only: Collection[int] | None = None) -> Trail: ...

    def storable(self) -> "MagWalk": ...


def trail_of(route: Route) -> Trail:
    """Its first graph and the change of each step. Ask again to follow it a second time."""
    if isinstance(route.graphs, Trail):
        return route.graphs
    if route.walk:
        return completed_walk(*route.walk(), route.tiers)
    if isinstance(route.graphs, MagWalk):
        return route.graphs.trail()
    return trail_through(route.graphs())


def toggled_pairs(route: Route) -> Iterable[list[Pair]]:
    """As `Trail.toggled_pairs`. A walk names them, so none of its graphs is completed."""
    if route.walk:
        return ([pair(*step.arc)] for step in route.walk()[1])
    return (route.graphs if isinstance(route.graphs, MagWalk) else trail_of(route)).toggled_pairs()


def excerpts(route: Route, wanted: Mapping[int, Collection[Pair]], most: int) -> dict[int, Excerpt]:
    """As `Trail.excerpts`, by the number of the step."""
    walk = route.graphs
    trail = walk.trail(wanted) if isinstance(walk, MagWalk) else trail_of(route)
    return dict(zip(sorted(wanted), trail.excerpts(wanted, most), strict=True))


def storable(route: Route) -> Route:
    """The same route without closures. `replace` drops what a graph has cached."""
    if route.walk:
        dag, steps = route.walk()
        walk = DagWalk(replace(dag), list(steps), route.tiers)
        return Route(route.length, walk.graphs, walk, route.tiers)
    if isinstance(route.graphs, MagWalk):
        return Route(route.length, route.graphs.storable())
    trail = trail_of(route)
    return Route(route.length, Trail(replace(trail.start), list(trail.changes)))
