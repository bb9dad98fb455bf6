"""Proves what a group with large hubs costs: stars and roundings first, then branches."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from posetdist.graphs.marks import Pair
from posetdist.proofs.format import Json
from posetdist.solver.backends.glop import Solution
from posetdist.solver.bound_proofs.groups import Group
from posetdist.solver.bound_proofs.ledger import Ledger, Proof
from posetdist.solver.bound_proofs.relaxation import MARGIN, Case, Relaxation
from posetdist.solver.clock import Clock

_STALL = 6  # rounds at the root, which together must gain
_LEAST_GAIN = 0.05
_NODE_ROUNDS = 3  # at other nodes
_TRIALS = 2  # pairs whose branches are tried out at one node


@dataclass
class _Node:
    case: Case
    proof: Proof  # as a leaf, and counting what the case has spent
    rows: Collection[int] = ()  # those that bore weight in its last solution, or its parent's
    item: Pair | None = None
    children: list["_Node"] = field(default_factory=list)


class BranchAndCut:
    """It always works on a leaf of least bound, so it has a proof whenever it is stopped.

    Each phase pauses often, and yields the value that `proof` would then have.
    """

    def __init__(self, group: Group, ledger: Ledger, clock: Clock) -> None:
        self._group, self._ledger = group, ledger
        self._relaxation = Relaxation(group, ledger, clock)
        self._root = _Node(Case(), self._relaxation.packing())
        self._gains: dict[Pair, tuple[float, float]] = {}  # of each branch, for a unit of change

    @property
    def rows(self) -> list[int]:
        return self._relaxation.numbers

    def proof(self) -> Proof:
        nodes: list[Json] = []
        values, waiting = [], [self._root]
        while waiting:
            node = waiting.pop()
            if node.item:
                nodes.append({"branch": self._ledger.at.write(node.item)})
                waiting += reversed(node.children)
            else:
                nodes += node.proof.nodes
                values.append(node.proof.value)
        return (
            Proof(min(values), nodes) if min(values) > self._root.proof.value else self._root.proof
        )

    def _solve(self, node: _Node) -> Solution[Pair] | None:
        self._relaxation.admit(node.rows)
        solution = self._relaxation.solve(node.case)
        node.rows = list(solution.weights) if solution else ()
        if solution is None:
            node.proof = self._relaxation.impossible(node.case) or node.proof
        elif solution.cost - MARGIN > node.proof.value:
            leaf = self._relaxation.leaf(solution, node.case)
            node.proof = max(node.proof, leaf, key=lambda proof: proof.value)
        return solution

    def add_stars(self, goal: int) -> Iterator[int]:
        return self._tighten(goal, False)

    def add_roundings(self, goal: int) -> Iterator[int]:
        return self._tighten(goal, True)

    def _tighten(self, goal: int, rounding: bool) -> Iterator[int]:
        """Add sums at the root while they help."""
        relaxation, root, costs = self._relaxation, self._root, []
        while root.proof.value < goal and (solution := self._solve(root)):
            yield root.proof.value
            costs.append(solution.cost)
            stalled = len(costs) > _STALL and costs[-1] < costs[-1 - _STALL] + _LEAST_GAIN
            if root.proof.value >= goal or stalled:
                return
            added = rounding and relaxation.add_roundings(solution)
            added |= relaxation.add_stars(solution)
            if rounding or not added:
                added |= relaxation.add_stars(solution, 2)
            if not added:
                return
            relaxation.shed()

    def branch(self, goal: int) -> Iterator[int]:
        """Until every leaf reaches the goal, or one shows that it cannot."""
        order = count(0, -1)  # newest first, which keeps the program warm
        leaves = [(self._root.proof.value, next(order), self._root)]
        while leaves[0][0] < goal:
            value, _, node = heappop(leaves)
            if not self._expand(node, value, goal):
                return
            for leaf in node.children or [node]:
                heappush(leaves, (leaf.proof.value, next(order), leaf))
            yield leaves[0][0]

    def _expand(self, node: _Node, value: int, goal: int) -> bool:
        """Raise the node's bound above the value, or branch. False if neither can be done."""
        relaxation = self._relaxation
        relaxation.shed()
        for rounds in count():
            solution = self._solve(node)
            if node.proof.value > value or solution is None:
                return node.proof.value > value
            options = self._options(solution, node.case)
            if options and rounds >= _NODE_ROUNDS:
                break
            if not relaxation.add_stars(solution):
                break
        if not options:
            return False
        assert solution
        item = self._choice(options, solution, node.case, goal)
        # Until it has a dual of its own, a child has that of its parent.
        children = [
            _Node(case, relaxation.emptied(case) or relaxation.leaf(solution, case), node.rows)
            for case in _cases(node.case, item)
        ]
        node.item, node.children = item, children
        return True

    def _options(self, solution: Solution[Pair], case: Case) -> dict[Pair, float]:
        """The pairs to branch on, with what each is paid beyond the case."""
        beyond = {
            item: amount - case.spent.count(item)
            for item, amount in solution.paid.items()
            if item not in self._relaxation.stand_ins
        }
        options = {p: x for p, x in beyond.items() if MARGIN < x % 1 < 1 - MARGIN}
        if options:
            return options
        # Whole extras can meet a cut's row with shares of several demands, and yet miss the cut.
        for cut in self._group.cuts.values():
            if all(solution.paid.get(item, 0) < demand - MARGIN for item, demand in cut.items()):
                return {item: beyond[item] for item in cut if beyond.get(item, 0) > MARGIN}
        return {}

    def _choice(
        self, options: dict[Pair, float], solution: Solution[Pair], case: Case, goal: int
    ) -> Pair:
        """The pair whose two branches promise most, by what they gained when they were tried."""
        load = dict.fromkeys(options, 0.0)
        for number in solution.weights:
            for item in self._relaxation.rows[number].keys() & load.keys():
                load[item] += 1
        changes = {item: (max(1 - x, MARGIN), x) for item, x in options.items()}
        untried = sorted(
            (item for item in options if item not in self._gains),
            key=lambda item: -load[item] * changes[item][0] * changes[item][1],
        )
        for item in untried[:_TRIALS]:
            trials = map(self._relaxation.solve, _cases(case, item))
            up, down = (min(trial.cost, goal) if trial else goal for trial in trials)
            rise, fall = changes[item]
            self._gains[item] = (up - solution.cost) / rise, (down - solution.cost) / fall

        def promise(item: Pair) -> float:
            (up, down), (rise, fall) = self._gains[item], changes[item]
            return max(up * rise, 0.01) * max(down * fall, 0.01)

        return max((item for item in options if item in self._gains), key=promise)


def _cases(case: Case, item: Pair) -> tuple[Case, Case]:
    return Case((*case.spent, item), case.closed), Case(case.spent, (*case.closed, item))
