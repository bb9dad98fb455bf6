"""Repairing FCI's output, against brute force over all MAGs."""

import random
from itertools import combinations

import pag_oracle
import pytest
from helpers import graphs_of, rows, run

import posetdist
from posetdist.solver.pag import repair

NAMES = "abcd"


def contradicted(given, mag):
    pairs = len(given.keys() ^ mag.keys()) // 2
    marks = sum(mark != "o" and mag.get(end) != mark for end, mark in given.items())
    colliders = sum(
        mag.get((v, u)) == mag.get((v, w)) == ">" and not given[v, u] == given[v, w] == ">"
        for v in NAMES
        for u, w in combinations(NAMES, 2)
        if (v, u) in given and (v, w) in given and (u, w) not in given
    )
    return pairs + marks + colliders


@pytest.mark.parametrize("rounds", [40, pytest.param(2000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("most", [0, 4], ids=["in regions", "as a whole"])
def test_the_fewest_statements_are_contradicted_and_ties_are_between_classes(
    rounds, most, monkeypatch
):
    monkeypatch.setattr(repair, "MOST_FOR_ONE_FORMULA", most)
    rng, poset, seen = random.Random(rounds), pag_oracle.poset(4), set()
    for _ in range(rounds):
        given = {}
        for u, v in combinations(NAMES, 2):
            if rng.random() < 0.7:
                given[u, v], given[v, u] = rng.choice(["->", ">-", ">>", "o>", ">o", "oo"])
        costs = {
            pag: min(contradicted(given, mag) for mag in mags) for pag, mags in poset.mags.items()
        }
        least = min(costs.values())
        result = posetdist.repair(pag_oracle.as_graph(given, NAMES), graph_class="pag")
        assert (result.contradictions, costs[result.graph], result.optimal) == (least, least, True)
        assert result.ties == (list(costs.values()).count(least) > 1)
        seen.add((least > 0, result.ties))
    assert seen >= {(False, False), (True, True)}


@pytest.mark.parametrize("row", rows("fci"), ids=lambda row: row["id"])
def test_real_output_of_fci_is_repaired_and_a_pag_is_left_alone(row):
    result = posetdist.repair(graphs_of(row)[1], graph_class="pag")
    assert result.optimal and posetdist.validate(result.graph, graph_class="pag")
    assert (result.changes == 0) == row["b_is_pag"]


def test_the_command_says_what_changed_and_whether_classes_tie():
    printed = run("repair", "a -> b -> c <-> a", "-c", "pag").stdout
    assert "contradicts 1 statement of the graph (proven least; no other class ties)" in printed
    assert "a -> b becomes a o-o b" in printed


def test_with_no_time_the_graph_is_valid_and_not_called_optimal():
    result = posetdist.repair("a -> b -> c -> a", graph_class="pag", time_limit=0)
    assert posetdist.validate(result.graph, graph_class="pag")
    assert (result.optimal, result.ties) == (False, None)
