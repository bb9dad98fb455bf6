"""Checks that extras which meet every cut add up to at least a given number.

A *problem* maps each cut's number to its demands: the cut is met if, for one of its pairs p, y(p)
is at least the demand. A problem may also hold *sums*, which are linear inequalities. The proof is
a tree in preorder. All arithmetic is on integers.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from posetdist.graphs.marks import Pair
from posetdist.proofs.format import Rejected, Vertices, count, field, require, typed
from posetdist.work import spend

Problem = dict[int, dict[Pair, int]]


class Sum(dict[Pair, int]):
    """The extras, each times its pair's factor here, add up to `need` at least."""

    def __init__(self, factors: Mapping[Pair, int], need: int) -> None:
        super().__init__(factors)
        self.need = need


def need_of(row: dict[Pair, int]) -> int:
    return row.need if isinstance(row, Sum) else 1


def _without(row: dict[Pair, int], item: Pair) -> dict[Pair, int]:
    spend(len(row) // 16)
    rest = Sum(row, row.need) if isinstance(row, Sum) else dict(row)
    del rest[item]
    return rest


def without(problem: Problem, item: Pair) -> Problem:
    """The problem when nothing more is spent on the pair."""
    return {n: _without(row, item) if item in row else row for n, row in problem.items()}


def paid(problem: Problem, item: Pair) -> Problem:
    """The problem after one extra is spent on the pair."""
    left = dict(problem)
    for number, row in problem.items():
        if item not in row:
            continue
        if isinstance(row, Sum):
            spend(len(row) // 16)
            left[number] = Sum(row, row.need - row[item])
        elif row[item] > 1:
            spend(len(row) // 16)
            left[number] = row | {item: row[item] - 1}
        else:
            del left[number]
    return left


def least_scale(problem: Problem, weights: Mapping[int, int]) -> int:
    """The most weight that one unit of extra can meet, rounded up."""
    spend(sum(len(problem[number]) for number in weights))
    loads: dict[Pair, Counter[int]] = {}
    in_sums = Counter[Pair]()
    for number, weight in weights.items():
        row = problem[number]
        for item, value in row.items():
            if isinstance(row, Sum):
                in_sums[item] += weight * value
            else:
                loads.setdefault(item, Counter())[value] += weight
    scale = max([1, *in_sums.values()])
    for item, load in loads.items():
        met = 0
        for demand in sorted(load):
            met += load[demand]
            scale = max(scale, in_sums[item] - (-met // demand))
    return scale


def _cut_number(value: Any, problem: Problem) -> int:
    require(typed(value, int, "a cut number") in problem, "the tree uses a cut that is not open")
    return int(value)


def read_weights(node: Any, problem: Problem) -> dict[int, int]:
    weights = {}
    for entry in field(node, "weights", list):
        require(len(typed(entry, list, "a weight")) == 2, "a weight is malformed")
        weights[_cut_number(entry[0], problem)] = count(entry[1], "a weight")
    return weights


def _check_leaf(node: Any, problem: Problem, need: int) -> None:
    """LP duality: each unit meets at most `scale` of weight, and all the weight must be met."""
    weights = read_weights(node, problem)
    scale = count(field(node, "scale", int), "a scale")
    require(scale >= least_scale(problem, weights), "the dual weights overload a pair")
    total = sum(weight * need_of(problem[number]) for number, weight in weights.items())
    require(total > (need - 1) * scale, "the dual weights prove too little")


def rivals(problem: Problem) -> dict[Pair, set[Pair]]:
    """For each pair, those with which it forms a whole cut."""
    found: dict[Pair, set[Pair]] = {}
    for cut in problem.values():
        if len(cut) == 2 and not isinstance(cut, Sum):
            one, other = cut
            found.setdefault(one, set()).add(other)
            found.setdefault(other, set()).add(one)
    return found


def _check_cliques(node: Any, problem: Problem, need: int, at: Vertices) -> None:
    """Of pairs of which every two form a cut, all but one must be paid for."""
    rivals_of, seen, total = rivals(problem), set[Pair](), 0
    for entry in field(node, "cliques", list):
        clique = set(map(at.pair, typed(entry, list, "a clique")))
        require(seen.isdisjoint(clique), "two cliques share a pair")
        spend(len(clique) ** 2 // 32)
        whole = all(clique - {item} <= rivals_of.get(item, set()) for item in clique)
        require(whole, "two pairs of a clique form no cut")
        seen |= clique
        total += len(clique) - 1
    require(total >= need, "the cliques prove too little")


def _parts(node: Any, problem: Problem, need: int) -> list[tuple[Problem, int]]:
    """Groups of cuts that share no pair are paid for separately."""
    parts, seen = [], set[Pair]()
    for part in field(node, "split", list):
        cuts = {n: problem[_cut_number(n, problem)] for n in _numbers(part)}
        spend(sum(map(len, cuts.values())) // 8)
        items = {item for cut in cuts.values() for item in cut}
        require(seen.isdisjoint(items), "the parts of a split share a pair")
        seen |= items
        parts.append((cuts, count(field(part, "need", int), "a part's need")))
    require(sum(share for _, share in parts) >= need, "the parts of a split prove too little")
    return parts


def _numbers(part: Any) -> list[int]:
    return [typed(number, int, "a cut number") for number in field(part, "cuts", list)]


def _children(node: Any, problem: Problem, need: int, at: Vertices) -> list[tuple[Problem, int]]:
    if "branch" in typed(node, dict, "a node of the tree"):
        item = at.pair(node["branch"])
        return [(paid(problem, item), need - 1), (without(problem, item), need)]
    if "drop" in node:
        # What is spent on one pair could be spent on the other, and meet the same cuts.
        item, better = at.pair(node["drop"]), at.pair(field(node, "for", list))
        rows = [row for row in problem.values() if item in row or better in row]
        require(not any(isinstance(row, Sum) for row in rows), "a drop concerns a pair of a sum")
        serves = all(better in cut and cut[better] <= cut[item] for cut in rows if item in cut)
        require(item != better and serves, "a dropped pair is not dominated")
        return [(without(problem, item), need)]
    if "split" in node:
        return _parts(node, problem, need)
    if "cliques" in node:
        _check_cliques(node, problem, need, at)
    else:
        _check_leaf(node, problem, need)
    return []


def check_tree(nodes: list[Any], problem: Problem, need: int, vertices: Vertices) -> None:
    waiting = [(problem, need)]
    for node in nodes:
        require(waiting, "the tree has nodes left over")
        spend(1 + len(waiting[-1][0]) // 2)
        for child in reversed(_children(node, *waiting.pop(), vertices)):
            # Nothing meets an empty cut, so that case cannot arise.
            if all(row or isinstance(row, Sum) for row in child[0].values()):
                waiting.append(child)
    if waiting:
        raise Rejected("a branch of the tree is missing")
