"""Picks a method for one cell of the table, and the evidence that goes with its verdict."""

import math
from typing import NamedTuple

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.proofs import enumeration
from posetdist.proofs.format import Json
from posetdist.proofs.theorems.theorem import MOST_VERTICES
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock
from posetdist.solver.theorems import enumerated, evidence, symbolic
from posetdist.solver.theorems.witness import Witness, two_chains
from posetdist.spelling import option

_QUICK_TO_CHECK = 20_000  # clauses; past this the checker's enumeration is faster than DRUP


class Verdict(NamedTuple):
    method: str
    witness: Witness | None
    refutations: symbolic.Refutations | None = None
    notes: tuple[str, ...] = ()


def _by_long_cover(graph_class: GraphClass, name: str, n: int) -> bool:
    """Past the PAGs that can be held at once, a search of them can still refute a grading."""
    return (graph_class.family, name) == ("pag", "graded") and n > graph_class.most_listed


def method_for(graph_class: GraphClass, name: str, n: int, method: str) -> str:
    searched = _by_long_cover(graph_class, name, n)
    listable = MOST_VERTICES if searched else enumerated.most_vertices(graph_class)
    chosen = ("enumerate" if n <= listable else "sat") if method == "auto" else method
    most = listable if chosen == "enumerate" else MOST_VERTICES
    if n > most:
        sat_reaches = chosen == "enumerate" and n <= MOST_VERTICES
        other = f"; try {option('method', 'sat')}" if sat_reaches else ""
        raise LimitError(
            f"{option('n', n)} cannot finish: the limit of method {chosen} for "
            f"{graph_class.title}s is {most} vertices{other}"
        )
    return chosen


def _long_cover_verdict(graph_class: GraphClass, n: int, clock: Clock) -> Verdict:
    """The two chains start at the bottom of a shortest down-up path between the cover's ends."""
    from posetdist.solver.pag import astar, long_covers

    size = long_covers.MOST_VERTICES
    cover = long_covers.find(size, clock)
    assert cover, "the search contradicts the lemma of solver/pag/covers.py"
    bounds = Bounds(clock)
    astar.solve(Question(graph_class, "down-up", *cover), bounds)
    assert bounds.route
    path = list(bounds.route.graphs())
    bottom = path.index(min(path, key=graph_class.rank))
    witness = two_chains([*path[bottom::-1], path[-1]], path[bottom:])
    note = f"the witness was found on {size} vertices, and isolated vertices leave it whole"
    return Verdict("enumerate", witness.padded(n), notes=(note,) if n > size else ())


def decide(graph_class: GraphClass, name: str, n: int, method: str, clock: Clock) -> Verdict:
    if method == "enumerate" and _by_long_cover(graph_class, name, n):
        return _long_cover_verdict(graph_class, n, clock)
    if method == "enumerate":
        return Verdict(method, enumerated.counterexample(graph_class, name, n, clock))
    found = symbolic.decide(graph_class, name, n, clock)
    return Verdict(method, found) if isinstance(found, Witness) else Verdict(method, None, found)


def prove(
    graph_class: GraphClass, name: str, n: int, verdict: Verdict, clock: Clock
) -> Json | None:
    """None if the property holds on more vertices than either kind of proof reaches."""
    clock.status = "writing the certificate"
    if verdict.witness:
        return evidence.of_witness(graph_class, n, verdict.witness, clock)
    listable = n <= enumeration.MOST_VERTICES
    refutations = verdict.refutations
    if not (refutations or listable) and n <= symbolic.most_vertices_to_prove(graph_class, name):
        refutations = decide(graph_class, name, n, "sat", clock).refutations
        assert refutations, "the two methods disagree"
    most = _QUICK_TO_CHECK if listable else math.inf
    proof = refutations and evidence.of_refutations(graph_class, n, refutations, most, clock)
    return proof or ({"enumeration": True} if listable else None)
