"""`verify` with the graphs of a claim, with a folder, and with a table: each check can fail."""

import csv
import json
import shutil
import subprocess
import sys

import pytest
from helpers import DATA, ROOT, run

import posetdist
from posetdist import ReadError, UsageError, verify

pytestmark = pytest.mark.filterwarnings("ignore::posetdist.InputWarning")
A, B = "a -> b <- c; c -> d", "a -> b -> c -> d"
CYCLE = "a -> b -> c -> a; c -> d"
HIDDEN = "a -> b <- u -> c <- d; v -> a; v -> d"
TIERS = {"tiers": [["a"], ["b", "c", "d"]]}
ESTIMATES = {"good": A, "chain": B, "empty": "a; b; c; d", "same": B, "cyclic": CYCLE}


def proof(a, b, **options):
    return posetdist.distance(a, b, proof=True, **options).certificate


def rejected(result, *words):
    assert result.verified is False, str(result)
    assert all(word in str(result) for word in words), str(result)


@pytest.mark.parametrize("graph_class", ["cpdag", "mpdag", "dag", "admg", "pag", "polytree-cpdag"])
@pytest.mark.parametrize("make", [posetdist.distance, posetdist.compare])
def test_a_claim_is_tied_to_its_graphs_and_to_no_others(make, graph_class):
    certificate = make(A, B, graph_class=graph_class, proof=True).certificate
    result = verify(certificate, graphs=[A, B])
    assert result.verified and result.graphs == {"a": "same", "b": "same"}
    assert "outside the trusted core" in str(result)
    rejected(verify(certificate, graphs=[A, "a -> b -> c; d"]), "graph b", "B as read has no edge")
    rejected(verify(certificate, graphs=[A + "; e", B]), "lacks e")
    rejected(verify(certificate, graphs=[A, B], graph_class="ug"), "not ug")
    rejected(swapped := verify(certificate, graphs=[B, A]))
    assert "other order" in swapped.notes[-1]


def test_the_right_graphs_do_not_rescue_a_false_claim():
    certificate = proof(A, B)
    certificate["claim"]["upper"] += 1
    rejected(verify(certificate, graphs=[A, B]), "unproven")


def test_reading_options_count():
    certificate = proof(A, B, reading_a={"transpose": True}, rename={"d": "z"})
    assert verify(certificate, graphs=[A, B], reading_a={"transpose": True}, rename={"d": "z"})
    rejected(verify(certificate, graphs=[A, B], rename={"d": "z"}), "graph a")


def test_latents_count():
    certificate = proof(HIDDEN, B, graph_class="pag", latent=["u", "v"])
    assert verify(certificate, graphs=[HIDDEN, B], latent=["u", "v"])
    rejected(verify(certificate, graphs=[HIDDEN, B], latent="u"), "lacks v")
    rejected(verify(certificate, graphs=[HIDDEN, B], latent=["u", "v", "d"]), "has d")


def test_tiers_count_even_where_the_graphs_are_drawn_alike():
    graphs = ["a; b; c -- d", "a; b; c; d"]
    certificate = proof(*graphs, knowledge=TIERS)
    assert verify(certificate, graphs=graphs, knowledge=TIERS)
    other = {"tiers": [["a", "b"], ["c", "d"]]}
    rejected(verify(certificate, graphs=graphs, knowledge=other), "b is in tier 2", "tier 1 as")
    closed = TIERS | {"forbidden_within": [0]}
    rejected(verify(certificate, graphs=graphs, knowledge=closed), "no edges inside")
    rejected(verify(certificate, graphs=graphs), "no tier as given")
    rejected(verify(proof(*graphs), graphs=graphs, knowledge=TIERS), "no tier in the claim")


def test_knowledge_counts():
    known = {"required": [["a", "b"]]}
    certificate = proof(A, B, graph_class="mpdag", knowledge=known)
    assert verify(certificate, graphs=[A, B], knowledge=known)
    rejected(verify(certificate, graphs=[A, B], knowledge={"required": [["c", "d"]]}))


@pytest.mark.parametrize("graph_class", ["cpdag", "mpdag", "dag"])
def test_time_series(graph_class):
    graphs = ["x:1 -> x -> y", "x:2 -> y; x"]
    certificate = proof(*graphs, lagged=True, graph_class=graph_class)
    assert verify(certificate, graphs=graphs, lagged=True)
    rejected(verify(certificate, graphs=[graphs[0], "x:2 -> x; y"], lagged=True))


