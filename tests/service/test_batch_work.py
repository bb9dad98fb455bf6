"""How a batch shares out its work, and that what a worker remembers changes no row."""

import json
from collections import Counter
from concurrent.futures import Future
from itertools import combinations
from random import Random

import pytest
from helpers import count_time, graphs_of, random_dag, row_named, rows, run, run_json

import posetdist
from posetdist.api.pairings import Memo
from posetdist.api.reading import inputs
from posetdist.service.batch import matrix, results, solving
from posetdist.service.running import runner
from posetdist.service.workers import WorkerLost

pytestmark = pytest.mark.filterwarnings("ignore::posetdist.InputWarning")


@pytest.fixture
def sent(monkeypatch):
    """Runs the workers' part in this process, and lists the ids in each chunk."""
    chunks = []

    def submit(_, chunk):
        future, ids = Future(), [task["id"] for task in chunk["tasks"]]
        chunks.append(ids)
        if "fatal" in ids:
            future.set_exception(WorkerLost())
        else:
            reply = runner.run_chunk(json.loads(json.dumps(chunk)))
            future.set_result(json.loads(json.dumps(reply)))
        return future

    monkeypatch.setattr(runner.LocalWorkers, "submit", submit)
    monkeypatch.setattr(runner.LocalWorkers, "warm_up", lambda *_: None)
    monkeypatch.setattr(runner, "_CHUNK_SECONDS", 1000)
    return chunks


def mixed_files(folder):
    """Edge lists that lack vertices, matrices with and without names, transposes, and bad ones."""
    rng, texts = Random(0), ["x0 -> x1 -> x2 -> x0", "x0 -- x1 -- x2 -- x3 -- x0", "x0 o-> x1", "{"]
    for _ in range(2):
        dag = random_dag(rng, 6, 0.6)
        array = dag.to_numpy().astype(int)
        texts += [str(dag), "\n".join(f"{u} -> {v}" for u, v in sorted(dag.directed)[:3])]
        for cells in (array, array.T):
            bare = "\n".join(",".join(map(str, row)) for row in cells)
            texts += [bare, f"{','.join(dag.vertices)}\n{bare}"]
    for number, text in enumerate(texts):
        (folder / str(number)).write_text(text)
    return [str(folder / str(number)) for number in range(len(texts))]


@pytest.mark.parametrize(
    "options", [{}, {"graph_class": "dag"}, {"repair": True}, {"graph_class": "pag", "at_most": 0}]
)
def test_rows_equal_single_distances(options, sent, tmp_path):
    files = mixed_files(tmp_path)[: 10 if options else None]
    found = {row.id: row for row in posetdist.batch(files, all_pairs=True, **options).rows}
    for a, b in combinations(files, 2):
        row = found[f"{a} vs {b}"]
        try:
            expected = posetdist.distance(posetdist.read(a), posetdist.read(b), **options).to_json()
        except posetdist.Error as error:
            expected = {"error": str(error).replace("distance(repair", "batch(repair")}
        assert row == {"id": row.id, **expected, "fingerprint": row.fingerprint}
    notes = " ".join(note for row in found.values() for note in row.get("notes", ()))
    assert options or all(x in notes for x in ("may be transposed", "by position", "isolated"))


def test_each_graph_is_completed_once(sent, monkeypatch):
    calls, member, rng = Counter(), inputs.member, Random(1)

    def counting(graph, *arguments):
        calls[graph] += 1
        return member(graph, *arguments)

    monkeypatch.setattr(inputs, "member", counting)
    graphs = [random_dag(rng, 7, 0.4) for _ in range(8)]
    posetdist.batch(graphs, all_pairs=True, path=False)
    assert calls == Counter(graphs)
    posetdist.batch([{"a": str(a), "b": str(b)} for a, b in combinations(graphs, 2)], path=False)
    assert calls == Counter(graphs * 2)


def test_a_memo_forgets_what_was_used_longest_ago():
    memo = Memo(10_000)
    for key in range(100):
        memo.put(key, str(key), 980)
        assert memo.get(0) == "0"
    assert [key for key in range(100) if memo.get(key)] == [0, *range(91, 100)]


def easy(ids):
    return [{"id": i, "a": "a->b<-c", "b": "a--b--c"} for i in ids]


