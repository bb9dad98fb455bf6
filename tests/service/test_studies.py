"""`study`, against pandas, the reference distances and `score`."""

import gc
import json
import os
import random
import signal
import sys
import weakref
from datetime import date
from types import ModuleType, SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import random_dag, rows, run_json

import posetdist
from posetdist import Graph, InputWarning, ReadError, UsageError
from posetdist.graphs.declarations import DECLARATIONS
from posetdist.service.answers import answer
from posetdist.service.running import runner
from posetdist.service.studies import plan, scoring

EASY = {"truth": "a -> b <- c", "estimate": "a -- b -- c"}  # at distance 2


def study(runs, **options):
    return posetdist.study(runs, **{"jobs": 1} | options)


def random_runs(count, seed=0):
    rng = random.Random(seed)
    truths = [random_dag(rng, 7, 0.3) for _ in range(5)]
    return [
        {"method": "abc"[i % 3], "truth": truths[i % 5], "estimate": random_dag(rng, 7, 0.3)}
        for i in range(count)
    ]


@pytest.fixture
def scored(monkeypatch):
    """The tasks that were scored in this process."""
    calls, call = [], scoring.RunScorer.__call__
    monkeypatch.setattr(
        scoring.RunScorer, "__call__", lambda self, task: calls.append(task) or call(self, task)
    )
    return calls


def test_summaries_equal_pandas_on_the_reference_distances():
    runs, reference = [], []
    for row in rows("learned"):
        method, n = row["id"].split("-")[-3:-1]
        keys = {"method": method, "n": int(n[1:])}
        runs.append(keys | {"truth": row["a"], "estimate": row["b"], "vertices": row["vertices"]})
        reference.append(keys | {"distance": row["distance"]})
    found = study(runs, by=["method", "n"])
    assert [row["distance"] for row in found.rows] == [row["distance"] for row in reference]
    summary = pd.DataFrame(found.summary).set_index(["method", "n"])
    for frame, columns in ((reference, ["distance"]), (found.rows, ["precision", "shd1", "f1"])):
        groups = pd.DataFrame(frame).groupby(["method", "n"], sort=False)
        for key in columns:
            for ours, theirs in (("mean", "mean"), ("sd", "std"), ("count", "count")):
                expected = groups[key].agg(theirs)
                assert list(summary.index) == list(expected.index) and len(expected) > 1
                assert list(summary[f"{key}_{ours}"]) == pytest.approx(list(expected), nan_ok=True)


@pytest.mark.parametrize("seed", range(8))
def test_no_failed_run_changes_a_mean_unmarked(seed):
    rng, runs = random.Random(seed), random_runs(12, seed)
    sound = study(runs, by="method")
    faults = [
        {"estimate": None},
        {"estimate": float("nan")},
        {"estimate": "no-such-file.txt"},
        {"estimate": "p -> q"},
        {"truth": "a -> b -> c -> a"},
        {"truth": "{"},
        {"class": "no such class"},
    ]
    broken = rng.sample(range(12), rng.randint(1, 3))
    for place in broken:
        runs[place] |= rng.choice(faults)
    for skip in (False, True):
        with pytest.warns(InputWarning, match=f"{len(broken)} of 12 runs failed"):
            found = study(runs, by="method", repair=False, skip_failed=skip)
        for first, (group, before) in enumerate(zip(found.summary, sound.summary, strict=True)):
            left = [sound.rows[i]["distance"] for i in range(first, 12, 3) if i not in broken]
            assert (group["runs"], group["failed"]) == (4, 4 - len(left))
            if len(left) == 4:
                assert group == before
            elif skip:
                assert group["distance_mean"] == pytest.approx(np.mean(left))
            else:
                assert {group[key] for key in group if key.endswith(("_mean", "_sd"))} == {None}


def test_a_run_without_an_exact_distance_has_failed_and_another_limit_redoes_it(tmp_path, scored):
    truth, estimate = (random_dag(random.Random(seed), 25, 0.3) for seed in (1, 2))
    runs, file = [{"truth": truth, "estimate": estimate}], tmp_path / "rows.jsonl"
    with pytest.warns(InputWarning, match="no exact distance"):
        [group] = study(runs, time_limit=0, rows=file).summary
    assert (group["failed"], group["shd1_mean"]) == (1, None)
    for seconds, calls in ((0, 1), (1e-9, 2)):
        with pytest.warns(InputWarning, match="no exact distance"):
            study(runs, time_limit=seconds, rows=file)
        assert len(scored) == calls


