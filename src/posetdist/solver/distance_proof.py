"""The certificate for a distance."""

from collections.abc import Sequence

from posetdist.graphs.naming import named
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.tiers import tier_claim
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.checkable import checkable_route
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of


def certify(
    question: Question,
    engine: str,
    bounds: Bounds,
    names: Sequence[str],
    clock: Clock,
    notes: list[str],
) -> Json | None:
    """The claim is only what the evidence proves. A note says so if the search knew more."""
    family = family_of(question.graph_class)
    found = bounds
    clock.status = "writing the certificate"
    if not family.leaves_evidence(question, engine):
        # A* leaves no cuts behind, so the default engine finds the same bounds again.
        bounds = Bounds(clock, found.at_most, found.jobs)
        bounds.names = names
        if engines.run(question, "auto", bounds, []) == "interrupt":
            raise KeyboardInterrupt
        assert not found.route or bounds.lower <= found.route.length, "the engines disagree"
        assert not bounds.route or found.lower <= bounds.route.length, "the engines disagree"
    if bounds.route is None:
        notes.append("no path was found in time, so there is no certificate")
        return None
    lower, evidence = family.evidence(question, bounds, Vertices(names), clock)
    upper = bounds.route.length
    claim: Json = {
        "kind": "distance",
        "class": question.graph_class.name,
        **tier_claim(question.graph_class.tiers, names),
        "measure": question.measure,
        "lower": lower,
        "upper": upper,
    }
    if found.at_most is not None and not lower <= found.at_most < upper:
        claim |= {"at_most": found.at_most, "holds": upper <= found.at_most}
    elif lower < found.lower or (found.route and upper > found.route.length):
        notes.append(
            f"the certificate proves only that the distance is between {lower} and {upper}: "
            + family.proof_limit(question)
        )
    claim |= {"a": str(named(question.a, names)), "b": str(named(question.b, names))}
    return checkable_route(question, upper, claim, clock, evidence)
