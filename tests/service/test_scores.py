"""`score`: its rows, its files, its workers and its route."""

import csv
import json
import random
import re

import numpy as np
import oracle
import pytest
from helpers import (
    count_time,
    graphs_of,
    random_dag,
    row_named,
    rows,
    run,
    run_json,
    served,
    slow,
    to_causal_learn,
)

import posetdist
from posetdist import Graph, score
from posetdist.service import schemas, scores

TRUTH, CHAIN, CYCLE = "a -> b <- c; b -> d", "a -> b -> c; b -> d", "a -> b -> c -> a; d"
NAMES = ["=SUM(A1)", "a|b", "50%_x", "[x](y) <b>*&amp;", "two\nlines", "\\input{x}$^~#"]


def without_id(row):
    return {key: value for key, value in row.items() if key != "id"}


def test_a_row():
    [row] = score(TRUTH, "a -> b <- c; d").rows
    assert row == {
        "id": 0, "measure": "model", "distance": 1, "lower": 1, "upper": 1, "normalized": 1 / 3,
        "true_discoveries": 2, "false_discoveries": 0, "missed": 1,
        "precision": 1, "recall": 2 / 3, "f1": 0.8, "shd1": 1, "shd2": 1,
        "adjacency_precision": 1, "adjacency_recall": 2 / 3,
        "arrowhead_precision": 1, "arrowhead_recall": 2 / 3, "repaired": 0,
    }  # fmt: skip
    [empty] = score("a; b", "a; b").rows
    assert [empty[key] for key in ("normalized", "precision", "recall", "f1")] == [0, *[None] * 3]


@pytest.mark.parametrize("count", [3, slow(None)])
def test_the_customary_figures_are_those_of_causal_learn(count):
    from causallearn.graph.AdjacencyConfusion import AdjacencyConfusion
    from causallearn.graph.ArrowConfusion import ArrowConfusion

    def share(hits, misses):
        return hits / (hits + misses) if hits + misses else None

    pags = rows("pag-small")[:: 40 if count else 1]
    for pair in rows("learned")[:count] + pags:
        graphs, kind = graphs_of(pair), pair["class"]
        [row] = score(*graphs, graph_class=kind).rows
        theirs = [to_causal_learn(posetdist.complete(g, graph_class=kind)) for g in graphs]
        edges, heads = AdjacencyConfusion(*theirs), ArrowConfusion(*theirs)
        assert row["adjacency_precision"] == share(edges.get_adj_tp(), edges.get_adj_fp())
        assert row["adjacency_recall"] == share(edges.get_adj_tp(), edges.get_adj_fn())
        assert row["arrowhead_precision"] == share(heads.get_arrows_tp(), heads.get_arrows_fp())
        assert row["arrowhead_recall"] == share(heads.get_arrows_tp(), heads.get_arrows_fn())
        assert row["normalized"] == posetdist.distance(*graphs, graph_class=kind).normalized


@pytest.mark.parametrize("graph_class", ["cpdag", "pag"])
def test_equivalent_estimates_get_equal_rows(graph_class):
    classes = [dags for dags in oracle.equivalence_classes(4) if 1 < len(dags) < 7]
    for dags in random.Random(0).sample(classes, 6):
        graphs = [oracle.as_graph(oracle.summary(some), 4) for some in (dags, *([d] for d in dags))]
        first, *rest = map(without_id, score(TRUTH, graphs, graph_class=graph_class, aid=True).rows)
        assert "error" not in first and all(row == first for row in rest)


def test_one_graph_a_list_or_a_dict(tmp_path):
    matrix, file = np.array([[0, 1, 0], [0, 0, 0], [0, 1, 0]]), tmp_path / "ges.txt"
    file.write_text(CHAIN)

    def ids(estimates, truth=TRUTH):
        found = score(truth, estimates).rows
        assert not any("error" in row for row in found), found
        return [row["id"] for row in found]

    assert ids([CHAIN, file, Graph.parse(CHAIN)]) == [0, str(file), 2]
    assert ids({"pc": CHAIN, 500: TRUTH}) == ["pc", 500]
    assert ids(x for x in (CHAIN, TRUTH)) == [0, 1]
    assert ids([("a", "b"), ("b", "c"), ("b", "d")]) == [0]
    assert ids(matrix, matrix) == ids(matrix.tolist(), matrix) == [0]
    assert ids([matrix, matrix], matrix) == ids(np.stack([matrix] * 2), matrix) == [0, 1]
    with pytest.raises(posetdist.UsageError, match="no estimates"):
        score(TRUTH, [])


