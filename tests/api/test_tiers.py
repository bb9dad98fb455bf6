"""Tiers narrow the class cpdag, in every call. Brute force is by d-separation."""

import json
from itertools import combinations, product
from random import Random

import oracle
import pytest
from helpers import graphs_of, mark_patterns, rows, run, slow
from tester.checks import edges_of, shd1

import posetdist
from posetdist import Graph, InputWarning, InvalidGraphError, UsageError
from posetdist.service.answers import answer

TIERS = [["x"], ["y", "z"]]
KNOWN = {"knowledge": {"tiers": TIERS}}
CHAIN, FORK = "x -- y -- z", "x -> y <- z"
# The tier of each of four vertices, and the closed tiers.
SPLITS = [((0, 1, 1, 1), ()), ((1, 0, 1, 0), (0,)), ((1, 2, 0, 1), ()), ((0, 0, 1, 0), ())]
ALL_SPLITS = [
    slow((tiers, closed))
    for tiers in product(range(4), repeat=4)
    if list(tiers) == sorted(tiers) and set(tiers) == set(range(max(tiers) + 1))
    for closed in ((), (0,), (max(tiers),))
]
splits = pytest.mark.parametrize("split", SPLITS + ALL_SPLITS, ids=str)


def narrowed(split):
    """The poset, and the options that ask for it."""
    tiers, closed = split
    named = {k + 1: [v for v, t in zip("abcd", tiers, strict=True) if t == k] for k in set(tiers)}
    known = {"tiers": named, "forbidden_within": [k + 1 for k in closed]}
    return oracle.poset("cpdag", 4, tiers, closed), {"knowledge": known}


def test_every_field_of_the_reference():
    for row in rows("tiers"):
        (a, b), known = graphs_of(row), {"knowledge": {"tiers": row["tiers"]}}
        found = posetdist.distance(a, b, proof=True, **known)
        assert (found.distance, found.path[0], found.path[-1]) == (row["distance"], a, b)
        assert found.tiers == row["tiers"] and posetdist.verify(found.certificate)
        [scores] = posetdist.score(a, [b], jobs=1, **known).rows
        assert scores["true_discoveries"] == row["true_discoveries"]
        near = posetdist.neighbors(a, **known)
        assert (len(near.below), len(near.above)) == (row["below_a"], row["above_a"])


@splits
def test_each_dag_stands_for_the_equivalent_dags_that_obey(split):
    _, known = narrowed(split)
    for dags in oracle.equivalence_classes(4):
        obeying = [dag for dag in dags if oracle.obeys(dag, *split)]
        for given in (dags, [max(dags, key=sorted)]):
            graph = oracle.as_graph(oracle.summary(given), 4)
            if obeying:
                expected = oracle.as_graph(oracle.summary(obeying), 4)
                assert posetdist.complete(graph, **known) == expected
            else:
                with pytest.raises(InvalidGraphError, match="not a tiered MPDAG"):
                    posetdist.complete(graph, **known)


@splits
def test_validity_order_and_distances(split):
    (poset, known), rng = narrowed(split), Random(0)
    for graph in rng.sample(list(mark_patterns(4)), 200) + poset.graphs:
        assert posetdist.validate(graph, **known).valid == (graph in poset.index)
    for _ in range(10):
        i, j = rng.randrange(poset.size), rng.randrange(poset.size)
        a, b = poset.graphs[i], poset.graphs[j]
        for measure in ("model", "down-up", "up-down"):
            found = posetdist.distance(a, b, measure=measure, **known)
            assert found.distance == poset.distance(a, b, measure) and poset.is_path(found.path)
            assert found.shd1 == shd1(a, b)
        order = posetdist.compare(a, b, proof=True, **known)
        assert (order.relation in ("below", "equal")) == bool(poset.up[i] >> j & 1)
        assert posetdist.verify(order.certificate)
        ball = posetdist.neighbors(a, radius=2, **known)
        near = {poset.graphs[k]: d for k, d in poset.distances(i).items() if d <= 2}
        assert dict(zip(ball.graphs, ball.distances, strict=True)) == near


