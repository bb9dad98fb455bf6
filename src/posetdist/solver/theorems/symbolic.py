"""Decides a property by SAT with counterexample-guided refinement. The poset is never listed."""

from collections.abc import Iterator
from itertools import combinations

from posetdist.encodings.cnf import TRUE, Formula
from posetdist.encodings.families import logic_for
from posetdist.encodings.nonexistence import Wanted, common_cover, rule_out_beyond
from posetdist.encodings.symbolic import fixed
from posetdist.encodings.theorems import PROPERTIES, SHAPES, ShapeFormula, Term
from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock
from posetdist.solver.sat_covers import RankedSearch, find_graph
from posetdist.solver.theorems.witness import Witness, two_chains
from posetdist.spelling import option

Refutations = dict[str, list[Term]]  # for each shape, the terms that refute it
_TOP_SPOILS = ("two-maximal", "unbounded")  # the highest spoiler rules out the most
_DIAMONDS = {"open-below": False, "open-above": True}


def most_vertices_to_prove(graph_class: GraphClass, name: str) -> int:
    """Beyond this a property that holds needs too many refinements."""
    if not graph_class.ordered_as_subgraphs:
        return 6 if name in ("least", "greatest") else 4
    return 5 if "->" in graph_class.edge_marks and "long-cover" in PROPERTIES[name] else 6


def open_diamond(
    graph_class: GraphClass, ends: list[MarkGraph], upward: bool, clock: Clock
) -> tuple[Formula, list[tuple[MarkGraph, MarkGraph]]] | None:
    """If the graphs have no common cover: the refuted formula, and the graphs that refined it."""
    logic, other = common_cover(graph_class, ends, upward, clock.tick)
    solver, helpers = Solver(logic.formula, clock), []
    while solver.solve():
        far = other.value(solver.model())
        for end in ends:
            middle = None
            while closer := _between(graph_class, end, middle or far, upward, clock):
                middle = closer
            if middle:
                rule_out_beyond(logic, other, middle, upward)
                helpers.append((end, middle))
                break
        else:
            return None
    return logic.formula, helpers


def _between(
    graph_class: GraphClass, near: MarkGraph, far: MarkGraph, upward: bool, clock: Clock
) -> MarkGraph | None:
    if abs(graph_class.rank(near) - graph_class.rank(far)) == 1:
        return None
    lower, upper = (near, far) if upward else (far, near)
    return find_graph(graph_class, Wanted([lower], [upper], strictly=True), clock)


class ShapeSearch:
    def __init__(self, graph_class: GraphClass, shape: str, clock: Clock) -> None:
        self._class, self._shape, self._clock = graph_class, shape, clock
        self.terms: list[Term] = []

    def _plain_terms(self, graphs: list[MarkGraph]) -> Iterator[tuple[Term, MarkGraph]]:
        nothing = MarkGraph(graphs[0].n)
        for (i, g), (j, h) in combinations(enumerate(graphs), 2):
            yield (
                Term((i, j), True, nothing),
                MarkGraph(g.n, g.marks | h.marks, g.bidirected | h.bidirected),
            )
            yield (
                Term((i, j), False, nothing),
                MarkGraph(g.n, g.marks & h.marks, g.bidirected & h.bidirected),
            )

    def _spoiler(self, graphs: list[MarkGraph]) -> Term | None:
        """A graph that spoils the candidate, as the term that is likely to spoil most others."""
        logic, spoils = logic_for(self._class, self._clock.tick), SHAPES[self._shape].spoils
        given = list(map(fixed, graphs))
        # Terms would be taken of the members in a model, and `graphs` are only their classes.
        relative = self._shape not in _TOP_SPOILS and not logic.by_members
        if relative:
            for term, value in self._plain_terms(graphs):
                if not self._class.fault(value) and spoils(logic, given, fixed(value)) == TRUE:
                    return term
        other = logic.free(graphs[0].n)
        logic.formula.add(logic.valid(other))
        logic.formula.add(spoils(logic, given, other))
        found = RankedSearch(logic, other, self._clock).extreme(
            [], self._shape not in _TOP_SPOILS, -1
        )
        # One step changes many marks of a CPDAG, so there a relative term rarely fits twice.
        if found is None or not relative or self._class.essential:
            return None if found is None else Term((), True, found)
        terms = [
            Term((i,), True, g.toggled(found.marks, found.bidirected)) for i, g in enumerate(graphs)
        ]
        return min(terms, key=lambda term: len(term.toggles.marks) + len(term.toggles.bidirected))

    def occurs(self, graphs: list[MarkGraph]) -> bool:
        """Whether nothing spoils graphs that have the shape's relations."""
        if self._shape in _DIAMONDS:
            return bool(open_diamond(self._class, graphs[1:], _DIAMONDS[self._shape], self._clock))
        return self._spoiler(graphs) is None

    def smallest(self, n: int) -> list[MarkGraph] | None:
        """An occurrence of least total rank."""
        problem = ShapeFormula(self._class, n, self._shape, self._clock.tick)
        logic, formula = problem.logic, problem.logic.formula
        solver, best, self.terms = Solver(formula, self._clock), None, []
        while solver.solve():
            self._clock.tick(f"{n} vertices, {len(self.terms)} refinements")
            holds = solver.model()
            graphs = [graph.value(holds) for graph in problem.graphs]
            if term := self._spoiler(graphs):
                self.terms.append(term)
                problem.refine(term)
            elif self._class.graded or self.occurs(graphs):
                best, total = graphs, sum(map(self._class.rank, graphs))
                literals = (x for graph in problem.graphs for x in logic.rank_literals(graph))
                formula.add(-formula.at_least(literals, total)[total])
            else:  # a long cover closes this diamond
                pairs = zip(problem.graphs, graphs, strict=True)
                formula.add(*(-logic.equal(free, fixed(graph)) for free, graph in pairs))
        return best


def _witness(graph_class: GraphClass, shape: str, graphs: list[MarkGraph]) -> Witness:
    if shape != "long-cover":
        return Witness(shape, graphs)
    through, direct = (list(graph_class.descent(graph))[::-1] for graph in graphs)
    return two_chains([*through, graphs[1]], direct)


def decide(graph_class: GraphClass, name: str, n: int, clock: Clock) -> Witness | Refutations:
    """Smallest first: a witness on fewer vertices counts if isolated vertices leave it whole."""
    searches = {shape: ShapeSearch(graph_class, shape, clock) for shape in PROPERTIES[name]}
    refuting = [shape for shape in searches if shape != "long-cover" or name == "graded"]
    most = most_vertices_to_prove(graph_class, name)
    for size in range(1, n + 1):
        if size > most:
            raise LimitError(
                f"no counterexample has {most} vertices or fewer, and SAT cannot settle this "
                f"property on more; try {option('method', 'enumerate')}, or fewer vertices"
            )
        for shape in refuting:
            if graphs := searches[shape].smallest(size):
                padded = [graph.padded(n) for graph in graphs]
                if shape == "two-maximal":
                    padded = [_climb(graph_class, graph, clock) for graph in padded]
                if size == n or (padded[0] != padded[1] and searches[shape].occurs(padded)):
                    return _witness(graph_class, shape, padded)
    for shape in searches.keys() - refuting:
        assert not searches[shape].smallest(n), "unit covers do not decide this poset"
    return {shape: search.terms for shape, search in searches.items()}


def _climb(graph_class: GraphClass, graph: MarkGraph, clock: Clock) -> MarkGraph:
    while higher := find_graph(graph_class, Wanted([graph], strictly=True), clock):
        graph = higher
    return graph
