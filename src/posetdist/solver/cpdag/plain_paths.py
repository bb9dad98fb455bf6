"""The first path for a block, which needs no search."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import dropwhile, islice, takewhile
from typing import overload

from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.reachability import topological_order


class LazySteps(Sequence[Step]):
    """A path of known length. It may be quadratic in the graph, so steps are made on demand."""

    def __init__(self, length: int, make: Callable[[], Iterable[Step]]) -> None:
        self._length, self._make = length, make
        self._made: list[Step] = []

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Step]:
        return iter(self._make())

    @overload
    def __getitem__(self, index: int) -> Step: ...

    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...

    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        places = range(self._length)[index]
        last = places if isinstance(places, int) else max(places, default=-1)
        if last >= len(self._made):
            self._made = list(islice(self, 2 * last + 1))
        return self._made[places] if isinstance(places, int) else [self._made[i] for i in places]


def joined(pieces: Iterable[Sequence[Step]], measure: str) -> Sequence[Step]:
    """Paths of one shape for different blocks, as one path of that shape."""
    paths = list(pieces)

    def is_early(step: Step) -> bool:
        return measure == "model" or step.add == (measure == "up-down")

    def steps() -> Iterator[Step]:
        for half in (takewhile, dropwhile):
            for path in paths:
                yield from half(is_early, path)

    return LazySteps(sum(map(len, paths)), steps)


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
) -> Iterator[Step]:
    def complete(dag: MarkGraph) -> Iterator[Pair]:
        order = [block[i] for i in topological_order(dag.induced(block).children)]
        return ((u, v) for i, v in enumerate(order) for u in outside + order[:i])

    yield from (Step((), arc, True) for arc in complete(a) if arc not in a.marks)
    reverse = tuple(sorted(set(complete(a)).difference(complete(b))))
    for arc in complete(b):
        if arc not in b.marks:
            yield Step(reverse, arc, False)
            reverse = ()
