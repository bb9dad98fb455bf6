"""Paths between CPDAGs, kept as edits of one DAG so that a long path takes little room."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from posetdist.graphs.marks import MarkGraph, Pair, both_ways


class Step(NamedTuple):
    """Move to an equivalent DAG by reversing some arcs, then add or remove one arc."""

    reverse: tuple[Pair, ...]
    arc: Pair
    add: bool

    @property
    def toggles(self) -> list[Pair]:
        """The marks of the DAG that change."""
        return list(both_ways(self.reverse) ^ {self.arc})


def toggling(graph: MarkGraph, marks: Iterable[Pair]) -> Iterator[MarkGraph]:
    """The graphs met when the marks are toggled one at a time, both ends included."""
    yield graph
    for mark in marks:
        graph = graph.toggled([mark])
        yield graph
