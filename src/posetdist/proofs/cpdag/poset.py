"""The checker's own order of CPDAGs."""

from collections.abc import Iterable
from functools import cached_property

from posetdist.graphs.bit_graphs import bits, decode
from posetdist.graphs.marks import Pair
from posetdist.graphs.pdags import dags
from posetdist.proofs.enumeration import Listing
from posetdist.proofs.order import Order


class _Cpdags(Listing):
    """A larger model has fewer independences, so more d-connections."""

    def _graphs(self, edges: list[Pair]) -> Iterable[tuple[int, int]]:
        return (self._summary(edges, group) for group in self._classes(edges))

    def _rank(self, code: int) -> int:
        return len(decode(code, self.n).skeleton)

    @cached_property
    def _connections(self) -> dict[int, int]:
        n, found = self.n, {}
        for code in self.codes:
            dag = decode(self._dags(code)[0][0], n)
            found[code] = sum(
                1 << (given * n + u) * n + v
                for u in range(n - 1)
                for given in range(1 << n)
                if not given >> u & 1
                for v in dags.d_connected(dag, u, set(bits(given)))
                if u < v
            )
        return found

    @cached_property
    def _with_connection(self) -> dict[int, int]:
        return self._holders(self._connections.__getitem__)

    def up_set(self, code: int) -> int:
        return self._common(self._with_connection[fact] for fact in bits(self._connections[code]))


LISTING, ORDER = _Cpdags, Order
