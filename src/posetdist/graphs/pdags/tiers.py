"""An order in time on numbered vertices, and the DAGs of an equivalence class that obey it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags import dags


class Tiers(NamedTuple):
    """A DAG obeys them if no arc leads to an earlier tier, or stays inside a closed one."""

    of: tuple[int, ...]  # the tier of each vertex; a smaller number is earlier
    closed: frozenset[int] = frozenset()

    def allow(self, u: int, v: int) -> bool:
        """Whether a DAG may have the arc u -> v."""
        tail, head = self.of[u], self.of[v]
        return tail < head or (tail == head and tail not in self.closed)

    def against(self, marks: Iterable[Pair]) -> list[Pair]:
        return sorted(mark for mark in marks if not self.allow(*mark))

    def induced(self, vertices: Iterable[int]) -> "Tiers":
        """As `MarkGraph.induced` numbers the vertices."""
        return Tiers(tuple(self.of[v] for v in vertices), self.closed)

    def named(self, names: Sequence[str]) -> list[list[str]]:
        """The vertices of each tier, the earliest first."""
        found: dict[int, list[str]] = {tier: [] for tier in sorted(set(self.of))}
        for name, tier in zip(names, self.of, strict=True):
            found[tier].append(name)
        return list(found.values())

    def forwards(self, graph: MarkGraph) -> MarkGraph:
        """The graph with each undirected edge between two tiers directed to the later one."""
        of = self.of
        crossing = ((u, v) for u, v in graph.lines if of[u] != of[v])
        return graph.toggled((u, v) if of[u] > of[v] else (v, u) for u, v in crossing)

    def extension(self, graph: MarkGraph) -> MarkGraph | None:
        """A consistent extension that obeys the tiers, if the graph has one.

        Such a DAG has a sink in its last tier, so removing the latest possible sink finds one.
        """
        removed = dags.sinks_first(graph, self.of)
        if len(removed) < graph.n:
            return None
        dag = dags.oriented(graph, removed[::-1])
        return None if self.against(dag.marks) else dag