def test_only_the_pair_that_kills_workers_is_blamed(sent):
    found = posetdist.batch(easy([*range(40), "fatal", *range(40, 200)]), jobs=2).rows
    assert [row.id for row in found if "error" in row] == ["fatal"]
    assert sorted(row.id for row in found if row.get("distance") == 2) == list(range(200))
    sizes = [len(ids) for ids in sent if "fatal" in ids]
    assert sizes[0] > 1
    assert sizes[1:] == [1, 1]


@pytest.mark.parametrize("engine", ["auto", "astar", "sat"])
def test_a_slow_pair_leaves_its_chunk(engine, sent, monkeypatch):
    count_time(monkeypatch, 0.001, "service.running.chunks")
    monkeypatch.setattr("posetdist.service.running.chunks.TASK_SECONDS", 0.02)
    rng = Random(0)
    hard = {"id": "hard"} | {side: str(random_dag(rng, 60, 0.5)) for side in "ab"}
    pairs = [*easy(range(10)), hard, *easy(range(10, 40))]
    found = posetdist.batch(pairs, jobs=1, time_limit=0.15, path=False, engine=engine).rows
    assert Counter(row.id for row in found) == Counter(pair["id"] for pair in pairs)
    assert [row.id for row in found if row.stopped] == ["hard"]
    sizes = [len(ids) for ids in sent if "hard" in ids]
    assert (sizes[0] > 1, sizes[-1]) == (True, 1)


def test_ids_used_again_and_again(sent):
    found = posetdist.batch(easy([1, "1 (pair 3)", 1, 1, 2])).rows
    assert {row.id: "error" in row for row in found} == {
        1: False,
        "1 (pair 3)": False,
        "1 (pair 3) (pair 3)": True,
        "1 (pair 4)": True,
        2: False,
    }


def test_a_matrix_of_several_bands(sent, monkeypatch):
    monkeypatch.setattr(matrix, "_BAND", 3)
    rng = Random(2)
    graphs = [random_dag(rng, 5, 0.5) for _ in range(8)]
    expected = [[posetdist.distance(a, b).distance for b in graphs] for a in graphs]
    assert posetdist.batch(graphs, all_pairs=True).matrix == expected


@pytest.mark.parametrize("options", [["-o", "rows.csv"], []])
def test_no_path_is_made_unless_the_output_holds_it(options, sent, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(posetdist.DistanceResult, "_path_texts")
    assert "1 answered" in run("batch", "--all-pairs", "a->b<-c", "a--b--c", *options).stdout


@pytest.mark.parametrize("piece", [7, 64, 1000])
def test_long_paths_are_written_and_resumed_in_pieces(piece, sent, monkeypatch, tmp_path):
    odd = {"id": '"], "notes": [, "path": [', "a": '"], \\"notes\\": [" o-o é', "b": "é; x"}
    pairs = [*rows("random13")[:2], odd | {"class": "pag"}]
    whole, out = tmp_path / "whole.jsonl", tmp_path / "out.jsonl"
    assert posetdist.batch(pairs, whole).errors == 0
    monkeypatch.setattr(solving, "LONGEST_PATH", 10)
    monkeypatch.setattr(results, "PIECE", piece)
    assert "path=False" in posetdist.batch(pairs, out).notes[-1]
    lines = out.read_text().splitlines()
    assert sorted(lines) == sorted(whole.read_text().splitlines())
    out.write_bytes(out.read_bytes()[:-30])
    assert posetdist.batch(pairs, out).reused == 2
    assert out.read_text().splitlines() == lines
    assert posetdist.batch(pairs[1:], out).reused == 2
    [moved] = (tmp_path / "out.jsonl.superseded").read_text().splitlines()
    assert sorted([moved, *out.read_text().splitlines()]) == sorted(lines)


def test_the_json_summary_holds_the_rows(sent):
    a, b = graphs_of(row_named("dense", "random-n20-p0.5-0"))
    found = run_json("batch", "--truth", a, a, "--no-path", b, "--at-most", 10_000)
    assert [(row["holds"], row["path"]) for row in found["rows"]] == [(True, None)] * 2
    assert found["pairs"] == 2
