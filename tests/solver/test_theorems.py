import copy

import pytest
from helpers import CLASSES, rows, run, run_json
from oracle import poset

import posetdist

PROPERTIES = [
    "least",
    "greatest",
    "graded",
    "meet-semilattice",
    "join-semilattice",
    "lower-semimodular",
    "upper-semimodular",
]
# The fewest vertices on which each property fails; 0 if it holds on up to five.
FIRST_FAILURE = {
    "ug": [0, 0, 0, 0, 0, 0, 0],
    "dag": [0, 2, 0, 0, 2, 0, 2],
    "admg": [0, 2, 0, 0, 2, 0, 2],
    "cpdag": [0, 0, 0, 3, 3, 4, 4],
    "polytree-cpdag": [0, 3, 0, 3, 3, 0, 3],
    "mpdag": [0, 0, 3, 3, 3, 3, 3],
    "polytree-mpdag": [0, 3, 0, 3, 3, 0, 3],
}


def expected_table(n):
    return {
        name: {p: not 0 < first <= n for p, first in zip(PROPERTIES, row, strict=True)}
        for name, row in FIRST_FAILURE.items()
    }


@pytest.mark.parametrize(
    ("method", "n"),
    [("enumerate", n) for n in (1, 2, 3, 4)]
    + [("sat", n) for n in (2, 3)]
    + [pytest.param(*case, marks=pytest.mark.slow) for case in (("enumerate", 5), ("sat", 4))],
)
def test_the_table_is_computed_and_verified(method, n):
    result = posetdist.certify("table", n, method=method, proof=True)
    assert result.table == result.certificate["claim"]["table"] == expected_table(n)
    verification = posetdist.verify(result.certificate)
    assert verification.verified, verification.reason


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


def test_the_output_says_how_and_for_which_size():
    result = run("certify", "graded", "-n", 3, "-c", "mpdag")
    assert (result.exit_code, "for n = 3 only" in result.stdout) == (1, True)
    assert "Two chains of covers" in result.stdout
    assert (
        run_json("certify", "graded", "-n", 4, "--time-limit", 0, "--method", "sat", status=3)[
            "holds"
        ]
        is None
    )


@pytest.mark.parametrize(
    "arguments",
    [
        ("certify", "graded", "-n", 9),
        ("certify", "table", "-n", 6),
        ("certify", "graded", "-n", 6, "-c", "mpdag", "--method", "enumerate"),
        ("census", "-n", 7),
        ("search", "d >= 0", "--max-n", 50),
    ],
)
def test_sizes_that_cannot_finish_are_refused(arguments):
    result = run(*arguments)
    assert (result.exit_code, "vertices" in result.stderr) == (2, True)


def swap_graphs(document):
    graphs = document["witness"]["graphs"]
    graphs["b"] = graphs["a"]


ALTERED = {
    "verdict": ("cpdag", "upper-semimodular", lambda c: c["claim"].update(holds=True)),
    "enumerated verdict": (
        "cpdag",
        "meet-semilattice",
        lambda c: (c["claim"].update(holds=True), c.update(enumeration=True)),
    ),
    "property": ("cpdag", "upper-semimodular", lambda c: c["claim"].update(property="graded")),
    "class": ("mpdag", "graded", lambda c: c["claim"].update({"class": "polytree-mpdag"})),
    "size": ("cpdag", "lower-semimodular", lambda c: c["claim"].update(n=3)),
    "diamond": ("cpdag", "lower-semimodular", swap_graphs),
    "meet": ("cpdag", "meet-semilattice", swap_graphs),
    "maximal": ("dag", "greatest", swap_graphs),
    "chain": ("mpdag", "graded", lambda c: c["witness"]["chains"][1].pop(1)),
    "helpers": ("mpdag", "upper-semimodular", lambda c: c.update(between=[])),
    "absence": ("dag", "join-semilattice", lambda c: c.update(absences=[])),
    "terms": ("dag", "graded", lambda c: c["refutations"]["long-cover"].update(terms=[])),
    "refuted class": ("dag", "lower-semimodular", lambda c: c["claim"].update({"class": "cpdag"})),
    "missing shape": ("dag", "lower-semimodular", lambda c: c["refutations"].pop("long-cover")),
}


@pytest.mark.parametrize("name", ALTERED)
def test_altered_theorems_are_rejected(name):
    graph_class, which, alter = ALTERED[name]
    document = posetdist.certify(
        which, 4, graph_class=graph_class, method="sat", proof=True
    ).certificate
    assert posetdist.verify(document).verified
    alter(document)
    assert not posetdist.verify(document).verified


@pytest.mark.parametrize("row", [r for r in rows("census") if r["n"] <= 5 and r["graphs"] < 10**5])
def test_census_figures(row):
    answer = run_json("census", "-c", row["class"], "-n", row["n"])
    assert {key: answer[key] for key in row} == row


@pytest.mark.slow
def test_the_census_of_five_vertex_mpdags():
    [row] = [r for r in rows("census") if (r["class"], r["n"]) == ("mpdag", 5)]
    assert posetdist.census(5, graph_class="mpdag").to_json().items() >= row.items()


@pytest.mark.parametrize("row", rows("census"))
def test_native_enumeration_counts_graphs_and_covers(row):
    from posetdist.graphs.classes import class_named
    from posetdist.solver.clock import Clock
    from posetdist.solver.hasse_diagrams import diagram_of

    diagram = diagram_of(class_named(row["class"]), row["n"], Clock())
    assert (diagram.size, diagram.count_covers) == (row["graphs"], row["covers"])


@pytest.mark.parametrize("graph_class", CLASSES)
def test_census_agreement_matches_brute_force(graph_class):
    truth, found = poset(graph_class, 3), posetdist.census(3, graph_class=graph_class)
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


def test_none_found_is_not_holds():
    answer = run_json("search", "lower <= d", "--max-n", 8, "--time-limit", 3, status=3)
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
