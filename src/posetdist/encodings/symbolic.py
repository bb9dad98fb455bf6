"""Graphs whose marks are literals, and the circuits that all classes share.

Every method returns a literal that is *equivalent* to its statement, so it may be negated, and a
formula has exactly one model for each choice of graphs, unless its logic is `by_members`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations

from posetdist.encodings.cnf import FALSE, TRUE, Formula, constant
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.naming import letters
from posetdist.graphs.text import quote

Alive = Sequence[int]  # for each vertex, whether it is still there


@dataclass(frozen=True, eq=False)
class Symbolic:
    n: int
    marks: dict[Pair, int]  # every ordered pair
    bidirected: dict[Pair, int]  # every unordered pair
    known: MarkGraph | None = None  # the graph, if all the literals are constants

    def literals(self) -> list[int]:
        return [*self.marks.values(), *self.bidirected.values()]

    def value(self, holds: Callable[[int], bool]) -> MarkGraph:
        tables = (self.marks, self.bidirected)
        return MarkGraph(self.n, *(frozenset(p for p, x in t.items() if holds(x)) for t in tables))


def fixed(graph: MarkGraph) -> Symbolic:
    vertices = range(graph.n)
    marks = {p: constant(p in graph.marks) for p in permutations(vertices, 2)}
    links = {p: constant(p in graph.bidirected) for p in combinations(vertices, 2)}
    return Symbolic(graph.n, marks, links, graph)


class Logic(ABC):
    """The encodings of one class, written into one formula."""

    most_vertices: int  # beyond this the order's circuit is too large to build
    most_for_validity = 20  # or `most_vertices`, if that is more
    by_members = False  # whether any member of an equivalence class may stand for it

    def __init__(self, graph_class: GraphClass) -> None:
        self.graph_class = graph_class
        self.formula = Formula()

    def free(
        self, n: int, label: str = "G", names: Sequence[str] = (), within: Sequence[MarkGraph] = ()
    ) -> Symbolic:
        """A graph to be chosen. It has no mark that would keep it from lying below all `within`."""
        kinds, shown = self.graph_class.edge_marks, [quote(name) for name in names or letters(n)]

        def variable(words: str, u: int, v: int) -> int:
            return self.formula.variable(f"{label} has " + words.format(shown[u], shown[v]))

        marks = dict.fromkeys(permutations(range(n), 2), FALSE)
        for u, v in marks:
            if not all(self.may_lie_under(upper, (u, v)) for upper in within):
                continue
            if "->" not in kinds:
                marks[u, v] = marks[v, u] if v < u else variable("{0} -- {1}", u, v)
            else:
                meaning = "{0} -> {1} or {0} -- {1}" if "--" in kinds else "{0} -> {1}"
                marks[u, v] = variable(meaning, u, v)
        links = {
            (u, v): variable("{0} <-> {1}", u, v) if "<->" in kinds else FALSE
            for u, v in combinations(range(n), 2)
        }
        return Symbolic(n, marks, links)

    def may_lie_under(self, upper: MarkGraph, mark: Pair) -> bool:
        return mark in upper.marks

    def adjacent(self, graph: Symbolic, u: int, v: int) -> int:
        return self.formula.either(graph.marks[u, v], graph.marks[v, u])

    def line(self, graph: Symbolic, u: int, v: int) -> int:
        if "--" not in self.graph_class.edge_marks:
            return FALSE  # two opposite marks are then a cycle
        return self.formula.both(graph.marks[u, v], graph.marks[v, u])

    def arc(self, graph: Symbolic, u: int, v: int) -> int:
        if "--" not in self.graph_class.edge_marks:
            return graph.marks[u, v]
        return self.formula.both(graph.marks[u, v], -graph.marks[v, u])

    def can_be_sink(self, graph: Symbolic, v: int, alive: Alive) -> int:
        """No arc leaves v, and its undirected neighbours are adjacent to all its neighbours."""
        f = self.formula
        others = [
            u
            for u, x in enumerate(alive)
            if u != v and FALSE not in (x, self.adjacent(graph, u, v))
        ]
        obstacles = [f.both(alive[u], self.arc(graph, v, u)) for u in others]
        for u, w in combinations(others, 2) if "--" in self.graph_class.edge_marks else ():
            loose = f.either(graph.marks[v, u], graph.marks[v, w])
            legs = (self.adjacent(graph, u, v), self.adjacent(graph, w, v))
            collider = f.both(loose, *legs, -self.adjacent(graph, u, w))
            obstacles.append(f.both(alive[u], alive[w], collider))
        return -f.any_of(obstacles)

    def peel(self, n: int, may_go: Callable[[int, Alive], int]) -> list[list[int]]:
        """Who is left after each of n rounds, in which the vertices take turns to go if they may.

        `may_go` must stay true as others go. Then each round removes a vertex or is the last that
        matters, so n rounds are enough.
        """
        rounds = [[TRUE] * n]
        for _ in range(n):
            alive = list(rounds[-1])
            for v in range(n):
                if alive[v] != FALSE:
                    alive[v] = self.formula.both(alive[v], -may_go(v, alive))
            rounds.append(alive)
        return rounds

    def peeling_order(self, n: int, may_go: Callable[[int, Alive], int]) -> dict[Pair, int]:
        """u is before v if it is still there when v goes."""
        f, rounds, before = self.formula, self.peel(n, may_go), {}
        for u, v in combinations(range(n), 2):
            before[u, v] = f.any_of(f.both(now[u], -now[v]) for _, now in pairwise(rounds))
            before[v, u] = -before[u, v]
        return before

    def peels_away(self, n: int, may_go: Callable[[int, Alive], int]) -> int:
        return -self.formula.any_of(self.peel(n, may_go)[-1])

    def extendable(self, graph: Symbolic) -> int:
        return self.peels_away(graph.n, lambda v, alive: self.can_be_sink(graph, v, alive))

    def is_forest(self, graph: Symbolic) -> int:
        f = self.formula

        def is_leaf(v: int, alive: Alive) -> int:
            around = (f.both(x, self.adjacent(graph, u, v)) for u, x in enumerate(alive) if u != v)
            return -f.at_least(around, 2)[2]

        return self.peels_away(graph.n, is_leaf)

    def valid(self, graph: Symbolic) -> int:
        forest = self.is_forest(graph) if self.graph_class.forest else TRUE
        links = graph.bidirected.values() if "<->" not in self.graph_class.edge_marks else ()
        return self.formula.all_of([*self._validity(graph), forest, *(-x for x in links)])

    @abstractmethod
    def _validity(self, graph: Symbolic) -> Iterable[int]: ...

    @abstractmethod
    def rank_literals(self, graph: Symbolic) -> list[int]:
        """The rank counts the true ones. A lower graph's are among a higher graph's."""

    def order_conditions(self, lower: Symbolic, upper: Symbolic) -> list[int]:
        """Literals that are all true exactly when one valid graph is below or equal to another."""
        return self._contained(lower, upper)

    def _contained(self, lower: Symbolic, upper: Symbolic) -> list[int]:
        pairs = zip(self.rank_literals(lower), self.rank_literals(upper), strict=True)
        return [self.formula.either(-x, y) for x, y in pairs]

    def below(self, lower: Symbolic, upper: Symbolic) -> int:
        return self.formula.all_of(self.order_conditions(lower, upper))

    def differences(self, one: Symbolic, other: Symbolic) -> list[int]:
        pairs = zip(one.literals(), other.literals(), strict=True)
        return [self.formula.differ(x, y) for x, y in pairs]

    def equal(self, one: Symbolic, other: Symbolic) -> int:
        return -self.formula.any_of(self.differences(one, other))

    def rises(self, lower: Symbolic, upper: Symbolic) -> list[int]:
        """For comparable graphs, whether the rank rises by at least 0, 1 and 2."""
        pairs = zip(self.rank_literals(lower), self.rank_literals(upper), strict=True)
        return self.formula.at_least((self.formula.both(-x, y) for x, y in pairs), 2)

    def strictly_below(self, lower: Symbolic, upper: Symbolic) -> int:
        return self.formula.both(self.below(lower, upper), self.rises(lower, upper)[1])

    def counts_unit_steps(self, measure: str, n: int) -> bool:
        """Whether every step of this measure on n vertices is a `unit_cover`."""
        return self.graph_class.graded or measure == "pseudo"

    def unit_cover(self, lower: Symbolic, upper: Symbolic) -> int:
        """Below, and one lower in rank. In a graded class that is the covering relation."""
        return self.formula.both(self.strictly_below(lower, upper), -self.rises(lower, upper)[2])
