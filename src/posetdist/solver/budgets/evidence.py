"""Turns the cuts of a budget search into the evidence for its lower bound."""

from collections.abc import Callable, Iterable

from posetdist.proofs.claims import Demands
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.tree_proof import TreeProver
from posetdist.solver.clock import Clock, OutOfTime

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
