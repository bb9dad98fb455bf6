"""Exact distances between CPDAGs by toggle budgets, block by block.

Take a DAG of each graph. The *blocks* are the strong components of their union: the DAGs disagree
on the order of vertices only within a block. A block owns the pairs that join it to itself and to
its parents. Paths for different blocks can be joined end to end, and their cuts share no pair, so
both bounds add up.

Under tiers both DAGs obey them, so each block lies in one tier. Its path has only arcs inside it
and from its parents, and so obeys them too, as long as no block grows beyond its tier.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import accumulate, islice

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.reachability import topological_order
from posetdist.graphs.traversal import strong_components
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Cut, Question, Route
from posetdist.solver.budgets.benders import Part, narrowing, pack
from posetdist.solver.budgets.hubs import hubs_of
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag.native_oracle import NativeEnds, NativeOracle
from posetdist.solver.cpdag.plain_paths import joined, plain_path
from posetdist.solver.cpdag.schedule_oracle import BlockTooSmall, ScheduleOracle

Block = tuple[int, ...]
_PORTION = 32  # steps
MOST_EDGES_IN_PYTHON = 10_000  # with more, preparing a graph there would overrun a time limit


def _places(dag: MarkGraph) -> list[int]:
    order = topological_order(dag.children)
    return sorted(range(dag.n), key=order.__getitem__)


def member_near(cpdag: MarkGraph, guide: MarkGraph) -> MarkGraph:
    lines = frozenset((u, v) for u, others in enumerate(cpdag.siblings) for v in others)
    undirected = MarkGraph(cpdag.n, lines) if len(lines) < len(cpdag.marks) else cpdag
    return dags.oriented(cpdag, dags.sinks_first(undirected, _places(guide))[::-1])


def agreeing_members(a: MarkGraph, b: MarkGraph) -> tuple[MarkGraph, MarkGraph]:
    """A DAG of each CPDAG, chosen so that the blocks are small."""
    first = member_near(a, dags.member(b))
    return first, member_near(b, first)


def walk_route(
    length: int, walk: Callable[[], tuple[MarkGraph, Sequence[Step]]], tiers: tuple[int, ...] = ()
) -> Route:
    def graphs() -> Iterator[MarkGraph]:
        dag, steps = walk()
        # In portions, as a summary needs only the first few graphs.
        for start in range(0, length or 1, _PORTION):
            portion = [step.toggles for step in steps[start : start + _PORTION]]
            found = accumulate(
                native.completed_steps(dag, portion, Clock(), tiers), MarkGraph.toggled, initial=dag
            )
            yield from islice(found, 2 if start else 1, None)
            dag = reduce(MarkGraph.toggled, portion, dag)

    return Route(length, graphs, walk, tiers)


class BlockSearch:
    def __init__(self, a: MarkGraph, b: MarkGraph, question: Question, bounds: Bounds) -> None:
        """`a` and `b` are DAGs of the question's graphs."""
        self._a, self._b, self.question, self.bounds = a, b, question, bounds
        self._measure, self._tiers = question.measure, question.graph_class.tier_of
        self._ties: list[tuple[int, int]] = []
        self.parts: dict[Block, Part[Step]] = {}

    def _blocks(self) -> list[Block]:
        heads = [sorted(x | y) for x, y in zip(self._a.children, self._b.children, strict=True)]
        for u, v in self._ties:
            heads[u].append(v)
        return [tuple(block) for block in strong_components(heads)]

    def add_part(self, block: Block, cuts: list[Cut]) -> Part[Step]:
        a, b = self._a, self._b
        forced = sum(
            len((a.parents[v] ^ b.parents[v]) - a.children[v] - b.children[v]) for v in block
        )
        return Part(forced, plain_path(a, b, self._measure, block), cuts)

    def split(self) -> None:
        self.parts = {block: self.add_part(block, []) for block in self._blocks()}
        self.report()
        self.seed()

    def seed(self) -> None:
        """Gives each part its hubs, and the bound that they give at once."""
        if all(part.solved for part in self.parts.values()):
            return
        owner = {v: part for block, part in self.parts.items() for v in block}
        for hub in hubs_of(self._a, self._b):
            owner[hub.middle].hubs.append(hub)
        pack(self.parts.values(), self._measure, self.bounds.clock)
        self.report()

    def report(self) -> None:
        parts = self.parts.values()
        pieces = [part.moves for part in parts if part.moves]
        route = walk_route(
            sum(map(len, pieces)), lambda: (self._a, joined(pieces, self._measure)), self._tiers
        )
        self.bounds.improve(sum(part.lower for part in parts), route)

    def merge(self, vertices: Iterable[int]) -> None:
        ring = sorted(vertices)
        self._ties += zip(ring, ring[1:] + ring[:1], strict=True)
        merged = {}
        for block in self._blocks():
            if block in self.parts:
                merged[block] = self.parts[block]
            if block in self.parts or len(block) == 1:
                continue
            old = [part for key, part in self.parts.items() if key[0] in block]
            part = merged[block] = self.add_part(block, [cut for p in old for cut in p.cuts])
            part.hubs = [hub for p in old for hub in p.hubs]
            part.least_extra = sum(p.least_extra for p in old)
            part.moves = joined((p.moves for p in old), self._measure)
        self.parts = merged

    @cached_property
    def _ends(self) -> NativeEnds:
        return NativeEnds(self._a, self._b, self._measure, self._tiers)

    def oracle(
        self, block: Block, part: Part[Step], natively: bool, clock: Clock
    ) -> ScheduleOracle:
        if not natively:
            return ScheduleOracle(self._a, self._b, self._measure, block, clock, self._tiers)
        return NativeOracle(self._ends, block, part, self.report, clock)

    def solve(self, natively: bool) -> None:
        """Blocks take turns, so that a hard one does not keep the others at their first bounds."""
        bounds = self.bounds
        turns: dict[Block, Iterator[None]] = {}
        while open_blocks := [block for block, part in self.parts.items() if not part.solved]:
            try:
                for block in sorted(open_blocks, key=len):
                    bounds.tick()
                    part = self.parts[block]
                    if block not in turns:
                        oracle = self.oracle(block, part, natively, bounds.clock)
                        turns[block] = narrowing(
                            part, oracle, self._measure, natively, bounds, self.report
                        )
                    # There may be no stage to run: making the oracle can solve the part.
                    next(turns[block], None)
                    if part.solved:
                        del turns[block]
            except BlockTooSmall as stuck:
                del turns[block]
                self.merge(stuck.vertices)


def start(question: Question, bounds: Bounds, natively: bool = True) -> BlockSearch:
    is_large = max(len(question.a.marks), len(question.b.marks)) > 2 * MOST_EDGES_IN_PYTHON
    members = native.agreeing_members if natively or is_large else agreeing_members
    search = BlockSearch(*members(question.a, question.b), question, bounds)
    search.split()
    return search