def test_a_bad_estimate_is_a_row_and_a_bad_truth_an_error():
    result = score(TRUTH, [CYCLE, "missing.txt", None, "x -> y", CHAIN])
    assert [set(row) == {"id", "error"} for row in result.rows] == [True] * 4 + [False]
    assert result.rows[0]["error"].startswith("the estimate is not a CPDAG")
    frame = result.to_pandas()
    assert str(frame["missed"].dtype) == "Int64" and frame["missed"].isna().sum() == 4
    with pytest.raises(posetdist.InvalidGraphError, match="the truth is not a CPDAG"):
        score(CYCLE, [CHAIN])
    repaired = score(TRUTH, CYCLE, repair=True)
    assert repaired.rows[0]["distance"] and "the estimate was repaired" in str(repaired.notes)


def test_reading_options():
    def distance(*arguments):
        return run_json("score", *arguments)["rows"][0]["distance"]

    assert distance("a->b", "b->a", "-c", "dag") == 2
    assert distance("a->b", "b->a", "-c", "dag", "--transpose-b") == 0
    assert distance("a->b", "x->b", "--rename", "x=a") == 0
    assert distance("a->b<-L->c<-d", "a o-> b <-> c <-o d", "-c", "pag", "--latent", "L") == 0
    assert run("score", "a->b", "a->b", "--latent", "a").exit_code == 2


def test_what_is_not_proven_is_empty(tmp_path):
    a, b = graphs_of(row_named("learned", "insurance-pc-n5000-s1"))
    dense = [random_dag(random.Random(key), 25, 0.5) for key in "ab"]
    for kind, pair in (("cpdag", dense), ("mpdag", (a, b))):
        graphs = [str(posetdist.complete(graph)) for graph in pair]
        options = ("-c", kind, "--time-limit", 0, "-o", tmp_path / "t.csv")
        [row] = run_json("score", *graphs, *options, status=3)["rows"]
        [line] = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
        for key in ("distance", "normalized", "true_discoveries", "missed", "precision", "f1"):
            assert row[key] is None and line[key] == ""
        assert row["lower"] < row["upper"] and row["adjacency_recall"]


def test_names_stay_text_in_every_table(tmp_path):
    from markdown_it import MarkdownIt

    def written(ending):
        score(TRUTH, dict.fromkeys(NAMES, CHAIN) | {"bad": CYCLE}, output=tmp_path / f"t.{ending}")
        return (tmp_path / f"t.{ending}").read_text()

    shown = [name.replace("\n", "\\n") for name in NAMES] + ["bad"]
    assert [row["id"] for row in json.loads(written("json"))["rows"]] == [*NAMES, "bad"]
    lines = list(csv.DictReader(written("csv").splitlines()))
    assert [line["id"] for line in lines] == ["'=SUM(A1)", *shown[1:]]
    tokens = MarkdownIt().enable("table").parse(written("md"))
    firsts = [tokens[i + 2].children for i, token in enumerate(tokens) if token.type == "tr_open"]
    assert [[(x.type, x.content) for x in cell] for cell in firsts[1:]] == [
        [("text", name)] for name in [*shown[:-1], "bad†"]
    ]
    body = [line for line in written("tex").splitlines() if line.endswith(r" \\")][1:-1]
    assert [line.split(" & ")[0] for line in body[:3]] == ["=SUM(A1)", r"a\textbar{}b", r"50\%\_x"]
    assert len({len(re.findall(r"(?<!\\)&", line)) for line in body}) == 1
    assert not re.search(r"(?<!\\)[%$#_^~<>|]|\\input|^\[", "\n".join(body), re.MULTILINE)
    assert (
        max(map(len, str(score(TRUTH, dict.fromkeys(NAMES, CHAIN), aid=True)).splitlines())) <= 100
    )


def test_bad_outputs_are_refused_first(tmp_path):
    (graph := tmp_path / "g.csv").write_text("from,to\na,b\n")
    for options in (
        {"output": tmp_path / "t.doc"},
        {"plot": tmp_path / "t.doc"},
        {"output": graph},
    ):
        with pytest.raises(posetdist.UsageError):
            score("a -> b", graph, **options)
    assert graph.read_text() == "from,to\na,b\n"


def test_the_plot_shows_the_counts(tmp_path):
    from posetdist.api.scoring.plot import figure

    estimates = {"$x_$": "a -> b <- c; d", "bad": CYCLE, "more": f"{TRUTH}; a -> c; a -> d"}
    [axes] = figure(score(TRUTH, estimates, plot=tmp_path / "p.svg")).axes
    assert [[bar.get_width() for bar in bars] for bars in axes.containers] == [[-1, 0], [0, 2]]
    assert "error" in [text.get_text().strip() for text in axes.texts]
    assert "<svg" in (tmp_path / "p.svg").read_text()