def test_a_repair_is_never_called_the_file_or_the_nearest():
    for tie in ("b -> c -> a; c -> d", "a -> b; c -> a; c -> d", "a -> b -> c -> d"):
        result = verify(proof(A, tie, graph_class="dag"), graphs=[A, CYCLE])
        assert result.verified and result.repaired == {"b": 1} and result.graphs["b"] == "repaired"
        assert "is not B" in str(result) and "no certificate shows that it is the" in str(result)
    far = proof(A, "a; b; c; d", graph_class="dag")
    rejected(verify(far, graphs=[A, CYCLE]), "SHD1 4 from B")


def test_a_repair_before_a_projection():
    cyclic, options = CYCLE + "; u -> a; u -> d", {"latent": "u"}
    certificate = proof(cyclic, B, graph_class="pag", repair=True, **options)
    assert verify(certificate, graphs=[cyclic, B], **options).graphs["a"] == "repaired"
    other = proof("a; b; c; d", B, graph_class="pag")
    assert verify(other, graphs=[cyclic, B], **options).verified is None


def test_validity_is_about_the_graph_as_given():
    certificate = posetdist.validate("a -> b", proof=True).certificate
    assert verify(certificate, graphs="a -> b")
    rejected(verify(certificate, graphs=["a -- b"]), "a -> b", "a -- b")
    with pytest.raises(UsageError, match="about 1 graph"):
        verify(certificate, graphs=[A, B])


def test_every_stored_kind_of_claim():
    kinds = set()
    for path in sorted((DATA / "certificates").glob("*.json"), key=lambda x: x.stat().st_size):
        claim = json.loads(path.read_text())["claim"]
        if (kind := (claim["kind"], "c" in claim)) in kinds or "tiers" in claim:
            continue
        kinds.add(kind)
        graphs = [claim[role] for role in ("a", "b", "c", "graph") if role in claim]
        if graphs:
            assert verify(path, graphs=graphs), path
            rejected(verify(path, graphs=[*graphs[:-1], graphs[-1] + "\nextra"]))
        elif claim["kind"] == "theorem":
            with pytest.raises(UsageError, match="whole poset"):
                verify(path, graphs=[A, B])
    assert len(kinds) >= 5


@pytest.mark.parametrize("options", [{"latent": "u"}, {"threshold": 0}, {"table": "rows.csv"}])
def test_no_option_is_passed_over(options):
    with pytest.raises(UsageError):
        verify(proof(A, B), **options)


def test_the_command(tmp_path):
    (file := tmp_path / "proof.json").write_text(json.dumps(proof(A, B)))
    for arguments, status in (
        ([file, "--graphs", A, B, "--json"], 0),
        (["--graphs", A, B, file], 0),
        ([file, "--graphs", B, A], 1),
        ([tmp_path], 0),
        ([tmp_path, "--time-limit", 0], 3),
    ):
        assert run("verify", *arguments).exit_code == status, arguments
    code = "import posetdist, sys; assert posetdist.verify(sys.argv[1]); print(*sys.modules)"
    assert b"posetdist.solver" not in subprocess.check_output([sys.executable, "-c", code, file])


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    at = tmp_path_factory.mktemp("written")
    for ending in ("json", "csv"):
        output = at / f"score.{ending}"
        posetdist.score(A, ESTIMATES, output=output, proof_dir=at / "score", jobs=1)
    runs = [
        {"truth": A, "estimate": graph, "method": f"m{n % 2}", "seconds": n / 7, "id": name}
        for n, (name, graph) in enumerate(ESTIMATES.items())
    ]
    runs.append({"truth": A, "estimate": "a -> ", "method": "broken", "id": "unread"})
    for ending in ("json", "csv"):
        files = {"output": at / f"study.{ending}", "rows": at / "runs.jsonl"}
        posetdist.study(runs, by="method", proof_dir=at / "study", jobs=1, **files)
    found = posetdist.consensus([A, B, B], weights=[1, 2, 0.5], proof_dir=at / "consensus", jobs=1)
    (at / "consensus.json").write_text(json.dumps(found.to_json()))
    found = posetdist.batch([A, B, "a; b; c; d"], all_pairs=True, proof_dir=at / "batch", jobs=1)
    (at / "batch.json").write_text(json.dumps(found.to_json()))
    return at


