"""PAGs: Markov equivalence classes of MAGs, ordered by their m-separations.

A *unit step* adds or deletes one edge of a MAG so that a MAG results. It is always a cover. From
six vertices on there are other covers too, so the class is not graded.
"""

from collections.abc import Collection, Iterator
from itertools import accumulate
from random import Random

from posetdist.graphs import faults
from posetdist.graphs.ancestral import completion, order
from posetdist.graphs.ancestral.faults import member_or_fault, selection_bias, wrong_mark
from posetdist.graphs.ancestral.mags import is_mag
from posetdist.graphs.ancestral.projection import mag_of, without_latents
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.base import GraphClass, ReadingNote
from posetdist.graphs.classes.subgraph import toggle
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.marks import MarkGraph, both_ways
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags import dags

FILLED_IN = (
    "some graphs are no PAGs as they are drawn, so each stands for the PAG of one MAG that fills "
    "in its circles"
)


def _tail_fault(graph: MarkGraph) -> Fault | None:
    """A graph with -- and no circle is meant as a CPDAG, so what spoils that is to blame."""
    if graph.lines and not graph.circles and (fault := class_named("cpdag").fault(graph)):
        words = "with -- and no circle it is read as a CPDAG, but it is none: "
        return fault._replace(template=words + fault.template)
    return selection_bias(graph)


def _is_admg(graph: MarkGraph) -> bool:
    return not (graph.circles or graph.lines or faults.cycle(graph))


def projection(graph: MarkGraph, latent: Collection[int]) -> MarkGraph | Fault:
    """The PAG of the m-separations among the other vertices, which are renumbered in their order.

    Equivalent MAGs have the same m-separations, so any member of a class will do for it.
    """
    # Only a graph in which a latent vertex has an edge is thereby known to be no output of FCI.
    linked = {v for edge in order.pairs_of(graph) for v in edge}
    if not (_is_admg(graph) and linked.intersection(latent)):
        pag = class_named("pag").reading(graph)
        if isinstance(pag, Fault):
            return pag
        graph = completion.member(pag)
    return completion.pag_of(mag_of(without_latents(graph, latent)))


def what_it_is(graph: Graph) -> tuple[str, bool]:
    """Words for a graph that stands for a PAG, and whether it does so only by an assumption."""
    if graph.undirected:
        return "a CPDAG (-- is read as an open direction, not as selection bias)", False
    names = sorted(graph.vertices)
    marks = indexed(graph, names)
    if has_circles(graph):
        if fault := class_named("pag").fault(marks):
            return f"no PAG as it is drawn ({fault.words(names)}) but allows a MAG", True
        return "a PAG", False
    if not graph.bidirected:
        return "a DAG", False
    return "a MAG" if is_mag(marks) else "an ADMG that is no MAG", False


class PagClass(GraphClass):
    completes = True

    @property
    def graded(self) -> bool:
        return False

    def fault(self, graph: MarkGraph) -> Fault | None:
        return _tail_fault(graph) or self._structural_fault(graph)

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
        if fault := _tail_fault(graph):
            return fault
        if not graph.circles and graph.skeleton & graph.bidirected:
            return faults.cycle(graph) or completion.pag_of(mag_of(graph))
        mag = member_or_fault(graph)
        return mag if isinstance(mag, Fault) else completion.pag_of(mag)

    def doubtful_reading(self, graph: MarkGraph) -> MarkGraph | None:
        return completion.pag_of(mag_of(graph)) if _is_admg(graph) else None

    def reading_note(self, graph: Graph) -> ReadingNote:
        words, assumed = what_it_is(graph)
        if assumed:
            meaning = "the PAG of one MAG that fills in its circles"
        elif graph.undirected:
            meaning = "the PAG of its DAGs"
        elif words.endswith("no MAG"):
            meaning = "the PAG of the MAG that has its m-separations"
        else:
            meaning = "the PAG of its equivalence class of MAGs"
        gist = (
            FILLED_IN if assumed else "each DAG, CPDAG, MAG or ADMG stands for the PAG of its model"
        )
        return ReadingNote(f"is {words}, so it stands for {meaning}", gist, assumed)

    def unshared_edges(self, a: MarkGraph, b: MarkGraph) -> int:
        return len(order.pairs_of(a) ^ order.pairs_of(b))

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
