"""The quantities of a claim for given graphs, and the evidence for them."""

import math
from collections.abc import Sequence

from posetdist.encodings.nonexistence import Wanted, wanted_graph
from posetdist.errors import UsageError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.naming import last_letters
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.theorems.conjecture import DISTANCES, Conjecture, Number, Quantity
from posetdist.proofs.theorems.counterexample import DIRECT, seed_problem
from posetdist.solver import relations
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bound_proofs.tree_proof import TreeProver
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.budgets.master import native_hitting_set
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of


def _arguments(quantity: Quantity, graphs: Sequence[MarkGraph]) -> list[MarkGraph]:
    return [graphs["abc".index(role)] for role in quantity.graphs]


def _solved(question: Question, clock: Clock) -> Bounds | None:
    """None if the measure has no path."""
    bounds = Bounds(clock)
    try:
        family_of(question.graph_class).distance(question, "auto", bounds)
    except UsageError:
        return None
    return bounds


def _hitting_pairs(a: MarkGraph, b: MarkGraph, clock: Clock) -> list[Pair]:
    cuts = [dict.fromkeys(cut, 0) for cut in seed_problem(a, b).values()]
    return sorted(native_hitting_set(cuts, 0, {}, -1, clock) or ())


def _value(kind: GraphClass, name: str, graphs: list[MarkGraph], clock: Clock) -> Number:
    if name in DIRECT:
        return DIRECT[name](kind, *graphs)
    a, b = graphs
    if name == "lower":
        return len(a.skeleton ^ b.skeleton) + 2 * len(_hitting_pairs(a, b, clock))
    if name in DISTANCES:
        bounds = _solved(Question(kind, DISTANCES[name], a, b), clock)
        assert not bounds or bounds.exact
        return bounds.lower if bounds else math.inf
    pairs = [(a, b)] if name == "below" else [(a, b), (b, a)]
    return any(family_of(kind).is_below(Question(kind, "model", *p), "auto", clock) for p in pairs)


def values(
    kind: GraphClass, conjecture: Conjecture, graphs: Sequence[MarkGraph], clock: Clock
) -> dict[Quantity, Number]:
    return {
        q: _value(kind, q.name, _arguments(q, graphs), clock) if q.graphs else graphs[0].n
        for q in conjecture.quantities
    }


def _evidence(kind: GraphClass, name: str, a: MarkGraph, b: MarkGraph, clock: Clock) -> Json | None:
    at, question = Vertices(last_letters(a.n)), Question(kind, DISTANCES.get(name, "model"), a, b)
    if name == "lower":
        pairs = _hitting_pairs(a, b, clock)
        _, tree = TreeProver(at, clock).prove(seed_problem(a, b), len(pairs))
        return {"pairs": list(map(at.write, pairs)), "tree": tree}
    if name not in DISTANCES:
        found = relations.relate(question, "auto", clock)
        stated = {"relation": found.relation, "neighbours": found.cover}
        return stated | relations.evidence(question, found, at, clock)
    bounds = _solved(question, clock)
    if bounds is None:
        logic, _ = wanted_graph(kind, Wanted([a, b]), clock.tick)
        return {"unbounded": refute(logic.formula, clock)}
    proved, proof = family_of(kind).evidence(question, bounds, at, clock)
    return {"value": proved, **proof} if proved == bounds.lower else None


def evidence(
    kind: GraphClass, conjecture: Conjecture, graphs: Sequence[MarkGraph], clock: Clock
) -> Json | None:
    """None if one of the distances is beyond what a certificate can prove."""
    proofs = {}
    for quantity in conjecture.quantities:
        if quantity.graphs and quantity.name not in DIRECT:
            a, b = _arguments(quantity, graphs)
            proofs[str(quantity)] = _evidence(kind, quantity.name, a, b, clock)
    return proofs if all(proofs.values()) else None
