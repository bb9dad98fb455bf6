"""Picks the engine for a distance question, and runs it until it ends or is stopped."""

from posetdist.errors import LimitError
from posetdist.solver.bounds import Bounds, Question, Settled
from posetdist.solver.clock import STEP_GRACE, OutOfTime
from posetdist.solver.family import family_of
from posetdist.spelling import option


def run(question: Question, engine: str, bounds: Bounds, notes: list[str]) -> str | None:
    """Fill in the bounds. Returns what stopped the search, if that left the question open."""
    family = family_of(question.graph_class)
    stopped = None
    try:
        with bounds.clock.enforced(STEP_GRACE):
            family.distance(question, engine, bounds)
    except Settled:
        pass
    except OutOfTime:
        stopped = "time"
        if seconds := bounds.clock.default_limit:
            notes.append(
                f"the search gives up after {seconds:g} s unless {option('time_limit')} allows more"
            )
    except LimitError as limit:
        stopped = "limit"
        notes.append(str(limit))
    except KeyboardInterrupt:
        stopped = "interrupt"
    if stopped and bounds.route is None:
        family.first_bounds(question, bounds)
    if stopped != "interrupt" and (bounds.exact or bounds.holds is not None):
        return None
    assert stopped, "the engine ended with the question open"
    notes += family.advice(question)
    return stopped
