"""The true discoveries of a growing graph against each member, kept up to date step by step.

A member *shares* a step if it has the part that the step adds, and the step raises the true
discoveries against it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from posetdist.errors import LimitError
from posetdist.graphs.ancestral import completion
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.completion import completed
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock
from posetdist.solver.consensus.steps import Part
from posetdist.solver.discoveries import Discoveries
from posetdist.solver.family import family_of

_MOST_REMEMBERED = 100_000  # pairs of subgraphs
_MOST_CLASSES = 1_000
_ATTEMPTS = 8  # at a path, without a solver
_Subgraphs = tuple[tuple[Part, ...], tuple[Part, ...]]


def _searched(kind: GraphClass, a: MarkGraph, b: MarkGraph, clock: Clock) -> int:
    notes: list[str] = []
    count = Discoveries(kind, a, b, clock.part(clock.remaining), notes).count
    if count is None:
        clock.tick()
        raise LimitError("; ".join(notes))
    return count


def _down_up_bounds(a: MarkGraph, b: MarkGraph, clock: Clock) -> tuple[int, int]:
    """Between CPDAGs. The lower bound is that of the distance, which may turn anywhere."""
    seeded = native.SeedSearch(a, b, clock)
    turns = (pairwise(add for *_, add in steps) for *_, steps in seeded.blocks())
    if seeded.solved and all(first <= second for pairs in turns for first, second in pairs):
        return seeded.lower, seeded.lower
    start, end = (native.Sparse(MarkGraph(a.n, frozenset(arcs))) for arcs in seeded.dags())
    finder = native.PathFinder(start, end, list(range(a.n)), native.Turn.at_bottom)
    longest = len(a.skeleton) + len(b.skeleton)
    steps = finder.find([], longest, _ATTEMPTS, clock)
    return seeded.lower, longest if steps is None else len(steps)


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
    discoveries: int  # the true ones among them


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
        edges = []
        for member in members:
            clock.tick()
            edges.append(_with_ends(self._member_of(member)))
        self._induced = lru_cache(len(members))(lambda i, vertices: _within(edges[i], vertices))
        alone = [_Piece(1 << v, 0) for v in range(members[0].n)]
        self._pieces = [alone.copy() for _ in members]
        self._candidates: dict[MarkGraph, Callable[[int], tuple[Part, ...]]] = {}
        self._classes: dict[tuple[Part, ...], MarkGraph] = {}
        self._counts: dict[_Subgraphs, tuple[int, int]] = {}  # the least and the most

    def _kind_of(self, edges: tuple[Part, ...]) -> GraphClass:
        if not self._kind.tiers:
            return self._kind
        return self._kind.induced(sorted({v for u, _, w in edges for v in (u, w)}))

    def _class_of(self, edges: tuple[Part, ...]) -> MarkGraph:
        """Every vertex of a piece has an edge in both subgraphs, so both number them alike."""
        if edges not in self._classes:
            place = {v: i for i, v in enumerate(sorted({v for u, _, w in edges for v in (u, w)}))}
            if self._kind.family == "pag":
                renumbered = ((place[u], mark, place[v]) for u, mark, v in edges)
                found = completion.pag_of(MarkGraph.of_edges(len(place), renumbered))
            else:
                dag = MarkGraph(len(place), frozenset([(place[u], place[v]) for u, _, v in edges]))
                if self._kind.tiers:
                    found = completed(dag, self._kind_of(edges).tier_of)
                else:
                    found = dag.toggled(native.completed_steps(dag, [[]], self._clock)[0])
            if len(self._classes) >= _MOST_CLASSES:
                self._classes.clear()
            self._classes[edges] = found
        return self._classes[edges]

    def _at_a_glance(self, subgraphs: _Subgraphs) -> tuple[int, int]:
        """The least and the most that the count can be, without a solver."""
        here, there = subgraphs
        if set(here) <= set(there):
            return len(here), len(here)
        a, b = map(self._class_of, subgraphs)
        ranks = len(here) + len(there)
        kind = self._kind_of(here)
        if kind.family == "cpdag" and not kind.tiers:
            lower, upper = _down_up_bounds(a, b, self._clock)
        else:
            bounds = Bounds(self._clock.part(self._clock.remaining))
            family_of(self._kind).first_bounds(Question(kind, "down-up", a, b), bounds)
            lower, upper = bounds.lower, bounds.route.length if bounds.route else ranks
        return (ranks - upper) // 2, (ranks - lower) // 2

    def _grown(self, i: int, above: MarkGraph, part: Part, exactly: bool) -> tuple[int, _Piece]:
        """The count in the pieces of the part's two ends, and the piece that they become.

        Unless `exactly`, its count may be too low, but is higher than before if the true one is.
        """
        if above not in self._candidates:
            self._candidates[above] = cache(partial(_within, _with_ends(self._member_of(above))))
        old = {self._pieces[i][part[0]], self._pieces[i][part[2]]}
        vertices, before = map(sum, zip(*old, strict=True))
        key = self._candidates[above](vertices), self._induced(i, vertices)
        least, most = self._counts.get(key) or self._at_a_glance(key)
        least = max(least, before)  # what was below the graph is below its cover
        if least < most and (exactly or least == before):
            a, b = map(self._class_of, key)
            least = most = _searched(self._kind_of(key[0]), a, b, self._clock)
        self._counts[key] = least, most
        return before, _Piece(vertices, least)

    def shares(self, i: int, above: MarkGraph, part: Part) -> bool:
        before, piece = self._grown(i, above, part, exactly=False)
        return piece.discoveries > before

    def advance(self, above: MarkGraph, part: Part) -> None:
        u, _, v = part
        for i, (member, pieces) in enumerate(zip(self._members, self._pieces, strict=True)):
            self._clock.tick()
            if pieces[u] == pieces[v] or (u, v) in member.skeleton or (u, v) in member.bidirected:
                _, new = self._grown(i, above, part, exactly=True)
                pieces[:] = [new if old.vertices & new.vertices else old for old in pieces]
        self._candidates.clear()
        if len(self._counts) > _MOST_REMEMBERED:
            self._counts.clear()


def agreement_of(kind: GraphClass, members: Sequence[MarkGraph], clock: Clock) -> Agreement:
    """It starts at the empty graph."""
    if kind.ordered_as_subgraphs:
        return Agreement(kind, members, clock)
    return (_WholeGraphs if kind.family == "mpdag" else _ByPieces)(kind, members, clock)
