"""Checks that a property holds or fails for one class on one number of vertices."""

from itertools import pairwise
from typing import Any

from posetdist.encodings.families import logic_for
from posetdist.encodings.nonexistence import Wanted, common_cover, rule_out_beyond, wanted_graph
from posetdist.encodings.theorems import PROPERTIES, SHAPES, ShapeFormula, Term
from posetdist.graphs.classes import GraphClass, all_classes
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.naming import letters
from posetdist.proofs import enumeration
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import (
    Json,
    Vertices,
    count,
    field,
    only_keys,
    require,
    typed,
)
from posetdist.proofs.members import claimed_class, member
from posetdist.proofs.order import order_of
from posetdist.proofs.theorems import properties

MOST_VERTICES = 8
# Tables of the first release have no other row.
_IN_EVERY_TABLE = {"ug", "dag", "admg", "cpdag", "polytree-cpdag", "mpdag", "polytree-mpdag"}
_WORDS = {
    "least": ("have a least element", "have no least element"),
    "greatest": ("have a greatest element", "have no greatest element"),
    "meet-semilattice": ("form a meet semi-lattice", "do not form a meet semi-lattice"),
    "join-semilattice": ("form a join semi-lattice", "do not form a join semi-lattice"),
}
# The witnesses that refute each property.
REFUTED_BY = {
    "greatest": ("two-maximal",),
    "graded": ("chains",),
    "meet-semilattice": ("no-meet",),
    "join-semilattice": ("unbounded", "no-meet"),
    "lower-semimodular": ("open-below",),
    "upper-semimodular": ("open-above",),
}


def statement(graph_class: GraphClass, name: str, n: int, holds: bool) -> str:
    adjective = name.replace("-", " ")
    words = _WORDS.get(name, (f"are {adjective}", f"are not {adjective}"))[not holds]
    return f"the {graph_class.title}s on {n} {'vertex' if n == 1 else 'vertices'} {words}"


class _WitnessCheck:
    def __init__(self, graph_class: GraphClass, n: int, proof: Any, audit: Audit) -> None:
        self.graph_class, self.proof, self.audit = graph_class, proof, audit
        self.vertices = Vertices(letters(n))
        self.order = order_of(graph_class, self.vertices, audit)
        self._relations = iter(field(proof, "relations", list))
        self._absences = iter(field(proof, "absences", list))

    def graph(self, text: Any) -> MarkGraph:
        return member(text, self.graph_class, self.vertices, "a graph of the witness")

    def below(self, lower: MarkGraph, upper: MarkGraph) -> None:
        self.order.below(lower, upper, next(self._relations, {}))

    def cover(self, near: MarkGraph, far: MarkGraph, upward: bool = True) -> None:
        self.order.cover(*((near, far) if upward else (far, near)), next(self._relations, {}))

    def none(self, wanted: Wanted) -> None:
        logic, _ = wanted_graph(self.graph_class, wanted)
        self.audit.refutation("none", logic.formula, next(self._absences, None))

    def chains(self, chains: list[Any]) -> None:
        require(len(chains) == 2, "there are not two chains")
        short, long = ([self.graph(text) for text in typed(c, list, "a chain")] for c in chains)
        same_ends = short and long and (short[0], short[-1]) == (long[0], long[-1])
        require(same_ends and len(short) != len(long), "the chains do not refute a grading")
        for lower, upper in (*pairwise(short), *pairwise(long)):
            self.cover(lower, upper)

    def diamond(self, c: MarkGraph, a: MarkGraph, b: MarkGraph, upward: bool) -> None:
        require(a != b, "the two neighbours are the same graph")
        self.cover(c, a, upward)
        self.cover(c, b, upward)
        logic, other = common_cover(self.graph_class, [a, b], upward)
        for helper in field(self.proof, "between", list):
            end, middle = (
                self.graph(field(helper, "end", str)),
                self.graph(field(helper, "graph", str)),
            )
            require(end in (a, b) and middle != end, "a graph between has no end")
            self.below(*((end, middle) if upward else (middle, end)))
            rule_out_beyond(logic, other, middle, upward)
        self.audit.refutation("none", logic.formula, next(self._absences, None))
        if self.graph_class.graded:
            self.audit.note("a cover changes the rank by one, since the class is graded")

    def check(self, kind: str, witness: Any) -> None:
        if kind == "chains":
            return self.chains(field(witness, "chains", list))
        roles = field(witness, "graphs", dict)
        graphs = [self.graph(field(roles, role, str)) for role in SHAPES[kind].roles]
        if kind == "two-maximal":
            require(graphs[0] != graphs[1], "the two maximal graphs are the same")
            for graph in graphs:
                self.none(Wanted([graph], strictly=True))
        elif kind == "unbounded":
            self.none(Wanted(graphs))
        elif kind == "no-meet":
            # A meet of a and b, or a join of p and q, would lie between the two pairs.
            for lower in graphs[:2]:
                for upper in graphs[2:]:
                    self.below(lower, upper)
            self.none(Wanted(graphs[:2], graphs[2:]))
        else:
            self.diamond(graphs[0], graphs[1], graphs[2], upward=kind == "open-above")


