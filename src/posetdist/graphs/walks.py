"""Paths between CPDAGs, kept as edits of one DAG so that a long path takes little room."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from posetdist.graphs.dags import completed
from posetdist.graphs.marks import MarkGraph, Pair


class Step(NamedTuple):
    """Move to an equivalent DAG by reversing some arcs, then add or remove one arc."""

    reverse: tuple[Pair, ...]
    arc: Pair
    add: bool


def replay(dag: MarkGraph, steps: Iterable[Step]) -> Iterator[MarkGraph]:
    """The CPDAGs along the path, both ends included."""
    yield completed(dag)
    for step in steps:
        flipped = [mark for u, v in step.reverse for mark in ((u, v), (v, u))]
        dag = dag.toggled(flipped).toggled([step.arc])
        yield completed(dag)


def toggling(graph: MarkGraph, marks: Iterable[Pair]) -> Iterator[MarkGraph]:
    """The graphs met when the marks are toggled one at a time, both ends included."""
    yield graph
    for mark in marks:
        graph = graph.toggled([mark])
        yield graph
