"""What `score` calls the two graphs in its messages, and which of them it blames."""

import pytest

import posetdist
from posetdist import score

LEGEND = " (graph A is the truth, and graph B the estimate)"


def test_a_vertex_called_a_or_b_is_not_taken_for_a_graph():
    [row] = score("A -> B; C", ["A -> B -> C -> A"]).rows
    assert row["error"].startswith("the estimate is not a CPDAG") and LEGEND not in row["error"]
    with pytest.raises(posetdist.InvalidGraphError, match=r"^the truth is not.*score\(repair"):
        score("A -> B -> C -> A", ["A -> B; C"])


def test_a_message_about_both_graphs_says_which_is_which_only_in_score():
    note = "only B mentions z, so it is isolated in A"
    assert note + LEGEND in score("x -- y", ["x -- y -- z"]).notes
    assert note in posetdist.distance("x -- y", "x -- y -- z").notes


def test_a_name_that_another_estimate_may_supply_fails_only_its_row():
    options = {"graph_class": "pag", "latent": ["h"]}
    rows = score("x -> y; z", ["x -> y", "h -> x -> y; z"], **options).rows
    assert ["error" in row for row in rows] == [True, False]
    with pytest.raises(posetdist.UsageError, match="no vertex h"):
        score("x -> y; z", ["x -> y; z"], **options)
