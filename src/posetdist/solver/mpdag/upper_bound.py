"""Upper bounds on the model distance between MPDAGs: the pseudo path, shortened by long covers."""

from contextlib import suppress

from posetdist.errors import LimitError
from posetdist.graphs.trails import Change, Trail
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question, Route
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.mpdag import pseudo
from posetdist.solver.routes import trail_of

_ROUNDS = 4  # searches from the same path, as each ends in another local optimum
_ATTEMPTS = 25  # for each step of the path, in a row and without gain
_MOST_WORK = 100_000  # attempts times steps times words in a row of bits, likewise


def from_pseudo_path(question: Question, natively: bool, bounds: Bounds) -> None:
    """Unit steps are covers. Only their path is passed on: their lower bound is none here."""

    def pass_on(_: str) -> None:
        bounds.improve(route=unit.route)
        bounds.tick()

    # If this proves hard, the other stages still get their share of the time.
    seconds = max(0.0, bounds.clock.remaining / 2)
    unit = Bounds(Clock(seconds, pass_on, bounds.clock.memory_limit >> 20))
    try:
        with suppress(OutOfTime, LimitError):
            pseudo.solve(question._replace(measure="pseudo"), unit, natively)
    finally:
        bounds.improve(route=unit.route)
        bounds.pseudo = unit.lower if unit.exact else None


def shorten(question: Question, bounds: Bounds) -> None:
    assert bounds.route
    a = question.a
    if a.n > native.MOST_VERTICES:
        return
    path = [list(change.marks) for change in trail_of(bounds.route).changes]
    attempts = min(_ATTEMPTS * len(path), _MOST_WORK // (len(path) * (1 + a.n // 64)) + 1)
    for seed in range(_ROUNDS):
        if bounds.exact:
            return
        bounds.tick()
        steps = native.shortened(a, path, bounds.lower, attempts, seed, bounds.clock)
        bounds.improve(route=Route(len(steps), Trail(a, list(map(Change, steps)))))
