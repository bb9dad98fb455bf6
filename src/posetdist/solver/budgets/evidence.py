"""Turns the cuts of a budget search into the evidence for its lower bound."""

from collections.abc import Callable, Iterable

from posetdist.encodings.schedule import cut_formula, most_extra
from posetdist.proofs.claims import Demands
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.budgets.tree_proof import TreeProver
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.cpdag.blocks import seed_cuts

# From a cut to its demands on the extras and its entry in the certificate.
CutWriter = Callable[[Cut], tuple[Demands, Json]]


def bound_evidence(
    cuts: Iterable[Cut], write: CutWriter, forced: int, lower: int, at: Vertices, clock: Clock
) -> tuple[int, Json]:
    """The bound that could be proved in time, which is at most `lower`, and its evidence."""
    need = max(0, -(-(lower - forced) // 2))
    written = []
    for cut in cuts if need else ():
        try:
            written.append(write(cut))
        except OutOfTime:
            continue  # fewer cuts prove less, but what they prove is true
    problem = {number: demands for number, (demands, _) in enumerate(written)}
    value, tree = TreeProver(at, clock).prove(problem, need)
    return min(lower, forced + 2 * value), {"cuts": [entry for _, entry in written], "tree": tree}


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
