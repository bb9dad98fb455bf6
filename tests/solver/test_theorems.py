import pytest
from helpers import run_json, slow
from known_theorems import PROPERTIES, expected_table
from oracle import poset

import posetdist


@pytest.mark.parametrize(
    ("method", "n"),
    [("enumerate", n) for n in (1, 2, 3, 4)]
    + [("sat", 2), slow("sat", 3), slow("sat", 4), slow("enumerate", 5)],
)
def test_the_table_is_computed_and_verified(method, n):
    result = posetdist.certify("table", n, method=method, proof=True)
    assert result.table == result.certificate["claim"]["table"] == expected_table(n)
    verification = posetdist.verify(result.certificate)
    assert verification.verified, verification.reason


@pytest.mark.parametrize(
    ("graph_class", "name"),
    [("cpdag", "graded"), ("cpdag", "meet-semilattice"), ("polytree-mpdag", "lower-semimodular")],
)
@pytest.mark.parametrize("n", [3, slow(4)])
def test_sat_decides_some_cells(graph_class, name, n):
    result = posetdist.certify(name, n, graph_class=graph_class, method="sat")
    assert result.holds is expected_table(n)[graph_class][name]


@pytest.mark.slow
def test_sat_decides_every_cell_on_four_vertices():
    assert posetdist.certify("table", 4, method="sat").table == expected_table(4)


def test_the_table_on_five_vertices():
    assert run_json("certify", "table", "-n", 5)["table"] == expected_table(5)


@pytest.mark.parametrize(
    ("graph_class", "name"),
    [("mpdag", "graded")] + [(c, p) for c in ("cpdag", "mpdag") for p in PROPERTIES[-2:]],
)
def test_sat_refutes_on_six_vertices(graph_class, name):
    result = posetdist.certify(name, 6, graph_class=graph_class, method="sat", proof=True)
    assert (result.holds, result.proof) == (False, "witness")
    assert posetdist.verify(result.certificate).verified


@pytest.mark.parametrize("method", ["sat", "enumerate"])
def test_witnesses_are_real_in_the_brute_force_diagram(method):
    truth = poset("mpdag", 3)
    short, long = posetdist.certify("graded", 3, graph_class="mpdag", method=method).witness.chains
    assert truth.is_path(short) and truth.is_path(long)
    assert (short[0], short[-1], len(short) + 1) == (long[0], long[-1], len(long))
    truth = poset("cpdag", 4)
    witness = posetdist.certify("lower-semimodular", 4, method=method).witness
    c, a, b = (truth.index[witness.graphs[role]] for role in "cab")
    assert {a, b} <= set(truth.below[c])
    assert not set(truth.below[a]) & set(truth.below[b])
