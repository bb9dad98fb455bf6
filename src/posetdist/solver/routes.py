"""A route step by step, and in a form that can be stored. Neither holds the graphs on the way."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.trails import Change, Trail, trail_through
from posetdist.solver.bounds import Route
from posetdist.solver.clock import Clock

_PORTION = 32  # steps completed in one native call


class DagWalk(NamedTuple):
    """The `walk` of a stored route between CPDAGs. Pickles name this class."""

    dag: MarkGraph
    steps: list[Step]

    def __call__(self) -> tuple[MarkGraph, list[Step]]:
        return self.dag, self.steps

    def graphs(self) -> Iterator[MarkGraph]:
        return _completed(self.dag, self.steps)()


def _completed(dag: MarkGraph, steps: list[Step]) -> Trail:
    from posetdist.solver.backends.native import completed_steps

    def portion(start: int) -> list[list[tuple[int, int]]]:
        return [step.toggles for step in steps[start : start + _PORTION]]

    completing, *first = completed_steps(dag, portion(0), Clock())

    def changes() -> Iterator[Change]:
        yield from map(Change, first)
        marks = set(dag.marks)
        for start in range(_PORTION, len(steps), _PORTION):
            for toggles in portion(start - _PORTION):
                marks.symmetric_difference_update(toggles)
            here = MarkGraph(dag.n, frozenset(marks))
            yield from map(Change, completed_steps(here, portion(start), Clock())[1:])

    return Trail(dag.toggled(completing), changes())


def trail_of(route: Route) -> Trail:
    """Its first graph and the change of each step. Ask again to follow it a second time."""
    if isinstance(route.graphs, Trail):
        return route.graphs
    return _completed(*route.walk()) if route.walk else trail_through(route.graphs())


def storable(route: Route) -> Route:
    """The same route without closures. `replace` drops what a graph has cached."""
    if route.walk:
        dag, steps = route.walk()
        walk = DagWalk(replace(dag), steps)
        return Route(route.length, walk.graphs, walk)
    if not isinstance(route.graphs, Trail):
        from posetdist.solver.pag.walks import Walk

        if isinstance(route.graphs, Walk):
            return Route(route.length, Walk(replace(route.graphs.start), list(route.graphs.steps)))
    start, changes = trail_of(route)
    return Route(route.length, Trail(replace(start), list(changes)))
