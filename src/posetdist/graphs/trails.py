"""A path as its first graph and what each step changes, so that a step costs what it touches."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import nsmallest
from itertools import chain, islice
from typing import NamedTuple

from posetdist.graphs.edges import KINDS, MARK_OF, End, normal
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.text import TIME_SERIES, quote
from posetdist.work import spend

Edge = tuple[int, str, int]
_RANK = {mark: rank for rank, mark in enumerate(KINDS)}


class Change(NamedTuple):
    """What one step toggles in each part of a `MarkGraph`."""

    marks: Collection[Pair] = ()
    bidirected: Collection[Pair] = ()
    circles: Collection[Pair] = ()


class PairEdit(NamedTuple):
    """The edges between two vertices, before a step and after it. Only an ADMG has two."""

    before: list[Edge]
    after: list[Edge]

    @property
    def reorients(self) -> bool:
        return len(self.before) == len(self.after) == 1

    def removed(self) -> list[Edge]:
        return [] if self.reorients else [edge for edge in self.before if edge not in self.after]

    def added(self) -> list[Edge]:
        return [] if self.reorients else [edge for edge in self.after if edge not in self.before]


class Excerpt(NamedTuple):
    """Some edits of a step, and the number of further edges that it reorients."""

    edits: list[PairEdit]
    unlisted: int = 0


@dataclass(frozen=True)
class Trail:
    """Called, it yields the graphs on the way, so it serves as the graphs of a route.

    Pickled results name this class and `Change`.
    """

    start: MarkGraph
    changes: Iterable[Change]

    def __call__(self) -> Iterator[MarkGraph]:
        graph = self.start
        yield graph
        for marks, bidirected, circles in self.changes:
            graph = MarkGraph(
                graph.n,
                graph.marks.symmetric_difference(marks),
                graph.bidirected.symmetric_difference(bidirected),
                graph.circles.symmetric_difference(circles),
            )
            yield graph

    def end(self) -> MarkGraph:
        """The last graph, without making those before it."""
        graph = _Editable(self.start)
        for change in self.changes:
            graph.toggle(change)
        return graph.frozen(self.start.n)

    def edits(self) -> Iterator[list[PairEdit]]:
        """For each step, the pairs of vertices that it changes, in order."""
        graph = _Editable(self.start)
        return map(graph.apply, self.changes)

    def toggled_pairs(self) -> Iterator[list[Pair]]:
        """For each step, the pairs that gain or lose an edge; if none, all that it changes."""
        graph = _Editable(self.start)
        for change in self.changes:
            pairs = _pairs_of(change)
            before = list(map(graph.count_at, pairs))
            graph.toggle(change)
            toggled = [p for p, old in zip(pairs, before, strict=True) if graph.count_at(p) != old]
            yield toggled or list(pairs)

    def excerpts(self, wanted: Mapping[int, Collection[Pair]], most: int) -> Iterator[Excerpt]:
        """The wanted steps, in order, each with the edits at the given pairs and `most` others."""
        graph = _Editable(self.start)
        for number, change in enumerate(islice(self.changes, max(wanted, default=-1) + 1)):
            if number in wanted:
                rest = _pairs_of(change).difference(wanted[number])
                pairs = sorted([*wanted[number], *nsmallest(most, rest)])
                yield Excerpt(graph.apply(change, pairs), max(len(rest) - most, 0))
            else:
                graph.toggle(change)

    def texts(self, names: Sequence[str], lagged: bool = False) -> Iterator[str]:
        """Each graph as `str` would write it, for `names` in sorted order."""
        graph, heading = _Editable(self.start), f"{TIME_SERIES}\n" * lagged
        text = _Text(graph.edges(), names)
        yield heading + str(text)
        for change in self.changes:
            for before, after in graph.apply(change):
                for edge in before:
                    text.remove(edge)
                for edge in after:
                    text.add(edge)
            yield heading + str(text)


def toggle_of(edge: Edge) -> Change:
    """The change that adds or removes an edge without circles."""
    u, mark, v = edge
    if mark == "<->":
        return Change(bidirected=((u, v),))
    return Change(((u, v), (v, u)) if mark == "--" else ((u, v),))


def change_between(old: MarkGraph, new: MarkGraph) -> Change:
    return Change(
        tuple(old.marks ^ new.marks),
        tuple(old.bidirected ^ new.bidirected),
        tuple(old.circles ^ new.circles),
    )


def trail_through(graphs: Iterable[MarkGraph]) -> Trail:
    """It holds two graphs at a time, and can be followed once."""
    rest = iter(graphs)
    start = next(rest)

    def changes(old: MarkGraph) -> Iterator[Change]:
        for new in rest:
            yield change_between(old, new)
            old = new

    return Trail(start, changes(start))


def _pairs_of(change: Change) -> set[Pair]:
    return {(u, v) if u < v else (v, u) for part in change for u, v in part}


class _Editable:
    def __init__(self, graph: MarkGraph) -> None:
        self._marks, self._circles = set(graph.marks), set(graph.circles)
        self._bidirected = set(graph.bidirected)

    def _end(self, mark: Pair) -> End:
        return "head" if mark not in self._marks else "circle" if mark in self._circles else "tail"

    def _edges_at(self, ends: Pair) -> list[Edge]:
        u, v = ends
        mark = MARK_OF[self._end(ends), self._end((v, u))]
        edges = [] if mark == "<->" else [normal(u, mark, v)]
        return [*edges, (u, "<->", v)] if ends in self._bidirected else edges

    def edges(self) -> Iterator[Edge]:
        pairs = self._bidirected.union(pair(u, v) for u, v in self._marks)
        return chain.from_iterable(map(self._edges_at, pairs))

    def frozen(self, n: int) -> MarkGraph:
        return MarkGraph(n, *map(frozenset, (self._marks, self._bidirected, self._circles)))

    def count_at(self, ends: Pair) -> int:
        return (ends in self._marks or ends[::-1] in self._marks) + (ends in self._bidirected)

    def toggle(self, change: Change) -> None:
        spend(0)  # every way of following a trail passes here
        self._marks.symmetric_difference_update(change.marks)
        self._bidirected.symmetric_difference_update(change.bidirected)
        self._circles.symmetric_difference_update(change.circles)

    def apply(self, change: Change, pairs: Sequence[Pair] = ()) -> list[PairEdit]:
        """Returns the edits at the pairs, by default at all that change."""
        pairs = pairs or sorted(_pairs_of(change))
        before = list(map(self._edges_at, pairs))
        self.toggle(change)
        return list(map(PairEdit, before, map(self._edges_at, pairs)))


class _Text:
    """The lines of native text, kept in order: the edges kind by kind, then isolated vertices."""

    def __init__(self, edges: Iterable[Edge], names: Sequence[str]) -> None:
        self._names = list(map(quote, names))
        self._degree = [0] * len(names)
        self._lines: list[list[str]] = [[] for _ in KINDS]
        for u, mark, v in edges:
            self._lines[_RANK[mark]].append(self._line(u, mark, v))
            self._degree[u] += 1
            self._degree[v] += 1
        for lines in self._lines:
            lines.sort()
        self._isolated = [v for v, degree in enumerate(self._degree) if not degree]

    def _line(self, u: int, mark: str, v: int) -> str:
        return f"{self._names[u]} {mark} {self._names[v]}"

    def add(self, edge: Edge) -> None:
        lines, line = self._lines[_RANK[edge[1]]], self._line(*edge)
        lines.insert(bisect_left(lines, line), line)
        for v in (edge[0], edge[2]):
            if not self._degree[v]:
                del self._isolated[bisect_left(self._isolated, v)]
            self._degree[v] += 1

    def remove(self, edge: Edge) -> None:
        lines = self._lines[_RANK[edge[1]]]
        del lines[bisect_left(lines, self._line(*edge))]
        for v in (edge[0], edge[2]):
            self._degree[v] -= 1
            if not self._degree[v]:
                self._isolated.insert(bisect_left(self._isolated, v), v)

    def __str__(self) -> str:
        isolated = [self._names[v] for v in self._isolated]
        return "\n".join(["\n".join(lines) for lines in (*self._lines, isolated) if lines])
