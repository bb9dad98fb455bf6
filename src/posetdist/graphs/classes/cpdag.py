"""CPDAGs: Markov equivalence classes of DAGs, ordered by their conditional independences.

One covers another exactly when they have DAGs that differ by one arc (Chickering 2002).
"""

from collections.abc import Iterator
from random import Random

from posetdist.graphs import faults
from posetdist.graphs.classes.base import GraphClass, ReadingNote
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.pdags.patterns import meek_violations
from posetdist.graphs.reachability import topological_order
from posetdist.spelling import option


class CpdagClass(GraphClass):
    completes = True
    essential = True

    def _completed(self, dag: MarkGraph) -> MarkGraph:
        return completed(dag)

    def _structural_fault(self, graph: MarkGraph) -> Fault | None:
        if fault := faults.forbidden_pattern(graph):
            return fault
        reversible = self._completed(dags.member(graph)).marks - graph.marks
        if not reversible:
            return None
        head, tail = min(reversible)
        words = "nothing compels {0} -> {1}: an equivalent DAG reverses it, so it should be "
        return Fault(words + "{0} -- {1}", (tail, head))

    def reading(self, graph: MarkGraph) -> MarkGraph | Fault:
        if fault := faults.foreign_edge(graph, self.edge_marks):
            return fault
        dag = dags.extension(graph)
        if dag is None:
            return faults.no_extension(graph)
        return (faults.not_a_forest(graph) if self.forest else None) or completed(dag)

    def reading_note(self, graph: Graph) -> ReadingNote:
        note = super().reading_note(graph)
        # It has a consistent extension, so it is an MPDAG unless a rule fires.
        if graph.undirected and not any(meek_violations(indexed(graph, graph.vertices))):
            keeping = option("graph_class", self.name.replace("cpdag", "mpdag"))
            loss = (
                f"; that discards orientations which look deliberate, and {keeping} would keep them"
            )
            return ReadingNote(note.words + loss, note.gist + loss)
        return note

    def rank(self, graph: MarkGraph) -> int:
        return len(graph.skeleton)

    def below(self, lower: MarkGraph, upper: MarkGraph) -> bool:
        # A DAG's model is fixed by "each vertex is independent of its predecessors given its
        # parents", so it is enough that `lower` implies those statements.
        if not lower.skeleton <= upper.skeleton:
            return False
        small, large = dags.member(lower), dags.member(upper)
        earlier: set[int] = set()
        for v in topological_order(large.children):
            if not earlier.isdisjoint(dags.d_connected(small, v, large.parents[v])):
                return False
            earlier.add(v)
        return True

    def from_dag(self, dag: MarkGraph, rng: Random) -> MarkGraph:
        return completed(dag)

    def descent(self, graph: MarkGraph) -> Iterator[MarkGraph]:
        yield graph
        dag = dags.member(graph)
        for arc in dag.arcs:
            dag = dag.toggled([arc])
            yield self._completed(dag)


RULES = CpdagClass
