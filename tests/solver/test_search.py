"""The search for counterexamples to a claim."""

import copy

import pytest
from helpers import count_time, run_json

import posetdist


@pytest.mark.parametrize(
    ("claim", "graph_class", "n"),
    [
        ("d <= shd2", "cpdag", 4),
        ("d == min(down_up, up_down)", "cpdag", 5),
        ("shd2 <= d", "mpdag", 3),
        ("not (d == 4 and down_up == 8 and up_down == 8)", "cpdag", 5),
        ("down_up(a,c) <= down_up(a,b) + down_up(b,c)", "cpdag", 4),
        ("d == lower", "cpdag", 4),
        ("up_down == d", "dag", 2),
        ("not below(b,a) or d == abs(rank(a) - rank(b))", "mpdag", 3),
        ("not (comparable(a,b) and comparable(c,b)) or comparable(a,c)", "ug", 3),
    ],
)
def test_search_finds_a_smallest_counterexample_and_certifies_it(claim, graph_class, n):
    result = posetdist.search(claim, 6, graph_class=graph_class, proof=True)
    assert (result.holds, result.exhaustive, result.n) == (False, True, n)
    verification = posetdist.verify(result.certificate)
    assert verification.verified, verification.reason
    altered = copy.deepcopy(result.certificate)
    altered["claim"]["refutes"] = f"not ({claim})"
    assert not posetdist.verify(altered).verified


@pytest.mark.parametrize("graph_class", ["polytree-cpdag", "polytree-mpdag"])
def test_polytree_distances_are_down_up(graph_class):
    answer = run_json("search", "d == down_up", "-c", graph_class, "--max-n", 5)
    assert (answer["holds"], answer["exhaustive"], answer["counterexample"]) == (True, True, None)


def test_none_found_is_not_holds(monkeypatch):
    count_time(monkeypatch, 0.005)
    answer = run_json("search", "lower <= d", "--max-n", 8, "--time-limit", 1, status=3)
    assert (answer["holds"], answer["exhaustive"]) == (None, False)


def test_random_search_shrinks_and_repeats():
    first, second = (
        posetdist.search("d <= 21", 9, graph_class="dag", proof=True) for _ in range(2)
    )
    assert (first.holds, first.exhaustive, first.values) == (False, False, {"d(a,b)": 22})
    assert first.counterexample == second.counterexample
    assert posetdist.verify(first.certificate).verified


def test_arithmetic_is_exact():
    assert posetdist.search("d / 49 * 49 == d and 0.1 + 0.2 == 0.3", 3).holds


@pytest.mark.parametrize(
    "claim",
    ["__import__('os').getcwd() == 1", "d.real > 0", "d = 1", "d", "d ** 2 > 0", "pseudo > 0",
     "rank > 0", "d(a,z) > 0", "1 / d > 0", "-" * 900 + "d < 0", "d > 0 # no", "", "min(d) > 0"],
)  # fmt: skip
def test_bad_claims_are_refused(claim):
    with pytest.raises(posetdist.UsageError):
        posetdist.search(claim, 2)