def test_repairs_are_counted_and_a_repaired_truth_is_a_warning():
    found = study([EASY, EASY | {"estimate": "a -> b -> c -> a"}])
    assert [bool(row["repaired"]) for row in found.rows] == [False, True]
    assert (found.summary[0]["repaired"], found.summary[0]["failed"]) == (1, 0)
    with pytest.warns(InputWarning, match="runs 1, 2: the truth is not valid"):
        study([EASY, *[EASY | {"truth": "a -> b -> c -> a"}] * 2])


def test_each_class_scores_as_score_does_in_a_group_of_its_own():
    pairs = dict.fromkeys(DECLARATIONS, ("a -> b <- c", "a -> b; c"))
    pairs["ug"] = ("a -- b -- c", "a -- b; c")
    runs = [{"class": name, "truth": a, "estimate": b} for name, (a, b) in pairs.items()]
    runs.append({"class": "pag", "truth": "a <- h -> b", "estimate": "a; b", "latent": "h"})
    runs.append(EASY | {"class": "mpdag", "knowledge": {"required": [["a", "b"]]}})
    found = study(runs)
    for run, row in zip(runs, found.rows, strict=True):
        own = {key: run[key] for key in ("latent", "knowledge") if key in run}
        alone = posetdist.score(run["truth"], [run["estimate"]], graph_class=run["class"], **own)
        assert row["distance"] and row == alone.rows[0] | {"id": row["id"], "class": run["class"]}
    assert [group["class"] for group in found.summary] == list(DECLARATIONS)


def test_own_keys_keep_their_types():
    own = {"id": ("x", 1), "n": np.int64(5), "day": date(2020, 1, 2), "on": True, "alpha": 0.5}
    found = study([EASY | own], by=["day", "on"])
    assert all(found.rows[0][key] is value for key, value in own.items())
    assert json.loads(json.dumps(found.to_json()))["summary"][0]["day"] == "2020-01-02"
    frame = pd.DataFrame([EASY | {"n": 5, "alpha": 0.5, "method": "pc"}]).set_index("method")
    [row] = study(frame, by="method,n").rows
    assert (row["method"], repr(row["n"]), row["distance"]) == ("pc", "5", 2)


def test_missing_values_are_known_while_another_thread_imports_pandas(monkeypatch):
    days = [pd.NA, date(2020, 1, 2), pd.NaT, None]
    monkeypatch.setitem(sys.modules, "pandas", ModuleType("pandas"))
    runs = [{"truth": "a -> b", "estimate": "a; b", "day": day} for day in days]
    summary = posetdist.study(runs, by=["day"], jobs=1).summary
    assert {group["day"]: group["runs"] for group in summary} == {None: 3, date(2020, 1, 2): 1}


@pytest.mark.parametrize(
    ("runs", "options", "words"),
    [
        ([EASY | {"distance": 1}], {}, 'rename it, for example to "my_distance"'),
        ([EASY | {"fingerprint": 1}], {}, "rename it"),
        ([EASY | {1: 1, "1": 2}], {}, "rename one"),
        ([EASY | {"method": 1}], {"by": "metod"}, "method"),
        ([EASY], {"columns": ["nothing"]}, "nothing"),
        ([EASY], {"latent": "a"}, "no meaning"),
        ([EASY], {"rename": {"z": "y"}}, "to rename"),
        ([EASY], {"rows": "x.csv"}, "JSON Lines"),
        ([EASY], {"rows": "x.json", "output": "x.json"}, "given twice"),
        ([{"a": "x", "estimate": "x"}], {}, 'no run has the key "truth"'),
        ([("x", "x")], {}, "not a dict"),
        (EASY, {}, "no list of runs"),
        ([], {}, "no runs"),
    ],
)
def test_bad_calls_are_refused_before_any_scoring(runs, options, words, scored):
    with pytest.raises((UsageError, ReadError), match=words):
        study(runs, **options)
    assert not scored


