"""The model distance of PAGs, which counts long covers as one step each.

It is exact on up to six vertices, where every cover is known. Beyond, a path of unit steps bounds
it from above, and nothing that bounds the pseudo distance from below carries over.
"""

from collections.abc import Callable
from contextlib import suppress

from posetdist.errors import LimitError
from posetdist.graphs.ancestral.completion import member
from posetdist.graphs.ancestral.order import lost_separation
from posetdist.solver.bounds import Bounds, Question, listed
from posetdist.solver.pag import astar, covers, regions, unit_distance
from posetdist.spelling import option


def _take_from_pseudo(
    question: Question, bounds: Bounds, run: Callable[[Question, Bounds], None]
) -> None:
    """Unit steps are covers, so their path counts. Their lower bound needs them to be all."""
    all_unit = question.a.n < covers.ALL_KNOWN
    pseudo = Bounds(bounds.clock, bounds.at_most if all_unit else None)
    try:
        run(question._replace(measure="pseudo"), pseudo)
    finally:
        bounds.improve(pseudo.lower if all_unit else int(question.a != question.b), pseudo.route)


def first_bounds(question: Question, bounds: Bounds) -> None:
    _take_from_pseudo(question, bounds, unit_distance.first_bounds)


def _settle_one_step(question: Question, bounds: Bounds) -> None:
    """The distance is 1 if one graph covers the other, and otherwise at least 2."""
    from posetdist.solver.pag import order

    _, _, a, b = question
    for lower, upper in ((a, b), (b, a)):
        below = lost_separation(member(lower), member(upper), bounds.clock.tick) is None
        if below and order.is_cover(question._replace(a=lower, b=upper), "auto", bounds.clock):
            bounds.improve(1, listed([a, b]))
            return
    bounds.improve(2)


def solve(question: Question, engine: str, bounds: Bounds) -> None:
    first_bounds(question, bounds)
    n = question.a.n
    if question.a == question.b:
        bounds.improve(0, listed([question.a]))
        return
    if n <= covers.ALL_KNOWN:
        astar.solve(question, bounds, covers.long_cover() if n == covers.ALL_KNOWN else None)
        return

    def shorten(unit_question: Question, pseudo: Bounds) -> None:
        if engine == "astar":
            astar.solve(unit_question, pseudo)
        else:
            regions.solve(unit_question, engine, pseudo)

    if not bounds.exact:
        with suppress(LimitError):  # the lower bound then stays at 1
            _settle_one_step(question, bounds)
    if not bounds.exact:
        bounds.tick()
        _take_from_pseudo(question, bounds, shorten)
    if not bounds.exact:
        bounds.tick()
        raise LimitError(
            f"the model distance of PAGs is exact on up to {covers.ALL_KNOWN} vertices, as the "
            f"covers that are no unit steps are not known beyond; {option('measure', 'pseudo')} "
            "counts unit steps only, and is exact"
        )