def repair_cost(graph, valid):
    """Any edge agrees with a conflict mark."""
    return shd1(graph, valid) - sum(frozenset(x) in edges_of(valid) for x in graph.bidirected)


@splits
def test_a_repair_is_nearest(split):
    (poset, known), rng = narrowed(split), Random(1)
    for _ in range(60):
        marks = {
            pair: rng.choice(["", "->", "<-", "--", "<->"]) for pair in combinations("abcd", 2)
        }
        graph = Graph.parse(
            "\n".join([*"abcd", *(f"{u} {m} {v}" for (u, v), m in marks.items() if m)])
        )
        costs = [repair_cost(graph, valid) for valid in poset.graphs]
        found = posetdist.repair(graph, **known)
        assert found.optimal and found.lower == min(costs) == costs[poset.index[found.graph]]
        assert (found.ties, found.changes) == (
            costs.count(min(costs)) > 1,
            shd1(graph, found.graph),
        )
        assert posetdist.repair(graph, time_limit=0, **known).graph in poset.index


def test_a_conflict_keeps_its_edge():
    known = {"tiers": [["p", "q"], ["x", "y"]], "forbidden_within": [0]}
    found = posetdist.repair("p -> x <-> y <- q", knowledge=known)
    assert (len(found.graph.directed), found.changes, found.contradictions) == (3, 1, 0)


@splits
def test_the_median_and_the_core(split):
    (poset, known), rng = narrowed(split), Random(2)
    for _ in range(3):
        members = rng.choices(poset.graphs, k=5)
        found = posetdist.consensus(members, support=0.6, jobs=1, **known)
        totals = [sum(poset.distance(m, graph) for m in members) for graph in poset.graphs]
        assert found.optimal and found.total == min(totals) == totals[poset.index[found.graph]]
        assert found.tied in (None, totals.count(min(totals)) > 1)

        def is_shared(low, high, members=members):
            """A member shares a step that adds one of its pairs, if the step brings it nearer."""
            low, high = poset.graphs[low], poset.graphs[high]
            [pair] = edges_of(high).keys() - edges_of(low).keys()
            nearer = (
                poset.distance(m, high, "down-up") < poset.distance(m, low, "down-up")
                for m in members
                if pair in edges_of(m)
            )
            return sum(nearer) >= 3

        reached = [0]
        for low in reached:
            reached += [j for j in poset.above[low] if j not in reached and is_shared(low, j)]
        core = poset.index[found.core]
        assert core in reached and not any(is_shared(core, j) for j in poset.above[core])


def test_every_answer_says_so():
    for result in (
        posetdist.distance(CHAIN, FORK, **KNOWN),
        posetdist.compare(CHAIN, FORK, **KNOWN),
        posetdist.validate(CHAIN, **KNOWN),
        posetdist.neighbors(CHAIN, **KNOWN),
        posetdist.repair(CHAIN, **KNOWN),
        posetdist.consensus([CHAIN, FORK], jobs=1, **KNOWN),
    ):
        assert result.to_json()["tiers"] == TIERS and "tier" in str(result)
        assert any("not causally" in note for note in result.notes)
    for result in (
        posetdist.score(CHAIN, [FORK], jobs=1, **KNOWN),
        posetdist.study([{"truth": CHAIN, "estimate": FORK, **KNOWN}], jobs=1),
    ):
        assert result.to_json()["within_tiers"] and "tiered MPDAGs" in str(result)
        assert result.rows[0]["shd1"] == 1
    assert "within 2 tiers" in posetdist.draw(CHAIN, FORK, **KNOWN)._repr_svg_()
    assert posetdist.convert(CHAIN, **KNOWN).graph == Graph.parse("x -> y -> z")
    assert "tiers" not in posetdist.distance(CHAIN, FORK).to_json()


