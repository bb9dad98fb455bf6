"""The evidence for a distance between CPDAGs or polytree CPDAGs."""

from posetdist.encodings.schedule import cut_formula, most_extra
from posetdist.proofs.claims import Demands
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.budgets.evidence import bound_evidence
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag.blocks import seed_cuts


def cpdag_evidence(
    question: Question, bounds: Bounds, at: Vertices, clock: Clock
) -> tuple[int, Json]:
    graph_class, measure, a, b = question

    def write(cut: Cut) -> tuple[Demands, Json]:
        extras = cut.extras
        demands = {p: y + 1 for p, y in extras.items() if y != most_extra(a, b, p, measure)}
        if isinstance(cut.reason, tuple):
            return demands, {"triple": at.write(cut.reason)}
        clock.tick()
        pairs = [[*at.write(edge), extra] for edge, extra in extras.items()]
        return demands, {"pairs": pairs, "drup": refute(cut_formula(a, b, measure, extras), clock)}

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
    forced = len(a.skeleton ^ b.skeleton)
    # Between polytrees the seeds alone are tight.
    cuts = seed_cuts(a, b) + ([] if graph_class.forest else bounds.cuts)
    lower, bound = bound_evidence(cuts, write, forced, bounds.lower, at, clock)
    return lower, {"path": path, "bound": bound}
