"""The checker's own order of undirected graphs, DAGs and ADMGs."""

from collections.abc import Iterable

from posetdist.graphs.bit_graphs import bits
from posetdist.graphs.marks import Pair
from posetdist.proofs.enumeration import Listing
from posetdist.proofs.order import Order


class _Subgraphs(Listing):
    def _graphs(self, edges: list[Pair]) -> Iterable[tuple[int, int]]:
        directions = [self._before[edge] for edge in edges if "->" in self.graph_class.edge_marks]
        return (self._summary(edges, group) for group in self._split(self._all_orders, directions))

    def up_set(self, code: int) -> int:
        return self._common(self._with_mark[mark] for mark in bits(code))


LISTING, ORDER = _Subgraphs, Order
