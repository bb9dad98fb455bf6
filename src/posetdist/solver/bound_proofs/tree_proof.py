"""Builds the tree that proves the master's optimum: branch and reduce, with LP duals as leaves."""

import math
from collections import Counter

from posetdist.graphs.marks import Pair
from posetdist.graphs.reachability import reachable
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.tree import Problem, least_scale, paid, rivals, without
from posetdist.solver.backends.glop import CoveringProgram
from posetdist.solver.clock import Clock, OutOfTime

_SCALE = 27_720  # divisible by 1 to 12, so most duals are exact
_FEWEST_FOR_LP = 24  # below this, branching is quicker than setting up a solver
_DEEPEST = 300  # branches, to stay within Python's recursion limit


def _uses(problem: Problem) -> dict[Pair, list[int]]:
    uses: dict[Pair, list[int]] = {}
    for number, cut in problem.items():
        for item in cut:
            uses.setdefault(item, []).append(number)
    return uses


def _groups(problem: Problem) -> list[Problem]:
    """The connected groups of cuts, smallest first, less those cuts that another implies."""
    uses = _uses(problem)
    kept = dict(problem)
    for number, cut in problem.items():
        if number in kept:
            for other in min((uses[item] for item in cut), key=len):
                weaker = problem[other]
                if other != number and all(weaker.get(p, d + 1) <= d for p, d in cut.items()):
                    kept.pop(other, None)
    uses = _uses(kept)
    groups, seen = [], set[int]()
    for number in kept:
        if number not in seen:
            group = reachable([number], lambda n: (m for p in kept[n] for m in uses.pop(p, ())))
            seen |= group
            groups.append({n: kept[n] for n in sorted(group)})
    return sorted(groups, key=len)


def _disjoint_cuts(problem: Problem) -> dict[int, int]:
    uses = _uses(problem)
    taken: set[Pair] = set()
    weights = {}
    for number in sorted(problem, key=lambda n: sum(len(uses[p]) for p in problem[n])):
        if taken.isdisjoint(problem[number]):
            taken.update(problem[number])
            weights[number] = 1
    return weights


def _greedy_cost(problem: Problem) -> int:
    cost = 0
    while problem:
        [(item, _)] = Counter(p for cut in problem.values() for p in cut).most_common(1)
        problem, cost = paid(problem, item), cost + 1
    return cost


