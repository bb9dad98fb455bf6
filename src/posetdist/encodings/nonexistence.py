"""Formulas whose refutation shows that there is no graph, or no DAG, of some kind."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from posetdist.encodings.cnf import TRUE, Formula, Tick
from posetdist.encodings.families import logic_for
from posetdist.encodings.symbolic import Logic, Symbolic, fixed
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.work import spend


class Wanted(NamedTuple):
    """A graph that is above or equal to some, and below or equal to others."""

    over: Sequence[MarkGraph] = ()
    under: Sequence[MarkGraph] = ()
    strictly: bool = False


def wanted_graph(
    graph_class: GraphClass, wanted: Wanted, tick: Tick = None
) -> tuple[Logic, Symbolic]:
    logic = logic_for(graph_class, tick)
    graph = logic.free([*wanted.over, *wanted.under][0].n, within=wanted.under)
    related = logic.strictly_below if wanted.strictly else logic.below
    logic.formula.add(logic.valid(graph))
    for lower in wanted.over:
        logic.formula.add(related(fixed(lower), graph))
    for upper in wanted.under:
        logic.formula.add(related(graph, fixed(upper)))
    return logic, graph


def common_cover(
    graph_class: GraphClass, ends: Sequence[MarkGraph], upward: bool, tick: Tick = None
) -> tuple[Logic, Symbolic]:
    """Satisfied by every common cover of the graphs.

    In a graded class it has no other model. Elsewhere, `rule_out_beyond` refines it.
    """
    wanted = Wanted(ends, (), True) if upward else Wanted((), ends, True)
    logic, graph = wanted_graph(graph_class, wanted, tick)
    for end in map(fixed, ends if graph_class.graded else ()):
        logic.formula.add(-(logic.rises(end, graph) if upward else logic.rises(graph, end))[2])
    return logic, graph


def rule_out_beyond(logic: Logic, graph: Symbolic, middle: MarkGraph, upward: bool) -> None:
    """If `middle` is strictly beyond an end, nothing strictly beyond it covers that end."""
    ends = (fixed(middle), graph) if upward else (graph, fixed(middle))
    logic.formula.add(-logic.strictly_below(*ends))


def escape(lower: MarkGraph, upper: MarkGraph) -> tuple[Formula, dict[Pair, int]]:
    """Satisfiable exactly when a DAG of one MPDAG does not extend to another that has its marks.

    It asks for a DAG D and a vertex set S in which no possible sink of upper[S] is a sink of D[S].
    A bucket is chordal, so D is acyclic if its triangles are. The size is linear in the edges and
    the triples. Returns the literals for the arcs of D too.
    """
    formula = Formula()
    spend(0, sum(len(lower.siblings[v]) ** 2 for v in range(lower.n)))
    arcs = dict.fromkeys(lower.arcs, TRUE)
    for u, v in lower.lines:
        arcs[u, v] = formula.variable()
        arcs[v, u] = -arcs[u, v]
    for v in range(lower.n):
        for u in sorted(lower.siblings[v]):
            spend(len(lower.adjacent[v]) // 4)
            for w in sorted(lower.siblings[v] - lower.adjacent[u] - {u}):
                formula.add(-arcs[u, v], -arcs[w, v])
            for w in sorted(lower.adjacent[v] & lower.adjacent[u]):
                if (v, w) in arcs and (w, u) in arcs:
                    formula.add(-arcs[u, v], -arcs[v, w], -arcs[w, u])
    # A minimal S lies in one bucket of `upper`, where a sink's neighbours must be a clique.
    chosen = {v: formula.variable() for v in range(upper.n) if upper.siblings[v]}
    formula.add(*chosen.values())
    for v in chosen:
        spend(len(upper.adjacent[v]) ** 2 // 4)
        around = sorted(upper.adjacent[v] & chosen.keys())
        reasons = [chosen[u] for u in around if u in upper.children[v]]
        reasons += [formula.both(chosen[u], arcs[v, u]) for u in around if (v, u) in arcs]
        reasons += [
            formula.both(chosen[u], chosen[w])
            for u, w in permutations(around, 2)
            if u in upper.siblings[v] and w not in upper.adjacent[u]
        ]
        formula.add(-chosen[v], *reasons)
    return formula, arcs
