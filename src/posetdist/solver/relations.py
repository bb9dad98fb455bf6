"""How two graphs lie in the order, and the certificate for that."""

from typing import NamedTuple

from posetdist.proofs.enumeration import MOST_VERTICES
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.bounds import Question
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of


class Relation(NamedTuple):
    relation: str
    cover: bool


def _swapped(question: Question) -> Question:
    return question._replace(a=question.b, b=question.a)


def relate(question: Question, engine: str, clock: Clock) -> Relation:
    family = family_of(question.graph_class)
    if question.a == question.b:
        return Relation("equal", False)
    for relation, ordered in (("below", question), ("above", _swapped(question))):
        if family.is_below(ordered, engine, clock):
            return Relation(relation, family.is_cover(ordered, engine, clock))
    return Relation("incomparable", False)


def evidence(question: Question, found: Relation, at: Vertices, clock: Clock) -> Json:
    family = family_of(question.graph_class)
    if found.relation == "equal":
        return {}
    if found.relation == "incomparable":
        return {
            "forward": family.order_evidence(question, False, at, clock),
            "backward": family.order_evidence(_swapped(question), False, at, clock),
        }
    ordered = question if found.relation == "below" else _swapped(question)
    return {
        "order": family.order_evidence(ordered, True, at, clock),
        "cover": family.cover_evidence(ordered, found.cover, at, clock),
    }


def long_step_bound(question: Question, lower: int, at: Vertices, clock: Clock) -> tuple[int, Json]:
    """What can be proved of a lower bound on a distance whose steps may be long covers."""
    if lower <= 1:
        return lower, {}
    if lower > 2 and question.a.n <= MOST_VERTICES:
        return lower, {"enumeration": True}
    found = relate(question, "auto", clock)
    return 2, {"relation": found.relation} | evidence(question, found, at, clock)