@pytest.fixture
def at(written, tmp_path):
    return shutil.copytree(written, tmp_path / "copy")


def against(at, name, edit=lambda _: None):
    table = json.loads((at / f"{name}.json").read_text())
    edit(table)
    (at / "edited.json").write_text(json.dumps(table))
    return verify(at / name, table=at / "edited.json", jobs=1)


def test_a_folder(at):
    assert str(verify(at / "score", jobs=1)) == "verified: 8 of 8 certificates verified"
    file = at / "score" / "1-chain-distance.json"
    file.write_text(file.read_text().replace('"upper": ', '"upper": 1'))
    (at / "score" / "cut.json").write_text("{")
    result = verify(at / "score", jobs=1)
    rejected(result, file.name, "cut.json", "7 of 9")
    (at / "empty").mkdir()
    with pytest.raises(ReadError, match="holds no certificate"):
        verify(at / "empty")


def test_what_we_write_is_confirmed(at):
    for name in ("score", "study", "consensus", "batch"):
        assert against(at, name), str(against(at, name))
    assert {"lower", "optimal", "core"} <= set(against(at, "consensus").uncovered)
    assert against(at, "score").counts["errors"] == 1
    assert verify(at / "score", table=at / "score.csv", jobs=1).uncovered == ["repaired"]
    result = verify(at / "study", table=[at / "study.csv", at / "runs.jsonl"], jobs=1)
    assert result and set(result.uncovered) == {"method", "seconds", "repaired"}
    assert "3 of 3 groups" in str(result) and "no certificate covers: method" in str(result)
    with pytest.raises(UsageError, match="table of the runs"):
        verify(at / "study", table=at / "study.csv")


def test_own_keys_may_be_named_like_those_of_a_batch(at):
    runs = [{"truth": A, "estimate": B, "tiers": n, "certificate": "yes"} for n in (2, 2, 3)]
    posetdist.study(runs, by="tiers", output=at / "own.json", proof_dir=at / "own", jobs=1)
    result = against(at, "own")
    assert result and result.uncovered == ["tiers", "certificate", "repaired"]


def test_chosen_columns(at):
    options = {"output": at / "few.csv", "columns": ["f1"], "proof_dir": at / "few", "jobs": 1}
    posetdist.score(A, ESTIMATES, **options)
    assert verify(at / "few", table=at / "few.csv", jobs=1).counts["confirmed"] == 4


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_the_batches_of_each_release(release):
    at = ROOT / "tests" / "release" / release / "batches"
    tables = [at / f"rows-{name}.jsonl" for name in ("pairs", "truth", "all-pairs")]
    assert verify(at / "proofs", table=tables, jobs=1).counts["confirmed"] == 8


