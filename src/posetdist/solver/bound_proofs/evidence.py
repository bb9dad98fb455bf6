"""Turns the hubs and cuts of a budget search into the evidence for its lower bound."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice, product

from posetdist.encodings.schedule import most_extra
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.proofs.claims import Demands
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.tree import Problem
from posetdist.solver.bound_proofs.branch_and_cut import BranchAndCut
from posetdist.solver.bound_proofs.groups import Group, groups_of
from posetdist.solver.bound_proofs.ledger import Ledger, Proof
from posetdist.solver.bound_proofs.tree_proof import TreeProver
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.hubs import hubs_of
from posetdist.solver.clock import Clock, OutOfTime

_FEW_SEEDS = 150  # in a group, up to which reductions are quicker than a linear program
_LISTABLE_SEEDS, _BRIEF_EFFORT = 2_500, 40_000  # for a second try by reductions


class BoundProver:
    """Its methods give the bound proved in time, which is at most `lower`, and its evidence."""

    def __init__(
        self, forced: int, lower: int, write: Callable[[Cut], Json], at: Vertices, clock: Clock
    ) -> None:
        """`write` makes a cut's entry in the certificate, which may take a refutation."""
        self._forced, self._lower, self._write, self._clock = forced, lower, write, clock
        self._need = max(0, -(-(lower - forced) // 2))
        self._ledger = Ledger(at)
        self._written: dict[int, Json] = {}

    def _problem(self, cuts: Iterable[Cut], demands: Callable[[Cut], Demands]) -> Problem:
        problem = {}
        for cut in cuts if self._need else ():
            # Under a time limit, a cut is refuted before anything comes to depend on it.
            with suppress(OutOfTime):
                if self._clock.remaining < math.inf:
                    self._written[id(cut)] = self._write(cut)
                problem[self._ledger.add(cut)] = demands(cut)
        return problem

    def _evidence(self, value: int, nodes: list[Json]) -> tuple[int, Json]:
        bound = self._ledger.written(nodes, lambda c: self._written.get(id(c)) or self._write(c))
        return min(self._lower, self._forced + 2 * value), bound

    def from_cuts(self, cuts: Iterable[Cut], demands: Callable[[Cut], Demands]) -> tuple[int, Json]:
        return self._evidence(*self._reduced(self._problem(cuts, demands), self._need))

    def _reduced(self, problem: Problem, need: int, effort: float = math.inf) -> Proof:
        """With limited effort, the proof is kept only if it reaches the need."""
        reducer = TreeProver(self._ledger.at, self._clock, effort)
        proof = Proof(*reducer.prove(problem, need))
        if proof.value < need and effort < math.inf:
            return Proof(0, [])
        self._ledger.implicit |= reducer.implicit
        return proof

    def from_hubs(
        self, a: MarkGraph, b: MarkGraph, measure: str, cuts: Iterable[Cut], toggles: Iterable[Pair]
    ) -> tuple[int, Json]:
        """`cuts` are those beyond the seeds, and `toggles` are the pairs of the known path."""

        def demands(cut: Cut) -> Demands:
            return {p: y + 1 for p, y in cut.extras.items() if y != most_extra(a, b, p, measure)}

        hubs = hubs_of(a, b) if self._need else []
        if measure == "up-down":
            # Only shields can be paid. Each is a step of the path, and one seed forces it.
            forcing = {(x, y): (x, middle, y) for hub in hubs for x, middle, y in hub.triples()}
            return self.from_cuts([*map(_seed, forcing.values()), *cuts], demands)
        spent = {item: n // 2 for item, n in Counter(toggles).items() if n > 1}
        groups = groups_of(hubs, self._problem(cuts, demands), spent, measure != "down-up")

        def listed(group: Group) -> Problem:
            seeds = (_seed(triple) for hub in group.hubs for triple in hub.triples())
            return self._problem(seeds, demands) | group.cuts

        proofs: list[tuple[list[int], Proof]] = []
        large = []
        for group in groups:
            if not _has_at_most(group, _FEW_SEEDS):
                large.append(group)
            elif (left := self._need - sum(proof.value for _, proof in proofs)) > 0:
                problem = listed(group)
                proofs.append((list(problem), self._reduced(problem, min(left, group.spent))))
        left = self._need - sum(proof.value for _, proof in proofs)
        proofs += self._with_stars(large, left, listed)
        if len(proofs) == 1:
            return self._evidence(*proofs[0][1])
        split = {"split": [{"cuts": rows, "need": proof.value} for rows, proof in proofs]}
        nodes = [split, *(node for _, proof in proofs for node in proof.nodes)]
        return self._evidence(sum(proof.value for _, proof in proofs), nodes)

    def _with_stars(
        self, groups: list[Group], need: int, listed: Callable[[Group], Problem]
    ) -> list[tuple[list[int], Proof]]:
        """Each phase visits every group before the next begins, as the cheap ones may be enough."""
        provers = [BranchAndCut(group, self._ledger, self._clock) for group in groups]
        proofs = [(prover.rows, prover.proof()) for prover in provers]
        phases = BranchAndCut.add_stars, BranchAndCut.add_roundings, None, BranchAndCut.branch
        for phase, (place, group) in product(phases, enumerate(groups)):
            value = proofs[place][1].value
            goal = min(group.spent, value + need - sum(proof.value for _, proof in proofs))
            if value >= goal or self._clock.remaining <= 0:
                continue
            if phase:
                with suppress(OutOfTime):
                    phase(provers[place], goal)
                if (proof := provers[place].proof()).value > value:
                    proofs[place] = provers[place].rows, proof
            elif _has_at_most(group, _LISTABLE_SEEDS):
                # A group that is nearly a tree, like a pedigree, falls apart after a few branches.
                proof = self._reduced(problem := listed(group), goal, _BRIEF_EFFORT)
                if proof.nodes:
                    proofs[place] = list(problem), proof
        return proofs


def _has_at_most(group: Group, seeds: int) -> bool:
    triples = (triple for hub in group.hubs for triple in hub.triples())
    return not group.crowded and next(islice(triples, seeds, None), None) is None


def _seed(triple: tuple[int, int, int]) -> Cut:
    x, middle, y = triple
    return Cut(dict.fromkeys((pair(x, middle), pair(y, middle), pair(x, y)), 0), triple)
