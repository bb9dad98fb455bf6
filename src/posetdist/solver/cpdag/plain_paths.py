"""The first path for a block, which needs no search."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import overload

from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.reachability import topological_order


class LazySteps(Sequence[Step]):
    """A path of known length, whose steps are made only if it is still the best when asked for."""

    def __init__(self, length: int, make: Callable[[], list[Step]]) -> None:
        self._length, self._make = length, make

    @cached_property
    def _steps(self) -> list[Step]:
        steps = self._make()
        assert len(steps) == self._length
        return steps

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Step]:
        return iter(self._steps)

    @overload
    def __getitem__(self, index: int) -> Step: ...

    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...

    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        return self._steps[index]


def plain_path(a: MarkGraph, b: MarkGraph, measure: str, block: Sequence[int]) -> Sequence[Step]:
    """Down through the arcs that both DAGs have, or up through a complete graph."""
    if measure != "up-down" or len(block) == 1:
        length = sum(len(a.parents[v] ^ b.parents[v]) for v in block)
        return LazySteps(length, lambda: _by_parents(a, b, measure, block)) if length else []
    outside = sorted({u for v in block for u in a.parents[v] | b.parents[v]}.difference(block))
    full = len(block) * len(outside) + len(block) * (len(block) - 1) // 2
    length = 2 * full - sum(len(a.parents[v]) + len(b.parents[v]) for v in block)
    return LazySteps(length, lambda: _over_the_top(a, b, block, outside))


def _by_parents(a: MarkGraph, b: MarkGraph, measure: str, block: Sequence[int]) -> list[Step]:
    down = [Step((), (u, v), False) for v in block for u in sorted(a.parents[v] - b.parents[v])]
    up = [Step((), (u, v), True) for v in block for u in sorted(b.parents[v] - a.parents[v])]
    return up + down if measure == "up-down" else down + up


def _over_the_top(
    a: MarkGraph, b: MarkGraph, block: Sequence[int], outside: list[int]
) -> list[Step]:
    def complete(dag: MarkGraph) -> list[Pair]:
        inner = topological_order(dag.induced(block).children)
        order = [block[i] for i in inner]
        return [(u, v) for i, v in enumerate(order) for u in outside + order[:i]]

    full_a, full_b = complete(a), complete(b)
    down = [Step((), arc, False) for arc in full_b if arc not in b.marks]
    if down:
        down[0] = down[0]._replace(reverse=tuple(sorted(set(full_a) - set(full_b))))
    return [Step((), arc, True) for arc in full_a if arc not in a.marks] + down