@pytest.mark.parametrize(
    "text",
    [
        ',tag,n,alpha,truth,estimate\n0,007,5,0.5,t.txt,"a -- b\nb -- c"\n',
        "\ufefftag;n;alpha;Truth;Estimate\r\n007;5;0,5;t.txt;a -- b -- c\r\n;;;;\r\n",
        '\n{"tag": "007", "n": 5, "alpha": 0.5, "truth": "t.txt", "estimate": ["a--b", "b--c"]}',
    ],
)
def test_a_file_has_paths_relative_to_it(text, tmp_path):
    (tmp_path / "t.txt").write_text(EASY["truth"])
    (tmp_path / "runs").write_text(text)
    [row] = run_json("study", tmp_path / "runs", "--by", "tag,n")["rows"]
    assert repr([row[key] for key in ("tag", "n", "alpha", "distance")]) == "['007', 5, 0.5, 2]"


@pytest.mark.parametrize("text", ["truth,estimate\na,a,a\n", '{"truth": "a", "estimate": "a"}\n{'])
def test_a_line_that_is_no_run_is_never_skipped(text, tmp_path):
    (tmp_path / "runs").write_text(text)
    with pytest.raises(ReadError, match="line 2"):
        study(tmp_path / "runs")


def test_a_graph_is_not_overwritten(tmp_path):
    (file := tmp_path / "t.csv").write_text("from,to\na,b\n")
    with pytest.raises(UsageError, match="one of the graphs"):
        study([{"truth": file, "estimate": "a; b"}], output=file)


def test_a_generator_may_reuse_its_file_and_its_graphs_are_let_go(tmp_path):
    import networkx

    file, held = tmp_path / "t.txt", []

    def runs():
        for text in ("a -- b", "a;   b", "a -- b"):
            file.write_text(text)
            held.append(weakref.ref(estimate := networkx.Graph([("a", "b")])))
            yield {"truth": file, "estimate": estimate}
        gc.collect()
        assert held[0]() is None

    assert [row["distance"] for row in study(runs()).rows] == [0, 1, 0]


def test_each_truth_is_read_and_completed_once(monkeypatch):
    from posetdist.api.pairings import Pairings

    runs = [run | {"truth": str(run["truth"])} for run in random_runs(30)]
    truths, read, made = {Graph.parse(run["truth"]) for run in runs}, [], []
    graph_from, once = plan.graph_from, Pairings.once
    monkeypatch.setattr(plan, "graph_from", lambda *x: read.append(x[0]) or graph_from(*x))

    def counting(self, key, graph, label, notes, make, *rest):
        def counted(own):
            made.extend([(key, graph)] * (graph in truths))
            return make(own)

        return once(self, key, graph, label, notes, counted, *rest)

    monkeypatch.setattr(Pairings, "once", counting)
    monkeypatch.setattr("posetdist.service.studies.run.REMEMBERED", 0)
    study(runs)
    assert len(read) == len(truths) == 5 and 5 <= len(made) == len(set(made))


def test_resuming_scores_only_what_is_new_or_lacks_its_certificate(tmp_path, scored):
    runs, file, proofs = [*random_runs(5), EASY, EASY], tmp_path / "rows.jsonl", tmp_path / "p"
    options = {"by": "method", "rows": file, "proof_dir": proofs}
    first = study(runs, **options)
    for row in first.rows:
        check = posetdist.verify(proofs / row["distance_certificate"])
        assert check.verified and check.claim["lower"] == row["distance"]
    assert len(os.listdir(proofs)) == 14
    assert study(runs, **options).to_json() == first.to_json() and len(scored) == 7
    file.write_bytes(file.read_bytes()[:-20])
    (proofs / first.rows[0]["discoveries_certificate"]).unlink()
    assert study(runs, **options).rows == first.rows and len(scored) == 9
    changed = [EASY | {"estimate": "a; b; c"}, runs[0] | {"estimate": runs[0]["truth"]}, *runs[1:]]
    found = study(changed, **options)
    assert len(scored) == 11 and len(file.read_text().splitlines()) == 8
    assert found.summary == study(changed, by="method").summary


