"""Checks a lower bound on the model distance between MPDAGs, and so on down-up and up-down."""

from typing import Any

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.pdags import chains
from posetdist.graphs.pdags.chains import Case, Obstacle
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim
from posetdist.proofs.format import Json, count, field, require, typed
from posetdist.proofs.long_steps import check_long_step_bound
from posetdist.proofs.mpdag import balls
from posetdist.work import own_search


def _obstacle(claim: DistanceClaim, entry: Any, case: Case) -> Obstacle:
    require(len(typed(entry, list, "an obstacle")) >= 4, "an obstacle is too short")
    require(entry[0] in ("a", "b"), "an obstacle is in neither graph")
    kind = typed(entry[1], str, "an obstacle's kind")
    obstacle = Obstacle("ab".index(entry[0]), kind, claim.vertices.read(entry[2:]))
    require(
        chains.stands(obstacle, (claim.a, claim.b), case), "a path need not clear a listed obstacle"
    )
    return obstacle


def _check_cases(claim: DistanceClaim, entries: list[Any], audit: Audit) -> None:
    steps = {}
    for entry in entries:
        falls, rises = (count(field(entry, key, int), f'"{key}"') for key in ("falls", "rises"))
        listed = field(entry, "obstacles", list)
        obstacles = [_obstacle(claim, obstacle, (falls, rises)) for obstacle in listed]
        steps[falls, rises] = falls + rises + chains.steps_to_clear(obstacles)
    for case in chains.cases(claim.lower):
        require(case in steps, "a case of the lower bound is missing")
        require(steps[case] >= claim.lower, "the obstacles of a case prove too little")
    audit.note("lower bound: obstacles that every path must clear, whatever its bulk steps")


def _check_balls(claim: DistanceClaim, audit: Audit) -> None:
    require(
        claim.a.n <= balls.MOST_VERTICES,
        f"the checker lists covers on at most {balls.MOST_VERTICES} vertices",
    )
    try:
        proved = balls.Neighbourhoods(claim.a.n).lower_bounds(claim.a, claim.b)
        with own_search():
            require(not claim.lower or claim.lower in proved, "there is a shorter path")
    except balls.TooMuchWorkError:
        raise LimitError("the balls around the two graphs are too large to list") from None
    audit.note("lower bound: the checker listed the graphs near both ends, and they do not meet")


def check_lower_bound(
    claim: DistanceClaim, graph_class: GraphClass, bound: Json, audit: Audit
) -> None:
    if "cases" in bound:
        _check_cases(claim, field(bound, "cases", list), audit)
    elif "balls" in bound:
        require(field(bound, "balls", bool), "the lower bound has no evidence")
        _check_balls(claim, audit)
    else:
        check_long_step_bound(claim, graph_class, bound, audit)
