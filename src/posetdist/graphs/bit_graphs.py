"""Graphs on a few vertices as integers, in which bit u*n + v is the mark (u, v)."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import permutations

from posetdist.graphs.marks import MarkGraph
from posetdist.work import spend

Covers = Callable[[int], Sequence[int]]


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def encode(graph: MarkGraph) -> int:
    return sum(1 << u * graph.n + v for u, v in graph.marks)


def decode(code: int, n: int) -> MarkGraph:
    return MarkGraph(n, frozenset(divmod(bit, n) for bit in bits(code)))


def dag_codes(graph: MarkGraph) -> set[int]:
    """The DAGs of an MPDAG, by taking sinks off in every possible order."""
    n = graph.n
    children, siblings, adjacent = (
        [sum(1 << v for v in row) for row in table]
        for table in (graph.children, graph.siblings, graph.adjacent)
    )

    @cache
    def within(alive: int) -> set[int]:
        found = set() if alive else {0}
        for v in bits(alive):
            around = adjacent[v] & alive
            if children[v] & alive or any(
                around & ~adjacent[u] != 1 << u for u in bits(siblings[v] & alive)
            ):
                continue
            arcs = sum(1 << u * n + v for u in bits(around))
            spend(len(within(alive ^ 1 << v)) // 8)
            found |= {arcs | rest for rest in within(alive ^ 1 << v)}
            if not siblings[v] & alive:
                break  # v is a sink of every DAG here
        return found

    return within((1 << n) - 1)


@cache
def _row_images(n: int) -> list[list[list[int]]]:
    orders = list(permutations(range(n)))
    return [
        [[sum(1 << to[u] * n + to[v] for v in bits(row)) for to in orders] for row in range(1 << n)]
        for u in range(n)
    ]


def relabellings(code: int, n: int) -> list[int]:
    rows = (images[code >> u * n & (1 << n) - 1] for u, images in enumerate(_row_images(n)))
    return list(map(sum, zip(*rows, strict=True)))


class Diagram:
    """A whole Hasse diagram, from the covers above one graph of each isomorphism type."""

    def __init__(
        self,
        n: int,
        covers_above: Covers,
        tick: Callable[[], None] = lambda: None,
        relabel: Callable[[int, int], list[int]] = relabellings,
    ) -> None:
        self.above: dict[int, list[int]] = {}
        self.types: list[int] = []
        waiting = [0]
        for code in waiting:
            if code not in self.above:
                self.types.append(code)
                covers = covers_above(code)
                waiting += covers
                columns = [relabel(graph, n) for graph in (code, *covers)]
                for image, *images in zip(*columns, strict=True):
                    self.above[image] = images
        self.below: dict[int, list[int]] = {code: [] for code in self.above}
        for code, images in self.above.items():
            tick()
            for cover in images:
                self.below[cover].append(code)
