"""The order and the covers of PAGs, decided from m-separation, with their evidence."""

from posetdist.graphs.ancestral.between import mag_between
from posetdist.graphs.ancestral.completion import member, pag_of
from posetdist.graphs.ancestral.order import lost_separation, pairs_of
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.bounds import Question
from posetdist.solver.clock import Clock
from posetdist.solver.pag.unit_steps import steps_toggling


def _below(lower: MarkGraph, upper: MarkGraph, clock: Clock) -> bool:
    if not pairs_of(lower) <= pairs_of(upper):
        return False
    return lost_separation(member(lower), member(upper), clock.tick) is None


def between(lower: MarkGraph, upper: MarkGraph, engine: str, clock: Clock) -> MarkGraph | None:
    """A PAG strictly between two that are in order, or None if they are neighbours."""
    extra = sorted(pairs_of(upper) - pairs_of(lower))
    if len(extra) < 2:
        return None
    if engine == "sat":
        from posetdist.encodings.nonexistence import Wanted
        from posetdist.solver.sat_covers import find_graph

        return find_graph(class_named("pag"), Wanted([lower], [upper], strictly=True), clock)
    # A unit step from either end nearly always lies between. Only a full search can show that
    # nothing does.
    for step in steps_toggling(upper, extra, clock):
        if _below(lower, step, clock):
            return step
    for step in steps_toggling(lower, extra, clock):
        if _below(step, upper, clock):
            return step
    mag = mag_between(member(lower), member(upper), clock.tick)
    return None if mag is None else pag_of(mag)


def is_below(question: Question, engine: str, clock: Clock) -> bool:
    if engine == "sat":
        from posetdist.solver.sat_covers import holds_below

        return holds_below(question.graph_class, question.a, question.b, clock)
    return _below(question.a, question.b, clock)


def is_cover(question: Question, engine: str, clock: Clock) -> bool:
    return between(question.a, question.b, engine, clock) is None


def cover_evidence(question: Question, holds: bool, at: Vertices, clock: Clock) -> Json:
    """A cover needs none: the checker searches for itself."""
    middle = None if holds else between(question.a, question.b, "auto", clock)
    return {} if middle is None else {"between": str(named(middle, at.names))}
