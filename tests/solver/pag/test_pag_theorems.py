"""`certify`, `search` and `neighbors` for PAGs."""

from random import Random

import pag_oracle
import pytest
from helpers import count_time, slow

import posetdist
from posetdist.solver.pag import covers, long_covers


def certified(name, n, **options):
    result = posetdist.certify(name, n, graph_class="pag", proof=True, **options)
    assert not posetdist.verify(result.certificate).reason
    return result


@pytest.mark.parametrize("method", ["enumerate", slow("sat")])
def test_the_diamonds_are_open_in_the_brute_force_diagram(method):
    hasse = pag_oracle.poset(4).hasse
    for name, beyond in ("lower", hasse.pred), ("upper", hasse.succ):
        c, a, b = map(certified(f"{name}-semimodular", 4, method=method).witness.graphs.get, "cab")
        assert a != b and {a, b} <= set(beyond[c])
        assert not set(beyond[a]) & set(beyond[b])


@pytest.mark.slow
def test_the_witness_on_six_vertices_is_found_without_the_stored_cover(monkeypatch):
    monkeypatch.delattr(covers, "long_cover")
    assert [len(chain) - 1 for chain in certified("graded", 6).witness.chains] == [2, 4]


def test_a_long_cover_refutes_a_grading(monkeypatch):
    monkeypatch.setattr(long_covers, "find", lambda n, clock: covers.long_cover())
    result = certified("graded", 7)
    assert result.holds is False and "found on 6 vertices" in result.notes[0]
    witness = result.certificate["witness"]
    short, long = witness["chains"]
    skipping = witness | {"chains": [short, [long[0], *long[2:]]]}
    assert "not neighbours" in posetdist.verify(result.certificate | {"witness": skipping}).reason


def test_a_search_that_is_cut_short_decides_nothing(monkeypatch):
    count_time(monkeypatch, 0.001)
    assert posetdist.certify("graded", 6, graph_class="pag", time_limit=0.01).holds is None


def test_a_table_may_lack_only_the_row_that_the_first_release_lacked():
    proof = posetdist.certify("table", 2, proof=True).certificate
    table = proof["claim"]["table"]

    def verified(rows):
        return posetdist.verify(proof | {"claim": proof["claim"] | {"table": rows}}).verified

    assert [name for name in table if verified({k: table[k] for k in table if k != name})] == [
        "pag"
    ]
    assert not verified(table | {"mag": table["pag"]})
    assert not verified(table | {"pag": table["pag"] | {"graded": False}})


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        ("d <= 3", 4),
        ("pseudo == down_up", 4),
        ("up_down <= 2", 3),
        ("shd2 <= d", 2),
        ("comparable(a,b)", 3),
    ],
)
def test_counterexamples_are_certified(claim, n):
    result = posetdist.search(claim, 5, graph_class="pag", proof=True)
    assert (result.holds, result.exhaustive, result.n) == (False, True, n)
    assert not posetdist.verify(result.certificate).reason


def test_random_search_reaches_past_the_listed_posets():
    result = posetdist.search("rank(a) <= 10", 7, graph_class="pag", proof=True)
    assert (result.holds, result.values) == (False, {"rank(a)": 11})
    assert not posetdist.verify(result.certificate).reason


def test_neighbours_by_sat_match_brute_force():
    truth = pag_oracle.poset(4)
    for pag in Random(0).sample(list(truth.model), 8):
        found = posetdist.neighbors(pag, graph_class="pag", engine="sat")
        assert set(found.below) == set(truth.hasse.pred[pag])
        assert set(found.above) == set(truth.hasse.succ[pag])