def _term(entry: Any, roles: int, at: Vertices) -> Term:
    bases = tuple(count(base, "a term's base") for base in field(entry, "bases", list))
    require(len(bases) <= roles and all(base < roles for base in bases), "a term's base is unknown")
    marks = frozenset(map(at.pair, field(entry, "marks", list)))
    links = frozenset(pair(*at.pair(edge)) for edge in field(entry, "bidirected", list))
    circles = frozenset(map(at.pair, typed(entry.get("circles", []), list, '"circles"')))
    require(circles <= marks, "a term has a circle that is none of its marks")
    toggles = MarkGraph(len(at.names), marks, links, circles)
    return Term(bases, field(entry, "union", bool), toggles)


def _check_refutations(
    graph_class: GraphClass, name: str, n: int, proof: Any, audit: Audit
) -> None:
    for shape in PROPERTIES[name]:
        entry = field(proof, shape, dict)
        formula = ShapeFormula(graph_class, n, shape)
        for term in (
            _term(t, len(formula.graphs), Vertices(letters(n))) for t in field(entry, "terms", list)
        ):
            require(term.bases or not graph_class.fault(term.toggles), "a term is no valid graph")
            formula.refine(term)
        audit.refutation(shape, formula.logic.formula, entry.get("drup"))
    audit.note("a DRUP refutation of the formula that asks for a counterexample")


def _check_cell(
    graph_class: GraphClass, name: str, n: int, holds: bool, proof: Any, audit: Audit
) -> None:
    require(1 <= n <= min(MOST_VERTICES, logic_for(graph_class).most_vertices), "n is out of range")
    if not holds:
        witness = field(proof, "witness", dict)
        kind = field(witness, "kind", str)
        require(kind in REFUTED_BY.get(name, ()), "such a witness does not refute the property")
        _WitnessCheck(graph_class, n, proof, audit).check(kind, witness)
        if kind == "chains" and graph_class.family == "pag":
            audit.note("a witness")
        else:
            audit.note('a witness, with a DRUP proof of each of its "there is none" parts')
    elif "refutations" in typed(proof, dict, "a proof"):
        _check_refutations(graph_class, name, n, proof["refutations"], audit)
    else:
        require(proof.get("enumeration") is True, "there is no proof that the property holds")
        for factor in [all_classes()[factor] for factor in graph_class.factors] or [graph_class]:
            listing = enumeration.listing(factor, n, audit)
            with enumeration.listing_is_free():
                require(
                    properties.holds(listing, name), "the checker finds that the property fails"
                )
        if graph_class.factors:
            audit.note(f"the {graph_class.title}s are the product of those posets, and inherit it")


def check(document: Json, audit: Audit) -> None:
    claim = document["claim"]
    only_keys(claim, "property", "n", "holds")
    graph_class, name = claimed_class(claim), field(claim, "property", str)
    n, holds = count(field(claim, "n", int), "n"), field(claim, "holds", bool)
    require(name in PROPERTIES, "the property is unknown")
    audit.statement = f"{statement(graph_class, name, n, holds)} (for this number of vertices only)"
    _check_cell(graph_class, name, n, holds, document, audit)


def check_table(document: Json, audit: Audit) -> None:
    claim = document["claim"]
    require("class" not in claim, "a table has no one class")
    only_keys(claim, "n", "table")
    n, table = count(field(claim, "n", int), "n"), field(claim, "table", dict)
    classes = [kind for name, kind in all_classes().items() if name in table]
    whole = len(classes) == len(table) and table.keys() >= _IN_EVERY_TABLE
    require(whole, "the table lacks one of the paper's seven classes, or has an unknown one")
    lines = [f"the table of properties on {n} vertices (for this number of vertices only)"]
    for graph_class in classes:
        row = field(table, graph_class.name, dict)
        require(row.keys() == PROPERTIES.keys(), "a row does not have the seven properties")
        proofs = field(field(document, "cells", dict), graph_class.name, dict)
        for name in PROPERTIES:
            _check_cell(
                graph_class, name, n, field(row, name, bool), field(proofs, name, dict), audit
            )
        lines.append(f"  {graph_class.name} has only: {', '.join(p for p in row if row[p])}")
    audit.statement = "\n".join(lines)
