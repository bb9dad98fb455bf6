"""The evidence for a distance between MPDAGs or polytree MPDAGs."""

from itertools import pairwise

from posetdist.encodings import descents, timeline
from posetdist.graphs.pdags import forests
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.proofs.format import Json, Vertices
from posetdist.solver import relations
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bound_proofs.evidence import BoundProver
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.clock import Clock
from posetdist.solver.mpdag import order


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


def descent_evidence(
    question: Question, bounds: Bounds, at: Vertices, clock: Clock
) -> tuple[int, Json]:
    """For the bounds that `descents.solve` found."""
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
        lower, bound = relations.long_step_bound(question, bounds.lower, at, Clock())
    return lower, {"path": {"steps": _steps(bounds, at)}, "bound": bound}
