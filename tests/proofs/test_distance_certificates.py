"""Each part of a certificate is altered in turn, and the checker must notice."""

import copy
import json
import platform
import sys

import pytest
from helpers import DATA, graphs_of, row_named, run, run_process

import posetdist
from posetdist.proofs.format import Rejected, Vertices
from posetdist.proofs.tree import check_tree, without

AB, AC, BC = (0, 1), (0, 2), (1, 2)


@pytest.fixture(scope="module")
def with_cuts():
    graphs = graphs_of(row_named("learned", "alarm-boss-n5000-s1"))
    return posetdist.distance(*graphs, proof=True, engine="sat").certificate


@pytest.fixture(scope="module")
def with_tree():
    return json.loads((DATA / "certificates" / "distance-cpdag-tree.json").read_text())


def rejection(certificate):
    result = posetdist.verify(certificate)
    assert not result.verified
    return result.reason


def first(entries, key):
    return next(entry for entry in entries if entry.get(key))


def proved_cut(document):
    return max(document["bound"]["cuts"], key=lambda cut: len(cut.get("drup", ())))


ALTERATIONS = {
    "higher distance": lambda c: c["claim"].update(lower=18, upper=18),
    "lower distance": lambda c: c["claim"].update(lower=14, upper=14),
    "crossed bounds": lambda c: c["claim"].update(lower=17),
    "fractional bound": lambda c: c["claim"].update(lower=15.5),
    "class": lambda c: c["claim"].update({"class": "polytree-cpdag"}),
    "measure": lambda c: c["claim"].update(measure="pseudo"),
    "false yes": lambda c: c["claim"].update(at_most=15, holds=True),
    "false no": lambda c: c["claim"].update(at_most=16, holds=False),
    "unchecked key": lambda c: c["claim"].update(distance=3),
    "graph": lambda c: c["claim"].update(b=c["claim"]["a"]),
    "extra edge": lambda c: c["claim"].update(a=c["claim"]["a"] + "\nHISTORY -> BP"),
    "start": lambda c: c["path"]["start"].pop(),
    "missing step": lambda c: (c["path"]["steps"].pop(), c["claim"].update(lower=15, upper=15)),
    "turned step": lambda c: first(c["path"]["steps"], "remove")["remove"].reverse(),
    "missing reversal": lambda c: first(c["path"]["steps"], "reverse").pop("reverse"),
    "missing cut": lambda c: c["bound"]["cuts"].clear(),
    "false triple": lambda c: (t := first(c["bound"]["cuts"], "triple")["triple"]).append(t.pop(0)),
    "narrower cut": lambda c: proved_cut(c)["pairs"].pop(),
    "larger budgets": lambda c: [entry.__setitem__(2, 2) for entry in proved_cut(c)["pairs"]],
    "unfinished proof": lambda c: proved_cut(c)["drup"].pop(),
    "stray variable": lambda c: proved_cut(c)["drup"].insert(0, "999999999 0"),
    "no tree": lambda c: c["bound"].update(tree=[]),
    "no bound": lambda c: c.pop("bound"),
}


@pytest.mark.parametrize("name", ALTERATIONS)
def test_altered_certificates_are_rejected(with_cuts, name):
    assert posetdist.verify(with_cuts).verified
    altered = copy.deepcopy(with_cuts)
    ALTERATIONS[name](altered)
    assert rejection(altered)


@pytest.mark.parametrize(
    "lines", [lambda old: ["0"], lambda old: ["-1 0", *old], lambda old: old[-2:]]
)
def test_altered_proof_lines_are_rejected(lines):
    document = posetdist.distance(
        *graphs_of(row_named("dense", "random-n16-p0.5-1")), proof=True
    ).certificate
    assert posetdist.verify(document).verified
    proved_cut(document)["drup"] = lines(proved_cut(document)["drup"])
    assert "not RUP" in rejection(document)


def test_a_longer_path_cannot_pass_as_shortest(with_cuts):
    altered = copy.deepcopy(with_cuts)
    arc = altered["path"]["start"][0]
    altered["path"]["steps"][:0] = [{"remove": arc}, {"add": arc}]
    altered["claim"].update(upper=18)
    assert posetdist.verify(altered).verified
    altered["claim"].update(lower=18)
    assert "too little" in rejection(altered)


def test_a_reversal_must_keep_the_class():
    document = posetdist.distance("a->b<-c", "a--b--c; d", proof=True).certificate
    document["path"]["steps"] = [
        {"reverse": [["c", "b"]], "add": ["a", "d"]},
        {"remove": ["a", "d"]},
    ]
    assert "v-structures" in rejection(document)