def test_workers_give_the_same_result(monkeypatch):
    runs = [*random_runs(20), EASY | {"class": "pag", "latent": ["h"]}]
    expected = study(runs, by="method").to_json()
    monkeypatch.setattr(runner, "_ALONE_SECONDS", 0)
    assert study(runs, by="method", jobs=2).to_json() == expected


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_result():
    from distributed import LocalCluster

    runs = random_runs(400)
    expected = study(runs, by="method").to_json()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        killed = []

        def kill(status):
            busy = [w for w in cluster.scheduler.workers.values() if w.processing]
            if busy and not killed and not status.startswith("0 "):
                killed.append(busy[0].pid)
                os.kill(busy[0].pid, signal.SIGKILL)

        address = cluster.scheduler_address
        found = posetdist.study(runs, by="method", scheduler=address, progress=kill)
    assert killed and found.to_json() == expected


def post(**body):
    status, reply = answer("study", "application/json", 30, 1000, json.dumps(body).encode())
    return status, json.loads(reply)


def test_the_service_answers_as_the_function_does():
    runs = [{key: str(x) for key, x in run.items()} for run in random_runs(6)]
    assert post(runs=runs, by="method") == (200, study(runs, by="method").to_json())
    [row] = post(runs=[EASY], proof=True)[1]["rows"]
    assert posetdist.verify(row["distance_certificate"]).verified
    for bad in ({"runs": "runs.csv"}, {"runs": []}, {"runs": [EASY], "rows": "x.jsonl"}):
        assert post(**bad)[0] == 422


def test_the_service_counts_the_runs_that_it_had_no_time_for_as_failed(monkeypatch):
    ticks = iter(range(10**6))
    clock = SimpleNamespace(monotonic=lambda: next(ticks) / 10)
    for module in ("answers", "studies.reply"):
        monkeypatch.setattr(f"posetdist.service.{module}.time", clock)
    reply = post(runs=[EASY] * 100, time_limit=5)[1]
    late = sum("time limit" in row.get("error", "") for row in reply["rows"])
    [group] = reply["summary"]
    assert 0 < late < 100 and (group["failed"], group["distance_mean"]) == (late, None)


def test_the_service_opens_no_path(tmp_path):
    (graph := tmp_path / "g.txt").write_text(EASY["truth"])
    (known := tmp_path / "k.json").write_text('{"required": [["a", "b"]]}')
    runs = [EASY | {key: str(graph)} for key in ("truth", "estimate")]
    runs.append(EASY | {"class": "mpdag", "knowledge": str(known)})
    assert not any("error" in row for row in study(runs).rows)
    assert all("error" in row for row in post(runs=runs)[1]["rows"])


def test_a_misspelt_key_shows_before_the_second_run_is_made(monkeypatch):
    def made(*own):
        for keys in own:
            seen.append(keys)
            yield EASY | keys

    seen = []
    with pytest.raises(UsageError, match="'methd', which the first run lacks"):
        study(made({"method": "pc"}, {"method": "ges"}), by="methd")
    assert len(seen) == 1
    with pytest.warns(InputWarning, match="unless a later run"):
        assert len(study(made({"method": "ges"}, {"alpha": 0.1}), by="alpha").summary) == 2
    runs = [EASY | {"n1": 1}, EASY | {"n2": 2}]
    assert len(study(runs, by="n2", columns="n2").summary) == 2
    add, seen = plan.Plan.add, []
    monkeypatch.setattr(plan.Plan, "add", lambda self, run: add(self, seen.append(run) or run))
    for wrong in ({"by": "size"}, {"columns": "size"}):
        with pytest.raises(UsageError, match="'size'"):
            study(runs, **wrong)
    assert seen == runs[:1] * 2


def test_latents_in_a_data_frame_are_read_as_in_its_file(tmp_path):
    run = {"truth": "a -> b <- u -> c <- d; w -> a", "estimate": "a o-> b <-> c <-o d"}
    frame = pd.DataFrame([run | {"latent": x} for x in ("u,w", ["u", "w"])])
    frame.to_csv(tmp_path / "runs.csv")
    for runs in (frame, tmp_path / "runs.csv", pd.read_csv(tmp_path / "runs.csv")):
        assert [row["distance"] for row in study(runs, graph_class="pag").rows] == [0, 0]
    with pytest.warns(InputWarning, match="neither graph has the latent U"):
        study([run | {"latent": ["U", "w"]}], graph_class="pag")