def test_a_study_never_averages_the_two_classes(tmp_path):
    runs = [{"truth": CHAIN, "estimate": FORK, **own} for own in ({}, KNOWN)]
    found = posetdist.study(runs, jobs=1)
    groups = [(group["within_tiers"], group["shd1_mean"]) for group in found.summary]
    assert groups == [(False, 2), (True, 1)] and "within_tiers" not in found.to_json()
    apart = [run | {"method": name} for run, name in zip(runs, "ab", strict=True)]
    found = posetdist.study(apart, by="method", jobs=1, plot=tmp_path / "study.svg")
    assert "within_tiers" in str(found) and (tmp_path / "study.svg").exists()


def test_a_line_of_a_batch_has_its_own_tiers_and_a_change_of_them_is_seen(tmp_path):
    pairs, out = tmp_path / "pairs.jsonl", tmp_path / "rows.jsonl"
    for own, shd in (({}, 2), (KNOWN, 1), ({"tiers": [["x", "z", "y"]]}, 2), ({"tiers": TIERS}, 1)):
        pairs.write_text(json.dumps({"id": 1, "a": CHAIN, "b": FORK} | own) + "\n")
        posetdist.batch(pairs, out, jobs=1)
        row = json.loads(out.read_text().splitlines()[-1])
        assert (row["shd1"], "tiers" in row) == (shd, bool(own))


def test_the_command_and_the_service():
    done = run("validate", CHAIN, "--knowledge", json.dumps(KNOWN["knowledge"]))
    assert done.exit_code == 1 and "the tiers force x -> y" in done.stdout
    for route, request, key in (
        ("distance", {"a": CHAIN, "b": FORK}, "tiers"),
        ("compare", {"a": CHAIN, "b": FORK}, "tiers"),
        ("validate", {"graph": CHAIN}, "tiers"),
        ("consensus", {"graphs": [CHAIN, FORK]}, "tiers"),
        ("score", {"truth": CHAIN, "estimates": [FORK]}, "within_tiers"),
        ("study", {"runs": [{"truth": CHAIN, "estimate": FORK}]}, "within_tiers"),
    ):
        body = json.dumps(request | KNOWN).encode()
        status, reply = answer(route, "application/json", 20, 4096, body)
        assert status == 200 and json.loads(reply)[key], route


@pytest.mark.parametrize(
    "options",
    [
        {"knowledge": {"tiers": [["x"], ["y"]]}},
        {"knowledge": {"tiers": TIERS, "required": [["y", "z"]]}},
        {"knowledge": {"tiers": [["x"], ["y"], ["z"]], "only_next": [0]}},
        {"reading_a": KNOWN},
        {"graph_class": "polytree-cpdag", **KNOWN},
    ],
)
def test_other_knowledge_points_to_mpdag(options):
    with pytest.raises(UsageError, match="mpdag"):
        posetdist.distance(CHAIN, FORK, **options)


def test_a_bounded_distance_between_mpdags_points_here():
    a, b = graphs_of(rows("learned")[0])
    known = {"tiers": [sorted(a.vertices)]}
    for graph_known, points in ((known, True), ({"tiers": [sorted(a.vertices)[1:]]}, False)):
        found = posetdist.distance(a, b, graph_class="mpdag", knowledge=graph_known, time_limit=0)
        assert found.distance is None
        assert any("tiers over all" in note for note in found.notes) == points


def test_a_dag_that_breaks_the_tiers_is_never_turned_in_silence():
    with pytest.warns(InputWarning, match="reversing y -> x"):
        assert posetdist.complete("y -> x; z", **KNOWN) == Graph.parse("x -> y; z")


def test_a_graph_is_repaired_on_its_own_vertices():
    known = {"tiers": [["b"], ["a", "x", "y", "z"]]}
    found = posetdist.distance("x -> b <- y", "a -- z; b", knowledge=known, repair=True)
    assert posetdist.validate(found.path[0], knowledge=known) and "was repaired" in str(found.notes)


def test_what_has_no_tiered_form_refuses():
    with pytest.raises(UsageError, match="no formula"):
        posetdist.encode("order", CHAIN, FORK, **KNOWN)
    with pytest.raises(UsageError, match="tiers only"):
        posetdist.validate(CHAIN, graph_class="mpdag", **KNOWN)
