"""How far the members agree: on each pair of vertices, and with the reported graph."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from posetdist.graphs.edges import mirrored
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair
from posetdist.graphs.traversal import strong_components

Marks = tuple[str, ...]  # those at one pair, from its smaller end; only an ADMG may have two


def whole(weights: Sequence[Fraction]) -> list[int]:
    """In the same proportions."""
    unit = lcm(*(weight.denominator for weight in weights))
    return [int(weight * unit) for weight in weights]


def marks_by_pair(graph: MarkGraph) -> dict[Pair, Marks]:
    found: dict[Pair, Marks] = {}
    for u, mark, v in sorted(graph.edges(), key=lambda edge: edge[1] == "<->"):
        found[pair(u, v)] = (*found.get(pair(u, v), ()), mark if u < v else mirrored(mark))
    return found


class Tally:
    """The weight of the members that have each kind of edge at each pair."""

    def __init__(self, weights: Mapping[MarkGraph, Fraction], names: Sequence[str]) -> None:
        counts = whole(list(weights.values()))
        self._names, self._all = names, sum(counts)
        self._at: dict[Pair, Counter[Marks]] = defaultdict(Counter)
        for graph, count in zip(weights, counts, strict=True):
            for ends, marks in marks_by_pair(graph).items():
                self._at[ends][marks] += count

    def edges(self) -> list[dict[str, Any]]:
        rows = []
        for (u, v), kinds in sorted(self._at.items(), key=lambda x: (-x[1].total(), x[0])):
            each = Counter[str]()
            for marks, count in sorted(kinds.items()):
                each.update(dict.fromkeys(marks, count))
            rows.append(
                {
                    "ends": [self._names[u], self._names[v]],
                    "frequency": kinds.total() / self._all,
                    "marks": {mark: count / self._all for mark, count in each.most_common()},
                }
            )
        return rows

    def unsettled(self, graph: MarkGraph, support: Fraction) -> list[dict[str, Any]]:
        """The pairs at which too few members have what the graph has, in connected groups."""
        own, names = marks_by_pair(graph), self._names

        def agreeing(ends: Pair) -> int:
            kinds = self._at.get(ends, Counter())
            return kinds[own[ends]] if ends in own else self._all - kinds.total()

        needed = support * self._all
        pairs = sorted(ends for ends in own.keys() | self._at.keys() if agreeing(ends) < needed)
        groups = [x for x in strong_components(adjacency(graph.n, both_ways(pairs))) if len(x) > 1]
        groups = sorted(map(sorted, groups), key=lambda group: (-len(group), group))
        home = {v: i for i, group in enumerate(groups) for v in group}
        parts: list[dict[str, Any]] = [
            {"vertices": [names[v] for v in group], "pairs": []} for group in groups
        ]
        for u, v in sorted(pairs, key=agreeing):
            parts[home[u]]["pairs"].append([names[u], names[v]])
        return parts


def quantile(values: Sequence[int], weights: Sequence[Any], quarters: int) -> int:
    """The least value at or below which this many quarters of the weight lie."""
    total, seen = sum(weights), 0
    for value, weight in sorted(zip(values, weights, strict=True)):
        seen += weight
        if 4 * seen >= quarters * total:
            return value
    return max(values)


def fence(distances: Sequence[int], weights: Sequence[Any]) -> int:
    """Tukey's, beyond which a member is an outlier. Distances are whole, so equal quartiles are
    taken to be one step apart."""
    low, high = (quantile(distances, weights, quarters) for quarters in (1, 3))
    return high + 3 * max(high - low, 1) // 2
