"""The parts of graphs, and the unit steps that add or remove a given one.

A *part* is what the rank counts: an edge in `ug`, `dag` and `admg`, a mark of an MPDAG, and an
adjacent pair of a CPDAG or PAG. A unit step adds or removes just one.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from fractions import Fraction

from posetdist.graphs import faults
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.classes.mpdag import is_unit_step
from posetdist.graphs.classes.subgraph import toggle
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.reachability import reachable
from posetdist.solver.clock import Clock
from posetdist.solver.consensus.problem import Ensemble
from posetdist.solver.pag.unit_steps import steps_toggling

Part = tuple[int, str, int]  # a mark is written "->", and a pair "--"


def parts_of(kind: GraphClass, graph: MarkGraph) -> Set[Part]:
    if kind.ordered_as_subgraphs:
        return graph.edges()
    if kind.family == "mpdag":
        return {(u, "->", v) for u, v in graph.marks}
    return {(u, "--", v) for u, v in graph.skeleton | graph.bidirected}


def votes(ensemble: Ensemble, clock: Clock) -> dict[Part, Fraction]:
    """For each part, the weight of the members that have it."""
    held: dict[Part, Fraction] = defaultdict(Fraction)
    for member, weight in zip(ensemble.members, ensemble.weights, strict=True):
        clock.tick()
        for part in parts_of(ensemble.graph_class, member):
            held[part] += weight
    return held


def least_differences(ensemble: Ensemble, held: Mapping[Part, Fraction]) -> Fraction:
    """A bound on every sum: each part costs a step to those that have it, or to all the others."""
    whole = sum(ensemble.weights)
    return sum((min(weight, whole - weight) for weight in held.values()), Fraction())


def _cliques(graph: MarkGraph, clique: set[int], options: list[int]) -> Iterator[set[int]]:
    yield clique
    for i, v in enumerate(options):
        rest = [u for u in options[i + 1 :] if u in graph.adjacent[v]]
        yield from _cliques(graph, clique | {v}, rest)


def _leads(cpdag: MarkGraph, start: int, goal: int, blocked: set[int]) -> bool:
    return goal in reachable([start], lambda v: (cpdag.children[v] | cpdag.siblings[v]) - blocked)


def _insertions(
    kind: GraphClass, cpdag: MarkGraph, tail: int, head: int, clock: Clock
) -> Iterator[MarkGraph]:
    """Chickering's (2002) operator: a clique of the head's siblings become its parents.

    It holds as it is for tiered MPDAGs (Hauser and Bühlmann 2012).
    """
    if not kind.allows(tail, head):
        return
    shared = cpdag.siblings[head] & cpdag.adjacent[tail]
    if any(not shared - {v} <= cpdag.adjacent[v] for v in shared):
        return
    options = sorted(v for v in cpdag.siblings[head] - shared if shared <= cpdag.adjacent[v])
    for parents in _cliques(cpdag, shared, options):
        clock.tick()
        if not _leads(cpdag, head, tail, parents):
            changed = [(tail, head), *((head, v) for v in parents - shared)]
            yield completed(dags.member(cpdag.toggled(changed)), kind.tier_of)


def steps_adding(
    kind: GraphClass, graph: MarkGraph, part: Part, clock: Clock
) -> Iterator[MarkGraph]:
    """The graphs of the class that are a unit step above, by a part that the graph lacks."""
    u, _, v = part
    if kind.family == "pag":
        yield from steps_toggling(graph, [(u, v)], clock)
    elif kind.family == "cpdag":
        if not (kind.forest and faults.not_a_forest(graph.toggled([(u, v)]))):
            ways = (g for ends in ((u, v), (v, u)) for g in _insertions(kind, graph, *ends, clock))
            yield from dict.fromkeys(ways)
    elif kind.ordered_as_subgraphs or is_unit_step(graph, (u, v)):
        above = toggle(graph, part)
        if kind.fault(above) is None:
            yield above


def steps_removing(
    kind: GraphClass, graph: MarkGraph, part: Part, clock: Clock
) -> Iterator[MarkGraph]:
    """The PAGs or MPDAGs that are a unit step below, by a part that the graph has."""
    u, _, v = part
    if kind.family == "pag":
        yield from steps_toggling(graph, [(u, v)], clock)
        return
    below = toggle(graph, part)
    if is_unit_step(below, (u, v)) and kind.fault(below) is None:
        yield below
