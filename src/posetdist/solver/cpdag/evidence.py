"""The evidence for a distance between CPDAGs or polytree CPDAGs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NoReturn

from posetdist.encodings.schedule import cut_formula
from posetdist.encodings.top_order import top_formula
from posetdist.graphs.marks import pair
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bound_proofs.evidence import BoundProver
from posetdist.solver.bounds import Bounds, Cut, Question, Route
from posetdist.solver.clock import Clock, OutOfTime


def early_proof(
    question: Question, route: Route, cuts: list[Cut], names: Sequence[str] | None, clock: Clock
) -> tuple[BoundProver, Iterator[None]]:
    """A prover that aims at the route's length while the search goes on, and its steps."""
    _, measure, a, b = question
    assert route.walk
    at = Vertices(names or [str(v) for v in range(a.n)])
    untimed = Clock(None, clock.tick, clock.memory_limit >> 20)
    prover = BoundProver(len(a.skeleton ^ b.skeleton), route.length, _not_yet, at, untimed)
    return prover, prover.steps(a, b, measure, cuts, (pair(*step.arc) for step in route.walk()[1]))


def _not_yet(_: Cut) -> NoReturn:
    raise AssertionError("a prover without a deadline writes its cuts last")


def cpdag_evidence(
    question: Question, bounds: Bounds, at: Vertices, clock: Clock
) -> tuple[int, Json]:
    graph_class, measure, a, b = question
    tiers = graph_class.tier_of

    def write(cut: Cut) -> Json:
        extras = cut.extras
        if isinstance(cut.reason, tuple):
            return {"triple": at.write(cut.reason)}
        clock.tick()
        pairs = [[*at.write(edge), extra] for edge, extra in extras.items()]
        if isinstance(cut.reason, frozenset):
            drup = refute(top_formula(a, b, cut.reason, extras, tiers), clock)
            return {"pairs": pairs, "within": at.write(sorted(cut.reason)), "drup": drup}
        return {"pairs": pairs, "drup": refute(cut_formula(a, b, measure, extras, tiers), clock)}

    assert bounds.route and bounds.route.walk
    start, steps = bounds.route.walk()
    path = {
        "start": [at.write(arc) for arc in start.arcs],
        "steps": [
            ({"reverse": [at.write(arc) for arc in step.reverse]} if step.reverse else {})
            | {"add" if step.add else "remove": at.write(step.arc)}
            for step in steps
        ],
    }
    if bounds.prover and bounds.prover.lower >= bounds.lower:
        with suppress(OutOfTime):  # while refuting its cuts; a new prover does without those
            return bounds.lower, {"path": path, "bound": bounds.prover.evidence(write)}
    prover = BoundProver(len(a.skeleton ^ b.skeleton), bounds.lower, write, at, clock)
    cuts = [] if graph_class.forest else bounds.cuts  # between polytrees the seeds alone are tight
    lower, bound = prover.from_hubs(a, b, measure, cuts, (pair(*step.arc) for step in steps))
    if bounds.prover and bounds.prover.lower > lower:  # it had more time
        with suppress(OutOfTime):
            bound, lower = bounds.prover.evidence(write), min(bounds.prover.lower, bounds.lower)
    return lower, {"path": path, "bound": bound}
