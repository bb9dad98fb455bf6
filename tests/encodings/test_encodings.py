import random
from contextlib import suppress

import pytest
from helpers import CLASSES, rows, run
from oracle import poset
from pysat.formula import CNF
from pysat.solvers import Minisat22

import posetdist
from posetdist.encodings.cnf import Formula
from posetdist.solver.clock import Clock, OutOfTime


def count_models(dimacs):
    # A variable that is in no clause counts too.
    declared = [[x, -x] for x in range(1, int(dimacs.split("p cnf ")[1].split()[0]) + 1)]
    with Minisat22(CNF(from_string=dimacs).clauses + declared) as solver:
        return sum(1 for _ in solver.enum_models())


def satisfiable(encoding):
    assert encoding.exact
    with Minisat22(CNF(from_string=encoding.dimacs).clauses) as solver:
        return solver.solve()


@pytest.mark.parametrize("row", [row for row in rows("census") if row["n"] <= 4])
def test_validity_formulas_have_one_model_for_each_graph(row):
    dimacs = run("encode", "validity", "-c", row["class"], "-n", row["n"]).stdout
    assert count_models(dimacs) == row["graphs"]


def test_there_are_8782_cpdags_on_five_vertices():
    encoding = posetdist.encode("validity", n=5)
    marks = [x for x, meaning in encoding.legend.items() if meaning != "true"]
    found = 0
    with Minisat22(CNF(from_string=encoding.dimacs).clauses) as solver:
        while solver.solve():
            model = solver.get_model()
            solver.add_clause([-model[x - 1] for x in marks])
            found += 1
    assert found == 8782


@pytest.mark.parametrize("graph_class", CLASSES)
def test_order_and_cover_formulas_count_the_pairs(graph_class):
    truth = poset(graph_class, 3)

    def count(question):
        return count_models(posetdist.encode(question, n=3, graph_class=graph_class).dimacs)

    assert count("validity") == truth.size
    assert count("order") == sum(up.bit_count() for up in truth.up)
    if graph_class != "mpdag":
        assert count("cover") == sum(map(len, truth.above))


@pytest.mark.parametrize("graph_class", ["cpdag", "polytree-cpdag", "polytree-mpdag"])
def test_order_formulas_on_four_vertices(graph_class):
    dimacs = posetdist.encode("order", n=4, graph_class=graph_class).dimacs
    assert count_models(dimacs) == sum(up.bit_count() for up in poset(graph_class, 4).up)


@pytest.mark.parametrize("graph_class", CLASSES)
def test_distance_formulas_are_satisfiable_from_the_distance_on(graph_class):
    truth, rng = poset(graph_class, 3), random.Random(1)
    for measure in ["model", "down-up"] * 3:
        a, b = rng.sample(truth.graphs, 2)
        d = truth.distance(a, b, measure)
        options = {"graph_class": graph_class, "measure": measure}
        found = [
            satisfiable(posetdist.encode("distance", a, b, at_most=k, **options))
            for k in (d - 1, d)
        ]
        assert found == [False, True]


def test_an_mpdag_cover_says_that_it_needs_refinement():
    assert not posetdist.encode("cover", n=3, graph_class="mpdag").exact
    assert "refinement" in run("encode", "cover", "-n", 3, "-c", "mpdag").stdout
    above = "a->b; a->c; b--c"
    assert satisfiable(posetdist.encode("cover", "a; b--c", above, graph_class="mpdag"))
    assert not satisfiable(posetdist.encode("cover", "a; b->c", above, graph_class="mpdag"))


def test_the_legend_names_the_vertices_and_stays_a_comment():
    dimacs = run("encode", "validity", '"x\\ny" -- z').stdout
    assert 'c var 2 A has "x\\ny" -> z or "x\\ny" -- z' in dimacs
    assert count_models(dimacs) == 1


@pytest.mark.parametrize(
    "ask",
    [
        lambda: posetdist.distance(
            "a--b--c--d--e--f--g--h", "a->b<-c->d<-e->f<-g->h", graph_class="mpdag", engine="sat"
        ),
        lambda: posetdist.neighbors("a--b--c--d--e--f--g--h", engine="sat"),
        lambda: posetdist.certify("graded", 5, graph_class="mpdag", method="sat"),
    ],
    ids=["distance", "neighbors", "certify"],
)
def test_the_clock_is_read_while_a_circuit_is_built(ask, monkeypatch):
    """Work is counted in variables, so that the test does not depend on the machine's speed."""
    variable, runs = Formula.variable, [0]

    def counted(formula, meaning=""):
        runs[-1] += 1
        return variable(formula, meaning)

    def tick(clock, status=""):
        runs.append(0)
        if sum(runs) > 10_000:
            raise OutOfTime

    monkeypatch.setattr(Formula, "variable", counted)
    monkeypatch.setattr(Clock, "tick", tick)
    with suppress(posetdist.Error, OutOfTime):
        ask()
    assert sum(runs) > 2000
    assert max(runs) < 1000