def test_a_reversal_must_not_make_a_v_structure():
    document = posetdist.distance("a--b--c; d", "a->b<-c; d", proof=True).certificate
    document["path"] = {
        "start": [["a", "b"], ["b", "c"]],
        "steps": [{"reverse": [["b", "c"]], "add": ["a", "d"]}, {"remove": ["a", "d"]}],
    }
    assert "v-structures" in rejection(document)


def test_an_inflated_dual_weight_is_rejected(with_tree):
    altered = copy.deepcopy(with_tree)
    leaf = first(altered["bound"]["tree"], "weights")
    leaf["weights"][0][1] += leaf["scale"]
    assert "overload" in rejection(altered)


def test_a_negative_dual_weight_is_rejected(with_tree):
    altered = copy.deepcopy(with_tree)
    first(altered["bound"]["tree"], "weights")["weights"][0][1] = -1
    assert "out of range" in rejection(altered)


def test_a_missing_branch_is_rejected(with_tree):
    altered = copy.deepcopy(with_tree)
    altered["bound"]["tree"].pop()
    assert "missing" in rejection(altered)


@pytest.mark.parametrize(
    "cuts",
    [[{AB: 1, AC: 1}, {AB: 1, BC: 1}], [{AB: 1, AC: 2}]],
    ids=["the other pair misses a cut", "the other pair costs more"],
)
def test_a_false_domination_is_rejected(cuts):
    """Paying once for ab meets every cut. With ab dropped, the leaf rightly shows a cost of 2."""
    leaf = {"weights": [[number, 1] for number in range(len(cuts))], "scale": 1}
    tree = [leaf] if len(cuts) == 2 else [{"branch": ["a", "c"]}, leaf]
    problem, at = dict(enumerate(cuts)), Vertices("abc")
    check_tree(tree, without(problem, AB), 2, at)
    with pytest.raises(Rejected, match="not dominated"):
        check_tree([{"drop": ["a", "b"], "for": ["a", "c"]}, *tree], problem, 2, at)


def test_a_pair_does_not_dominate_itself(with_tree):
    altered = copy.deepcopy(with_tree)
    node = first(altered["bound"]["tree"], "drop")
    node["for"] = node["drop"]
    assert "not dominated" in rejection(altered)


def test_a_cut_cannot_be_paid_for_twice():
    altered = posetdist.distance("a->b<-c; d->e<-f", "a--b--c; d--e--f", proof=True).certificate
    parts = first(altered["bound"]["tree"], "split")["split"]
    parts.append(parts[0])
    assert "share a pair" in rejection(altered)


def test_a_repeated_key_cannot_hide_a_claim(with_cuts):
    text = json.dumps(with_cuts).replace('"lower": 16', '"lower": 99, "lower": 16')
    with pytest.raises(posetdist.ReadError, match="repeats"):
        posetdist.verify(text)


def test_a_later_version_is_refused(with_cuts):
    with pytest.raises(posetdist.ReadError, match="upgrade"):
        posetdist.verify(with_cuts | {"version": 4})


@pytest.mark.parametrize("version", ["1", 1.0, True, None])
def test_a_version_that_is_no_integer_is_refused(with_cuts, version):
    with pytest.raises(posetdist.Error, match="not a whole number"):
        posetdist.verify(with_cuts | {"version": version})


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"),
    reason="the dev extra installs drup on x86-64 Linux only",
)
def test_exported_proofs_pass_a_second_outside_checker(with_cuts, tmp_path):
    import drup

    (tmp_path / "proof.json").write_text(json.dumps(with_cuts))
    assert run("verify", tmp_path / "proof.json", "--export", tmp_path / "out").exit_code == 0
    formulas = sorted((tmp_path / "out").glob("*.cnf"))
    assert formulas
    for formula in formulas:
        result = drup.check_proof_from_files(str(formula), str(formula.with_suffix(".drat")))
        assert result.outcome == drup.Outcome.VALID
    formulas[0].write_text("p cnf 2 1\n1 2 0\n")
    (tmp_path / "false.drat").write_text("0\n")
    result = drup.check_proof_from_files(str(formulas[0]), str(tmp_path / "false.drat"))
    assert result.outcome == drup.Outcome.INVALID


def test_verifying_loads_nothing_that_searches(with_cuts, tmp_path, monkeypatch):
    (tmp_path / "proof.json").write_text(json.dumps(with_cuts))
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    done = run_process("verify", tmp_path / "proof.json")
    assert done.returncode == 0
    assert "dratify" in done.stderr
    assert not [w for w in ("posetdist.solver", "pysolvers", "ortools") if w in done.stderr]
