"""MPDAGs: sets of equivalent DAGs that share background knowledge, read as causal models.

One lies below another when each of its DAGs is a subgraph of a DAG of the other. A *bucket* is a
component of the undirected edges. The vertices of a bucket have the same parents outside it, and
the DAGs of an MPDAG orient its buckets independently of each other.
"""

from collections.abc import Iterator
from random import Random

from posetdist.graphs import faults
from posetdist.graphs.classes.base import GraphClass, ReadingNote
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags import dags
from posetdist.graphs.pdags.closure import meek_closure
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.reachability import reachable, topological_order


def extends(dag: MarkGraph, upper: MarkGraph) -> bool:
    """Whether the DAG is a subgraph of some DAG of `upper`."""
    if not dag.marks <= upper.marks:
        return False
    bound = upper.toggled((v, u) for u, v in dag.arcs if (v, u) in upper.marks)
    return not dags.gains_v_structure(upper, bound) and dags.extension(bound) is not None


def is_unit_step(smaller: MarkGraph, mark: Pair) -> bool:
    """Whether adding the mark is a cover, given that both graphs are MPDAGs.

    Undirecting an arc always is. A new arc u -> v is unless a DAG of the smaller graph has a path
    from v to u. A shortest such path closes a chordless cycle with the new arc, and the only one
    that validity leaves possible is v -- w -- u.
    """
    u, v = mark
    return (v, u) in smaller.marks or smaller.siblings[u].isdisjoint(smaller.siblings[v])


def below_by_rule(lower: MarkGraph, upper: MarkGraph) -> bool | None:
    """The order of two MPDAGs where no DAG need be looked at, and otherwise None."""
    if not lower.marks <= upper.marks:
        return False
    if lower.skeleton == upper.skeleton:  # a DAG is then in `upper` itself, or in none of its DAGs
        return not dags.gains_v_structure(upper, lower)
    if len(extra := upper.marks - lower.marks) == 1:
        return is_unit_step(lower, min(extra))
    return None


def descending_marks(graph: MarkGraph) -> list[Pair]:
    """Every mark, in an order of removal in which each step is a unit step.

    A sink of a DAG of the graph takes over its undirected edges, the earliest neighbour first. What
    is left at the end is that DAG, whose arcs can go in any order.
    """
    dag = dags.member(graph)
    place = {v: i for i, v in enumerate(topological_order(dag.children))}
    backwards = sorted(graph.marks - dag.marks, key=lambda mark: (-place[mark[0]], place[mark[1]]))
    return backwards + dag.arcs


def bucket_of(graph: MarkGraph, v: int) -> list[int]:
    return sorted(reachable([v], graph.siblings.__getitem__))


class MpdagClass(GraphClass):
    completes = True

    @property
    def graded(self) -> bool:
        return self.forest

    def _structural_fault(self, graph: MarkGraph) -> Fault | None:
        return faults.forbidden_pattern(graph)

    def reading(self, graph: MarkGraph) -> MarkGraph | Fault:
        if fault := faults.foreign_edge(graph, self.edge_marks):
            return fault
        if len(dags.sinks_first(graph)) < graph.n:
            return faults.no_extension(graph)
        return (faults.not_a_forest(graph) if self.forest else None) or meek_closure(graph)

    def reading_note(self, graph: Graph) -> ReadingNote:
        return ReadingNote(
            "is a PDAG, so it was closed under Meek's rules to the MPDAG with the same DAGs",
            "each PDAG was closed under Meek's rules to the MPDAG with the same DAGs",
        )

    def rank(self, graph: MarkGraph) -> int:
        return len(graph.marks)

    def below(self, lower: MarkGraph, upper: MarkGraph) -> bool:
        """By listing DAGs, so for small graphs. Large ones go to SAT."""
        return lower.marks <= upper.marks and all(extends(d, upper) for d in dags.members(lower))

    def from_dag(self, dag: MarkGraph, rng: Random) -> MarkGraph:
        graph, share = completed(dag), rng.random() ** 2
        graph = graph.toggled(m for m in sorted(graph.marks - dag.marks) if rng.random() < share)
        return meek_closure(graph)

    def descent(self, graph: MarkGraph) -> Iterator[MarkGraph]:
        yield graph
        for mark in descending_marks(graph):
            graph = graph.toggled([mark])
            yield graph


RULES = MpdagClass