def _leaf(problem: Problem, weights: dict[int, int]) -> tuple[int, list[Json]]:
    scale = least_scale(problem, weights)
    node = {"weights": [list(entry) for entry in sorted(weights.items())], "scale": scale}
    return -(-sum(weights.values()) // scale), [node]


def pairs_that_matter(problem: Problem, vertices: Vertices, clock: Clock) -> int:
    """How many pairs the first reductions leave."""
    return len(_uses(TreeProver(vertices, clock).reduce(problem, [])[0]))


class TreeProver:
    """When time runs out it stops branching, and proves the bound that it has reached."""

    def __init__(self, vertices: Vertices, clock: Clock, effort: float = math.inf) -> None:
        """It also stops when the problems that it has bounded hold `effort` cuts in all."""
        self._vertices, self._clock, self._effort = vertices, clock, effort
        self.implicit: set[int] = set()  # the cuts that nodes rely on without naming them

    def prove(self, problem: Problem, need: int, depth: int = 0) -> tuple[int, list[Json]]:
        """The lesser of `need` and the optimum, and the nodes that prove it."""
        nodes: list[Json] = []
        spent = 0
        while problem and spent < need and self._clock.remaining > 0:
            groups = _groups(problem)
            if len(groups[0]) < len(problem):
                value, rest = self._split(groups, need - spent, depth)
                return min(need, spent + value), nodes + rest
            before = len(nodes)
            problem, forced = self.reduce(problem, nodes)
            spent += forced
            if len(nodes) == before:
                break
        value, rest = self._bound_or_branch(problem, need - spent, depth)
        return min(need, spent + value), nodes + rest

    def reduce(self, problem: Problem, nodes: list[Json]) -> tuple[Problem, int]:
        """Drop dominated pairs, then pay for each pair that is alone in a cut."""
        write = self._vertices.write
        problem = {number: dict(cut) for number, cut in problem.items()}
        for item, numbers in _uses(problem).items():
            cuts = [problem[number] for number in numbers]
            for other in cuts[0]:
                if other != item and all(c.get(other, c[item] + 1) <= c[item] for c in cuts):
                    nodes.append({"drop": write(item), "for": write(other)})
                    for cut in cuts:
                        del cut[item]
                    break
        spent = 0
        while alone := next((entry for entry in problem.items() if len(entry[1]) == 1), None):
            number, [item] = alone
            self.implicit.add(number)
            nodes.append({"branch": write(item)})
            problem, spent = paid(problem, item), spent + 1
        return problem, spent

    def _split(self, groups: list[Problem], need: int, depth: int) -> tuple[int, list[Json]]:
        parts: list[Json] = []
        nodes: list[Json] = [{"split": parts}]
        total = 0
        for group in groups:
            if total < need:
                goal = need - total
                if group is not groups[-1]:
                    goal = min(goal, _greedy_cost(group))
                value, proof = self.prove(group, goal, depth)
                parts.append({"cuts": list(group), "need": value})
                nodes += proof
                total += value
        return total, nodes

    def _bound_or_branch(self, problem: Problem, need: int, depth: int) -> tuple[int, list[Json]]:
        best = _leaf(problem, _disjoint_cuts(problem) if need > 0 else {})
        if best[0] < need:
            best = max(best, self._cliques(problem), key=lambda leaf: leaf[0])
        if "cliques" in best[1][0]:
            self.implicit.update(number for number, cut in problem.items() if len(cut) == 2)
        self._effort -= len(problem)
        if best[0] >= need or not problem or self._effort < 0:
            return best
        try:
            self._clock.tick()
            if len(problem) >= _FEWEST_FOR_LP:
                best = max(best, _leaf(problem, self._duals(problem)), key=lambda leaf: leaf[0])
        except OutOfTime:
            return best
        if best[0] >= need or depth >= _DEEPEST:
            return best
        uses = _uses(problem)
        item = max(uses, key=lambda p: sum(2.0 ** -len(problem[n]) for n in uses[p]))
        with_it, first = self.prove(paid(problem, item), need - 1, depth + 1)
        if with_it + 1 <= best[0]:
            return best
        value, second = self.prove(without(problem, item), with_it + 1, depth + 1)
        branched = value, [{"branch": self._vertices.write(item)}, *first, *second]
        return max(best, branched, key=lambda proof: proof[0])

    def _cliques(self, problem: Problem) -> tuple[int, list[Json]]:
        """The LP pays only half of a clique, and polytrees are full of large ones."""
        rivals_of = rivals(problem)
        left, cliques = set(rivals_of), []
        while left:
            clique, options = [], set(left)
            choice = min(left, key=lambda p: (len(rivals_of[p] & left), p))
            while options:
                clique.append(choice)
                options &= rivals_of[choice]
                scores = (
                    (-len(rivals_of[p] & options), len(rivals_of[p] & left), p) for p in options
                )
                choice = min(scores)[2] if options else choice
            left.difference_update(clique)
            if len(clique) > 1:
                cliques.append(list(map(self._vertices.write, clique)))
        return sum(len(clique) - 1 for clique in cliques), [{"cliques": cliques}]

    def _duals(self, problem: Problem) -> dict[int, int]:
        """The best fractional packing of the cuts, rounded down to integers."""
        levels = {p: sorted({problem[n][p] for n in ns}) for p, ns in _uses(problem).items()}
        program = CoveringProgram[tuple[Pair, int]](lambda _: False, self._clock)
        for number, cut in problem.items():
            # Paying a pair some level in full meets each of its demands up to that level.
            shares = {(p, k): 1 / k for p, demand in cut.items() for k in levels[p] if k >= demand}
            program.set_row(number, shares, 1)
        solution = program.solve({}, ())
        weights = solution.weights if solution else {}
        scaled = {n: int(weight * _SCALE + 1e-6) for n, weight in weights.items()}
        return {number: weight for number, weight in scaled.items() if weight > 0}
