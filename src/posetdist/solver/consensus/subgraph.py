"""The exact median of undirected graphs, DAGs and ADMGs.

The distance counts the edges that only one graph has. So an edge that members of weight s have, of
W in all, lowers the sum by its *gain* 2s - W, whatever the other edges are. The median has every
edge with a positive gain, but for a feedback arc set of least gain in each strong component.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from fractions import Fraction

from posetdist.encodings.linear import LinearModel
from posetdist.graphs.marks import MarkGraph, Pair, adjacency
from posetdist.graphs.reachability import reachable
from posetdist.graphs.traversal import shortest_path, strong_components
from posetdist.solver.backends import cpsat
from posetdist.solver.clock import Clock
from posetdist.solver.consensus.problem import Ensemble, Median, rounded
from posetdist.solver.consensus.steps import Part, least_differences, votes


def _cycles(n: int, arcs: Set[Pair], clock: Clock) -> Iterator[list[Pair]]:
    """For each arc on a cycle, a shortest cycle through it."""
    heads = adjacency(n, sorted(arcs))
    for u, v in sorted(arcs):
        clock.tick()
        if path := shortest_path([v], u.__eq__, heads.__getitem__):
            yield sorted(zip(path, path[1:] + path[:1], strict=True))


class _Component:
    """The arcs within one strong component, and the best set of them to drop that is known."""

    def __init__(self, n: int, gains: Mapping[Pair, Fraction], clock: Clock) -> None:
        self._n, self._gains, self._clock = n, gains, clock
        self.dropped = self._greedily(set())
        self.lower = min(gains.values())  # on the gain that is lost
        self.tied = False
        self._model = LinearModel()
        self._drops = dict(zip(gains, self._model.variables(len(gains)), strict=True))
        self._unit, units = rounded(list(gains.values()))
        self._model.costs = dict(zip(self._drops.values(), units, strict=True))
        self._cut_cycles(set())

    def _loss(self, arcs: Set[Pair]) -> Fraction:
        return sum((self._gains[arc] for arc in arcs), Fraction())

    def _greedily(self, last: Set[Pair]) -> set[Pair]:
        """The arcs that close a cycle, if all come in order of gain, but these at the end."""
        heads, dropped = adjacency(self._n, ()), set()
        for u, v in sorted(self._gains, key=lambda arc: (arc in last, -self._gains[arc])):
            self._clock.tick()
            if u in reachable([v], heads.__getitem__):
                dropped.add((u, v))
            else:
                heads[u].add(v)
        return dropped

    def _cut_cycles(self, dropped: Set[Pair]) -> bool:
        cycles = set(map(tuple, _cycles(self._n, self._gains.keys() - dropped, self._clock)))
        for cycle in sorted(cycles):
            self._model.add(*(self._drops[arc] for arc in cycle))
        return bool(cycles)

    def _consider(self, solution: cpsat.Optimum) -> None:
        found = self._greedily({arc for arc, x in self._drops.items() if x in solution.chosen})
        if self._loss(found) < self._loss(self.dropped):
            self.dropped, self.tied = found, False
        elif self._loss(found) == self._loss(self.dropped) and found != self.dropped:
            self.tied = True

    def improving(self, beyond_ties: bool) -> Iterator[None]:
        """Ends when `dropped` is optimal and, if `beyond_ties`, it is known whether it is tied.

        Costs are rounded down, so each set that the program finds is weighed exactly, and then left
        out along with its supersets, until no other set can be as good.
        """
        while self.lower < self._loss(self.dropped) or (beyond_ties and not self.tied):
            self._model.add(*(-self._drops[arc] for arc in sorted(self.dropped)))
            optimum = cpsat.minimise(self._model, self._clock)
            if optimum is None or optimum.cost * self._unit > self._loss(self.dropped):
                self.lower = self._loss(self.dropped)
                yield
                return
            self._consider(optimum)
            self.lower = max(self.lower, min(optimum.cost * self._unit, self._loss(self.dropped)))
            chosen = {arc for arc, x in self._drops.items() if x in optimum.chosen}
            if not self._cut_cycles(chosen):
                self._model.add(*(-self._drops[arc] for arc in sorted(chosen)))
            yield


def _components(n: int, gains: Mapping[Part, Fraction], clock: Clock) -> list[_Component]:
    arcs = {(u, v): gain for (u, mark, v), gain in gains.items() if mark == "->" and gain > 0}
    home = {v: part[0] for part in strong_components(adjacency(n, arcs)) for v in part}
    inner: dict[int, dict[Pair, Fraction]] = defaultdict(dict)
    for (u, v), gain in sorted(arcs.items()):
        if home[u] == home[v]:
            inner[home[u]][u, v] = gain
    return [_Component(n, own, clock) for own in inner.values()]


def _can_take(graph: MarkGraph, edge: Part) -> bool:
    u, mark, v = edge
    return mark != "->" or u not in reachable([v], graph.children.__getitem__)


def search(ensemble: Ensemble, median: Median, clock: Clock) -> None:
    n, whole = ensemble.n, sum(ensemble.weights, Fraction())
    edges = [member.edges() for member in ensemble.members]

    def offer(chosen: Set[Part]) -> None:
        distances = [len(chosen ^ own) for own in edges]
        median.offer(MarkGraph.of_edges(n, chosen), distances, ensemble.total(distances))

    offer(median.graph.edges())
    held = votes(ensemble, clock)
    gains = {edge: 2 * weight - whole for edge, weight in held.items()}
    majority = {edge for edge, gain in gains.items() if gain > 0}
    ideal = least_differences(ensemble, held)
    median.raise_lower(ideal)
    components = _components(n, gains, clock)

    def report() -> None:
        offer(majority - {(u, "->", v) for part in components for u, v in part.dropped})
        median.raise_lower(ideal + sum(part.lower for part in components))
        clock.status = median.status

    report()
    for component in components:
        for _ in component.improving(beyond_ties=False):
            report()
    # Two medians differ by an edge with no gain, or by the arcs that some component drops.
    graph = median.graph
    if any(_can_take(graph, edge) for edge, gain in gains.items() if not gain):
        median.tied = True
        return
    for component in components:
        for _ in component.improving(beyond_ties=True):
            pass
        if component.tied:
            break
    median.tied = any(component.tied for component in components)
