"""The linear program of one group, with the stars and roundings that tighten it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import combinations, islice
from random import Random
from typing import NamedTuple

from posetdist.graphs.marks import Pair, pair
from posetdist.proofs.stars import Star, add_shields, cap, rounded
from posetdist.proofs.tree import Problem, Sum, least_scale, need_of, paid, without
from posetdist.solver.backends.glop import CoveringProgram, Solution
from posetdist.solver.bound_proofs.groups import Group, has_shield
from posetdist.solver.bound_proofs.ledger import Cap, Ledger, Proof, Rounding
from posetdist.solver.bound_proofs.zero_half import odd_sets
from posetdist.solver.budgets.hubs import Hub
from posetdist.solver.budgets.stars import partition, violated_stars
from posetdist.solver.clock import Clock

_SCALES = (27_720, 27_720_000)  # divisible by 1 to 12, so most duals are exact
_MOST_ROUNDINGS = 60  # at a time
_PULLS = (0.7, 0)
_SEVERAL = 3
_NOISE = 30  # by which rounding the weights may overload a pair
_PATIENCE = 5  # solutions in a row without weight, after which a sum may leave the program
MARGIN = 1e-4


class Case(NamedTuple):
    """What the branches above a node have decided."""

    spent: tuple[Pair, ...] = ()  # with repeats
    closed: tuple[Pair, ...] = ()

    def applied(self, problem: Problem) -> Problem:
        for item in self.spent:
            problem = paid(problem, item)
        for item in self.closed:
            problem = without(problem, item)
        return problem


def _first_stars(hubs: list[Hub]) -> list[Star]:
    return [Star(star.middle, frozenset(star.ends)) for hub in hubs for star in partition(hub)]


class Relaxation:
    """Shields that help one hub only are left out, as the checker leaves them out."""

    def __init__(self, group: Group, ledger: Ledger, clock: Clock) -> None:
        self.group, self._ledger, self._clock = group, ledger, clock
        self.rows: Problem = dict(group.cuts)
        self._numbers: dict[Star, int] = {}
        self._rng = Random(0)
        self._solves = 0
        self._last_used: dict[int, int] = {}  # for the rows that are in the program
        self._shielded: dict[int, set[int]] = {}
        for x, y in group.shields:
            self._shielded.setdefault(x, set()).add(y)
        self._deep = [n for n, cut in group.cuts.items() if max(cut.values()) > 1]
        twice = {item for cut in group.cuts.values() for item in cut if cut[item] > 1}
        legs = {pair(h.middle, leg) for h in group.hubs + group.crowded for leg in h.shielded}
        self._caps = {leg: ledger.add(Cap(leg)) for leg in sorted(legs - twice)}
        self._hubs_at: dict[int, list[Hub]] = {}
        for hub in group.hubs + group.crowded:
            self._hubs_at.setdefault(hub.middle, []).append(hub)
        first = _first_stars(group.hubs)
        for star in first + (self._joint_stars(first) if group.shields else []):
            self._number(star)
        self.stand_ins = self._add_crowded_stars()

    @property
    def numbers(self) -> list[int]:
        return [*self.rows, *self._caps.values()]

    def _with_caps(self, rows: Problem, legs: Iterable[Pair]) -> Problem:
        return rows | {self._caps[leg]: cap(leg) for leg in legs if leg in self._caps}

    def _number(self, star: Star) -> int:
        if star not in self._numbers:
            self._numbers[star] = self._ledger.add(star)
            self.rows[self._numbers[star]] = row = star.on_legs()
            for legs in (part.legs for part in star.parts):
                for x in sorted(legs & self._shielded.keys()):
                    row.update({(x, y): 1 for y in sorted(self._shielded[x] & legs)})
        return self._numbers[star]

    def _joint_stars(self, first: list[Star]) -> list[Star]:
        """For stars that share several ends: their higher orders, and partnerships."""
        large = [star for star in first if len(star.legs) >= _SEVERAL]
        sharing = Counter[Star]()
        stars = []
        for one, other in combinations(large, 2):
            shared = one.legs & other.legs
            if len(shared) >= _SEVERAL and one.middle != other.middle:
                sharing.update((one, other))
                middles = one.middle, other.middle
                seeds = {
                    end
                    for end in shared
                    if any(has_shield(hub, *middles) for hub in self._hubs_at.get(end, ()))
                }
                if len(seeds) > 1:
                    partner = other._replace(legs=other.legs - (shared - seeds))
                    stars.append(one._replace(partner=partner))
        for star, others in sharing.items():
            stars += (star._replace(order=t) for t in range(2, min(others + 2, len(star.legs))))
        return stars

    def _add_crowded_stars(self) -> set[Pair]:
        """These hubs get their stars once, and a few shields stand in for all that they share."""
        stars = _first_stars(self.group.crowded)
        stars += self._joint_stars(stars)
        shields = [Sum({}, 0) for _ in stars]
        add_shields(stars, shields, set())
        for star, its_shields in zip(stars, shields, strict=True):
            self.rows[self._number(star)].update(its_shields)
        return {shield for its_shields in shields for shield in its_shields}

    def packing(self) -> Proof:
        """Rows that share no pair, which takes no solver."""
        taken: set[Pair] = set()
        weights = {}
        for number, row in sorted(self.rows.items(), key=lambda r: -need_of(r[1]) / len(r[1])):
            if taken.isdisjoint(row):
                taken.update(row)
                weights[number] = 1
        return self._leaf({number: self.rows[number] for number in weights}, weights)

    @staticmethod
    def _leaf(problem: Problem, weights: Mapping[int, int]) -> Proof:
        scale = least_scale(problem, weights)
        total = sum(weight * need_of(problem[number]) for number, weight in weights.items())
        return Proof(-(-total // scale), [{"weights": list(weights.items()), "scale": scale}])

    def _capped_leaf(self, case: Case, weights: dict[int, int], scale: int) -> Proof:
        """Caps take from each leg what it carries beyond the scale."""
        rows = {number: self.rows[number] for number in weights}
        loads = Counter[Pair]()
        for number, row in rows.items():
            for leg in row.keys() & self._caps.keys():
                loads[leg] += weights[number] * row[leg]
        over = [leg for leg, n in loads.items() if n > scale + _NOISE and leg not in case.closed]
        weights = weights | {self._caps[leg]: loads[leg] - scale for leg in over}
        problem = case.applied(self._with_caps(rows, over))
        value, nodes = self._leaf(problem, {number: weights[number] for number in problem})
        return Proof(value + len(case.spent), nodes)

    def leaf(self, solution: Solution[Pair], case: Case) -> Proof:
        """The dual in integers. Its value is exact, and counts what the case has spent."""
        for scale in _SCALES:
            weights = {n: round(weight * scale) for n, weight in solution.weights.items()}
            proof = self._capped_leaf(case, {n: w for n, w in weights.items() if w}, scale)
            if proof.value >= solution.cost - MARGIN:
                break
        return proof

    def emptied(self, case: Case) -> Proof | None:
        """The checker expects no node for a case that leaves a cut with no pair."""
        for number, cut in case.applied(self.group.cuts).items():
            if not cut:
                self._ledger.implicit.add(number)
                return Proof(self.group.spent, [])
        return None

    def impossible(self, case: Case) -> Proof | None:
        """A sum that its open pairs cannot meet within their caps can take any weight."""
        for number, row in case.applied(self.rows).items():
            most = sum(factor for item, factor in row.items() if item not in case.spent)
            if isinstance(row, Sum) and row.keys() <= self._caps.keys() and most < row.need:
                return self._capped_leaf(case, {number: self.group.spent + 2 * _NOISE}, 1)
        return None

    @cached_property
    def _program(self) -> CoveringProgram[Pair]:
        program = CoveringProgram[Pair](self._caps.__contains__, self._clock)
        self._last_used = self._last_used or dict.fromkeys(self.rows, 0)
        for number in self._last_used:
            program.set_row(number, self.rows[number], need_of(self.rows[number]))
        return program

    def admit(self, numbers: Iterable[int]) -> bool:
        program = self._program
        new = [number for number in dict.fromkeys(numbers) if number not in self._last_used]
        for number in new:
            self._last_used[number] = self._solves
            program.set_row(number, self.rows[number], need_of(self.rows[number]))
        return bool(new)

    def shed(self) -> None:
        """Start afresh without the idle rows, if they are a good part of the program."""
        busy = {
            number: last
            for number, last in self._last_used.items()
            if last > self._solves - _PATIENCE or number in self.group.cuts or self.group.crowded
        }
        if 3 * len(busy) < 2 * len(self._last_used) - _MOST_ROUNDINGS:
            self._last_used = busy
            del self._program

    def solve(self, case: Case) -> Solution[Pair] | None:
        """None if the case is impossible, or the solver fails."""
        spent = Counter(case.spent)
        for number in self._deep:
            # Each unit meets its share of the demand that is left.
            left = {item: demand - spent[item] for item, demand in self.rows[number].items()}
            shares = {item: 1 / demand for item, demand in left.items() if demand > 0}
            need = 1 + sum(share * spent[item] for item, share in shares.items())
            self._program.set_row(number, shares, need if len(shares) == len(left) else 0)
        solution = self._program.solve(spent, case.closed)
        self._solves += 1
        if solution:
            self._last_used.update(dict.fromkeys(solution.weights, self._solves))
        return solution

    def add_stars(self, solution: Solution[Pair], order: int = 1) -> bool:
        """A star that also cuts off a point nearer the known extras is a deeper cut."""
        known = self.group.extras
        for pull in _PULLS:
            point = {item: (1 - pull) * amount for item, amount in solution.paid.items()}
            point |= {item: point.get(item, 0) + pull * extra for item, extra in known.items()}
            found = violated_stars(self.group.hubs, point, self._clock, order)
            stars = (Star(s.middle, frozenset(s.ends), order) for s in found if len(s.ends) > order)
            if self.admit(list(map(self._number, stars))):
                return True
        return False

    def add_roundings(self, solution: Solution[Pair]) -> bool:
        sums = {
            number: row if isinstance(row := self.rows[number], Sum) else Sum(row, 1)
            for number in self._last_used
            if number not in self._deep
        }
        sums |= {self._caps[leg]: cap(leg) for leg in solution.paid if leg in self._caps}
        numbers = []
        for members in islice(odd_sets(sums, solution.paid, self._rng), _MOST_ROUNDINGS):
            rounding = Rounding(dict.fromkeys(members, 1), 2)
            numbers.append(self._ledger.add(rounding))
            self.rows[numbers[-1]] = rounded({n: sums[n] for n in members}, *rounding)
        return self.admit(numbers)
