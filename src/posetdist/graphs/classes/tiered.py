"""The CPDAGs that have a DAG which obeys given tiers, each drawn as the MPDAG of those DAGs.

They keep the order of CPDAGs. Every consistent extension of a tiered MPDAG obeys the tiers, so
`dags.member` gives such a DAG, and `rank` and `below` are those of the CPDAGs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from posetdist.graphs import faults
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.base import GraphClass, ReadingNote
from posetdist.graphs.classes.cpdag import CpdagClass
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.pdags.tiers import Tiers

TIERED_ONE = "a tiered MPDAG"


@dataclass(frozen=True)
class TieredClass(CpdagClass):
    """Its name is still "cpdag". It holds graphs on as many vertices as the tiers have."""

    tiers: Tiers = Tiers(())

    @property
    def one(self) -> str:
        return TIERED_ONE

    @property
    def plain(self) -> GraphClass:
        return class_named(self.name)

    def induced(self, vertices: Sequence[int]) -> "TieredClass":
        return replace(self, tiers=self.tiers.induced(vertices))

    def to_cpdag(self, graph: MarkGraph) -> MarkGraph:
        return completed(dags.member(graph))

    def from_cpdag(self, cpdag: MarkGraph) -> MarkGraph | Fault:
        dag = self.tiers.extension(cpdag)
        return self._obstacle(cpdag) if dag is None else completed(dag, self.tiers.of)

    def _forbidden_edge(self, graph: MarkGraph, words: str) -> Fault | None:
        of = self.tiers.of
        for u, v in self.tiers.against(graph.marks):
            if of[u] == of[v]:
                return Fault("{0} and {1} are adjacent, in a tier with no edges inside it", (u, v))
            if (v, u) not in graph.marks:
                return Fault(words + ", but {1} is in an earlier tier than {0}", (u, v))
        return None

    def _obstacle(self, cpdag: MarkGraph) -> Fault:
        """Why no DAG of the CPDAG obeys the tiers."""
        if fault := self._forbidden_edge(cpdag, "every equivalent DAG has {0} -> {1}"):
            return fault
        forwards = self.tiers.forwards(cpdag)
        for u, middle, v in dags.differing_triples(cpdag, forwards):
            words = "the tiers force the v-structure {0} -> {1} <- {2}, which it does not have"
            return Fault(words, (u, middle, v))
        fault = faults.no_extension(forwards)
        return Fault("once the tiers direct its edges, " + fault.template, fault.vertices)

    def _structural_fault(self, graph: MarkGraph) -> Fault | None:
        if fault := self._forbidden_edge(graph, "it has {0} -> {1}"):
            return fault
        for late, early in self.tiers.against(graph.marks):
            return Fault("the tiers force {0} -> {1}, which is undirected", (early, late))
        return super()._structural_fault(graph)

    def _completed(self, dag: MarkGraph) -> MarkGraph:
        return completed(dag, self.tiers.of)

    def reading(self, graph: MarkGraph) -> MarkGraph | Fault:
        """A graph stands for its equivalence class, even if it is not itself a DAG that obeys."""
        if fault := faults.foreign_edge(graph, self.edge_marks):
            return fault
        if dag := self.tiers.extension(graph):
            return self._completed(dag)
        cpdag = self.plain.reading(graph)
        return cpdag if isinstance(cpdag, Fault) else self.from_cpdag(cpdag)

    def reading_note(self, graph: Graph) -> ReadingNote:
        drawn = "the tiered MPDAG of its equivalence class"
        return ReadingNote(f"was completed to {drawn}", f"each graph was completed to {drawn}")

    def from_dag(self, dag: MarkGraph, rng: Random) -> MarkGraph:
        """Arcs to an earlier tier are turned, and those inside a closed tier are dropped."""
        wrong = self.tiers.against(dag.marks)
        turned = [(v, u) for u, v in wrong if self.tiers.allow(v, u)]
        return self._completed(dag.toggled(wrong + turned))


def tiered(tiers: Tiers) -> TieredClass:
    return TieredClass(**vars(class_named("cpdag")), tiers=tiers)
