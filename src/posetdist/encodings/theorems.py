"""The properties of a poset, as *shapes* whose presence refutes them.

A shape is a few graphs with stated relations that no further graph *spoils*. That is "there are
graphs such that for all K", so its formula states the first part and is refined with instances of
K. Any instance is sound, so each is a term in the other graphs, and rules out many candidates.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from posetdist.encodings.cnf import FALSE, TRUE, Tick
from posetdist.encodings.families import logic_for
from posetdist.encodings.symbolic import Logic, Symbolic, fixed
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph

Graphs = Sequence[Symbolic]


class Shape(NamedTuple):
    roles: tuple[str, ...]
    given: Callable[[Logic, Graphs], int]
    spoils: Callable[[Logic, Graphs, Symbolic], int]


def _all_below(logic: Logic, lowers: Graphs, uppers: Graphs) -> int:
    return logic.formula.all_of(logic.below(lower, upper) for lower in lowers for upper in uppers)


def _diamond(upward: bool) -> Shape:
    """Two unit covers of one graph, with no common unit cover on their far side."""

    def step(logic: Logic, near: Symbolic, far: Symbolic) -> int:
        return logic.unit_cover(near, far) if upward else logic.unit_cover(far, near)

    return Shape(
        ("c", "a", "b"),
        lambda x, g: x.formula.both(step(x, g[0], g[1]), step(x, g[0], g[2]), -x.equal(g[1], g[2])),
        lambda x, g, k: x.formula.both(step(x, g[1], k), step(x, g[2], k)),
    )


SHAPES = {
    "not-above-empty": Shape(
        ("a",), lambda x, g: -x.below(fixed(MarkGraph(g[0].n)), g[0]), lambda x, g, k: FALSE
    ),
    "two-maximal": Shape(
        ("a", "b"),
        lambda x, g: -x.equal(g[0], g[1]),
        lambda x, g, k: x.formula.any_of(x.strictly_below(graph, k) for graph in g),
    ),
    "long-cover": Shape(
        ("a", "b"),
        lambda x, g: x.formula.both(x.below(g[0], g[1]), x.rises(g[0], g[1])[2]),
        lambda x, g, k: x.formula.both(x.strictly_below(g[0], k), x.strictly_below(k, g[1])),
    ),
    "no-meet": Shape(
        ("p", "q", "a", "b"),
        lambda x, g: _all_below(x, g[:2], g[2:]),
        lambda x, g, k: x.formula.both(_all_below(x, g[:2], [k]), _all_below(x, [k], g[2:])),
    ),
    "unbounded": Shape(("a", "b"), lambda x, g: TRUE, lambda x, g, k: _all_below(x, g, [k])),
    "open-below": _diamond(upward=False),
    "open-above": _diamond(upward=True),
}

# A property holds when none of its shapes occurs. In a finite poset, two maximal common lower
# bounds are the only obstacle to a meet once there is a least element. With no long cover, the rank
# is a grading and unit covers are all the covers.
PROPERTIES = {
    "least": ("not-above-empty",),
    "greatest": ("two-maximal",),
    "graded": ("long-cover", "not-above-empty"),
    "meet-semilattice": ("no-meet", "not-above-empty"),
    "join-semilattice": ("unbounded", "no-meet"),
    "lower-semimodular": ("open-below", "long-cover"),
    "upper-semimodular": ("open-above", "long-cover"),
}


class Term(NamedTuple):
    """The union or intersection of some of a shape's graphs, with some edges toggled."""

    bases: tuple[int, ...]
    union: bool
    toggles: MarkGraph

    def of(self, logic: Logic, graphs: Graphs) -> Symbolic:
        if not self.bases:
            return fixed(self.toggles)
        combine = logic.formula.any_of if self.union else logic.formula.all_of
        bases, toggles = [graphs[i] for i in self.bases], self.toggles
        marks = {m: combine(g.marks[m] for g in bases) for m in bases[0].marks}
        links = {p: combine(g.bidirected[p] for g in bases) for p in bases[0].bidirected}
        return Symbolic(
            toggles.n,
            {m: -x if m in toggles.marks else x for m, x in marks.items()},
            {p: -x if p in toggles.bidirected else x for p, x in links.items()},
        )


class ShapeFormula:
    """Unsatisfiable only if the shape does not occur on n vertices."""

    def __init__(self, graph_class: GraphClass, n: int, shape: str, tick: Tick = None) -> None:
        self.logic, self.shape = logic_for(graph_class, tick), SHAPES[shape]
        self.graphs = [self.logic.free(n, role) for role in self.shape.roles]
        for graph in self.graphs:
            self.logic.formula.add(self.logic.valid(graph))
        self.logic.formula.add(self.shape.given(self.logic, self.graphs))

    def refine(self, term: Term) -> None:
        logic = self.logic
        other = term.of(logic, self.graphs)
        logic.formula.add(-logic.valid(other), -self.shape.spoils(logic, self.graphs, other))
