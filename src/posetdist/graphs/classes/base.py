"""What every graph class answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from random import Random
from typing import ClassVar, NamedTuple

from posetdist.graphs import faults, hamming
from posetdist.graphs.declarations import Declaration, Measure
from posetdist.graphs.faults import Fault
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags.tiers import Tiers


class ReadingNote(NamedTuple):
    words: str  # they continue a sentence whose subject is the graph
    gist: str  # the same of many graphs
    assumed: bool = False  # whether the reading took a guess that can change the answer


_OF_A_DAG, _OF_A_PDAG = (
    ReadingNote(
        f"is {kind}, so it was completed to the CPDAG of its equivalence class",
        "each DAG or PDAG was completed to the CPDAG of its equivalence class",
    )
    for kind in ("a DAG", "a PDAG")
)


class GraphClass(Declaration, ABC):
    """A class of graphs, ordered by inclusion of their models.

    The classes of one *family* share their order, so the encodings, the engines and the checker
    each have one implementation for a family.
    """

    completes: ClassVar[bool] = False  # whether `reading` accepts graphs outside the class
    essential: ClassVar[bool] = False  # whether a member is a whole equivalence class of DAGs
    ordered_as_subgraphs: ClassVar[bool] = False
    tiers: Tiers | None = None  # what narrows the class; see `tiered.py`

    @property
    def tier_of(self) -> tuple[int, ...]:
        """The tier of each vertex, or nothing if there are no tiers."""
        return self.tiers.of if self.tiers else ()

    def allows(self, u: int, v: int) -> bool:
        """Whether the tiers, if there are any, let a DAG have the arc u -> v."""
        return self.tiers is None or self.tiers.allow(u, v)

    @property
    def plain(self) -> "GraphClass":
        """The class without its tiers."""
        return self

    def induced(self, vertices: Sequence[int]) -> "GraphClass":
        """The class for the graphs that `MarkGraph.induced` gives on these vertices."""
        return self

    @property
    def graded(self) -> bool:
        """Whether every cover raises `rank` by exactly one, on any number of vertices."""
        return True

    def fault(self, graph: MarkGraph) -> Fault | None:
        """Why the graph is not in the class, or None if it is."""
        return (
            faults.foreign_edge(graph, self.edge_marks)
            or self._structural_fault(graph)
            or (faults.not_a_forest(graph) if self.forest else None)
        )

    def fault_as_given(self, graph: Graph, names: Sequence[str]) -> Fault | None:
        return faults.clash(graph, names) or self.fault(indexed(graph, names))

    def reading(self, graph: MarkGraph) -> MarkGraph | Fault:
        """The member of the class that the graph stands for, or why there is none."""
        return self.fault(graph) or graph

    def doubtful_reading(self, graph: MarkGraph) -> MarkGraph | None:
        """For a graph that `reading` refuses: what it stands for if the user vouches for it."""
        return None

    def reading_note(self, graph: Graph) -> ReadingNote:
        """What a graph outside the class was read as."""
        return _OF_A_PDAG if graph.undirected else _OF_A_DAG

    def unshared_edges(self, a: MarkGraph, b: MarkGraph) -> int:
        """The edges that only one of the graphs has, however they are oriented."""
        return len(a.skeleton ^ b.skeleton) + len(a.bidirected ^ b.bidirected)

    def shd2(self, a: MarkGraph, b: MarkGraph) -> int:
        return hamming.shd2(a, b)

    @abstractmethod
    def _structural_fault(self, graph: MarkGraph) -> Fault | None: ...

    @abstractmethod
    def rank(self, graph: MarkGraph) -> int:
        """A count that rises strictly along the order, from 0 at the empty graph."""

    @abstractmethod
    def below(self, lower: MarkGraph, upper: MarkGraph) -> bool:
        """Whether the model of `lower` is contained in that of `upper`."""

    @abstractmethod
    def from_dag(self, dag: MarkGraph, rng: Random) -> MarkGraph:
        """A member with the DAG's skeleton, for random search. Any member can come out."""

    @abstractmethod
    def descent(self, graph: MarkGraph) -> Iterator[MarkGraph]:
        """A chain from the graph down to the empty graph that lowers the rank by one each step."""


def unit_measure(kind: GraphClass) -> Measure:
    """The distance that counts unit steps."""
    return "model" if kind.graded else "pseudo"
