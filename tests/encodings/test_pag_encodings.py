"""The formulas for PAGs, against brute force."""

from itertools import combinations
from random import Random

import networkx
import pag_oracle
import pytest
from helpers import slow
from pysat.formula import CNF
from pysat.solvers import Minisat22

import posetdist
from posetdist.encodings.ancestral.circuits import MagCircuit
from posetdist.encodings.ancestral.completion import circles_of
from posetdist.encodings.cnf import TRUE, Formula
from posetdist.encodings.families import canonical_logic_for, logic_for
from posetdist.encodings.symbolic import fixed
from posetdist.graphs.ancestral.completion import member
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.solver.clock import Clock
from posetdist.solver.hasse_diagrams import diagram_of, graph_at
from posetdist.solver.pag.covers import long_cover

PAG = class_named("pag")


def encoded(question, *graphs, **options):
    return posetdist.encode(question, *graphs, graph_class="pag", **options)


def satisfiable(question, *graphs, **options):
    encoding = encoded(question, *graphs, **options)
    assert encoding.exact
    with Minisat22(CNF(from_string=encoding.dimacs).clauses) as solver:
        return solver.solve()


def models(logic, graphs):
    """The graphs of each model, with repeats."""
    literals, found = [x for graph in graphs for x in graph.literals()], []
    with Minisat22(logic.formula.clauses) as solver:
        while solver.solve():
            model = solver.get_model()
            true = set(model[: max(literals)])
            found.append(tuple(named(g.value(true.__contains__), "abcde"[: g.n]) for g in graphs))
            solver.add_clause([-model[x - 1] for x in literals])
    return found


def valid_graphs(logic, n, count):
    graphs = [logic.free(n) for _ in range(count)]
    for graph in graphs:
        logic.formula.add(logic.valid(graph))
    return graphs


@pytest.mark.parametrize(("n", "count"), [(3, 11), slow(4, 248)])
def test_there_is_one_model_for_each_pag(n, count):
    truth, pags = pag_oracle.poset(n), canonical_logic_for(PAG)
    found = [pag for (pag,) in models(pags, valid_graphs(pags, n, 1))]
    assert (len(found), set(found)) == (count, set(truth.model))


@pytest.mark.parametrize(("n", "count"), [(3, 56), slow(4, 2492)])
def test_there_is_one_model_for_each_mag(n, count):
    mags = logic_for(PAG)
    assert len(models(mags, valid_graphs(mags, n, 1))) == count


def circles_by_circuit(pag):
    mag = fixed(member(pag))
    circles = circles_of(MagCircuit(Formula(), pag.n, mag.marks, mag.bidirected))
    return {end for end, x in circles.items() if x == TRUE}


@pytest.mark.slow
def test_the_circuit_finds_the_circles_of_each_type_on_five_vertices():
    diagram = diagram_of(PAG, 5, Clock())
    for pag in (graph_at(diagram, index, PAG, 5) for index, _ in diagram.types):
        assert circles_by_circuit(pag) == pag.circles


@pytest.mark.parametrize("count", [1, slow(40)])
def test_the_circuit_finds_the_circles_of_larger_pags(count):
    for rng in map(Random, range(count)):
        n = rng.choice([6, 7])
        arcs = frozenset(e for e in combinations(range(n), 2) if rng.random() < 0.5)
        pag = PAG.from_dag(MarkGraph(n, arcs), rng)
        assert circles_by_circuit(pag) == pag.circles


@pytest.mark.parametrize("n", [3, slow(4)])
def test_the_models_of_order_and_cover_are_the_pairs(n):
    hasse = pag_oracle.poset(n).hasse
    order = networkx.transitive_closure(hasse, reflexive=True)
    for relation, truth in ("below", order), ("unit_cover", hasse):
        logic = canonical_logic_for(PAG)
        ends = valid_graphs(logic, n, 2)
        logic.formula.add(getattr(logic, relation)(*ends))
        found = models(logic, ends)
        assert (len(found), set(found)) == (len(truth.edges), set(truth.edges))


def test_a_given_graph_must_have_just_the_right_marks():
    assert satisfiable("validity", "a o-> b <-o c; b -> d")
    for text in "a o-> b <-o c; b o-> d", "a -> b", "a o-o b o-o c o-o d o-o a":
        assert not satisfiable("validity", text)


@pytest.mark.parametrize("measure", ["pseudo", "model", "down-up", "up-down"])
def test_distance_formulas_are_satisfiable_from_the_distance_on(measure):
    truth, rng = pag_oracle.poset(3), Random(measure)
    ways = {"down-up": truth.hasse.reverse(), "up-down": truth.hasse}
    way = dict(networkx.shortest_path_length(ways.get(measure, truth.hasse.to_undirected())))
    for _ in range(4):
        a, b = rng.sample(list(truth.model), 2)
        d = min(way[a][c] + way[b][c] for c in way[a] if c in way[b])
        found = [satisfiable("distance", a, b, measure=measure, at_most=k) for k in (d - 1, d)]
        assert found == [False, True]


@pytest.mark.slow
def test_the_long_cover_is_a_cover_and_no_unit_step():
    ends = [named(graph, "abcdef") for graph in long_cover()]
    assert satisfiable("cover", *ends)
    assert not satisfiable("cover", *ends, measure="pseudo")
    assert not satisfiable("cover", "a; b; c; d; e; f", ends[1])
    found = {m: satisfiable("distance", *ends, measure=m, at_most=1) for m in PAG.measures}
    assert found == {"model": True, "pseudo": False, "down-up": False, "up-down": False}


@pytest.mark.slow
def test_unit_steps_on_seven_vertices():
    lower, upper = "a -> b <- c; d; e; f; g", "a -> b <- c; b -> d; e; f; g"
    assert satisfiable("cover", lower, upper, measure="pseudo")
    assert not satisfiable("cover", upper, lower, measure="pseudo")


def test_the_comment_names_what_is_encoded():
    assert ": B covers A\n" in encoded("cover", n=2).dimacs
    assert "by a unit step" in encoded("cover", n=2, measure="pseudo").dimacs
    assert "the pseudo distance" in encoded("distance", n=2, at_most=1).dimacs
    with pytest.raises(posetdist.LimitError, match="8 vertices"):
        encoded("validity", n=9)
