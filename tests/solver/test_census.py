"""Counts and distances over whole posets."""

import pytest
from helpers import CLASSES, rows, run_json, slow
from oracle import poset

import posetdist


@pytest.mark.parametrize("row", [r for r in rows("census") if r["n"] <= 5 and r["graphs"] < 10**5])
def test_census_figures(row):
    answer = run_json("census", "-c", row["class"], "-n", row["n"])
    assert {key: answer[key] for key in row} == row


@pytest.mark.slow
def test_the_census_of_five_vertex_mpdags():
    [row] = [r for r in rows("census") if (r["class"], r["n"]) == ("mpdag", 5)]
    assert posetdist.census(5, graph_class="mpdag").to_json().items() >= row.items()


@pytest.mark.parametrize("row", [r if r["graphs"] < 10**5 else slow(r) for r in rows("census")])
def test_native_enumeration_counts_graphs_and_covers(row):
    from posetdist.graphs.classes import class_named
    from posetdist.solver.clock import Clock
    from posetdist.solver.hasse_diagrams import diagram_of

    diagram = diagram_of(class_named(row["class"]), row["n"], Clock())
    assert (diagram.size, diagram.count_covers) == (row["graphs"], row["covers"])


@pytest.mark.parametrize(
    ("graph_class", "n"), [*((c, 2 if c == "admg" else 3) for c in CLASSES), slow("admg", 3)]
)
def test_census_agreement_matches_brute_force(graph_class, n):
    truth, found = poset(graph_class, n), posetdist.census(n, graph_class=graph_class)
    pairs = [(i, j) for i in range(truth.size) for j in range(i)]
    for term in ("down_up", "up_down"):
        measure = term.replace("_", "-")
        equal = sum(truth.distances(i)[j] == truth.distances(i, measure).get(j) for i, j in pairs)
        assert found.agreement[term].equal == equal
    for term in ("shd1", "shd2"):
        results = (
            posetdist.distance(truth.graphs[i], truth.graphs[j], graph_class=graph_class)
            for i, j in pairs
        )
        assert found.agreement[term].equal == sum(r.distance == getattr(r, term) for r in results)


def test_the_papers_agreement_figures():
    cpdags, trees = posetdist.census(5), posetdist.census(5, graph_class="polytree-mpdag")
    assert round(100 * cpdags.agreement["min(down_up, up_down)"].equal / cpdags.pairs, 1) == 99.1
    assert round(100 * cpdags.agreement["down_up"].equal / cpdags.pairs, 1) == 90.8
    assert cpdags.agreement["lower"].less == 0
    assert round(100 * trees.agreement["shd2"].equal / trees.pairs, 1) == 98.1
    assert trees.agreement["shd2"].largest_excess == 6
