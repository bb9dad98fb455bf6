"""The true discoveries of a growing graph against each member, kept up to date step by step.

A member *shares* a step if it has the part that the step adds, and the step raises the true
discoveries against it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from posetdist.errors import LimitError
from posetdist.graphs.ancestral import completion
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import dags
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock
from posetdist.solver.consensus.steps import Part
from posetdist.solver.discoveries import Discoveries

_MOST_REMEMBERED = 100_000  # pairs of subgraphs


def _searched(kind: GraphClass, a: MarkGraph, b: MarkGraph, clock: Clock) -> int:
    notes: list[str] = []
    count = Discoveries(kind, a, b, clock.part(clock.remaining), notes).count
    if count is None:
        clock.tick()
        raise LimitError("; ".join(notes))
    return count


class Agreement:
    """For the classes that are ordered as subgraphs, where having the edge is enough."""

    def __init__(self, kind: GraphClass, members: Sequence[MarkGraph], clock: Clock) -> None:
        self._kind, self._members, self._clock = kind, members, clock

    def shares(self, i: int, above: MarkGraph, part: Part) -> bool:
        """Whether member i, which has the part, shares the step to `above`."""
        return True

    def advance(self, above: MarkGraph, part: Part) -> None:
        """Take the step."""


class _WholeGraphs(Agreement):
    """For MPDAGs, where a subgraph need not be below: a--b, c--d is not below a--b--c--d."""

    def __init__(self, kind: GraphClass, members: Sequence[MarkGraph], clock: Clock) -> None:
        super().__init__(kind, members, clock)
        self._graph = MarkGraph(members[0].n)
        self._counts: dict[MarkGraph, dict[int, int]] = {}

    def _count(self, i: int, graph: MarkGraph) -> int:
        counts, member = self._counts.setdefault(graph, {}), self._members[i]
        if i not in counts:
            counts[i] = _searched(self._kind, member, graph, self._clock)
        return counts[i]

    def shares(self, i: int, above: MarkGraph, part: Part) -> bool:
        return self._count(i, above) > self._count(i, self._graph)

    def advance(self, above: MarkGraph, part: Part) -> None:
        self._graph, self._counts = above, {above: self._counts.get(above, {})}


class _Piece(NamedTuple):
    vertices: int  # a bit for each
    count: int  # the true discoveries among them


def _with_ends(graph: MarkGraph) -> list[tuple[Part, int]]:
    return [(edge, 1 << edge[0] | 1 << edge[2]) for edge in sorted(graph.edges())]


def _within(edges: Iterable[tuple[Part, int]], vertices: int) -> tuple[Part, ...]:
    return tuple([edge for edge, ends in edges if ends & vertices == ends])


class _ByPieces(Agreement):
    """For CPDAGs and PAGs. A *piece* is a component of the pairs that both graphs join.

    A common lower bound has no edge between pieces, and a unit step restricts to a unit step or to
    none. So the count is the sum of the counts between the subgraphs that DAGs (or MAGs) of the
    two graphs induce on each piece. A step changes only a piece that holds both its ends.
    """

    def __init__(self, kind: GraphClass, members: Sequence[MarkGraph], clock: Clock) -> None:
        super().__init__(kind, members, clock)
        self._member_of = completion.member if kind.family == "pag" else dags.member
        self._edges: list[list[tuple[Part, int]]] = []
        for member in members:
            clock.tick()
            self._edges.append(_with_ends(self._member_of(member)))
        alone = [_Piece(1 << v, 0) for v in range(members[0].n)]
        self._pieces = [alone.copy() for _ in members]
        self._candidates: dict[MarkGraph, list[tuple[Part, int]]] = {}
        self._counts: dict[tuple[tuple[Part, ...], tuple[Part, ...]], int] = {}

    def _class_of(self, edges: Sequence[Part], place: dict[int, int]) -> MarkGraph:
        if self._kind.family == "pag":
            renumbered = ((place[u], mark, place[v]) for u, mark, v in edges)
            return completion.pag_of(MarkGraph.of_edges(len(place), renumbered))
        dag = MarkGraph(len(place), frozenset([(place[u], place[v]) for u, _, v in edges]))
        return dag.toggled(native.completed_steps(dag, [[]], self._clock)[0])

    def _count(self, here: Sequence[Part], there: Sequence[Part]) -> int:
        if set(here) <= set(there):
            return len(here)
        place = {v: i for i, v in enumerate({v for u, _, w in here for v in (u, w)})}
        a, b = self._class_of(here, place), self._class_of(there, place)
        if self._kind.family == "cpdag":
            # Most often the fast path finds a shortest path that goes down and then up.
            seeded = native.SeedSearch(a, b, self._clock)
            turns = (pairwise(steps) for *_, steps in seeded.blocks())
            if seeded.solved and all(x[2] <= y[2] for pairs in turns for x, y in pairs):
                return (len(here) + len(there) - seeded.lower) // 2
        return _searched(self._kind, a, b, self._clock)

    def _piece(self, i: int, above: MarkGraph, part: Part) -> _Piece:
        """What the pieces of the part's two ends become."""
        if above not in self._candidates:
            self._candidates[above] = _with_ends(self._member_of(above))
        vertices = self._pieces[i][part[0]].vertices | self._pieces[i][part[2]].vertices
        key = _within(self._candidates[above], vertices), _within(self._edges[i], vertices)
        if key not in self._counts:
            self._counts[key] = self._count(*key)
        return _Piece(vertices, self._counts[key])

    def shares(self, i: int, above: MarkGraph, part: Part) -> bool:
        before = {self._pieces[i][part[0]], self._pieces[i][part[2]]}
        return self._piece(i, above, part).count > sum(piece.count for piece in before)

    def advance(self, above: MarkGraph, part: Part) -> None:
        u, _, v = part
        for i, (member, pieces) in enumerate(zip(self._members, self._pieces, strict=True)):
            self._clock.tick()
            if pieces[u] == pieces[v] or (u, v) in member.skeleton or (u, v) in member.bidirected:
                new = self._piece(i, above, part)
                pieces[:] = [new if old.vertices & new.vertices else old for old in pieces]
        self._candidates.clear()
        if len(self._counts) > _MOST_REMEMBERED:
            self._counts.clear()


def agreement_of(kind: GraphClass, members: Sequence[MarkGraph], clock: Clock) -> Agreement:
    """It starts at the empty graph."""
    if kind.ordered_as_subgraphs:
        return Agreement(kind, members, clock)
    return (_WholeGraphs if kind.family == "mpdag" else _ByPieces)(kind, members, clock)