@pytest.mark.parametrize(
    ("name", "part"), [("score", "rows"), ("batch", "rows"), ("study", "summary")]
)
def test_each_changed_number_is_found(at, name, part):
    row = json.loads((at / f"{name}.json").read_text())[part][1]
    keys = [key for key, x in row.items() if type(x) in (int, float) and key != "repaired"]
    assert len(keys) >= 6
    for number, key in enumerate(keys[:: 1 + len(keys) // 25]):
        changed = {key: row[key] + (-1) ** number * (1 if type(row[key]) is int else 0.001)}
        result = against(at, name, lambda table, changed=changed: table[part][1].update(changed))
        rejected(result, key)


def swap(key, i, j):
    def edit(table):
        rows = table["rows"]
        rows[i][key], rows[j][key] = rows[j][key], rows[i][key]

    return edit


@pytest.mark.parametrize(
    ("name", "edit", "words"),
    [
        ("score", swap("distance_certificate", 0, 1), "row 1"),
        ("score", swap("distance_certificate", 1, 3), "written for the row same"),
        ("study", swap("id", 1, 3), "written for the row same"),
        ("batch", swap("id", 0, 1), "written for the row"),
        ("batch", swap("path", 0, 1), "does not join"),
        ("score", lambda table: table["rows"].append(table["rows"][0]), "also that of row 1"),
        ("score", lambda table: table.update({"class": "dag"}), "class"),
        ("score", lambda table: table["rows"][1].update(precision=None), "precision is empty"),
        ("study", lambda table: table["rows"][0].update(error="x"), "both an error"),
        ("study", lambda table: table["rows"].pop(2), "runs is 3"),
        ("study", lambda table: table["summary"][0].update(method="new"), "no rows"),
        ("batch", lambda table: table["matrix"][2].__setitem__(0, 9), "matrix has 9"),
        ("consensus", lambda table: table.update(total=0), "total is 0"),
        ("consensus", lambda table: table.update(lower=99), "lower is 99"),
        ("consensus", lambda table: table.update(graph="a; b; c; d"), "graph of the consensus"),
        ("consensus", lambda table: table["distances"].reverse(), "distance is"),
    ],
)
def test_tampered_tables(at, name, edit, words):
    rejected(against(at, name, edit), words)


def test_a_group_that_was_taken_out_is_told(at):
    assert "leaves out" not in str(against(at, "study"))
    assert "leaves out 3 runs" in str(against(at, "study", lambda x: x["summary"].pop(0)))


def test_a_member_cannot_borrow_the_certificate_of_a_nearer_one(at):
    def edit(table):
        table.update(
            distances=[0] * 3, total=0, lower=0, certificates=table["certificates"][-1:] * 3
        )

    found = against(at, "consensus", edit)
    assert found.verified is None
    assert "0-0-distance.json has another graph" in found.reason


def test_an_infinite_value_of_ones_own_rejects_nothing(tmp_path):
    runs = [{"truth": A, "estimate": B, "loss": x} for x in (1, float("inf"))]
    posetdist.study(runs, proof_dir=tmp_path / "p", output=tmp_path / "s.json", jobs=1)
    assert verify(tmp_path / "p", table=tmp_path / "s.json", jobs=1).verified


def test_junk_in_place_of_numbers(at):
    assert not against(at, "study", lambda table: table["rows"][0].update(repaired={"x": 1}))
    with pytest.raises(ReadError, match="not as many"):
        against(at, "consensus", lambda table: table.update(distances=3))


def test_a_changed_cell_of_csv(at):
    lines = list(csv.reader((at / "study.csv").read_text().splitlines()))
    lines[1][lines[0].index("f1_mean")] = "0.99"
    lines[0][lines[0].index("f1_mean")] = "F1 Mean"
    (at / "study.csv").write_text("\n".join(map(";".join, lines)).replace(".", ","))
    result = verify(at / "study", table=[at / "runs.jsonl", at / "study.csv"], jobs=1)
    rejected(result, "f1_mean is 0.99", "2 of 3 groups")


def test_files_swapped_missing_or_outside(at):
    file, other = at / "score" / "1-chain-distance.json", at / "score" / "2-empty-distance.json"
    file.rename(at / "outside.json")
    rejected(against(at, "score"), "not in the folder")
    for name in ("../outside.json", str(at / "outside.json"), ["x"]):
        naming = {"distance_certificate": name}
        result = against(at, "score", lambda table, naming=naming: table["rows"][1].update(naming))
        rejected(result, "not in the folder")
    file.symlink_to(at / "outside.json")
    rejected(against(at, "score"), "no plain file")
    file.unlink()
    shutil.copy(other, file)
    rejected(against(at, "score"), "different graphs")


def test_a_number_that_is_only_unproven_is_undecided(at):
    result = against(at, "score", lambda x: x["rows"][1].update(discoveries_certificate=None))
    assert result.verified is None and "true_discoveries" in result.reason
    file = at / "score" / "1-chain-distance.json"
    certificate = json.loads(file.read_text())
    certificate["claim"]["lower"] = 0
    certificate["bound"] = proof(A, A)["bound"]
    file.write_text(json.dumps(certificate))
    result = against(at, "score")
    assert result.verified is None and "proves 0 to" in result.reason


@pytest.mark.parametrize("text", ["", "x,y\n1,2", "[1]", "{", '{"rows": null}', "id,distance\nx,1"])
def test_bad_tables(at, text):
    (at / "bad").write_text(text)
    with pytest.raises(ReadError):
        verify(at / "score", table=at / "bad", jobs=1)
