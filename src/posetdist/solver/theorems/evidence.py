"""The certificate for either verdict on a property. The order of its parts is the checker's."""

from itertools import pairwise

from posetdist.encodings.nonexistence import Wanted, wanted_graph
from posetdist.encodings.theorems import ShapeFormula
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import letters, named
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bounds import Question
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of
from posetdist.solver.theorems.symbolic import Refutations, open_diamond
from posetdist.solver.theorems.witness import Witness


def of_witness(graph_class: GraphClass, n: int, witness: Witness, clock: Clock) -> Json:
    at, family, graphs = Vertices(letters(n)), family_of(graph_class), witness.graphs

    def text(graph: MarkGraph) -> str:
        return str(named(graph, at.names))

    def question(near: MarkGraph, far: MarkGraph, upward: bool = True) -> Question:
        return Question(graph_class, "model", *((near, far) if upward else (far, near)))

    stated: Json = {"kind": witness.kind, "graphs": {r: text(g) for r, g in witness.roles.items()}}
    proof: Json = {"witness": stated, "relations": [], "absences": []}
    covers, orders, absent = [], [], []
    if witness.kind == "chains":
        stated["chains"] = [list(map(text, chain)) for chain in witness.chains]
        covers = [question(*step) for chain in witness.chains for step in pairwise(chain)]
    elif witness.kind == "two-maximal":
        absent = [Wanted([graph], strictly=True) for graph in graphs]
    elif witness.kind == "unbounded":
        absent = [Wanted(graphs)]
    elif witness.kind == "no-meet":
        orders = [question(lower, upper) for lower in graphs[:2] for upper in graphs[2:]]
        absent = [Wanted(graphs[:2], graphs[2:])]
    else:
        upward = witness.kind == "open-above"
        covers = [question(graphs[0], end, upward) for end in graphs[1:]]
        refuted = open_diamond(graph_class, graphs[1:], upward, clock)
        assert refuted, "the diamond closes after all"
        orders = [question(end, middle, upward) for end, middle in refuted[1]]
        proof["between"] = [{"end": text(end), "graph": text(middle)} for end, middle in refuted[1]]
        proof["absences"].append(refute(refuted[0], clock))
    proof["relations"] += [family.cover_evidence(q, True, at, clock) for q in covers]
    proof["relations"] += [family.order_evidence(q, True, at, clock) for q in orders]
    proof["absences"] += [
        refute(wanted_graph(graph_class, w, clock.tick)[0].formula, clock) for w in absent
    ]
    return proof


def of_refutations(
    graph_class: GraphClass, n: int, refutations: Refutations, most_clauses: float, clock: Clock
) -> Json | None:
    at, proofs = Vertices(letters(n)), {}
    for shape, terms in refutations.items():
        problem = ShapeFormula(graph_class, n, shape, clock.tick)
        for term in terms:
            problem.refine(term)
            if len(problem.logic.formula.clauses) > most_clauses:
                return None
        written = [
            {
                "bases": list(bases),
                "union": union,
                "marks": [at.write(mark) for mark in sorted(toggles.marks)],
                "bidirected": [at.write(edge) for edge in sorted(toggles.bidirected)],
            }
            | ({"circles": list(map(at.write, sorted(toggles.circles)))} if toggles.circles else {})
            for bases, union, toggles in terms
        ]
        lines = refute(problem.logic.formula, clock)
        if len(lines) > most_clauses:
            return None
        proofs[shape] = {"terms": written, "drup": lines}
    return {"refutations": proofs}