def test_adjustment_distances_only_where_they_apply():
    def aid(truth, estimate, graph_class):
        [row] = score(truth, estimate, graph_class=graph_class, aid=True).rows
        return row["sid"], row["parent_aid"]

    # Adjusting for no parent of b takes the association with a for an effect, but not conversely.
    assert aid("a -> b", "a; b", "dag") == (1, 1)
    assert aid("a; b", "a -> b", "dag") == (0, 0)
    assert aid("a -> b", "b -> a", "cpdag") == (None, 0)
    assert aid("a -> b; b -> c", "a -- b; b -> c", "mpdag") == (None, None)
    assert aid("a -> b", "a <-> b", "admg") == aid("a -> b", "a -> b", "pag") == (None, None)
    assert aid("a -- b", "a -- b", "ug") == aid("a", "a", "dag") == (None, None)


def test_workers_give_the_same_rows_and_certificates(tmp_path, monkeypatch):
    estimates = {"a/b": "a o-> b <-o c; d", "a?b": CHAIN, "bad": CYCLE}
    options = {"graph_class": "pag", "latent": "L", "proof_dir": tmp_path, "aid": True}
    alone = score(f"{TRUTH}; b <- L -> d", estimates, jobs=1, **options)
    monkeypatch.setattr("posetdist.service.running.runner._ALONE_SECONDS", 0)
    monkeypatch.setattr(scores.Scorer, "score", None)  # so only a worker can answer
    shared = score(f"{TRUTH}; b <- L -> d", estimates, jobs=2, **options)
    assert shared.to_json() == alone.to_json()
    assert len(list(tmp_path.iterdir())) == 4
    for row in shared.rows[:2]:
        assert posetdist.verify(tmp_path / row["distance_certificate"]).verified
        verdict = posetdist.verify(tmp_path / row["discoveries_certificate"])
        assert verdict.verified and verdict.claim["missed"] == row["missed"]


def test_the_route_returns_the_rows_that_it_has_when_time_is_up(monkeypatch):
    count_time(monkeypatch, 0.001, "service.answers")
    status, text = served("score", truth=TRUTH, estimates=[CHAIN] * 2000, time_limit=0.2)
    reply = json.loads(text)
    reached = [row for row in reply["rows"] if "error" not in row]
    assert status == 200 and 0 < len(reached) < 500
    [exact] = score(TRUTH, CHAIN).rows
    assert all(row["lower"] <= exact["distance"] for row in reached)
    assert all(row["distance"] in (None, exact["distance"]) for row in reached)
    error = "not scored, as the time limit came first; send it again"
    rest = [{"id": i, "error": error} for i in range(len(reached), 2000)]
    assert reply["rows"] == reached + rest
    assert f"left {len(rest):,} of 2,000 estimates not scored" in reply["notes"][-1]


def test_the_route(tmp_path):
    def post(**body):
        status, reply = served("score", **body)
        return status, json.loads(reply)

    (file := tmp_path / "g.txt").write_text(CHAIN)
    estimates = {"chain": CHAIN, "edges": ["a -> b", "c -> b"], "file": str(file)}
    status, reply = post(truth=TRUTH, estimates=estimates)
    assert status == 200 and schemas.ScoreReply(**reply)
    assert reply["rows"][:2] == score(TRUTH, {"chain": CHAIN, "edges": "a -> b <- c"}).rows
    assert "error" in reply["rows"][2]
    [row] = post(truth=TRUTH, estimates=CHAIN, proof=True)[1]["rows"]
    assert posetdist.verify(row["discoveries_certificate"]).verified
    assert post(truth=CYCLE, estimates=[CHAIN])[0] == post(truth=TRUTH, estimates=[])[0] == 422


@pytest.mark.parametrize(
    ("estimate", "options", "moved"),
    [
        ("a -> b -> c; d", {}, 0),
        ("a -- b -- c -- d -- a", {}, 1),
        ("a -> b -> c -> a; d -> e -> f -> d", {"graph_class": "dag"}, 2),
        ("a -- b -- c -- d -- a", {"graph_class": "mpdag", "knowledge": {"tiers": [["a"]]}}, 1),
    ],
)
def test_a_row_says_how_far_repair_moved_the_estimate(estimate, options, moved):
    result = posetdist.score("a -> b -> c -> d", [estimate] * 2, repair=True, jobs=1, **options)
    assert [row["repaired"] for row in result.rows] == [moved] * 2
    assert result.to_pandas()["repaired"].tolist() == [moved] * 2


def test_a_row_that_is_an_error_is_warned_of():
    with pytest.warns(posetdist.InputWarning, match=r"1 of 2 estimates could not be scored \(bad"):
        posetdist.score("a -> b -> c", {"good": "a -- b; c", "bad": "a -> b -> c -> a"}, jobs=1)
