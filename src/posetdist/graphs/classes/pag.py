"""PAGs: Markov equivalence classes of MAGs, ordered by their m-separations.

A *unit step* adds or deletes one edge of a MAG so that a MAG results. It is always a cover. From
six vertices on there are other covers too, so the class is not graded.
"""

from collections.abc import Iterator
from itertools import accumulate
from random import Random

from posetdist.graphs import faults
from posetdist.graphs.ancestral import completion, order
from posetdist.graphs.ancestral.faults import member_or_fault, selection_bias, wrong_mark
from posetdist.graphs.ancestral.projection import mag_of
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.base import GraphClass
from posetdist.graphs.classes.subgraph import toggle
from posetdist.graphs.faults import Fault
from posetdist.graphs.marks import MarkGraph, both_ways
from posetdist.graphs.pdags import dags


class PagClass(GraphClass):
    completes = True

    @property
    def graded(self) -> bool:
        return False

    def fault(self, graph: MarkGraph) -> Fault | None:
        return selection_bias(graph) or self._structural_fault(graph)

    def _structural_fault(self, graph: MarkGraph) -> Fault | None:
        mag = member_or_fault(graph)
        return mag if isinstance(mag, Fault) else wrong_mark(graph, completion.pag_of(mag))

    def reading(self, graph: MarkGraph) -> MarkGraph | Fault:
        """A MAG, a CPDAG, or a graph whose circles can be filled in to a MAG, stands for its class.

        So does an ADMG that joins some pair twice. Any other ADMG that is no MAG may as well be
        faulty output of FCI, and is not projected unasked.
        """
        if graph.lines and not graph.circles and class_named("cpdag").fault(graph) is None:
            return completion.pag_of(dags.member(graph))
        if fault := selection_bias(graph):
            return fault
        if not graph.circles and graph.skeleton & graph.bidirected:
            return faults.cycle(graph) or completion.pag_of(mag_of(graph))
        mag = member_or_fault(graph)
        return mag if isinstance(mag, Fault) else completion.pag_of(mag)

    def rank(self, graph: MarkGraph) -> int:
        return len(order.pairs_of(graph))

    def shd2(self, a: MarkGraph, b: MarkGraph) -> int:
        """The ends that differ. An edge that only one graph has counts with both its ends."""
        here, there = order.pairs_of(a), order.pairs_of(b)
        differing = sum(a.end(*end) != b.end(*end) for end in both_ways(here & there))
        return differing + 2 * len(here ^ there)

    def below(self, lower: MarkGraph, upper: MarkGraph) -> bool:
        return order.lost_separation(completion.member(lower), completion.member(upper)) is None

    def from_dag(self, dag: MarkGraph, rng: Random) -> MarkGraph:
        share = rng.random() ** 2
        loose = [arc for arc in dag.arcs if rng.random() < share]
        links = frozenset((min(arc), max(arc)) for arc in loose)
        return completion.pag_of(mag_of(dag.toggled(loose, links)))

    def descent(self, graph: MarkGraph) -> Iterator[MarkGraph]:
        mag = completion.member(graph)
        mags = accumulate(order.deletions(mag, MarkGraph(graph.n)), toggle, initial=mag)
        return map(completion.pag_of, mags)


RULES = PagClass
