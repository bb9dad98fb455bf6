"""The evidence for a distance between MPDAGs or polytree MPDAGs."""

from contextlib import suppress
from itertools import islice, pairwise

from posetdist.encodings import descents, timeline
from posetdist.graphs.pdags import forests
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.proofs import enumeration
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.mpdag import balls
from posetdist.solver import relations
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bound_proofs.evidence import BoundProver
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.mpdag import order, packing


def _steps(bounds: Bounds, at: Vertices) -> list[Json]:
    assert bounds.route
    steps: list[Json] = []
    for old, new in pairwise(bounds.route.graphs()):
        rises = len(new.marks) > len(old.marks)
        marks = [at.write(mark) for mark in sorted(old.marks ^ new.marks)]
        # The path is worth nothing without these proofs, so no clock cuts them short.
        proof = order.cover_proof(*((old, new) if rises else (new, old)), Clock())
        steps.append({"add" if rises else "remove": marks, **proof})
    return steps


def _budget_bound(
    question: Question, bounds: Bounds, at: Vertices, clock: Clock, down_up: bool = False
) -> tuple[int, Json]:
    graph_class, _, a, b = question
    cut_formula = descents.cut_formula if down_up else timeline.cut_formula

    def write(cut: Cut) -> Json:
        if not isinstance(cut.reason, list):
            return {"facing": [at.write(mark) for mark in cut.extras]}
        clock.tick()
        patterns: list[Pattern] = cut.reason
        return {
            "marks": [[*at.write(mark), extra] for mark, extra in cut.extras.items()],
            "patterns": [[kind, *at.write(vertices)] for kind, vertices in patterns],
            "drup": refute(cut_formula(a, b, cut.extras, patterns), clock),
        }

    cuts = bounds.cuts
    if graph_class.forest:
        cuts = [Cut(dict.fromkeys(marks, 0)) for marks in forests.conflicts(a, b)]
    prover = BoundProver(len(a.marks ^ b.marks), bounds.lower, write, at, clock)
    if down_up:
        return prover.from_cuts(
            cuts, lambda cut: dict.fromkeys(descents.kept_marks(a, b, cut.extras), 1)
        )
    return prover.from_cuts(cuts, lambda cut: {mark: y + 1 for mark, y in cut.extras.items()})


def _packed_bound(question: Question, lower: int, at: Vertices) -> tuple[int, Json]:
    """Its effort is limited, so no clock is needed."""
    proofs = packing.lower_bounds(question.a, question.b, packing.FULL_EFFORT)
    proved, packings = max(islice(proofs, lower), default=(0, {}))
    cases = [
        {
            "falls": falls,
            "rises": rises,
            "obstacles": [["ab"[side], kind, *at.write(path)] for side, kind, path in obstacles],
        }
        for (falls, rises), obstacles in packings.items()
    ]
    return proved, {"cases": cases}


def _ball_bound(question: Question, lower: int, clock: Clock) -> int:
    """What the checker can confirm within its allowance, found by running it."""
    proved = 0
    if question.a.n <= balls.MOST_VERTICES:
        proofs = balls.Neighbourhoods(question.a.n, clock.tick).lower_bounds(question.a, question.b)
        with suppress(balls.TooMuchWorkError, OutOfTime):
            while proved < lower and next(proofs, None):
                proved += 1
    return proved


def _long_step_bound(
    question: Question, lower: int, at: Vertices, clock: Clock
) -> tuple[int, Json]:
    small = question.a.n <= enumeration.MOST_VERTICES
    if lower > (2 if small else 1):
        packed, cases = _packed_bound(question, lower, at)
        if packed == lower:
            return packed, cases
        if (
            not small
            and lower > 2
            and (listed := _ball_bound(question, lower, clock)) > max(packed, 2)
        ):
            return listed, {"balls": True}
        if not small and packed >= 2:
            return packed, cases
    return relations.long_step_bound(question, lower, at, Clock())


def descent_evidence(
    question: Question, bounds: Bounds, at: Vertices, clock: Clock
) -> tuple[int, Json]:
    """For the bounds that `pseudo.solve` found with a `DownUpOracle`."""
    lower, bound = _budget_bound(question, bounds, at, clock, down_up=True)
    return lower, {"path": {"steps": _steps(bounds, at)}, "bound": bound}


def evidence(question: Question, bounds: Bounds, at: Vertices, clock: Clock) -> tuple[int, Json]:
    graph_class, measure, _, _ = question
    bound: Json
    if graph_class.forest and measure == "up-down":
        lower, bound = bounds.lower, {}
    elif graph_class.forest or measure == "pseudo":
        lower, bound = _budget_bound(question, bounds, at, clock)
    else:
        lower, bound = _long_step_bound(question, bounds.lower, at, clock)
    return lower, {"path": {"steps": _steps(bounds, at)}, "bound": bound}
