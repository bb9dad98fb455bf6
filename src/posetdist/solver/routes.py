"""A route step by step, and in a form that can be stored. Neither holds the graphs on the way."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags.walk_completion import completed_walk
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.trails import Trail, trail_through
from posetdist.solver.bounds import Route


@dataclass(frozen=True)
class DagWalk:
    """The `walk` of a stored route between CPDAGs. Pickles name this class."""

    dag: MarkGraph
    steps: list[Step]

    def __call__(self) -> tuple[MarkGraph, list[Step]]:
        return self.dag, self.steps

    def graphs(self) -> Iterator[MarkGraph]:
        return completed_walk(self.dag, self.steps)()


def trail_of(route: Route) -> Trail:
    """Its first graph and the change of each step. Ask again to follow it a second time."""
    if isinstance(route.graphs, Trail):
        return route.graphs
    return completed_walk(*route.walk()) if route.walk else trail_through(route.graphs())


def storable(route: Route) -> Route:
    """The same route without closures. `replace` drops what a graph has cached."""
    if route.walk:
        dag, steps = route.walk()
        walk = DagWalk(replace(dag), list(steps))
        return Route(route.length, walk.graphs, walk)
    if not isinstance(route.graphs, Trail):
        from posetdist.solver.pag.walks import Walk

        if isinstance(route.graphs, Walk):
            return Route(route.length, Walk(replace(route.graphs.start), list(route.graphs.steps)))
    trail = trail_of(route)
    return Route(route.length, Trail(replace(trail.start), list(trail.changes)))
