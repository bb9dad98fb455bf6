"""A distance claim, and the lower bound that budgets give it."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, NamedTuple

from posetdist.graphs.declarations import Declaration
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.text import counted
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import Json, Vertices, count, field, require, typed
from posetdist.proofs.tree import Problem, check_tree
from posetdist.work import allowance

if TYPE_CHECKING:
    from posetdist.graphs.pdags.tiers import Tiers

TIER_KEYS = ("tiers", "closed_tiers")
Demands = dict[Pair, int]
_STEP_WORK = 100  # for each vertex and edge


class DistanceClaim(NamedTuple):
    """Its graphs have been read. The check of each family must show that they are valid."""

    declaration: Declaration
    vertices: Vertices
    a: MarkGraph
    b: MarkGraph
    measure: str
    lower: int
    upper: int
    tiers: "Tiers | None" = None

    @property
    def tier_of(self) -> tuple[int, ...]:
        return self.tiers.of if self.tiers else ()

    def replaying(self) -> AbstractContextManager[None]:
        """Each step may cost a look at the whole graph, unless the path is padded."""
        here, there = self.a.edges(), self.b.edges()
        steps = min(self.upper, 2 * len(here ^ there))
        return allowance(steps * _STEP_WORK * (self.a.n + len(here | there)))

    def check_shape(self, rises: list[bool]) -> None:
        require(len(rises) == self.upper, f"the path has {len(rises)} steps, not {self.upper}")
        if self.measure in ("down-up", "up-down"):
            shaped = sorted(rises, reverse=self.measure == "up-down")
            require(rises == shaped, f"the path is not {self.measure}")


def claimed_tiers(stated: Json, vertices: Vertices, audit: Audit) -> "Tiers | None":
    """Call it once the audit has its statement, to which it adds the tiers."""
    if stated.keys().isdisjoint(TIER_KEYS):
        return None
    from posetdist.proofs.tiers import announce, read  # no other claim rests on it

    announce(tiers := read(stated, vertices), vertices, audit)
    return tiers


def read_extras(entries: list[Any], vertices: Vertices) -> dict[Pair, int]:
    extras = {}
    for entry in entries:
        require(len(typed(entry, list, "a budget")) == 3, "a budget is not [u, v, extra]")
        extras[vertices.pair(entry[:2])] = count(entry[2], "an extra")
    require(len(extras) == len(entries), "a cut repeats a pair")
    return extras


def _add_sums(claim: DistanceClaim, evidence: Any, problem: Problem) -> str:
    """After the cuts are numbered the stars, then the caps, then the roundings."""
    # Loaded here, so that a certificate without them does not rest on that module.
    from posetdist.proofs.stars import add_roundings, add_shields, cap, read_stars

    stars = list(read_stars(field(evidence, "stars", list), claim.a, claim.b, claim.vertices))
    sums = [star.on_legs() for star in stars]
    if claim.measure != "down-up":  # which never adds an edge of neither graph
        add_shields(stars, sums, {item for cut in problem.values() for item in cut})
    common = claim.a.skeleton & claim.b.skeleton
    free = common - {item for cut in problem.values() for item in cut if cut[item] > 1}
    for leg in map(claim.vertices.pair, field(evidence, "caps", list)):
        require(leg in free, "a capped pair is not a common edge, or a cut wants it paid twice")
        sums.append(cap(leg))
    problem.update(enumerate(sums, len(problem)))
    add_roundings(roundings := field(evidence, "roundings", list), problem)
    return f"; {counted(len(stars), 'star')}, {counted(len(roundings), 'rounding')}"


def check_budgets(
    claim: DistanceClaim,
    evidence: Any,
    forced: int,
    check_cut: Callable[[DistanceClaim, str, Any, Audit], Demands],
    audit: Audit,
    may_have_stars: bool = False,
) -> None:
    """A path has `forced` steps plus twice its extras, and its extras meet every cut."""
    cuts = field(evidence, "cuts", list)
    problem = {
        number: check_cut(claim, f"cut-{number}", typed(cut, dict, "a cut"), audit)
        for number, cut in enumerate(cuts)
    }
    sums = ""
    if evidence.keys() & {"stars", "caps", "roundings"}:
        require(may_have_stars, "stars, caps and roundings need version 2, and CPDAGs or PAGs")
        sums = _add_sums(claim, evidence, problem)
    need = -(-(claim.lower - forced) // 2)
    check_tree(field(evidence, "tree", list), problem, need, claim.vertices)
    refuted = sum("drup" in cut for cut in cuts)
    audit.note(
        f"lower bound: {forced} forced steps, and cuts that cost {2 * max(need, 0)} more "
        f"({len(cuts) - refuted} checked directly, {refuted} by DRUP proofs{sums})"
    )
