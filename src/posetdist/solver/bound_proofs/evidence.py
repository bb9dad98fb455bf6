"""Turns the hubs and cuts of a budget search into the evidence for its lower bound."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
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
from posetdist.solver.bound_proofs.tree_proof import TreeProver, pairs_that_matter
from posetdist.solver.bounds import Cut
from posetdist.solver.budgets.hubs import hubs_of
from posetdist.solver.clock import Clock, OutOfTime

_FEW_SEEDS = 150  # in a group, up to which reductions are quicker than a linear program
_LISTABLE_SEEDS, _BRIEF_EFFORT = 2_500, 40_000  # for a second try by reductions
_FEW_CUTS, _PAIRS_PER_EXTRA = 20, 2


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
        self._proofs: list[tuple[list[int], Proof]] = []  # for each group, with its rows

    def _problem(self, cuts: Iterable[Cut], demands: Callable[[Cut], Demands]) -> Problem:
        problem = {}
        for cut in cuts if self._need else ():
            # Under a time limit, a cut is refuted before anything comes to depend on it.
            with suppress(OutOfTime):
                if self._clock.remaining < math.inf:
                    self._written[id(cut)] = self._write(cut)
                problem[self._ledger.add(cut)] = demands(cut)
        return problem

    @property
    def _left(self) -> int:
        return self._need - sum(proof.value for _, proof in self._proofs)

    @property
    def lower(self) -> int:
        return min(self._lower, self._forced + 2 * (self._need - self._left))

    def evidence(self, write: Callable[[Cut], Json]) -> Json:
        """For the bound that it has reached."""
        nodes = [node for _, proof in self._proofs for node in proof.nodes]
        if len(self._proofs) != 1:
            parts = [{"cuts": rows, "need": proof.value} for rows, proof in self._proofs]
            nodes.insert(0, {"split": parts})
        return self._ledger.written(nodes, lambda cut: self._written.get(id(cut)) or write(cut))

    def from_cuts(self, cuts: Iterable[Cut], demands: Callable[[Cut], Demands]) -> tuple[int, Json]:
        problem = self._problem(cuts, demands)
        self._proofs = [(list(problem), self._reduced(problem, self._need))]
        return self.lower, self.evidence(self._write)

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
        for _ in self.steps(a, b, measure, cuts, toggles):
            pass
        return self.lower, self.evidence(self._write)

    def steps(
        self, a: MarkGraph, b: MarkGraph, measure: str, cuts: Iterable[Cut], toggles: Iterable[Pair]
    ) -> Iterator[None]:
        """The work of `from_hubs`. It pauses after each gain, and often between them."""

        def demands(cut: Cut) -> Demands:
            return {p: y + 1 for p, y in cut.extras.items() if y != most_extra(a, b, p, measure)}

        hubs = hubs_of(a, b) if self._need else []
        if measure == "up-down":
            # Only shields can be paid. Each is a step of the path, and one seed forces it.
            forcing = {(x, y): (x, middle, y) for hub in hubs for x, middle, y in hub.triples()}
            problem = self._problem([*map(_seed, forcing.values()), *cuts], demands)
            self._proofs = [(list(problem), self._reduced(problem, self._need))]
            yield
            return
        spent = {item: n // 2 for item, n in Counter(toggles).items() if n > 1}
        groups = groups_of(hubs, self._problem(cuts, demands), spent, measure != "down-up")

        def listed(group: Group) -> Problem:
            seeds = (_seed(triple) for hub in group.hubs for triple in hub.triples())
            return self._problem(seeds, demands) | group.cuts

        large = []
        for group in groups:
            if not _has_at_most(group, _FEW_SEEDS):
                large.append(group)
            elif self._left > 0:
                problem = listed(group)
                proof = self._reduced(problem, min(self._left, group.spent))
                self._proofs.append((list(problem), proof))
                yield
        yield from self._with_stars(large, listed)

    def _with_stars(
        self, groups: list[Group], listed: Callable[[Group], Problem]
    ) -> Iterator[None]:
        """Each phase visits every group before the next begins, as the cheap ones may be enough."""
        provers = [BranchAndCut(group, self._ledger, self._clock) for group in groups]
        proofs, first = self._proofs, len(self._proofs)
        proofs += [(prover.rows, prover.proof()) for prover in provers]
        yield
        phases = BranchAndCut.add_stars, BranchAndCut.add_roundings, None, BranchAndCut.branch
        for phase, (place, group) in product(phases, enumerate(groups, first)):
            prover, value = provers[place - first], proofs[place][1].value
            goal = min(group.spent, value + self._left)
            if value >= goal or self._clock.remaining <= 0:
                continue
            if phase:
                with suppress(OutOfTime):
                    for value in phase(prover, goal):
                        if value > proofs[place][1].value:
                            proofs[place] = prover.rows, prover.proof()
                        yield
            elif _has_at_most(group, _LISTABLE_SEEDS):
                problem = listed(group)
                if self._may_fall_apart(group, problem, goal):
                    proof = self._reduced(problem, goal, _BRIEF_EFFORT)
                    if proof.nodes:
                        proofs[place] = list(problem), proof
                yield

    def _may_fall_apart(self, group: Group, problem: Problem, goal: int) -> bool:
        """After a few branches, as a pedigree does. Hubs that share many shields do not."""
        if len(group.cuts) > _FEW_CUTS:  # which are weak in a linear program
            return True
        return pairs_that_matter(problem, self._ledger.at, self._clock) <= _PAIRS_PER_EXTRA * goal


def _has_at_most(group: Group, seeds: int) -> bool:
    triples = (triple for hub in group.hubs for triple in hub.triples())
    return not group.crowded and next(islice(triples, seeds, None), None) is None


def _seed(triple: tuple[int, int, int]) -> Cut:
    x, middle, y = triple
    return Cut(dict.fromkeys((pair(x, middle), pair(y, middle), pair(x, y)), 0), triple)
